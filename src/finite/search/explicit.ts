// Breadth-first search of one instance, state by state. The first run found to any state is a shortest one.
// States are expanded a batch at a time, so that the lookups of their successors can wait for memory together.
import { interval, product } from "../../model/combinatorics.js";
import type { Property } from "../../model/model.js";
import { compileMoves } from "../compile.js";
import { computesExactly, isExact } from "../exactness.js";
import { InstanceTooLarge, type Instance, type Slot, type State } from "../instance.js";
import { StateSolver } from "../solve.js";
import { Firings } from "./firings.js";
import { SearchTree } from "./search-tree.js";
import type { StateGraph } from "./state-graph.js";
import { Successors } from "./successors.js";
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
  /** Asked now and then, with the numbers of states found and still to expand. */
  readonly shouldStop?: (states: number, waiting: number) => boolean;
}

const MOST_CHOICES = 1 << 16;
const STATES_BETWEEN_REPORTS = 1 << 14;
const SUCCESSORS_PER_BATCH = 256;

export class ExplicitSearch {
  readonly tree: SearchTree;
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
  private readonly successors: Successors;
  private hashes = new Int32Array(SUCCESSORS_PER_BATCH);
  /** The slots whose numbers can grow until they are rounded. */
  private readonly unbounded: readonly number[];
  private readonly scratch: State;

  constructor(
    private readonly instance: Instance,
    private readonly properties: readonly Property[],
    private readonly options: ExplicitOptions,
  ) {
    this.mayBeRounded = !computesExactly(instance.model);
    this.firings = instance.model.rules.map(() => 0);
    const moves = compileMoves(instance);
    const choices = moves.map(({ inputs }) => {
      const lists = inputs.map((slot) => this.valuesOf(slot));
      if (lists.reduce((count, { length }) => count * length, 1) > MOST_CHOICES) throw new InstanceTooLarge();
      return product(lists).map((values) => Float64Array.from(values));
    });
    this.tree = new SearchTree(instance, properties, new Firings(instance.model, moves, choices), options.symmetry);
    this.successors = new Successors(this.tree.packing, this.tree.firings);
    this.unbounded = instance.slots.flatMap(({ high }, slot) => (high === Infinity ? [slot] : []));
    this.scratch = new Float64Array(instance.slots.length);
    this.complete = this.start() && this.search() && !this.isPartial && !this.mayBeRounded;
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
    const { states, violations } = this.tree;
    const { untilBroken, statesAfterABug = Infinity, onProgress, shouldStop } = this.options;
    for (let current = 0, limit = this.options.states; current < states.size;) {
      let start = 0;
      for (const { end, changes } of this.expandFrom(current)) {
        if (violations.size > 0) limit = Math.min(limit, states.size + statesAfterABug);
        if (states.size >= limit || (untilBroken && violations.size === this.properties.length)) return false;
        if (current % STATES_BETWEEN_REPORTS === 0) {
          onProgress?.(states.size);
          if (shouldStop?.(states.size, states.size - current)) return false;
        }
        if (!changes) this.deadlock ??= current;
        this.record(current++, start, end);
        start = end;
      }
    }
    return true;
  }

  /** Makes a batch of successors. For each state from `first` on: where its own end, and whether any differs from it. */
  private expandFrom(first: number): { end: number; changes: boolean }[] {
    const { successors, scratch } = this;
    const { states, packing } = this.tree;
    const batch = [];
    successors.count = 0;
    for (let index = first; index < states.size && successors.count + batch.length < SUCCESSORS_PER_BATCH; index++) {
      const changes = successors.expand(states.get(index, scratch), states.words, index * packing.width);
      batch.push({ end: successors.count, changes });
    }
    const { words, count } = successors;
    if (this.options.symmetry) {
      for (let at = 0; at < count * packing.width; at += packing.width) {
        packing.unpack(scratch, words, at);
        this.options.symmetry.reduce(scratch);
        packing.pack(scratch, words, at);
      }
    }
    if (count > this.hashes.length) this.hashes = new Int32Array(2 * count);
    for (let i = 0; i < count; i++) this.hashes[i] = states.hash(words, i * packing.width);
    states.prefetch(this.hashes, count);
    return batch;
  }

  /** Counts the steps from a state to the successors from `start` up to `end`, and adds those to the tree. */
  private record(current: number, start: number, end: number): void {
    const { tree, firings, successors, scratch, unbounded, hashes } = this;
    const { symmetry, graph } = this.options;
    if (symmetry || unbounded.length > 0) tree.states.get(current, scratch);
    for (const slot of unbounded) this.mayBeRounded ||= !isExact(scratch[slot]);
    const orbit = symmetry?.reduce(scratch);
    if (orbit) this.statesInOrbits += orbit;
    for (let i = start; i < end; i++) {
      const firing = successors.firings[i];
      firings[tree.firings.rules[firing]] += orbit ? Number(orbit) : 1;
      const successor = tree.add(successors.words, i * tree.packing.width, hashes[i], current);
      graph?.addEdge(successor, tree.firings.actions[firing]);
    }
    graph?.endState();
  }
}

export function searchExplicitly(
  instance: Instance,
  properties: readonly Property[],
  options: ExplicitOptions,
): ExplicitSearch {
  return new ExplicitSearch(instance, properties, options);
}
