// Arrays of pointers that no rule writes wire the processes together, as when a process stands for the link between two
// others. What can happen to some processes then depends on how they are wired, so a guess keeps their wiring whole.
import type { Model } from "../model/model.js";
import type { Cube } from "./cube.js";
import { AT, SAME, type Literal, type Process } from "./literals.js";

export class Wiring {
  private readonly arrays: ReadonlySet<string>;

  constructor({ variables, rules }: Model) {
    const written = new Set(rules.flatMap(({ updates }) => updates.map(({ variable }) => variable.name)));
    const pointers = variables.filter(({ sort, indices }) => sort.kind === "index" && indices.length > 0);
    this.arrays = new Set(pointers.map(({ name }) => name).filter((name) => !written.has(name)));
  }

  has({ atom: { terms } }: Literal): boolean {
    return (
      this.arrays.size > 0 &&
      terms.length === 2 &&
      terms.some(({ kind }) => kind === "cell") &&
      terms.every((term) => term.kind === "process" || (term.kind === "cell" && this.arrays.has(term.variable.name)))
    );
  }

  of({ literals }: Cube): Literal[] {
    return literals.filter((literal) => this.has(literal));
  }
}

/** Whether the wiring says that one of these processes points to a process outside them. */
export function leadsOut(wiring: readonly Literal[], processes: readonly Process[]): boolean {
  return wiring.some(({ atom: { kind, terms }, mask }) => {
    const [cell, target] = terms[0].kind === "cell" ? terms : terms.toReversed();
    const points = mask === (kind === "equality" ? SAME : AT) && target.kind === "process";
    return points && cell.processes.every((one) => processes.includes(one)) && !processes.includes(target.processes[0]);
  });
}
