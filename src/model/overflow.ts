// A value that does not fit its bounded integer is a bug in the model. It is never wrapped around or dropped quietly.
import { and, bound, forall, isTrue, ite, le, not, numeral, or, read, TRUE } from "./expressions.js";
import type { Expr, Model, Property, Rule, Update, Variable } from "./model.js";
import { BOOL, sortName, type RangeSort } from "./sorts.js";

/** Starts the name of a flag that a failed assertion raises. */
export const FAILURE_PREFIX = "failure of ";

/** Whether a reader added this variable, to record an overflow or a failed assertion. */
export function isFailureFlag({ name, sort }: Variable): boolean {
  return /^(overflow|failure) of /.test(name) && sort.kind === "bool";
}

function fits(value: Expr, range: RangeSort): Expr {
  if (value.op === "ite") return ite(value.condition, fits(value.then, range), fits(value.otherwise, range));
  const source = value.op === "read" ? value.variable.sort : undefined;
  if (source?.kind === "range" && range.low <= source.low && source.high <= range.high) return TRUE;
  return and([le(numeral(range.low), value), le(value, numeral(range.high))]);
}

/**
 * A step that would overflow a variable leaves it as it was and raises a flag, which a new property forbids.
 * Every reader of bounded integers calls this, so the engines may take the bounds for granted.
 */
export function flagOverflows(model: Model): Model {
  const flags = new Map<string, { flag: Variable; property: Property }>();
  const flagOf = ({ name, sort, at }: Variable): Variable => {
    if (!flags.has(name)) {
      const flag = { name: `overflow of ${name.replaceAll("[]", "")}`, indices: [], sort: BOOL, optional: false, at };
      flags.set(name, { flag, property: { name: `${name} stays in ${sortName(sort)}`, holds: not(read(flag)), at } });
    }
    return flags.get(name)!.flag;
  };
  const guarded = (update: Update): Update[] => {
    const { variable, cell, value } = update;
    const safe = variable.sort.kind === "range" ? fits(value, variable.sort) : TRUE;
    if (isTrue(safe)) return [update];
    const flag = flagOf(variable);
    return [
      { variable, cell, value: ite(safe, value, read(variable, cell.map(bound))) },
      { variable: flag, cell: [], value: or([read(flag), not(forall(cell, safe))]) },
    ];
  };
  const rules = model.rules.map((rule): Rule => ({ ...rule, updates: rule.updates.flatMap(guarded) }));
  const added = [...flags.values()];
  return {
    ...model,
    rules,
    variables: [...model.variables, ...added.map(({ flag }) => flag)],
    initial: and([model.initial, ...added.map(({ property }) => property.holds)]),
    properties: [...model.properties, ...added.map(({ property }) => property)],
  };
}
