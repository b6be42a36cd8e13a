// Collects varied states of one instance. Those that refute a wrong guess lie far from the initial ones, where
// breadth-first search never arrives, and in corners that random runs seldom enter. So it does two things by turns:
// it tries every move from each state that shows something new, and it makes deep random runs.
import type { Property } from "../../model/model.js";
import { partsOf } from "../../model/parts.js";
import type { Random } from "../../model/random.js";
import { compileOnUse } from "../compile.js";
import type { Instance, State } from "../instance.js";
import type { StateSolver } from "../solve.js";
import { MoveTable } from "./move-table.js";
import { Novelty, VIEWS } from "./novelty.js";
import { RunTree } from "./run-tree.js";
import { startsOf } from "./starts.js";

const SHORTEST_RUN = 60;
const LONGEST_RUN = 200;
const LEADS_PER_RUN = 300;
/** What `lookAround` does: so many runs of these lengths, then so many leads. */
const AROUND = {
  runs: [
    { count: 30, length: 20 },
    { count: 100, length: 1 },
  ],
  leads: 1000,
};
/** The fewest steps without news after which sampling gives up. */
const PATIENCE = 1000;
/** A step can show many new states, and each slows every later question. */
const STATES_PER_STEP = 3;
const DRAWS_OF_INPUTS = 4;
/** Beyond this, a number is about to lose precision, and the run has long stopped teaching anything. */
const LARGEST_NUMBER = 2 ** 40;

type Starts = Pick<StateSolver, "any">;

/** The search of one part of the model, from one kind of initial state. What another has seen is still new to it. */
class Party {
  /** By the rank of their novelty, the states to go on from, and how many of them have had their turn. */
  private readonly leads = Array.from({ length: VIEWS }, () => ({ states: [] as number[], followed: 0 }));

  constructor(
    readonly starts: Starts,
    readonly table: MoveTable,
    private readonly novelty: Novelty,
    readonly salt: number,
  ) {}

  /** Whether the state is new. If so it becomes a lead, under the number that `keep` gives it. */
  notes(state: State, keep: () => number): boolean {
    const rank = this.novelty.rank(state, this.salt);
    if (rank < VIEWS) this.leads[rank].states.push(keep());
    return rank < VIEWS;
  }

  /** One with the same knowledge and no leads. */
  detached(starts = this.starts, salt = this.salt): Party {
    return new Party(starts, this.table, this.novelty, salt);
  }

  get isDone(): boolean {
    return this.leads.every(({ states, followed }) => followed === states.length);
  }

  next(): number {
    const leads = this.leads.find(({ states, followed }) => followed < states.length)!;
    return leads.states[leads.followed++];
  }
}

export class Sampler {
  readonly tree: RunTree;
  /** How often each rule has fired. */
  readonly firings: Float64Array;
  /** States whose moves have been looked at. */
  steps = 0;
  private readonly parties: readonly Party[];
  private readonly inputs: State[];
  private readonly enabled: Int32Array;
  private readonly unbounded: readonly number[];
  private turn = 0;
  private lastNews = 0;
  private state: State;
  private next: State;

  constructor(
    readonly instance: Instance,
    properties: readonly Property[],
    private readonly random: Random,
  ) {
    const { slots, model } = instance;
    const moves = compileOnUse(instance);
    this.tree = new RunTree(instance, properties, moves);
    const starts = startsOf(instance, properties, random);
    const parts = partsOf(model);
    this.parties = (parts.length > 1 ? parts : [undefined]).flatMap((part) => {
      const table = new MoveTable(moves, slots, ({ rule }) => part?.rules.has(rule) ?? true);
      const novelty = new Novelty(instance, ({ variable }) => part?.variables.has(variable.name) ?? true);
      return starts.map((start, salt) => new Party(start, table, novelty, salt));
    });
    this.firings = new Float64Array(model.rules.length);
    this.inputs = moves.map((move) => new Float64Array(move.inputs.length));
    this.enabled = new Int32Array(moves.length);
    this.unbounded = slots.flatMap(({ high }, slot) => (high === Infinity ? [slot] : []));
    [this.state, this.next] = [0, 1].map(() => new Float64Array(slots.length));
  }

  /** No state that showed something new still waits for its turn. */
  get isExhausted(): boolean {
    return this.parties.every(({ isDone }) => isDone);
  }

