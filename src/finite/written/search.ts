// Breadth-first search of one instance of a file as written.
import { BeyondLimit, type CompiledInstance } from "../../model/written.js";
import { doubled } from "../state-set.js";
import { StateStore } from "./state-store.js";

/** A run to a state that breaks an invariant, or in which a rule fails. It is empty where a start state fails. */
export type FailingRun = readonly Int32Array[];

const STATES_BETWEEN_REPORTS = 1 << 14;

export class BreadthFirstSearch {
  readonly firings: number[];
  failure: FailingRun | undefined;
  /** A run to the first state that no rule can change. */
  deadlock: FailingRun | undefined;
  /** Why the search cannot go on. */
  limit: string | undefined;
  /** In words of states that were made. */
  effort = 0;
  private readonly states: StateStore;
  private parents = new Int32Array(1024);
  private next = 0;

  constructor(
    private readonly instance: CompiledInstance,
    private readonly mostBytes: number,
  ) {
    this.firings = instance.rules.map(() => 0);
    this.states = new StateStore(instance);
    this.withinLimits(() => {
      if (!instance.starts((state) => this.add(state, -1))) this.failure = [];
    });
  }

  get size(): number {
    return this.states.size;
  }

  get isComplete(): boolean {
    return !this.failure && !this.limit && this.next === this.size;
  }

  get isOver(): boolean {
    return Boolean(this.failure ?? this.limit) || this.isComplete;
  }

  /** Goes on until it is over, or has spent this much effort in all. */
  advance(effort: number, onProgress?: (states: number) => void): void {
    const { instance, states, firings } = this;
    const state = new Int32Array(instance.width);
    let changes = false;
    const reached = (successor: Int32Array, rule: number): void => {
      firings[rule]++;
      this.effort += instance.width + 50;
      if (this.add(successor, this.next) !== this.next) changes = true;
    };
    this.withinLimits(() => {
      for (; !this.isOver && this.effort < effort; this.next++) {
        if (this.next % STATES_BETWEEN_REPORTS === 0) onProgress?.(this.size);
        if (states.bytes > this.mostBytes || states.isFull)
          throw new BeyondLimit(`there are more than ${this.size.toLocaleString("en-US")} states`);
        changes = false;
        this.effort += 20 * firings.length;
        if (!instance.expand(states.get(this.next, state), reached)) this.failure = this.runTo(this.next);
        else if (!changes) this.deadlock ??= this.runTo(this.next);
      }
    });
  }

  private withinLimits(run: () => void): void {
    try {
      run();
    } catch (error) {
      if (!(error instanceof BeyondLimit)) throw error;
      this.limit = error.message;
    }
  }

  private add(state: Int32Array, parent: number): number {
    const known = this.size;
    const index = this.states.add(state);
    if (index < known) return index;
    if (index === this.parents.length) this.parents = doubled(this.parents);
    this.parents[index] = parent;
    return index;
  }

  private runTo(last: number): FailingRun {
    const run = [];
    for (let index = last; index >= 0; index = this.parents[index]) run.push(this.states.get(index));
    return run.reverse();
  }
}
