// Breadth-first search of one instance, state by state. The first run found to any state is a shortest one.
import { interval, product } from "../model/combinatorics.js";
import type { Property } from "../model/model.js";
import { computesExactly, isExact } from "./exactness.js";
import { InstanceTooLarge, type Instance, type Slot, type State } from "./instance.js";
import { RunTree } from "./run-tree.js";
import type { Firing, Run } from "./run.js";
import { StateSolver } from "./solve.js";
import type { StateGraph } from "./state-graph.js";
import type { Symmetry } from "./symmetry.js";

export interface ExplicitOptions {
  readonly states: number;
  /** Stop as soon as every property is found broken. */
  readonly untilBroken?: boolean;
  /** How many more states to look at once some property is broken. */
  readonly statesAfterABug?: number;
  /** Start from this initial state alone. */
  readonly from?: State;
  /** Keep one state of each orbit. */
  readonly symmetry?: Symmetry;
  /** Gets every step. */
  readonly graph?: StateGraph;
  readonly onProgress?: (states: number) => void;
}

const MOST_CHOICES = 1 << 16;
const STATES_BETWEEN_REPORTS = 1 << 14;

export class ExplicitSearch {
  readonly tree: RunTree;
  /** Every reachable state was found. Never so where an `int` or `real` is left to choice. */
  complete = false;
  /** For each rule, how often it can fire in the states searched. With symmetry, a state counts for its whole orbit. */
  readonly firings: number[];
  /** With symmetry, how many states the orbits of those searched hold. */
  statesInOrbits = 0n;
  /** The first state that no rule can change. */
  deadlock: number | undefined;
  /** Some number may have more values than were tried. */
  isPartial = false;
  /** Some number may have been rounded. */
  mayBeRounded: boolean;
  private readonly inputs: readonly (readonly State[])[];

  constructor(
    private readonly instance: Instance,
    private readonly properties: readonly Property[],
    private readonly options: ExplicitOptions,
  ) {
    this.mayBeRounded = !computesExactly(instance.model);
    this.tree = new RunTree(instance, properties);
    this.firings = instance.model.rules.map(() => 0);
    this.inputs = this.tree.moves.map(({ inputs }) => {
      const lists = inputs.map((slot) => this.valuesOf(slot));
      if (lists.reduce((count, { length }) => count * length, 1) > MOST_CHOICES) throw new InstanceTooLarge();
      return product(lists).map((values) => Float64Array.from(values));
    });
    this.complete = this.start() && this.search() && !this.isPartial && !this.mayBeRounded;
  }

  /** The steps that a state allows, each with the state that it leads to. */
  *stepsFrom(state: State): Generator<Firing & { readonly index: number; readonly next: State }> {
    for (const [index, move] of this.tree.moves.entries()) {
      for (const inputs of this.inputs[index]) {
        if (!move.enabled(state, inputs)) continue;
        const next = state.slice();
        move.fire(next, inputs);
        yield { index, move, inputs, next };
      }
    }
  }

  /** A real run through these states, or their orbits: each step is found again, so its processes have their true ids. */
  runAlong(first: number, path: readonly { readonly state: number; readonly move?: number }[]): Run {
    const { states } = this.tree;
    const firings: Firing[] = [];
    let current = states.get(first);
    for (const { state, move } of path) {
      const target = states.get(state);
      const step = [...this.stepsFrom(current)].find(({ index, next }) => {
        const reduced = next.slice();
        this.options.symmetry?.reduce(reduced);
        return (move ?? index) === index && reduced.every((value, slot) => value === target[slot]);
      })!;
      firings.push(step);
      current = step.next;
    }
    return { instance: this.instance, initial: states.get(first), firings };
  }

  runTo(state: number): Run {
    const [first, ...rest] = this.tree.pathTo(state);
    return this.runAlong(
      first,
      rest.map((one) => ({ state: one })),
    );
  }

  private valuesOf(slot: Slot): number[] {
    if (slot.high - slot.low < MOST_CHOICES) return interval(slot.low, slot.high);
    this.isPartial = true;
    return this.instance.valuesToTry(slot);
  }

  private start(): boolean {
    const { instance, options, tree } = this;
    const starts = options.from
      ? [options.from]
      : new StateSolver(instance, instance.ground(instance.model.initial), (slot) => this.valuesOf(slot)).all();
    for (const start of starts) {
      const state = start.slice();
      options.symmetry?.reduce(state);
      tree.addInitial(state);
      if (tree.states.size >= options.states) return false;
    }
    return true;
  }

  private search(): boolean {
    const { tree, firings, inputs: inputsOf } = this;
    const { moves, states, violations } = tree;
    const { symmetry, graph, untilBroken, statesAfterABug = Infinity, onProgress } = this.options;
    const [state, next] = [0, 1].map(() => new Float64Array(this.instance.slots.length));
    const unbounded = this.instance.slots.flatMap(({ high }, slot) => (high === Infinity ? [slot] : []));
    for (let current = 0, limit = this.options.states; current < states.size; current++) {
      if (violations.size > 0) limit = Math.min(limit, states.size + statesAfterABug);
      if (states.size >= limit || (untilBroken && violations.size === this.properties.length)) return false;
      if (current % STATES_BETWEEN_REPORTS === 0) onProgress?.(states.size);
      states.get(current, state);
      for (const slot of unbounded) this.mayBeRounded ||= !isExact(state[slot]);
      const orbit = symmetry?.reduce(state);
      if (orbit) this.statesInOrbits += orbit;
      let isStuck = true;
      for (let index = 0; index < moves.length; index++) {
        const move = moves[index];
        const choices = inputsOf[index];
        for (let choice = 0; choice < choices.length; choice++) {
          if (!move.enabled(state, choices[choice])) continue;
          next.set(state);
          move.fire(next, choices[choice]);
          firings[move.rule] += orbit ? Number(orbit) : 1;
          if (symmetry) isStuck &&= next.every((value, slot) => value === state[slot]);
          symmetry?.reduce(next);
          const successor = tree.add(next, current, index, choices[choice]);
          isStuck &&= successor === current;
          graph?.addEdge(successor, index);
        }
      }
      graph?.endState();
      if (isStuck) this.deadlock ??= current;
    }
    return true;
  }
}

export function searchExplicitly(
  instance: Instance,
  properties: readonly Property[],
  options: ExplicitOptions,
): ExplicitSearch {
  return new ExplicitSearch(instance, properties, options);
}
