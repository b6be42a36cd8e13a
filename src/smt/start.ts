import { createRequire } from "node:module";
import { MessageChannel, Worker, type MessagePort } from "node:worker_threads";

/** Starts loading Z3 on a thread of its own, which is the only way to stop it in mid-query. End it with `terminate`. */
export function startZ3(v8Flags: readonly string[] = []): { worker: Worker; port: MessagePort } {
  const { port1, port2 } = new MessageChannel();
  const file = createRequire(import.meta.url).resolve("#z3-worker");
  const workerData = { port: port1, v8Flags };
  return { worker: new Worker(file, { workerData, transferList: [port1], execArgv: [] }), port: port2 };
}
