// The public calls that give a result. Each checks its options, and does what the command of its name does.
import { Entry, entryOf } from "../formats/json.js";
import type { System } from "../model/api/types.js";
import { InputError } from "../model/errors.js";
import { ENGINES, ORACLES } from "../prove/options.js";
import type { Result } from "../verdict/result.js";
import type { Outcome } from "../verdict/verdicts.js";
import { runExploration, type ExploreOptions } from "./explore.js";
import { contentsOf, type Model } from "./model.js";
import { checkOptions, is } from "./options.js";
import { runCheck, runProof, type CheckOptions, type ProveOptions, type SearchOptions } from "./prove.js";
import { RUN_OPTIONS } from "./run.js";

export const SEARCH_OPTIONS = {
  ...RUN_OPTIONS,
  engine: is.oneOf(ENGINES),
  oracle: is.either(is.oneOf(ORACLES), is.function),
  seed: is.integer,
  candidates: is.strings,
  reuse: is.object,
};
const PROOF_OPTIONS = { assumeInvariants: is.boolean, certificate: is.boolean };

export function reusedEntry({ reuse }: SearchOptions): Entry | undefined {
  return reuse && entryOf(reuse, "the earlier result");
}

function resultOf({ result, certificate }: Outcome): Result {
  return certificate ? { ...result, certificate } : result;
}

/** Proves the model's properties for every number of nodes. */
export async function prove(model: Model | System, options: ProveOptions = {}): Promise<Result> {
  checkOptions(options, { ...SEARCH_OPTIONS, ...PROOF_OPTIONS, deadlock: is.boolean, progress: is.boolean });
  return resultOf(await runProof(contentsOf(model), { ...options, reuse: reusedEntry(options) }));
}

/** Judges a list of invariants, or a saved result, with no search. `failure` shows why invariants are not inductive. */
export async function check(
  model: Model | System,
  evidence: readonly string[] | Result,
  options: CheckOptions = {},
): Promise<Result> {
  checkOptions(options, { ...RUN_OPTIONS, ...PROOF_OPTIONS });
  // eslint-disable-next-line no-restricted-syntax -- this is the caller's claim, which is about to be judged
  const saved = entryOf(Array.isArray(evidence) ? { verdict: "safe", invariants: evidence } : evidence, "the result");
  return resultOf(await runCheck(contentsOf(model), saved, options));
}

/** Checks one instance, state by state. */
export async function explore(model: Model | System, options: ExploreOptions = {}): Promise<Result> {
  const flags = { symmetry: is.boolean, deadlock: is.boolean, fairness: is.boolean, progress: is.boolean };
  const claims = { canReach: is.strings, leadsTo: is.strings };
  checkOptions(options, {
    ...RUN_OPTIONS,
    ...flags,
    ...claims,
    n: is.size,
    sizes: is.sizes,
    method: is.oneOf(["explicit", "bdd"]),
  });
  if (options.symmetry && options.method === "bdd") throw new InputError('symmetry works with the method "explicit"');
  return (await runExploration(contentsOf(model), options)).result;
}
