// The thread of the second portfolio; see `remotePortfolio`.
import { parentPort, workerData } from "node:worker_threads";
import { Portfolio } from "./portfolio.js";

const portfolio = new Portfolio(workerData.model, workerData.settings, "second");
parentPort!.on("message", ({ open, effort }: { open: string[]; effort: number }) =>
  parentPort!.postMessage(portfolio.advance(open, effort)),
);
