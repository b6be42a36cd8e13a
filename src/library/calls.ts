// The calls that give a result.
import { parseClaim } from "../formats/condition.js";
import { entryOf } from "../formats/json.js";
import type { System } from "../model/api/types.js";
import { InputError } from "../model/errors.js";
import type { Outcome } from "../prove/ledger.js";
import { ENGINES, ORACLES, settingsOf } from "../prove/options.js";
import type { Result } from "../prove/result.js";
import { loadInstance, sizesOf, withClaims } from "./instance.js";
import { contentsOf, type Contents, type Model } from "./model.js";
import { checkOptions, is } from "./options.js";
import { asking, type Oracle } from "./question.js";
import { run, RUN_OPTIONS, type RunOptions } from "./run.js";
import { candidatesIn, evidenceIn } from "./saved.js";

export interface SearchOptions extends RunOptions {
  readonly engine?: (typeof ENGINES)[number];
  readonly oracle?: (typeof ORACLES)[number] | Oracle;
  readonly seed?: number;
  /** Conditions that may be invariants. They are tried, never trusted. */
  readonly candidates?: readonly string[];
  /** An earlier result, whose invariants become candidates. */
  readonly reuse?: Result;
}

export interface CheckOptions extends RunOptions {
  /** Trust the model's own lemmas, unproved. */
  readonly assumeInvariants?: boolean;
  /** Adds the proof to a safe result, as an SMT-LIB script. */
  readonly certificate?: boolean;
}

export interface ProveOptions extends SearchOptions, CheckOptions {}

export interface ExploreOptions extends RunOptions {
  /** The number of nodes. By default 2, or what a Murphi model declares. */
  readonly n?: number;
  /** The sizes of single types. */
  readonly sizes?: Readonly<Record<string, number>>;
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

export const SEARCH_OPTIONS = {
  ...RUN_OPTIONS,
  engine: is.oneOf(ENGINES),
  oracle: is.either(is.oneOf(ORACLES), is.function),
  seed: is.integer,
  candidates: is.strings,
  reuse: is.object,
};
const PROOF_OPTIONS = { assumeInvariants: is.boolean, certificate: is.boolean };

function resultOf({ result, certificate }: Outcome, options: CheckOptions): Result {
  return options.certificate && result.verdict === "safe" ? { ...result, certificate } : result;
}

export async function search({ general, source }: Contents, options: ProveOptions): Promise<Outcome> {
  const model = general();
  const { oracle, reuse } = options;
  const saved = reuse && (await candidatesIn(entryOf(reuse, "the earlier result"), model, source));
  const given = (options.candidates ?? []).map((text, i) => parseClaim(model, text, `candidates[${i}]`));
  const candidates = [...given, ...(saved?.candidates ?? [])];
  const isOwn = typeof oracle === "function";
  const settings = { ...settingsOf({ ...options, oracle: isOwn ? undefined : oracle }), candidates };
  const outcome = await run({ model, settings }, options, isOwn ? asking(model, oracle) : undefined);
  return {
    ...outcome,
    result: { ...outcome.result, warnings: [...(saved?.warnings ?? []), ...outcome.result.warnings] },
  };
}

/** Proves the model's properties for every number of nodes. */
export async function prove(model: Model | System, options: ProveOptions = {}): Promise<Result> {
  checkOptions(options, { ...SEARCH_OPTIONS, ...PROOF_OPTIONS });
  return resultOf(await search(contentsOf(model), options), options);
}

/** Judges a list of invariants, or a saved result, with no search. `failure` shows why invariants are not inductive. */
export async function check(
  model: Model | System,
  evidence: readonly string[] | Result,
  options: CheckOptions = {},
): Promise<Result> {
  checkOptions(options, { ...RUN_OPTIONS, ...PROOF_OPTIONS });
  const { general, source } = contentsOf(model);
  const saved = entryOf(Array.isArray(evidence) ? { verdict: "safe", invariants: evidence } : evidence, "the result");
  const job = {
    model: general(),
    evidence: await evidenceIn(saved, general(), source),
    assumeInvariants: options.assumeInvariants ?? false,
  };
  return resultOf(await run(job, options), options);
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
  const { n, method, symmetry = false, deadlock = false, fairness: fair = true } = options;
  if (symmetry && method === "bdd") throw new InputError('symmetry works with the method "explicit"');
  const { general, source, params } = contentsOf(model);
  const asked = { n, sizes: new Map(Object.entries(options.sizes ?? {})) };
  const instance =
    source?.format === "murphi"
      ? await loadInstance(source, asked, symmetry ? () => true : undefined, { params })
      : { model: general(), sizes: sizesOf(general(), asked) };
  const exploration = { sizes: instance.sizes, method, symmetry, deadlock, fair };
  return (await run({ model: withClaims(instance.model, options), exploration }, options)).result;
}
