// Rules whose guards are written alike, up to the names of nodes and the order of operands.
import { memo } from "../../src/model/combinatorics.js";
import type { Binder, Expr, Model, Rule } from "../../src/model/model.js";
import { sortName } from "../../src/model/sorts.js";
import { children } from "../../src/model/traverse.js";

const UNORDERED = ["and", "or", "eq", "add", "mul"];

function labelOf(expr: Expr, binders: readonly Binder[]): unknown {
  switch (expr.op) {
    case "literal":
      return [sortName(expr.sort), expr.value];
    case "number":
      return `${expr.value.numerator}/${expr.value.denominator}`;
    case "process":
      return expr.id;
    case "bound":
      return [expr.binder.sort.name, binders.lastIndexOf(expr.binder)];
    case "read":
      return expr.variable.name;
    default:
      return "binders" in expr ? expr.binders.map(({ sort }) => sort.name) : "";
  }
}

/** Groups of two or more. */
export function sameGuards({ rules }: Model): Rule[][] {
  const numbers = new Map<string, number>();
  const numberOf = (expr: Expr, binders: readonly Binder[], done: Map<Expr, number>): number =>
    memo(done, expr, () => {
      const parts =
        "binders" in expr
          ? [numberOf(expr.body, [...binders, ...expr.binders], new Map())]
          : children(expr).map((child) => numberOf(child, binders, done));
      if (UNORDERED.includes(expr.op)) parts.sort((a, b) => a - b);
      return memo(numbers, JSON.stringify([expr.op, labelOf(expr, binders), parts]), () => numbers.size);
    });
  const groups = new Map<number, Rule[]>();
  for (const rule of rules) memo(groups, numberOf(rule.guard, rule.parameters, new Map()), () => []).push(rule);
  return [...groups.values()].filter((group) => group.length > 1);
}
