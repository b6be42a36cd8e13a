// The judge of traces. It reads the typed model directly, with exact numbers, and shares nothing with the searches.
import { holds, scopeOf } from "../../model/evaluate.js";
import type { Model, Property } from "../../model/model.js";
import { areSizesOf, isValuationOf, takeStep } from "../../model/step.js";
import type { Trace, Valuation } from "../../model/trace.js";

/** The initial state and the state after each step, or why the trace is not a run that breaks the property. */
export type Replay = { readonly states: readonly Valuation[] } | { readonly rejected: string };

export function replayRun(model: Model, { sizes, initial, steps }: Trace): Replay {
  if (!areSizesOf(model, sizes)) return { rejected: "the sizes do not fit the model" };
  if (!isValuationOf(model.variables, initial, sizes) || !holds(model.initial, scopeOf(initial, sizes))) {
    return { rejected: "the first state is not initial" };
  }
  const states = [initial];
  for (const step of steps) {
    const next = takeStep(model, sizes, states.at(-1)!, step);
    if (!next) return { rejected: `step ${states.length} (${model.rules[step.rule]?.name}) cannot be taken` };
    states.push(next);
  }
  return { states };
}

export function replay(model: Model, trace: Trace, property: Property): Replay {
  const replayed = replayRun(model, trace);
  const holdsAtEnd = "states" in replayed && holds(property.holds, scopeOf(replayed.states.at(-1)!, trace.sizes));
  return holdsAtEnd ? { rejected: `${property.name} holds at the end` } : replayed;
}
