// Starting a thread, and noticing that it has died.
import { createRequire } from "node:module";
import { Worker, type MessagePort } from "node:worker_threads";

const SEARCH_LIMITS = { maxOldGenerationSizeMb: 4096, maxYoungGenerationSizeMb: 96, stackSizeMb: 64 };

/** `entry` is one of the package's private imports. The thread ends with the one that started it. */
export function startSearchThread(entry: string, workerData: unknown, transferList: MessagePort[] = []): Worker {
  const file = createRequire(import.meta.url).resolve(entry);
  return new Worker(file, { workerData, transferList, resourceLimits: SEARCH_LIMITS, execArgv: [] });
}

/** The first error that ends one of these threads. */
export function failureOf(workers: readonly Worker[]): Promise<Error> {
  return new Promise((resolve) => workers.forEach((worker) => worker.on("error", resolve)));
}

export function isOutOfMemory(error: Error): boolean {
  return (
    (error as NodeJS.ErrnoException).code === "ERR_WORKER_OUT_OF_MEMORY" ||
    /allocation failed|Invalid (typed )?array length|maximum size exceeded/i.test(error.message)
  );
}
