// The thread that searches. It gets one job and reports back; see `JobThreads`.
import { parentPort, workerData, type MessagePort } from "node:worker_threads";
import { InputError } from "../model/errors.js";
import type { Host } from "../prove/attempt.js";
import { remotePortfolio } from "../prove/remote-portfolio.js";
import { solverAt } from "../smt/solver.js";
import { awaitAnswer } from "../threads/answer.js";
import type { Order, Report } from "./job.js";
import { perform } from "./perform.js";

const post = (report: Report): void => parentPort!.postMessage(report);

function hostOf({ answer }: Order): Host {
  return {
    progress: (progress) => post({ progress }),
    established: (established) => post({ established }),
    secondPortfolio: remotePortfolio,
    ask: answer && ((question) => awaitAnswer(answer, () => post({ question }))),
  };
}

parentPort!.once("message", async (order: Order) => {
  try {
    post({ outcome: await perform(order.job, workerData && solverAt(workerData as MessagePort), hostOf(order)) });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    post({ refused: { message: error.message, at: error.at } });
  }
});
