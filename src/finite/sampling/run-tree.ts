// Reachable states of one instance, each with the move that first led to it, so that any of them has a run.
import type { Property } from "../../model/model.js";
import { compileCondition, compileMoves, type CompiledMove, type Condition } from "../compile.js";
import type { Instance, State } from "../instance.js";
import type { Firing, Run } from "../run.js";
import { doubled, StateSet } from "../state-set.js";

const NO_PARENT = -1;

export class RunTree {
  readonly moves: readonly CompiledMove[];
  readonly states: StateSet;
  /** For each property found broken, the first state that breaks it. */
  readonly violations = new Map<Property, number>();
  private watched: { property: Property; holds: Condition }[];
  private parents = new Int32Array(512);
  private viaMove = new Int32Array(512);
  private readonly viaInputs = new Map<number, number[]>();

  constructor(
    readonly instance: Instance,
    properties: readonly Property[],
    moves = compileMoves(instance),
  ) {
    this.moves = moves;
    this.states = new StateSet(instance.slots);
    this.watched = properties.map((property) => ({
      property,
      holds: compileCondition(instance.ground(property.holds)),
    }));
  }

  addInitial(state: State): number {
    return this.add(state, NO_PARENT, 0);
  }

  /** Adds the state that move number `move` makes of state number `parent`, and returns its number. */
  add(state: State, parent: number, move: number, inputs?: State): number {
    const known = this.states.size;
    const index = this.states.add(state);
    if (index < known) return index;
    if (index === this.parents.length) [this.parents, this.viaMove] = [doubled(this.parents), doubled(this.viaMove)];
    this.parents[index] = parent;
    this.viaMove[index] = move;
    const inputCount = inputs ? this.moves[move].inputs.length : 0;
    if (inputCount > 0) this.viaInputs.set(index, Array.from(inputs!.subarray(0, inputCount)));
    for (const { property, holds } of this.watched) {
      if (holds(state)) continue;
      this.violations.set(property, index);
      this.watched = this.watched.filter((other) => other.property !== property);
    }
    return index;
  }

  /** The states from an initial one to this one. */
  pathTo(index: number): number[] {
    const path = [index];
    while (this.parents[path.at(-1)!] !== NO_PARENT) path.push(this.parents[path.at(-1)!]);
    return path.reverse();
  }

  runTo(index: number): Run {
    const firings: Firing[] = [];
    for (; this.parents[index] !== NO_PARENT; index = this.parents[index]) {
      firings.push({
        move: this.moves[this.viaMove[index]],
        inputs: Float64Array.from(this.viaInputs.get(index) ?? []),
      });
    }
    return { instance: this.instance, initial: this.states.get(index), firings: firings.reverse() };
  }
}
