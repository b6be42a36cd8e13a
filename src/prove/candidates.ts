// Invariants that the caller suggests. If no small instance refutes any of them, Z3 first tries them as they are.
// Otherwise, or if they are not enough, the searches prefer them to guesses of their own. None is ever trusted.
import type { Cube } from "../cubes/cube.js";
import { TooHard } from "../cubes/effort.js";
import type { Engine } from "../cubes/engine.js";
import type { Oracle } from "../cubes/oracle.js";
import type { CubeSystem } from "../cubes/system.js";
import { speaksOfSomeProcess } from "../cubes/witnesses.js";
import type { Expr } from "../model/model.js";

/** The cubes that the candidates rule out. */
export function cubesOf(system: CubeSystem, candidates: readonly Expr[]): Cube[] {
  return candidates.flatMap((holds) => {
    try {
      return speaksOfSomeProcess(holds) ? [] : system.violationsOf(holds);
    } catch (error) {
      if (error instanceof TooHard) return [];
      throw error;
    }
  });
}

/** Knows no state, and only has cubes to suggest. */
export function suggesting(cubes: readonly Cube[]): Oracle {
  return {
    mostProcesses: 0,
    version: 0,
    witness: () => undefined,
    learn() {},
    candidates: cubes.map((cube) => ({ cube })),
  };
}

/** Offers the invariants as a proof, unless `isRefuted`. */
export function offering(invariants: readonly Expr[], isRefuted: () => boolean = () => false): Engine {
  return {
    aimAt() {},
    step: () => (isRefuted() ? { kind: "stuck", reason: "some of them are false" } : { kind: "proof", invariants }),
    counts: { cubes: 0, waiting: 0, refutedGuesses: 0 },
  };
}
