// What a search engine is given and what it reports. Nothing that it reports is believed unchecked.
import type { Hints } from "../model/hints.js";
import type { Expr, Property } from "../model/model.js";
import type { SmallModel } from "../model/small-model.js";
import type { Trace } from "../model/trace.js";
import type { Path } from "./oracle.js";

export type Finding =
  /** Together with all the goals, these are inductive. */
  | {
      readonly kind: "proof";
      readonly invariants: readonly Expr[];
      readonly smallModel?: SmallModel;
      readonly hints?: Hints["byRule"];
    }
  /** A path from a state that may be initial to one that breaks the goal. It may not run. */
  | { readonly kind: "path"; readonly goal: Property; readonly path: Path }
  | { readonly kind: "trace"; readonly goal: Property; readonly trace: Trace }
  /** The method can do no more for these goals. The reason is a clause in the user's terms. */
  | { readonly kind: "stuck"; readonly reason: string };

export interface Counts {
  readonly cubes: number;
  readonly waiting: number;
  readonly refutedGuesses: number;
}

export interface Engine {
  /** Sets the goals: first, and again after each path or trace, without that goal. Work that still applies is kept. */
  aimAt(goals: readonly Property[]): void;
  /** Does a little work, counted in the vocabulary's `Effort`. It may throw `TooHard`. */
  step(): Finding | undefined;
  readonly counts: Counts;
  /** Where an unfinished search stands, as a clause in the user's terms. */
  standing?(): string;
}
