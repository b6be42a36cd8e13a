// The thread that searches. It gets one job and reports back; see `Prover`.
import { parentPort, workerData, type MessagePort } from "node:worker_threads";
import { InputError } from "../model/errors.js";
import type { Expr } from "../model/model.js";
import { solverAt } from "../smt/solver.js";
import { attempt } from "./attempt.js";
import type { Outcome } from "./ledger.js";
import type { Order, Report } from "./prover.js";
import { remoteLane } from "./remote-lane.js";
import { ANSWER } from "./threads.js";

const post = (report: Report): void => parentPort!.postMessage(report);

function askCaller(question: Expr, answer: Int32Array): boolean {
  Atomics.store(answer, 0, ANSWER.awaited);
  post({ question });
  while (Atomics.load(answer, 0) === ANSWER.awaited) Atomics.wait(answer, 0, ANSWER.awaited);
  return Atomics.load(answer, 0) === ANSWER.yes;
}

async function perform({ job, answer }: Order): Promise<Outcome> {
  const { model } = job;
  if ("exploration" in job) {
    const { explore } = await import("./explore/explore.js");
    const idle = { phase: "search", cubes: 0, waiting: 0, refutedGuesses: 0, bugFound: false } as const;
    return { result: explore(model, job.exploration, (states) => post({ progress: { ...idle, states } })) };
  }
  const solver = solverAt(workerData as MessagePort);
  if ("evidence" in job) return (await import("./check.js")).check(job, solver);
  return attempt(model, job.settings, solver, {
    progress: (progress) => post({ progress }),
    established: (established) => post({ established }),
    secondLane: () => remoteLane(model, job.settings),
    ask: answer && ((question) => askCaller(question, answer)),
  });
}

parentPort!.once("message", async (order: Order) => {
  try {
    post({ outcome: await perform(order) });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    post({ refused: { message: error.message, at: error.at } });
  }
});
