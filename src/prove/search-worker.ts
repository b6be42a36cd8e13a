// The thread that searches. It gets one job and reports back; see `Prover`.
import { parentPort, workerData, type MessagePort } from "node:worker_threads";
import { InputError } from "../model/errors.js";
import { solverAt } from "../smt/solver.js";
import { attempt } from "./attempt.js";
import type { Job, Report } from "./prover.js";
import { remoteLane } from "./remote-lane.js";

const post = (report: Report): void => parentPort!.postMessage(report);

parentPort!.once("message", async ({ model, settings }: Job) => {
  try {
    const outcome = await attempt(model, settings, solverAt(workerData as MessagePort), {
      progress: (progress) => post({ progress }),
      established: (established) => post({ established }),
      secondLane: () => remoteLane(model, settings),
    });
    post({ outcome });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    post({ refused: { message: error.message, at: error.at } });
  }
});
