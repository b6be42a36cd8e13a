// Simplifies expressions by what is known of some cells.
import { memo } from "../model/combinatorics.js";
import { either, eq, isConstant, isTrue, sortOf, truth } from "../model/expressions.js";
import type { Expr, ExprOf } from "../model/model.js";
import { mapChildren } from "../model/traverse.js";

/** Each gives nothing where it cannot tell. */
export interface Knowledge {
  constant?(cell: ExprOf<"read">): Expr | undefined;
  equals?(cell: ExprOf<"read">, constant: Expr): boolean | undefined;
  quantifier?(condition: Expr): Expr | undefined;
}

/** The function remembers its results, so expressions that shared a part still do. */
export function folding({ constant, equals, quantifier }: Knowledge): (expr: Expr) => Expr {
  const done = new Map<Expr, Expr>();
  const compared = (root: Expr, value: Expr): Expr => {
    const cases = new Map<Expr, Expr>();
    const visit = (term: Expr): Expr =>
      memo(cases, term, () => {
        if (term.op === "ite") return either(term.condition, visit(term.then), visit(term.otherwise));
        const isEqual = term.op === "read" ? equals?.(term, value) : undefined;
        return isEqual === undefined ? eq(term, value) : truth(isEqual);
      });
    return visit(root);
  };
  const fold = (expr: Expr): Expr =>
    memo(done, expr, () => {
      // Most of a rule lies behind a condition that is now decided.
      const decided = expr.op === "ite" ? fold(expr.condition) : undefined;
      if (expr.op === "ite" && decided!.op === "literal") return fold(isTrue(decided!) ? expr.then : expr.otherwise);
      const inner = mapChildren(expr, fold);
      if (inner.op === "read") return constant?.(inner) ?? inner;
      if ("binders" in inner) return quantifier?.(inner) ?? inner;
      if (inner.op === "ite" && sortOf(inner).kind === "bool")
        return either(inner.condition, inner.then, inner.otherwise);
      return inner.op === "eq" && isConstant(inner.right) ? compared(inner.left, inner.right) : inner;
    });
  return fold;
}
