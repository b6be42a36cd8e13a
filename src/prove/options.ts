import type { Expr } from "../model/model.js";

export const ENGINES = ["auto", "brab", "far", "invisible", "backward", "views"] as const;
export const ORACLES = ["auto", "bdd", "sample", "none"] as const;

/** What decides the course of a search. The same model with the same settings gives the same result. */
export interface Settings {
  readonly engine: (typeof ENGINES)[number];
  readonly oracle: (typeof ORACLES)[number];
  readonly seed: number;
  /** Trust the model's lemmas instead of proving them. */
  readonly assumeInvariants: boolean;
  /** The work after which each portfolio of the search gives up, in the units of `Effort`. */
  readonly effort: number;
  /** Invariants that the caller suggests. */
  readonly candidates?: readonly Expr[];
  /** Find out which rule needs which invariant. */
  readonly explain?: boolean;
  /** Write the proof of a safe model as an SMT-LIB script. */
  readonly certificate?: boolean;
  /** Prove too that no state is stuck, and the model's progress claims. */
  readonly deadlock?: boolean;
  readonly progress?: boolean;
}

export const DEFAULT_SETTINGS: Settings = {
  engine: "auto",
  oracle: "auto",
  seed: 1,
  assumeInvariants: false,
  effort: 4e9,
};

export function settingsOf(
  given: Partial<Pick<Settings, "engine" | "oracle" | "seed" | "assumeInvariants">> & { timeout?: number },
): Settings {
  const usual = DEFAULT_SETTINGS;
  const { engine = usual.engine, oracle = usual.oracle, seed = usual.seed, assumeInvariants = false } = given;
  // A user who sets a time limit wants all of that time used.
  return { engine, oracle, seed, assumeInvariants, effort: given.timeout === undefined ? usual.effort : Infinity };
}
