// Conditions in the form that the case split works on: negations stand only before atoms, and no atom has a conditional.
import { memo } from "../model/combinatorics.js";
import { and, FALSE, not, or, quantified, sortOf, TRUE } from "../model/expressions.js";
import type { Binder, Expr, Variable } from "../model/model.js";
import { children, mapChildren, variablesRead } from "../model/traverse.js";

function conditionalIn(expr: Expr): Expr | undefined {
  return expr.op === "ite"
    ? expr
    : children(expr).reduce<Expr | undefined>((found, child) => found ?? conditionalIn(child), undefined);
}

const replaced = (root: Expr, part: Expr, by: Expr): Expr =>
  root === part ? by : mapChildren(root, (child) => replaced(child, part, by));

export const isLiteral = (expr: Expr): boolean => !("operands" in expr) && !("binders" in expr);

/** An atom that reads one of `inputs` is taken to go either way, which only weakens the condition. */
export function normalForm(root: Expr, inputs: readonly Variable[] = []): Expr {
  const done = [new Map<Expr, Expr>(), new Map<Expr, Expr>()];
  const cases = (condition: Expr, then: Expr, otherwise: Expr, wanted: boolean): Expr =>
    or([and([visit(condition, true), visit(then, wanted)]), and([visit(condition, false), visit(otherwise, wanted)])]);
  const convert = (expr: Expr, wanted: boolean): Expr => {
    if (expr.op === "not") return visit(expr.operand, !wanted);
    if (expr.op === "and" || expr.op === "or")
      return ((expr.op === "and") === wanted ? and : or)(expr.operands.map((operand) => visit(operand, wanted)));
    if (expr.op === "forall" || expr.op === "exists")
      return quantified(
        (expr.op === "forall") === wanted ? "forall" : "exists",
        expr.binders,
        visit(expr.body, wanted),
      );
    if (expr.op === "ite") return cases(expr.condition, expr.then, expr.otherwise, wanted);
    if (expr.op === "eq" && sortOf(expr.left).kind === "bool")
      return cases(expr.left, expr.right, not(expr.right), wanted);
    const inner = conditionalIn(expr);
    if (inner?.op === "ite")
      return cases(inner.condition, replaced(expr, inner, inner.then), replaced(expr, inner, inner.otherwise), wanted);
    if (variablesRead([expr]).some(({ name }) => inputs.some((input) => input.name === name))) return TRUE;
    return wanted ? expr : not(expr);
  };
  const visit = (expr: Expr, wanted: boolean): Expr => memo(done[Number(wanted)], expr, () => convert(expr, wanted));
  return visit(root, true);
}

/** Given that these nodes all differ. */
export function amongDistinct(root: Expr, isNamed: (binder: Binder) => boolean): Expr {
  const done = new Map<Expr, Expr>();
  const isNode = (side: Expr): boolean => side.op === "bound" && isNamed(side.binder);
  const visit = (expr: Expr): Expr =>
    memo(done, expr, () =>
      expr.op === "eq" && isNode(expr.left) && isNode(expr.right) ? FALSE : mapChildren(expr, visit),
    );
  return visit(root);
}
