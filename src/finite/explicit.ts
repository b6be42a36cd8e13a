// Breadth-first search of one instance, state by state. The first run found to any state is a shortest one.
import { interval, product } from "../model/combinatorics.js";
import type { Property } from "../model/model.js";
import type { Instance, Slot, State } from "./instance.js";
import { RunTree } from "./run-tree.js";
import { StateSolver } from "./solve.js";

export interface ExplicitLimits {
  readonly states: number;
  /** Stop as soon as every property is found broken. */
  readonly untilBroken?: boolean;
  /** Start from this initial state alone. */
  readonly from?: State;
}

export interface ExplicitResult {
  readonly tree: RunTree;
  /** Every reachable state was found. Never so where an `int` or `real` is left to choice. */
  readonly complete: boolean;
  /** For each rule, how many of its firings start in a state that was found. */
  readonly firings: readonly number[];
}

const MOST_CHOICES = 1 << 16;

export function searchExplicitly(
  instance: Instance,
  properties: readonly Property[],
  limits: ExplicitLimits,
): ExplicitResult {
  const tree = new RunTree(instance, properties);
  const { moves, states } = tree;
  const firings = instance.model.rules.map(() => 0);
  let exhaustive = true;
  const valuesOf = (slot: Slot): number[] => {
    if (slot.high - slot.low < MOST_CHOICES) return interval(slot.low, slot.high);
    exhaustive = false;
    return instance.valuesToTry(slot);
  };
  const isOver = (): boolean =>
    states.size >= limits.states || (limits.untilBroken === true && tree.violations.size === properties.length);

  const choices = moves.map((move) => move.inputs.map(valuesOf));
  if (choices.some((lists) => lists.reduce((count, { length }) => count * length, 1) > MOST_CHOICES)) {
    return { tree, complete: false, firings };
  }
  const inputsOf = choices.map((lists) => product(lists).map((values) => Float64Array.from(values)));
  const starts = limits.from
    ? [limits.from]
    : new StateSolver(instance, instance.ground(instance.model.initial), valuesOf).all();
  for (const state of starts) {
    tree.addInitial(state);
    if (isOver()) return { tree, complete: false, firings };
  }

  const [state, next] = [new Float64Array(instance.slots.length), new Float64Array(instance.slots.length)];
  for (let current = 0; current < states.size; current++) {
    if (isOver()) return { tree, complete: false, firings };
    states.get(current, state);
    for (let index = 0; index < moves.length; index++) {
      const move = moves[index];
      for (const inputs of inputsOf[index]) {
        if (!move.enabled(state, inputs)) continue;
        next.set(state);
        move.fire(next, inputs);
        firings[move.rule]++;
        tree.add(next, current, index, inputs);
      }
    }
  }
  return { tree, complete: exhaustive, firings };
}
