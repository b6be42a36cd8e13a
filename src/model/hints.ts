// What a search knows of why its invariants are inductive. A hint only picks premises, so a wrong one costs time and no more.
import type { Expr, Variable } from "./model.js";

/** A number is a position among the rule's parameters and then the goal's binders. */
export type HintPlace =
  | number
  | { readonly pointer: Variable; readonly indices: readonly number[] }
  | "a process of the property"
  | "another process";

/** One instance of an invariant that is needed to show that a rule keeps a claim. */
export interface Hint {
  /** Positions among the invariants. There is no `goal` where the claim is a property. */
  readonly premise: number;
  readonly goal?: number;
  /** For each binder of the premise. */
  readonly places: readonly HintPlace[];
}

export interface Hints {
  readonly invariants: readonly Expr[];
  readonly byRule: readonly (readonly Hint[])[];
}
