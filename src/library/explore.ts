// Checking one instance.
import type { Contents } from "./contents.js";
import { loadInstance, withClaims, type SizeOptions } from "./instance.js";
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

export function runExploration(contents: Contents, options: ExploreOptions & ProcessOptions): Promise<Finished> {
  const { method, symmetry = false, deadlock = false, fairness: fair = true } = options;
  const prepare = async (timeoutMs?: number): Promise<Preparation> => {
    const { model, sizes } = await loadInstance(contents, options, symmetry ? () => true : undefined, timeoutMs);
    return { job: { model: withClaims(model, options), exploration: { sizes, method, symmetry, deadlock, fair } } };
  };
  return run({ file: contents.file, withZ3: false, prepare }, options);
}
