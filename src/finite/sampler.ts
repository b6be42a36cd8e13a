// Deep random runs of one instance. Depth matters more than completeness: the states that refute a wrong guess tend
// to lie far from the initial ones, where breadth-first search never arrives.
import type { Property } from "../model/model.js";
import type { Instance, State } from "./instance.js";
import type { Random } from "./random.js";
import { RunTree } from "./run-tree.js";
import { StateSolver } from "./solve.js";

const SHORTEST_RUN = 60;
const LONGEST_RUN = 200;
/** Beyond this, a number is about to lose precision, and the run has long stopped teaching anything. */
const LARGEST_NUMBER = 2 ** 40;
const STUCK = -1;

export class Sampler {
  readonly tree: RunTree;
  /** How often each rule has fired. */
  readonly firings: Float64Array;
  /** Steps taken so far. */
  steps = 0;
  private readonly initial: StateSolver;
  private readonly inputs: State[];
  private readonly drawn: State;
  private readonly unbounded: readonly number[];

  constructor(
    readonly instance: Instance,
    properties: readonly Property[],
    private readonly random: Random,
  ) {
    this.tree = new RunTree(instance, properties);
    this.firings = new Float64Array(instance.model.rules.length);
    this.initial = new StateSolver(instance, instance.ground(instance.model.initial));
    this.inputs = this.tree.moves.map((move) => new Float64Array(move.inputs.length));
    this.drawn = new Float64Array(this.inputs.reduce((most, { length }) => Math.max(most, length), 0));
    this.unbounded = instance.slots.flatMap(({ high }, slot) => (high === Infinity ? [slot] : []));
  }

  /** Makes runs, `stretch` times as long as usual, for about `steps` steps or until they long find nothing new. */
  sample(steps: number, stretch = 1): void {
    const { states } = this.tree;
    const end = this.steps + steps;
    for (let lastNews = this.steps; this.steps < end && this.steps - lastNews < 2000 + states.size;) {
      const known = states.size;
      const start = this.initial.any(this.random);
      if (!start) return;
      this.walk(this.tree.addInitial(start), stretch * (SHORTEST_RUN + this.random.below(LONGEST_RUN - SHORTEST_RUN)));
      if (states.size > known) lastNews = this.steps;
    }
  }

  /** One random run from a known state. */
  walk(from: number, length: number): void {
    const { tree } = this;
    const state = tree.states.get(from);
    this.steps++;
    for (let step = 0, current = from; step < length; step++, this.steps++) {
      const chosen = this.chooseMove(state);
      if (chosen === STUCK) return;
      const move = tree.moves[chosen];
      move.fire(state, this.inputs[chosen]);
      this.firings[move.rule]++;
      for (const slot of this.unbounded) if (Math.abs(state[slot]) > LARGEST_NUMBER) return;
      current = tree.add(state, current, chosen, this.inputs[chosen]);
    }
  }

  /** Of two enabled moves, the one whose rule has fired less: rare rules lead to the rare states. */
  private chooseMove(state: State): number {
    const first = this.drawEnabled(state);
    const second = first === STUCK ? STUCK : this.drawEnabled(state);
    if (second === STUCK) return first;
    const { moves } = this.tree;
    return this.firings[moves[first].rule] <= this.firings[moves[second].rule] ? first : second;
  }

  private drawEnabled(state: State): number {
    const count = this.tree.moves.length;
    for (let draw = 0; draw < count; draw++) {
      const move = this.random.below(count);
      if (this.tryMove(move, state)) return move;
    }
    for (let i = 0, first = this.random.below(count); i < count; i++) {
      if (this.tryMove((first + i) % count, state)) return (first + i) % count;
    }
    return STUCK;
  }

  /** Whether the move is enabled with random inputs. If so, they are kept for firing it. */
  private tryMove(index: number, state: State): boolean {
    const { enabled, choices } = this.tree.moves[index];
    if (choices.length === 0) return enabled(state);
    for (let i = 0; i < choices.length; i++) this.drawn[i] = this.random.pick(choices[i]);
    if (!enabled(state, this.drawn)) return false;
    for (let i = 0; i < choices.length; i++) this.inputs[index][i] = this.drawn[i];
    return true;
  }
}
