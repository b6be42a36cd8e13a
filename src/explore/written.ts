// Checks one instance of a file as it is written.
import { BreadthFirstSearch } from "../finite/written/search.js";
import type { AskedSizes } from "../formats/murphi/read/parameters.js";
import { instancesOf } from "../formats/murphi/written.js";
import type { WrittenFile } from "../model/written.js";
import { interrupted, NO_DEADLOCK, undecided, type PropertyResult, type Result } from "../verdict/result.js";
import { WrittenVerdicts } from "../verdict/written.js";
import { tallyFirings } from "./firings.js";

export interface WrittenExploration {
  readonly asked: AskedSizes;
  readonly deadlock: boolean;
}

const MOST_BYTES = 3 * 2 ** 30;

export function exploreWritten(
  file: WrittenFile,
  { asked, deadlock }: WrittenExploration,
  onProgress?: (states: number) => void,
): Result {
  const start = performance.now();
  const instances = instancesOf(file, asked);
  const { compiled, sizes } = instances;
  const search = new BreadthFirstSearch(compiled, MOST_BYTES);
  search.advance(Infinity, onProgress);

  const verdicts = new WrittenVerdicts(file, instances);
  const names = [...file.properties.map(({ name }) => name), ...(deadlock ? [NO_DEADLOCK] : [])];
  const found = [
    ...(search.failure ? [verdicts.failing(search.failure)] : []),
    ...(deadlock && search.deadlock ? [verdicts.deadlocked(NO_DEADLOCK, search.deadlock)] : []),
    ...(search.isComplete ? verdicts.exhausted(names) : []),
  ];
  const unchecked = `progress is not checked in a file that is searched as written: ${file.obstacle}`;
  const properties = [
    ...names.map((name): PropertyResult => found.find((one) => one.name === name) ?? { name, verdict: "unknown" }),
    ...file.progress.map((name): PropertyResult => ({ name, verdict: "unknown", reason: unchecked })),
  ];
  const { firings, warnings } = tallyFirings(compiled.rules, search.firings, search.isComplete);
  const result: Result = {
    ...undecided(file, sizes),
    properties,
    states: String(search.size),
    complete: search.isComplete,
    method: "explicit",
    firings,
    warnings: [...file.warnings, ...warnings],
    seconds: { search: Math.round(performance.now() - start) / 1000 },
  };
  return interrupted(result, search.limit ?? "the search stopped at the first bug");
}
