// The states that an explicit search has found, each with its parent. The moves between them are found again on demand.
import type { Property } from "../../model/model.js";
import type { Instance, State } from "../instance.js";
import { Packing } from "../packing.js";
import type { Firing, Run } from "../run.js";
import { doubled } from "../state-set.js";
import { PropertyWatch } from "../watch.js";
import { Firings } from "./firings.js";
import { PackedStates } from "./packed-states.js";
import type { Symmetry } from "./symmetry.js";

const NO_PARENT = -1;

export class SearchTree {
  readonly packing: Packing;
  readonly states: PackedStates;
  private readonly watch: PropertyWatch;
  private parents = new Int32Array(512);
  private readonly unpacked: State;
  private readonly packed: Int32Array;

  constructor(
    readonly instance: Instance,
    properties: readonly Property[],
    readonly firings: Firings,
    private readonly symmetry?: Symmetry,
  ) {
    this.packing = new Packing(instance.slots);
    this.states = new PackedStates(this.packing);
    this.unpacked = new Float64Array(instance.slots.length);
    this.packed = new Int32Array(this.packing.width);
    this.watch = new PropertyWatch(instance, properties);
  }

  get violations(): ReadonlyMap<Property, number> {
    return this.watch.violations;
  }

  addInitial(state: State): void {
    this.packing.pack(state, this.packed, 0);
    this.add(this.packed, 0, this.states.hash(this.packed, 0), NO_PARENT);
  }

  /** Adds the packed state at `words[at]`, and returns its number. */
  add(words: Int32Array, at: number, hash: number, parent: number): number {
    const known = this.states.size;
    const index = this.states.add(words, at, hash);
    if (index < known) return index;
    if (index === this.parents.length) this.parents = doubled(this.parents);
    this.parents[index] = parent;
    if (this.watch.hasUnbroken) this.watch.check(this.states.get(index, this.unpacked), index);
    return index;
  }

  /** The states from an initial one to this one. */
  pathTo(index: number): number[] {
    const path = [index];
    while (this.parents[path.at(-1)!] !== NO_PARENT) path.push(this.parents[path.at(-1)!]);
    return path.reverse();
  }

  runTo(index: number): Run {
    const [first, ...rest] = this.pathTo(index);
    return this.runAlong(
      first,
      rest.map((state) => ({ state })),
    );
  }

  /** A real run through these states, or their orbits: each step is found again, so its processes have their true ids. */
  runAlong(first: number, path: readonly { readonly state: number; readonly action?: number }[]): Run {
    const firings: Firing[] = [];
    let current = this.states.get(first);
    for (const { state, action } of path) {
      const target = this.states.get(state);
      const step = [...this.stepsFrom(current)].find(({ taken, next }) => {
        const reduced = next.slice();
        this.symmetry?.reduce(reduced);
        return (action ?? taken) === taken && reduced.every((value, slot) => value === target[slot]);
      })!;
      firings.push({ move: step.move, inputs: step.inputs });
      current = step.next;
    }
    return { instance: this.instance, initial: this.states.get(first), firings };
  }

  private *stepsFrom(state: State): Generator<Firing & { readonly taken: number; readonly next: State }> {
    const { moves, choices, firsts, actions } = this.firings;
    for (const [index, move] of moves.entries()) {
      for (const [choice, inputs] of choices[index].entries()) {
        if (!move.enabled(state, inputs)) continue;
        const next = state.slice();
        move.fire(next, inputs);
        yield { taken: actions[firsts[index] + choice], move, inputs, next };
      }
    }
  }
}
