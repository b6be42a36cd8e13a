// Invariants that the caller suggests. If no small instance refutes any of them, Z3 first tries them as they are.
// Otherwise, or if they are not enough, the searches prefer them to guesses of their own. None is ever trusted.
import { Coverage } from "../cubes/coverage.js";
import type { Cube } from "../cubes/cube.js";
import { TooHard } from "../cubes/effort.js";
import type { Engine } from "../cubes/engine.js";
import { HintCollector } from "../cubes/hints.js";
import type { Oracle } from "../cubes/oracle.js";
import { CubeSystem } from "../cubes/system.js";
import { speaksOfSomeProcess } from "../cubes/witnesses.js";
import type { Hint } from "../model/hints.js";
import type { Expr, Model, Property } from "../model/model.js";

/** With fewer invariants, Z3 is done before the hints would be. */
const FEWEST_HINTED = 150;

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

/** For a proof that comes with none, if it is large and each invariant rules out one cube. */
export function hintsFor(
  model: Model,
  properties: readonly Property[],
  invariants: readonly Expr[],
): Hint[][] | undefined {
  if (invariants.length < FEWEST_HINTED || properties.some(({ holds }) => speaksOfSomeProcess(holds))) return undefined;
  const system = new CubeSystem(model);
  const each = invariants.map((holds) => cubesOf(system, [holds]));
  if (each.some(({ length }) => length !== 1) || !HintCollector.areWorthIt(each.flat())) return undefined;
  const cubes = [
    ...each.flat(),
    ...cubesOf(
      system,
      properties.map(({ holds }) => holds),
    ),
  ];
  const [collector, known] = [
    new HintCollector(system, new Coverage(system.vocabulary), each.flat()),
    cubes.map((cube) => ({ cube })),
  ];
  try {
    for (const cube of cubes) collector.add(cube, known);
  } catch (error) {
    if (error instanceof TooHard) return undefined;
    throw error;
  }
  return collector.hints;
}
