// The schedule for a file that the plain reader cannot take: a short search for a bug, then the translation of its
// networks and a proof of that, and failing those a longer search.
import { searchRandomly } from "../finite/written/search.js";
import { Translator } from "../formats/murphi/translate/translate.js";
import { instancesOf } from "../formats/murphi/written.js";
import { formatPlace, InputError } from "../model/errors.js";
import type { Model } from "../model/model.js";
import { Random } from "../model/random.js";
import type { WrittenFile } from "../model/written.js";
import type { Solver } from "../smt/solver.js";
import type { Outcome } from "../verdict/verdicts.js";
import { attempt, type Host } from "./attempt.js";
import { BoundedSearch, growingTypes } from "./bounded.js";
import type { Settings } from "./options.js";

const FIRST_SEARCH = 5e7;
const LEARNING_SIZES = [2, 3, 4];
const LEARNING_EFFORT = 1e7;

/** The translations to try, the coarser first. It throws `Unsupported` where there is none. */
export function* translationsOf(file: WrittenFile, nodeType: string, effort = LEARNING_EFFORT): Iterable<Model> {
  const translator = new Translator(file, nodeType);
  // The same seed always, so that a saved proof meets the same slots again.
  const random = new Random(1);
  for (const size of LEARNING_SIZES) {
    const { compiled } = instancesOf(file, { sizes: new Map([[nodeType, size]]) });
    const observe = translator.observerAt(size);
    // A run that fails, as for lack of room, ends one share and not the learning.
    for (let share = 0; share < 10; share++)
      searchRandomly(compiled, random, effort / 10, (state) => observe(compiled.decode(state)));
  }
  const [coarse, namesIn] = [
    translator.translate(false),
    ({ variables }: Model): string => String(variables.map(({ name }) => name)),
  ];
  yield coarse;
  const fine = translator.translate(true);
  if (namesIn(fine) !== namesIn(coarse)) yield fine;
}

export async function proveWritten(
  file: WrittenFile,
  settings: Settings,
  solver: Solver,
  host: Host,
): Promise<Outcome> {
  const start = performance.now();
  const search = new BoundedSearch(file, settings.seed);
  search.advance(Math.min(FIRST_SEARCH, settings.effort), host);
  const [nodeType] = growingTypes(file);
  let obstacle: string | undefined;
  try {
    for (const model of nodeType && !search.hasBug ? translationsOf(file, nodeType) : []) {
      host.established?.(search.result("the proof of its translation was not finished"));
      const outcome = await attempt(model, settings, solver, { ...host, established: undefined });
      const { verdict, unproved, warnings } = outcome.result;
      if (verdict === "safe") {
        const note = unproved?.length ? [`the checks for room that are left unproved: ${search.findings}`] : [];
        return { ...outcome, result: { ...outcome.result, warnings: [...warnings, ...note] } };
      }
      obstacle = outcome.result.reason;
      if (!obstacle?.startsWith("in the translation")) break;
    }
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    obstacle ??= `${error.at && formatPlace(error.at)}: ${error.message}`;
  }
  search.advance(settings.effort, { ...host, established: () => host.established?.(search.result(obstacle)) });
  return { result: { ...search.result(obstacle), seconds: { search: Math.round(performance.now() - start) / 1000 } } };
}
