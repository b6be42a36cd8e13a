// The second lane, on a thread of its own. The thread ends with the one that started it.
import { createRequire } from "node:module";
import { Worker } from "node:worker_threads";
import type { Model } from "../model/model.js";
import type { LaneHandle, LaneReport } from "./lane.js";
import type { Settings } from "./options.js";
import { isOutOfMemory, SEARCH_LIMITS } from "./threads.js";

export function remoteLane(model: Model, settings: Settings): LaneHandle {
  const file = createRequire(import.meta.url).resolve("#lane-worker");
  const worker = new Worker(file, { workerData: { model, settings }, resourceLimits: SEARCH_LIMITS, execArgv: [] });
  const failure = new Promise<Error>((resolve) => worker.on("error", resolve));
  return {
    async advance(open, effort) {
      worker.postMessage({ open, effort });
      const outcome = await Promise.race([
        failure,
        new Promise<LaneReport>((resolve) => worker.once("message", resolve)),
      ]);
      if (!(outcome instanceof Error)) return outcome;
      if (!isOutOfMemory(outcome)) throw outcome;
      return { finished: true, effort, notes: ["the other engines ran out of memory"], safeUpTo: 0 };
    },
  };
}
