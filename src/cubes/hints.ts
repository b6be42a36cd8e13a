// Reads off a finished search which instances of its invariants each rule needs. Z3 is then spared all the others.
import type { Hint } from "../model/hints.js";
import type { Coverage } from "./coverage.js";
import { processCount, type Cube } from "./cube.js";
import type { Node } from "./graph.js";
import { quantifiedProcesses } from "./phrase.js";
import type { Action, CubeSystem } from "./system.js";

/** A query names about so many processes. With few instances in all, hints save less than they cost. */
const NAMED = 6;
const LEAST_INSTANCES = 6000;

/** `cubes` are the invariants, in order. `stated` are those of the properties. */
export function hintsFor(
  system: CubeSystem,
  coverage: Coverage,
  visited: readonly Node[],
  cubes: readonly Cube[],
  stated: readonly Cube[],
): Hint[][] | undefined {
  if (cubes.reduce((total, cube) => total + NAMED ** processCount(cube), 0) < LEAST_INSTANCES) return undefined;
  const positions = new Map(cubes.map((cube, i) => [cube, i]));
  const binders = cubes.map((cube) => quantifiedProcesses(system.vocabulary, cube));
  const byRule = system.model.rules.map(() => new Map<string, Hint>());
  const explain = (goal: number | undefined, cube: Cube, action: Action, known: readonly Node[]): void => {
    const named = [...action.args, ...(goal === undefined ? [] : binders[goal])];
    for (const { source, placing } of coverage.explain(cube, known)) {
      const premise = positions.get(source.cube);
      if (premise === undefined) continue;
      const places = binders[premise].map((process) => named.lastIndexOf(placing[process]));
      byRule[action.rule].set(`${goal} ${premise} ${places}`, { premise, goal, places });
    }
  };
  for (const { cube, needs } of visited) {
    if (!positions.has(cube)) continue;
    for (const one of needs)
      explain(positions.get(cube), one.cube, one.action!, one.state === "visited" ? [one] : one.needs);
  }
  for (const one of stated.flatMap((cube) => system.preImage(cube))) explain(undefined, one.cube, one.action, visited);
  return byRule.map((hints) => [...hints.values()]);
}
