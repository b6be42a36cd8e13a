// A run as the fast searches see it, and its exact form for replay.
import { memo } from "../model/combinatorics.js";
import { parseDecimal } from "../model/rational.js";
import { isNumeric } from "../model/sorts.js";
import type { Trace, Valuation, Value } from "../model/trace.js";
import type { CompiledMove } from "./compile.js";
import type { Instance, Slot, State } from "./instance.js";

export interface Firing {
  readonly move: CompiledMove;
  readonly inputs: State;
}

export interface Run {
  readonly instance: Instance;
  readonly initial: State;
  readonly firings: readonly Firing[];
}

export function valuation(slots: readonly Slot[], numbers: State): Valuation {
  const values = new Map<string, Value[]>();
  slots.forEach(({ variable }, i) => {
    memo(values, variable.name, () => []).push(
      isNumeric(variable.sort) ? parseDecimal(String(numbers[i])) : numbers[i],
    );
  });
  return values;
}

export function traceOf({ instance, initial, firings }: Run): Trace {
  return {
    sizes: instance.sizes,
    initial: valuation(instance.slots, initial),
    steps: firings.map(({ move, inputs }) => ({
      rule: move.rule,
      args: move.args,
      inputs: valuation(move.inputs, inputs),
    })),
  };
}
