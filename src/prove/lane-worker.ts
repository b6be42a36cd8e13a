// The thread of the second lane; see `remoteLane`.
import { parentPort, workerData } from "node:worker_threads";
import { Lane } from "./lane.js";

const lane = new Lane(workerData.model, workerData.settings, "second");
parentPort!.on("message", ({ open, effort }: { open: string[]; effort: number }) =>
  parentPort!.postMessage(lane.advance(open, effort)),
);
