// Reachable states of one instance, each with the move that first led to it, so that any of them has a run.
import type { Property } from "../../model/model.js";
import { compileMoves, type CompiledMove } from "../compile.js";
import type { Instance, State } from "../instance.js";
import type { Firing, Run } from "../run.js";
import { doubled, StateSet } from "../state-set.js";
import { PropertyWatch } from "../watch.js";

const NO_PARENT = -1;

export class RunTree {
  readonly moves: readonly CompiledMove[];
  readonly states: StateSet;
  private readonly watch: PropertyWatch;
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
    this.watch = new PropertyWatch(instance, properties);
  }

  get violations(): ReadonlyMap<Property, number> {
    return this.watch.violations;
  }

  forgetViolations(): void {
    this.watch.reset();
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
    this.watch.check(state, index);
    return index;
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
