// The thread that searches. It gets one job and reports back; see `Prover`.
import { parentPort, workerData, type MessagePort } from "node:worker_threads";
import { InputError } from "../model/errors.js";
import { solverAt } from "../smt/solver.js";
import { attempt, type Outcome } from "./attempt.js";
import type { Job, Report } from "./prover.js";
import { remoteLane } from "./remote-lane.js";

const post = (report: Report): void => parentPort!.postMessage(report);

async function perform({ model, ...job }: Job): Promise<Outcome> {
  if ("exploration" in job) {
    const { explore } = await import("./explore/explore.js");
    const idle = { phase: "search", cubes: 0, waiting: 0, refutedGuesses: 0, bugFound: false } as const;
    return { result: explore(model, job.exploration, (states) => post({ progress: { ...idle, states } })) };
  }
  return attempt(model, job.settings, solverAt(workerData as MessagePort), {
    progress: (progress) => post({ progress }),
    established: (established) => post({ established }),
    secondLane: () => remoteLane(model, job.settings),
  });
}

parentPort!.once("message", async (job: Job) => {
  try {
    post({ outcome: await perform(job) });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    post({ refused: { message: error.message, at: error.at } });
  }
});
