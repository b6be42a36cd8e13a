// What a search engine is given and what it reports. Nothing that it reports is believed unchecked.
import type { Cube } from "./cube.js";
import type { Path } from "./oracle.js";

/** States to be shown unreachable. */
export interface Goal {
  readonly cubes: readonly Cube[];
}

export type Finding<G extends Goal> =
  /** No state of the goals' cubes or of these is initial, and no step leads into them from outside. */
  | { readonly kind: "proof"; readonly cubes: readonly Cube[] }
  /** A path into the goal from a state that is initial or known to be reachable. It may not run. */
  | { readonly kind: "path"; readonly goal: G; readonly path: Path };

export interface Counts {
  readonly cubes: number;
  readonly waiting: number;
  readonly refutedGuesses: number;
}

export interface Engine<G extends Goal> {
  /** Does a little work. */
  step(): Finding<G> | undefined;
  /** Goes on with other goals, keeping the work that still applies. */
  aimAt(goals: readonly G[]): void;
  readonly counts: Counts;
}
