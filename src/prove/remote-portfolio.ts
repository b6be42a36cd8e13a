// The second portfolio, on a thread of its own.
import type { Model } from "../model/model.js";
import { failureOf, isOutOfMemory, startSearchThread } from "../threads/worker.js";
import type { Settings } from "./options.js";
import type { PortfolioHandle, PortfolioReport } from "./portfolio.js";

export function remotePortfolio(model: Model, settings: Settings): PortfolioHandle {
  const worker = startSearchThread("#portfolio-worker", { model, settings });
  const failure = failureOf([worker]);
  return {
    async advance(open, effort) {
      worker.postMessage({ open, effort });
      const outcome = await Promise.race([
        failure,
        new Promise<PortfolioReport>((resolve) => worker.once("message", resolve)),
      ]);
      if (!(outcome instanceof Error)) return outcome;
      if (!isOutOfMemory(outcome)) throw outcome;
      return { finished: true, effort, notes: ["the other engines ran out of memory"], safeUpTo: 0 };
    },
  };
}
