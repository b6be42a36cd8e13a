// The meaning of a state and of a step, with exact numbers. Verdicts rest on this file.
import { interval, product } from "./combinatorics.js";
import { bind, evaluate, holds, scopeOf } from "./evaluate.js";
import type { Model, Rule, Variable } from "./model.js";
import { compare, rational } from "./rational.js";
import { isNumeric } from "./sorts.js";
import { cellsOf, NONE, type Sizes, type Step, type Valuation, type Value } from "./trace.js";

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

export function isValuationOf(variables: readonly Variable[], values: Valuation, sizes: Sizes): boolean {
  return (
    values.size === variables.length &&
    variables.every((variable) => {
      const cells = values.get(variable.name);
      return cells?.length === cellsOf(variable, sizes).length && cells.every((cell) => canHold(variable, cell, sizes));
    })
  );
}

export function areSizesOf(model: Model, sizes: Sizes): boolean {
  return model.sorts.every((sort) => {
    const [size, fixed] = [sizes.get(sort.name) ?? 0, sort.kind === "index" ? sort.size : undefined];
    return sort.kind === "enum" || isBetween(size, fixed ?? 1, fixed ?? Infinity);
  });
}

/** The state after a step, or nothing if the step cannot be taken. */
export function takeStep(model: Model, sizes: Sizes, state: Valuation, step: Step): Valuation | undefined {
  const rule = model.rules[step.rule];
  if (step.args.length !== rule?.parameters.length || !isValuationOf(rule.inputs, step.inputs, sizes)) return undefined;
  if (!rule.parameters.every(({ sort }, i) => isBetween(step.args[i], 1, sizes.get(sort.name)!))) return undefined;
  const scope = bind(
    scopeOf(step.inputs.size > 0 ? new Map([...state, ...step.inputs]) : state, sizes),
    rule.parameters,
    step.args,
  );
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

/** Every value of a bounded variable. `outsiders` is how many ids beyond the processes an open sort has. */
function valuesOf({ sort, optional }: Variable, sizes: Sizes, outsiders: number): Value[] {
  switch (sort.kind) {
    case "bool":
      return [0, 1];
    case "enum":
      return [...sort.values.keys()];
    case "range":
      return interval(sort.low, sort.high).map((number) => rational(number));
    case "data":
    case "index":
      return interval(
        optional ? NONE : 1,
        sizes.get(sort.name)! + (sort.kind === "index" && sort.open ? outsiders : 0),
      );
    default:
      throw new Error(`the values of ${sort.kind} cannot be listed`);
  }
}

/** Every choice of a rule's inputs, which must be bounded. */
export function inputChoices({ inputs }: Pick<Rule, "inputs">, sizes: Sizes, outsiders = 0): Valuation[] {
  const choices = inputs.map((input) => product(cellsOf(input, sizes).map(() => valuesOf(input, sizes, outsiders))));
  return product(choices).map((values) => new Map(inputs.map(({ name }, i) => [name, values[i]])));
}