  /** Goes on for about `steps` steps, or until it long finds nothing new. Its runs are `stretch` times as long as usual. */
  sample(steps: number, stretch = 1, parties = this.parties): void {
    const { tree, random } = this;
    const [end, mostStates] = [this.steps + steps, tree.states.size + STATES_PER_STEP * steps];
    const isStale = (): boolean => this.steps - this.lastNews > Math.max(PATIENCE, this.lastNews / 4);
    for (this.lastNews = this.steps; this.steps < end && tree.states.size < mostStates && !isStale();) {
      const party = parties[this.turn++ % parties.length];
      const start = party.starts.any(random);
      if (!start) return;
      this.walk(tree.addInitial(start), stretch * (SHORTEST_RUN + random.below(LONGEST_RUN - SHORTEST_RUN)), party);
      this.followLeads(party, LEADS_PER_RUN);
    }
  }

  /** Samples from other initial states, as if nothing had been seen yet. */
  sampleFrom(starts: Starts, steps: number): void {
    const parties = this.parties
      .filter(({ salt }) => salt === 0)
      .map((party) => party.detached(starts, -1 - this.turn));
    this.sample(steps, 1 / 3, parties);
  }

  /** Makes short runs from a state that `rule` has just led to, and goes on from whatever they show that is new. */
  lookAround(from: number, rule: number | undefined): void {
    const party = this.partyOf(rule).detached();
    for (const { count, length } of AROUND.runs) for (let run = 0; run < count; run++) this.walk(from, length, party);
    this.followLeads(party, AROUND.leads);
  }

  /** One random run from a known state. Of two enabled moves it takes the one whose rule has fired less. */
  private walk(from: number, length: number, party: Party): void {
    const { tree, firings, enabled, random } = this;
    let current = from;
    const keep = (): number => current;
    party.notes(tree.states.get(from, this.state), keep);
    for (let step = 0; step < length; step++) {
      const count = this.findEnabled(party.table);
      if (count === 0) return;
      const a = enabled[random.below(count)];
      const b = enabled[random.below(count)];
      const move = firings[tree.moves[a].rule] <= firings[tree.moves[b].rule] ? a : b;
      if (!this.fire(party.table, move)) return;
      current = tree.add(this.next, current, move, this.inputs[move]);
      if (party.notes(this.next, keep)) this.lastNews = this.steps;
      [this.state, this.next] = [this.next, this.state];
    }
  }

  /** Tries every move from each of the party's next leads, and keeps the states that are new. */
  private followLeads(party: Party, most: number): void {
    const { tree, enabled, inputs } = this;
    let [lead, move] = [0, 0];
    const keep = (): number => tree.add(this.next, lead, move, inputs[move]);
    for (let followed = 0; followed < most && !party.isDone; followed++) {
      tree.states.get((lead = party.next()), this.state);
      for (let i = 0, count = this.findEnabled(party.table); i < count; i++)
        if (this.fire(party.table, (move = enabled[i])) && party.notes(this.next, keep)) this.lastNews = this.steps;
    }
  }

  private partyOf(rule: number | undefined): Party {
    return this.parties.find(({ table }) => table.hasRule(rule)) ?? this.random.pick(this.parties);
  }

  /** Lists the moves that are enabled with random inputs, which are kept for firing them. */
  private findEnabled(table: MoveTable): number {
    const { enabled, state } = this;
    let count = 0;
    this.steps++;
    for (let i = 0, candidates = table.candidates(state, enabled); i < candidates; i++) {
      const index = enabled[i];
      const move = this.tree.moves[index];
      const inputs = this.inputs[index];
      let isEnabled = false;
      for (let draws = inputs.length > 0 ? DRAWS_OF_INPUTS : 1; draws > 0 && !isEnabled; draws--) {
        for (let k = 0; k < inputs.length; k++) inputs[k] = this.random.pick(move.choices[k]);
        isEnabled = table.isExact[index] || move.enabled(state, inputs);
      }
      if (isEnabled) enabled[count++] = index;
    }
    return count;
  }

  /** Leaves the result in `next`, and says whether its numbers are still of use. */
  private fire(table: MoveTable, move: number): boolean {
    table.fire(move, this.state, this.inputs[move], this.next);
    this.firings[this.tree.moves[move].rule]++;
    for (const slot of this.unbounded) if (Math.abs(this.next[slot]) > LARGEST_NUMBER) return false;
    return true;
  }
}
