// The rules that no run from reset fires. Random runs find most rules early, and a search of all states settles the rest.
import { compileOnUse, type CompiledMove } from "../../src/finite/compile.js";
import type { State } from "../../src/finite/instance.js";
import { StateSet } from "../../src/finite/state-set.js";
import { product } from "../../src/model/combinatorics.js";
import type { Rule } from "../../src/model/model.js";
import { Random } from "../../src/model/random.js";
import type { Reset } from "./reset.js";

export interface IdleRules {
  /** A rule that is meant never to fire is not among them. */
  readonly rules: readonly Rule[];
  /** Every state was seen, so they can never fire. */
  readonly isCertain: boolean;
}

/** In guards tested. */
const EFFORT = { runs: 2e6, search: 2e7 };
const RUN_LENGTH = 300;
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

export function idleRules({ instance, state: start }: Reset): IdleRules {
  const { rules } = instance.model;
  const moves = compileOnUse(instance).map((move) => ({ move, ...choicesOf(move) }));
  const firings = moves.flatMap(({ move, tuples }) => tuples.map((inputs) => ({ move, inputs })));
  const unseen = new Set(rules.filter(({ isForbidden }) => !isForbidden));
  const enabledIn = (state: State): typeof firings => {
    const enabled = firings.filter(({ move, inputs }) => move.enabled(state, inputs));
    for (const { move } of enabled) unseen.delete(rules[move.rule]);
    return enabled;
  };

  const random = new Random(1);
  const state = start.slice();
  for (let step = 0; unseen.size > 0 && step * (firings.length + 1) < EFFORT.runs; step++) {
    if (step % RUN_LENGTH === 0) state.set(start);
    const enabled = enabledIn(state);
    if (enabled.length === 0) continue;
    const { move, inputs } = random.pick(enabled);
    move.fire(state, inputs);
  }

  const seen = new StateSet(instance.slots);
  seen.add(start);
  let done = 0;
  const isWithinEffort = (): boolean => done * firings.length < EFFORT.search && seen.size < MOST_STATES;
  for (; unseen.size > 0 && done < seen.size && isWithinEffort(); done++) {
    const before = seen.get(done);
    for (const { move, inputs } of enabledIn(before)) {
      state.set(before);
      move.fire(state, inputs);
      seen.add(state);
    }
  }
  const isComplete = done === seen.size && moves.every(({ areAll }) => areAll);
  return { rules: [...unseen], isCertain: unseen.size === 0 || isComplete };
}
