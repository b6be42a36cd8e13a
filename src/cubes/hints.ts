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

interface Holder {
  readonly cube: Cube;
}

/** Collects the hints for a proof. `cubes` are its invariants, in order. */
export class HintCollector {
  private readonly positions: ReadonlyMap<Cube, number>;
  private readonly binders: readonly (readonly Process[])[];
  private readonly byRule: Map<string, Hint>[];

  constructor(
    private readonly system: CubeSystem,
    private readonly coverage: Coverage,
    cubes: readonly Cube[],
  ) {
    this.positions = new Map(cubes.map((cube, i) => [cube, i]));
    this.binders = cubes.map((cube) => quantifiedProcesses(system.vocabulary, cube));
    this.byRule = system.model.rules.map(() => new Map());
  }

  static areWorthIt(cubes: readonly Cube[]): boolean {
    return cubes.reduce((total, cube) => total + NAMED ** processCount(cube), 0) >= LEAST_INSTANCES;
  }

  get hints(): Hint[][] {
    return this.byRule.map((hints) => [...hints.values()]);
  }

  /** A search has the pre-images of its node, and knows what covers each. */
  addSearched({ cube, needs }: Node): void {
    for (const one of this.positions.has(cube) ? needs : [])
      this.explain(cube, one.cube, one.action!, one.state === "visited" ? [one] : one.needs);
  }

  /** For an invariant, or for a cube of a property. */
  add(target: Cube, known: readonly Holder[]): void {
    for (const { cube, action } of this.system.preImage(target, true)) {
      const cases = [cube];
      for (const one of cases)
        if (!this.explain(target, one, action, known) && one.putOff) cases.push(...this.system.split(one));
    }
  }

  /** Says whether the known cubes cover this pre-image of the target. */
  private explain(target: Cube, cube: Cube, action: Action, known: readonly Holder[]): boolean {
    const goal = this.positions.get(target);
    const named = [...action.args, ...(goal === undefined ? [] : this.binders[goal])];
    const placeOf = (process: Process): HintPlace => {
      if (named.includes(process)) return named.lastIndexOf(process);
      if (goal === undefined && this.system.vocabulary.freeProcesses(target.census).includes(process))
        return "a process of the property";
      return pointerTo(process, cube, named) ?? "another process";
    };
    const sources = this.coverage.explain(cube, known);
    for (const { source, placing } of sources) {
      const premise = this.positions.get(source.cube);
      if (premise === undefined) continue;
      const places = this.binders[premise].map((process) => placeOf(placing[process]));
      const spelt = places.map((one) => (typeof one === "object" ? `${one.pointer.name} ${one.indices}` : one));
      this.byRule[action.rule].set(`${goal} ${premise} ${spelt}`, { premise, goal, places });
    }
    return sources.length > 0;
  }
}
