// What a declaration promises of a variable beyond its sort, as formulas.
import { and, bound, forall, le, ne, none, numeral, read, TRUE } from "./expressions.js";
import type { Expr, Model, Variable } from "./model.js";
import { expressionsOf, subexpressions } from "./traverse.js";

/** The names of the sorts in which `none` can occur. */
export function sortsWithNone(model: Model): Set<string> {
  const names = new Set<string>();
  for (const { sort, optional } of [...model.variables, ...model.rules.flatMap((rule) => rule.inputs)]) {
    if (optional && "name" in sort) names.add(sort.name);
  }
  for (const expr of subexpressions(expressionsOf(model))) if (expr.op === "none") names.add(expr.sort.name);
  return names;
}

/** A bounded integer is within its bounds, and a variable that is not optional is not `none`. */
export function wellTyped(variable: Variable, withNone: ReadonlySet<string>): Expr {
  const { sort } = variable;
  const binders = variable.indices.map((index, i) => ({ name: "ij"[i], sort: index }));
  const cell = read(variable, binders.map(bound));
  if (sort.kind === "range") return forall(binders, and([le(numeral(sort.low), cell), le(cell, numeral(sort.high))]));
  if ((sort.kind !== "data" && sort.kind !== "index") || variable.optional || !withNone.has(sort.name)) return TRUE;
  return forall(binders, ne(cell, none(sort)));
}
