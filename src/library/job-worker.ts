// The thread that searches. It gets one job and reports back; see `JobThreads`.
import { parentPort, workerData, type MessagePort } from "node:worker_threads";
import { InputError } from "../model/errors.js";
import { attempt } from "../prove/attempt.js";
import { remotePortfolio } from "../prove/remote-portfolio.js";
import { solverAt } from "../smt/solver.js";
import { awaitAnswer } from "../threads/answer.js";
import type { Outcome } from "../verdict/verdicts.js";
import type { Order, Report } from "./job.js";

const post = (report: Report): void => parentPort!.postMessage(report);

async function perform({ job, answer }: Order): Promise<Outcome> {
  const { model } = job;
  if ("exploration" in job) {
    const { explore } = await import("../explore/explore.js");
    const idle = { phase: "search", cubes: 0, waiting: 0, refutedGuesses: 0, bugFound: false } as const;
    return { result: explore(model, job.exploration, (states) => post({ progress: { ...idle, states } })) };
  }
  const solver = solverAt(workerData as MessagePort);
  if ("evidence" in job) return (await import("../prove/check.js")).check(job, solver);
  return attempt(model, job.settings, solver, {
    progress: (progress) => post({ progress }),
    established: (established) => post({ established }),
    secondPortfolio: () => remotePortfolio(model, job.settings),
    ask: answer && ((question) => awaitAnswer(answer, () => post({ question }))),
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
