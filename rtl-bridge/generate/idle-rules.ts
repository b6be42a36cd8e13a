// The rules that no run from reset fires. Random runs find most rules early, and a search of all states settles the rest.
import { compileOnUse, type CompiledMove } from "../../src/finite/compile.js";
import type { Instance, State } from "../../src/finite/instance.js";
import type { Firing } from "../../src/finite/run.js";
import { StateSet } from "../../src/finite/state-set.js";
import { product } from "../../src/model/combinatorics.js";
import type { Rule, Variable } from "../../src/model/model.js";
import { Random } from "../../src/model/random.js";
import type { Reset } from "./reset.js";

export interface IdleRules {
  /** A rule that is meant never to fire is not among them. */
  readonly rules: readonly Rule[];
  /** Every state was seen, so they can never fire. */
  readonly isCertain: boolean;
  /** Those of them that fire from another initial state, and the variables in which such states differ. */
  readonly elsewhere: { readonly rules: readonly Rule[]; readonly open: readonly Variable[] };
}

/** In guards tested. */
const EFFORT = { runs: 2e6, search: 2e7 };
const RUN_LENGTH = 300;
const OTHER_STARTS = 20;
const MOST_STATES = 200_000;
const MOST_CHOICES = 256;

function choicesOf({ choices, inputs }: CompiledMove): { tuples: State[]; areAll: boolean } {
  let areAll = inputs.every(({ low, high }, i) => choices[i].length === high - low + 1);
  let tuples: number[][] = [[]];
  for (const values of choices) {
    const longer = product<number | number[]>([tuples, [...values]]);
    areAll &&= longer.length <= MOST_CHOICES;
    tuples = longer.slice(0, MOST_CHOICES).map((parts) => parts.flat());
  }
  return { tuples: tuples.map((tuple) => Float64Array.from(tuple)), areAll };
}

class Search {
  readonly unseen: Set<Rule>;
  private readonly firings: readonly Firing[];
  private readonly hasEveryChoice: boolean;

  constructor(private readonly instance: Instance) {
    const moves = compileOnUse(instance).map((move) => ({ move, ...choicesOf(move) }));
    this.firings = moves.flatMap(({ move, tuples }) => tuples.map((inputs) => ({ move, inputs })));
    this.hasEveryChoice = moves.every(({ areAll }) => areAll);
    this.unseen = new Set(instance.model.rules.filter(({ isForbidden }) => !isForbidden));
  }

  walk(start: State, effort: number, random: Random): void {
    const state = start.slice();
    for (let step = 0; this.unseen.size > 0 && step * (this.firings.length + 1) < effort; step++) {
      if (step % RUN_LENGTH === 0) state.set(start);
      const enabled = this.enabledIn(state);
      if (enabled.length === 0) continue;
      const { move, inputs } = random.pick(enabled);
      move.fire(state, inputs);
    }
  }

  /** Whether it has met every rule or every state. */
  exhaust(start: State): boolean {
    const seen = new StateSet(this.instance.slots);
    seen.add(start);
    const state = start.slice();
    for (let done = 0; this.unseen.size > 0; done++) {
      if (done === seen.size) return this.hasEveryChoice;
      if (done * this.firings.length >= EFFORT.search || seen.size >= MOST_STATES) return false;
      const before = seen.get(done);
      for (const { move, inputs } of this.enabledIn(before)) {
        state.set(before);
        move.fire(state, inputs);
        seen.add(state);
      }
    }
    return true;
  }

  private enabledIn(state: State): Firing[] {
    const enabled = this.firings.filter(({ move, inputs }) => move.enabled(state, inputs));
    for (const { move } of enabled) this.unseen.delete(this.instance.model.rules[move.rule]);
    return enabled;
  }
}

export function idleRules(reset: Reset): IdleRules {
  const search = new Search(reset.instance);
  const random = new Random(1);
  search.walk(reset.state, EFFORT.runs, random);
  const isCertain = search.exhaust(reset.state);
  const rules = [...search.unseen];

  // After a bounded search, a rule that fires from another start may just as well fire from the reset.
  const open = new Set<Variable>();
  for (const other of reset.others(isCertain && rules.length > 0 ? OTHER_STARTS : 0, random)) {
    const before = search.unseen.size;
    search.walk(other.state, EFFORT.runs / OTHER_STARTS, random);
    if (search.unseen.size < before) for (const variable of other.open) open.add(variable);
  }
  return { rules, isCertain, elsewhere: { rules: rules.filter((rule) => !search.unseen.has(rule)), open: [...open] } };
}
