// Checking one instance.
import { InputError, Unsupported } from "../model/errors.js";
import { extentOf } from "../model/extent.js";
import type { Model, ProgressClaim } from "../model/model.js";
import type { Sizes } from "../model/trace.js";
import type { WrittenFile } from "../model/written.js";
import type { Contents } from "./contents.js";
import { writtenInstead } from "./contents.js";
import { untilGuessesHold } from "./guesses.js";
import { askedOf, loadInstance, withClaims, type SizeOptions } from "./instance.js";
import { run, type Finished, type Preparation, type ProcessOptions, type RunOptions } from "./run.js";

export interface ExploreOptions extends RunOptions, SizeOptions {
  readonly method?: "explicit" | "bdd";
  readonly symmetry?: boolean;
  readonly deadlock?: boolean;
  /** Conditions that must always stay reachable. */
  readonly canReach?: readonly string[];
  /** Claims of the form `P ~> Q`. */
  readonly leadsTo?: readonly string[];
  /** `false` counts unfair runs too. */
  readonly fairness?: boolean;
  /** `false` skips the model's own progress claims. */
  readonly progress?: boolean;
}

/** A file that takes longer to expand into a model is searched sooner as it is written. FLASH takes a tenth of this. */
const MOST_WORK_WHEN_OPTIONAL = 200_000;

/** Many terms for few nodes come from indexing by variables, which the file's own code does in one step. */
const BLOATED = { terms: 400_000, size: 8 };

function unlessBloated<T extends { model: Model; sizes: Sizes }>(instance: T): T {
  const { model, sizes } = instance;
  const isSmall = model.provenance && !model.progress?.length && Math.max(...sizes.values()) <= BLOATED.size;
  if (isSmall && extentOf(model.exact ?? model, sizes).whole > BLOATED.terms)
    throw new Unsupported("its model is far larger than its text", model.initialAt);
  return instance;
}

function idleOptions(
  model: Model | WrittenFile,
  claims: readonly ProgressClaim[],
  { fairness, progress, method, symmetry }: ExploreOptions,
): string[] {
  const hasLeadsTo = claims.some(({ kind }) => kind === "leadsTo");
  const reduction = symmetry ? "--symmetry" : method === "bdd" ? "--method bdd" : undefined;
  return [
    ...(fairness === false && !hasLeadsTo ? ['--no-fairness changes nothing: there is no "leads to" claim'] : []),
    ...(progress === false && !model.progress?.length
      ? ["--no-progress changes nothing: the model states no progress claim"]
      : []),
    ...(reduction && hasLeadsTo ? [`${reduction} does not apply to "leads to", which needs every state and step`] : []),
  ];
}

function asWritten(file: WrittenFile, options: ExploreOptions): Preparation {
  const { method, canReach = [], leadsTo = [], symmetry, deadlock = false, progress = true } = options;
  const needsModel =
    method === "bdd"
      ? "--method bdd"
      : canReach.length > 0
        ? "--can-reach"
        : leadsTo.length > 0
          ? "--leads-to"
          : undefined;
  const why = `this file is searched as it is written, because of ${file.obstacle}`;
  if (needsModel) throw new InputError(`${needsModel} does not apply: ${why}`, { file: file.file });
  const job = { file: progress ? file : { ...file, progress: [] }, exploration: { asked: askedOf(options), deadlock } };
  return {
    job,
    warnings: [...(symmetry ? [`--symmetry does not apply: ${why}`] : []), ...idleOptions(file, [], options)],
  };
}

export function runExploration(contents: Contents, options: ExploreOptions & ProcessOptions): Promise<Finished> {
  return untilGuessesHold(contents, options, exploreOnce);
}

function exploreOnce(contents: Contents, options: ExploreOptions & ProcessOptions): Promise<Finished> {
  const { method, symmetry = false, deadlock = false, fairness: fair = true } = options;
  const needsModel = symmetry || method === "bdd" || Boolean(options.canReach?.length || options.leadsTo?.length);
  const mostWork = needsModel ? undefined : MOST_WORK_WHEN_OPTIONAL;
  const prepare = async (timeoutMs?: number): Promise<Preparation> => {
    const loaded = await loadInstance(contents, options, { timeoutMs, isAnyOrder: symmetry, mostWork })
      .then((instance) => (needsModel ? instance : unlessBloated(instance)))
      .catch((error: unknown) => writtenInstead(contents, error, askedOf(options)));
    if ("obstacle" in loaded) return asWritten(loaded, options);
    const { model, sizes } = loaded;
    const claiming = withClaims(model, options);
    const job = { model: claiming, exploration: { sizes, method, symmetry, deadlock, fair } };
    return { job, warnings: idleOptions(model, claiming.progress!, options) };
  };
  return run({ file: contents.file, withZ3: false, prepare }, options);
}
