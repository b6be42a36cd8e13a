// The judge of traces. It reads the typed model directly, with exact numbers, and shares nothing with the searches.
import type { Model, Property, Variable } from "../model/model.js";
import { compare, rational } from "../model/rational.js";
import { isNumeric } from "../model/sorts.js";
import { cellsOf, NONE, type Sizes, type Step, type Trace, type Valuation, type Value } from "../model/trace.js";
import { bind, evaluate, holds, type Scope } from "./evaluate.js";

/** The initial state and the state after each step, or why the trace is not a run that breaks the property. */
export type Replay = { readonly states: readonly Valuation[] } | { readonly rejected: string };

function isBetween(value: number, low: number, high: number): boolean {
  return Number.isInteger(value) && low <= value && value <= high;
}

function canHold({ sort, optional }: Variable, value: Value, sizes: Sizes): boolean {
  if (typeof value !== "number") {
    if (sort.kind !== "real" && (!isNumeric(sort) || value.denominator !== 1n)) return false;
    return (
      sort.kind !== "range" || (compare(rational(sort.low), value) <= 0 && compare(value, rational(sort.high)) <= 0)
    );
  }
  if (sort.kind === "bool") return isBetween(value, 0, 1);
  if (sort.kind === "enum") return isBetween(value, 0, sort.values.length - 1);
  if (sort.kind === "index" && sort.open) return Number.isInteger(value);
  if (sort.kind !== "index" && sort.kind !== "data") return false;
  return isBetween(value, 1, sizes.get(sort.name)!) || (optional && value === NONE);
}

function isValuationOf(variables: readonly Variable[], values: Valuation, sizes: Sizes): boolean {
  return (
    values.size === variables.length &&
    variables.every((variable) => {
      const cells = values.get(variable.name);
      return cells?.length === cellsOf(variable, sizes).length && cells.every((cell) => canHold(variable, cell, sizes));
    })
  );
}

function areSizesOf(model: Model, sizes: Sizes): boolean {
  return model.sorts.every((sort) => {
    const [size, fixed] = [sizes.get(sort.name) ?? 0, sort.kind === "index" ? sort.size : undefined];
    return sort.kind === "enum" || isBetween(size, fixed ?? 1, fixed ?? Infinity);
  });
}

export function scopeOf(values: Valuation, sizes: Sizes): Scope {
  return { sizes, values, bindings: new Map() };
}

/** The state after a step, or nothing if the step cannot be taken. */
export function takeStep(model: Model, sizes: Sizes, state: Valuation, step: Step): Valuation | undefined {
  const rule = model.rules[step.rule];
  if (step.args.length !== rule?.parameters.length || !isValuationOf(rule.inputs, step.inputs, sizes)) return undefined;
  if (!rule.parameters.every(({ sort }, i) => isBetween(step.args[i], 1, sizes.get(sort.name)!))) return undefined;
  const scope = bind(scopeOf(new Map([...state, ...step.inputs]), sizes), rule.parameters, step.args);
  if (!holds(rule.guard, scope)) return undefined;
  const next = new Map(state);
  for (const { variable, cell, value } of rule.updates) {
    next.set(
      variable.name,
      cellsOf(variable, sizes).map((indices) => evaluate(value, bind(scope, cell, indices))),
    );
  }
  return next;
}

export function replay(model: Model, { sizes, initial, steps }: Trace, property: Property): Replay {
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
  return holds(property.holds, scopeOf(states.at(-1)!, sizes))
    ? { rejected: `${property.name} holds at the end` }
    : { states };
}
