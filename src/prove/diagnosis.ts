import { hasOutsideIds, indexSorts, type Model } from "../model/model.js";
import { EXHAUSTED_DATA_VALUES } from "../oracles/finite-search.js";
import type { Diagnosis } from "../verdict/result.js";
import type { Settings } from "./options.js";
import type { PortfolioReport } from "./portfolio.js";

/** What to tell the user of the properties that are still unknown. */
export function diagnose(
  model: Model,
  settings: Settings,
  reports: readonly PortfolioReport[],
  stuck: readonly string[],
): Diagnosis {
  const safeUpTo = Math.max(0, ...reports.map((report) => report.safeUpTo));
  const isFixed = indexSorts(model).every(({ size }) => size !== undefined);
  const data = model.sorts.some(({ kind }) => kind === "data") ? `, with ${EXHAUSTED_DATA_VALUES} data values` : "";
  const hasNumbers = model.variables.some(({ sort }) => sort.kind === "int" || sort.kind === "real");
  const usesDefaults = settings.engine === "auto" && settings.oracle === "auto";
  return {
    safeUpTo,
    established:
      safeUpTo > 0 && !isFixed
        ? `safe up to N = ${safeUpTo}${data}${hasOutsideIds(model) ? ", with 2 outside ids" : ""}`
        : undefined,
    stuck,
    advice: [
      ...(usesDefaults ? [] : ["leaving out --engine and --oracle"]),
      ...(reports.length && reports.every(({ finished }) => finished) ? [] : ["a longer --timeout, or another --seed"]),
      "stating as a lemma what you know to hold, so that the search can start from it",
      ...(hasNumbers
        ? ["an enumeration or a pointer in place of a number, since no invariant can count processes"]
        : []),
    ],
  };
}
