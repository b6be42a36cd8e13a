// Turns what the start states leave in memory into the initial condition.
import { and, bound, conjuncts, eq, forall, ne, none, or, read } from "../../../model/expressions.js";
import type { Binder, Expr, Variable } from "../../../model/model.js";
import type { DataSort, IndexSort } from "../../../model/sorts.js";
import type { Run } from "./run.js";
import { forSome, readsAny, replaceVariable } from "./terms.js";

/** Every cell of the variable starts with this value. */
export interface Setting {
  readonly variable: Variable;
  readonly cell: readonly Binder[];
  readonly value: Expr;
}

/** The states that one start state makes, for all values of its parameters. */
export function startCondition(run: Run, settings: readonly Setting[], parameters: readonly Variable[]): Expr {
  let condition = and(
    settings.map(({ variable, cell, value }) => forall(cell, eq(read(variable, cell.map(bound)), value))),
  );
  for (const parameter of parameters) {
    if (!readsAny(condition, [parameter])) continue;
    const sort = parameter.sort as DataSort | IndexSort;
    const holders = settings.filter(({ value }) => value.op === "read" && value.variable === parameter);
    const holder = holders.find(({ cell }) => cell.length === 0) ?? holders.at(0);
    if (holder) {
      // A variable that holds the parameter can speak for it.
      const cell = holder.cell.map((binder) => ({ ...binder }));
      const held = read(holder.variable, cell.map(bound));
      const parts = conjuncts(condition).map((part) =>
        readsAny(part, [parameter]) ? forall(cell, replaceVariable(part, parameter, held)) : part,
      );
      condition = and(holder.variable.optional ? [...parts, forall(cell, ne(held, none(sort)))] : parts);
    } else {
      const binder = { name: "start", sort: run.plan.indexSort(run.plan.typeOf(sort), parameter.at)! };
      condition = forSome(binder, replaceVariable(condition, parameter, bound(binder)));
    }
  }
  return condition;
}

/** One of the conditions holds. What they all say is said once, outside the disjunction. */
export function anyStart({ shapes }: Run, conditions: readonly Expr[]): Expr {
  const said = conditions.map((condition) => new Set(conjuncts(condition).map((part) => shapes.of(part))));
  const isCommon = (part: Expr): boolean => said.every((parts) => parts.has(shapes.of(part)));
  const rests = conditions.map((condition) => and(conjuncts(condition).filter((part) => !isCommon(part))));
  return and([...conjuncts(conditions[0]).filter(isCommon), or(rests)]);
}
