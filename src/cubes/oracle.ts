import type { Cube } from "./cube.js";
import type { Action } from "./system.js";
import type { Literal } from "./literals.js";

/** Actions that lead from `start` through cube after cube. The processes keep their names along it. */
export interface Path {
  readonly start: Cube;
  /** False where the start is known to have no initial state. */
  readonly isInitial?: boolean;
  readonly steps: readonly { readonly action: Action; readonly target: Cube }[];
}

/** A reachable state with some of a cube's processes placed in it. It says which other literals hold there too. */
export type Witness = (literal: Literal) => boolean;

/** What is known of the reachable states of small instances. It may be wrong either way; that only costs time. */
export interface Oracle {
  /** How many processes a guess may name for the oracle's silence to mean something. */
  readonly mostProcesses: number;
  /** Changes whenever the oracle has come to know more. */
  readonly version: number;
  /** A known state in which some of the cube's literals hold, by default all. */
  witness(cube: Cube, literals?: readonly Literal[]): Witness | undefined;
  /** Questions about processes that are wired like this are coming. */
  prepare?(wiring: Cube): void;
  /** This path leads into a guess that the oracle let pass. */
  learn(path: Path): void;
  /** Cubes that are thought to be unreachable, which make better guesses than a search would find. */
  readonly candidates: readonly { readonly cube: Cube }[];
}

/** Knows every state that one of several oracles knows. */
export class JointOracle implements Oracle {
  constructor(private readonly oracles: readonly Oracle[]) {}

  get mostProcesses(): number {
    return Math.max(...this.oracles.map(({ mostProcesses }) => mostProcesses));
  }

  get version(): number {
    return this.oracles.reduce((sum, { version }) => sum + version, 0);
  }

  get candidates(): Oracle["candidates"] {
    return this.oracles.flatMap(({ candidates }) => candidates);
  }

  witness(cube: Cube, literals?: readonly Literal[]): Witness | undefined {
    for (const oracle of this.oracles) {
      const witness = oracle.witness(cube, literals);
      if (witness) return witness;
    }
    return undefined;
  }

  prepare(wiring: Cube): void {
    for (const oracle of this.oracles) oracle.prepare?.(wiring);
  }

  learn(path: Path): void {
    for (const oracle of this.oracles) oracle.learn(path);
  }
}
