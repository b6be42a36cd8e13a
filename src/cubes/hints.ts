// Reads off a finished search which instances of its invariants each rule needs. Z3 is then spared all the others.
import type { Hint, HintPlace } from "../model/hints.js";
import type { Coverage } from "./coverage.js";
import { processCount, type Cube } from "./cube.js";
import type { Node } from "./graph.js";
import { SAME, type Process } from "./literals.js";
import { quantifiedProcesses } from "./phrase.js";
import type { Action, CubeSystem } from "./system.js";

/** A query names about so many processes. With few instances in all, hints save less than they cost. */
const NAMED = 6;
const LEAST_INSTANCES = 6000;

/** A cell of named processes that the cube says points to this one. */
function pointerTo(process: Process, { literals }: Cube, named: readonly Process[]): HintPlace | undefined {
  for (const { atom, mask } of literals) {
    if (atom.kind !== "equality" || mask !== SAME) continue;
    const cell = atom.terms.find((term) => term.kind === "cell" && term.processes.every((one) => named.includes(one)));
    if (cell?.kind === "cell" && atom.terms.some((term) => term.kind === "process" && term.processes[0] === process))
      return { pointer: cell.variable, indices: cell.processes.map((one) => named.lastIndexOf(one)) };
  }
  return undefined;
}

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
  const explain = (
    goal: number | undefined,
    cube: Cube,
    action: Action,
    known: readonly Node[],
    target: Cube,
  ): void => {
    const named = [...action.args, ...(goal === undefined ? [] : binders[goal])];
    const placeOf = (process: Process): HintPlace => {
      if (named.includes(process)) return named.lastIndexOf(process);
      if (goal === undefined && system.vocabulary.freeProcesses(target.census).includes(process))
        return "a process of the property";
      return pointerTo(process, cube, named) ?? "another process";
    };
    for (const { source, placing } of coverage.explain(cube, known)) {
      const premise = positions.get(source.cube);
      if (premise === undefined) continue;
      const places = binders[premise].map((process) => placeOf(placing[process]));
      byRule[action.rule].set(
        `${goal} ${premise} ${places.map((one) => (typeof one === "object" ? `${one.pointer.name} ${one.indices}` : one))}`,
        { premise, goal, places },
      );
    }
  };
  for (const { cube, needs } of visited) {
    if (!positions.has(cube)) continue;
    for (const one of needs)
      explain(positions.get(cube), one.cube, one.action!, one.state === "visited" ? [one] : one.needs, cube);
  }
  for (const cube of stated)
    for (const one of system.preImage(cube)) explain(undefined, one.cube, one.action, visited, cube);
  return byRule.map((hints) => [...hints.values()]);
}
