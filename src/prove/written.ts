// The schedule for a file that the plain reader cannot take: a short search for a bug, then the translation of its
// networks and a proof of that, and failing those a longer search.
import { formatPlace, InputError } from "../model/errors.js";
import type { WrittenFile } from "../model/written.js";
import type { Solver } from "../smt/solver.js";
import type { Outcome } from "../verdict/verdicts.js";
import { attempt, type Host } from "./attempt.js";
import { BoundedSearch, growingTypes, translatedType } from "./bounded.js";
import type { Settings } from "./options.js";
import { Translations } from "./translations.js";

const FIRST_SEARCH = 5e7;
const EFFORT_TO_WIDEN = 4e8;

function secondsSince(start: number): number {
  return Math.round(performance.now() - start) / 1000;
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
  const nodeType = translatedType(file);
  // A file that is settled at its one size has its verdict, which a short attempt may widen.
  const effort =
    search.isOver && growingTypes(file).length === 0 ? Math.min(settings.effort, EFFORT_TO_WIDEN) : settings.effort;
  let obstacle: string | undefined;
  try {
    const translations = nodeType && !search.hasBug ? new Translations(file, nodeType) : undefined;
    for (let model = translations?.coarsest(); model;) {
      host.established?.(search.result("the proof of its translation was not finished"));
      const before = secondsSince(start);
      const outcome = await attempt(model, { ...settings, effort }, solver, { ...host, established: undefined });
      const { verdict, unproved, warnings, seconds } = outcome.result;
      if (verdict === "safe") {
        const note = unproved?.length ? [`the checks for room that are left unproved: ${search.findings}`] : [];
        const spent = { ...seconds, search: Math.round(1000 * (before + (seconds.search ?? 0))) / 1000 };
        return { ...outcome, result: { ...outcome.result, warnings: [...warnings, ...note], seconds: spent } };
      }
      obstacle = outcome.result.reason;
      const broken = outcome.brokenInTranslation;
      if (!broken || search.tryRun(broken.sizes, broken.keys)) break;
      model = translations!.finer(broken.property, broken.sizes.get(nodeType!)!);
    }
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    obstacle ??= `${error.at && formatPlace(error.at)}: ${error.message}`;
  }
  search.advance(settings.effort, { ...host, established: () => host.established?.(search.result(obstacle)) });
  return { result: { ...search.result(obstacle), seconds: { search: secondsSince(start) } } };
}
