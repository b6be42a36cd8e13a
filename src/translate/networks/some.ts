import { conjuncts, exists, mayBeNone, or } from "../../model/expressions.js";
import type { Binder, Expr } from "../../model/model.js";
import { binding, mentions, substitute } from "../../model/traverse.js";

function nodeNamed(binder: Binder, condition: Expr): Expr | undefined {
  const isBinder = (expr: Expr): boolean => expr.op === "bound" && expr.binder === binder;
  return conjuncts(condition)
    .flatMap((part) =>
      part.op !== "eq" ? [] : isBinder(part.left) ? [part.right] : isBinder(part.right) ? [part.left] : [],
    )
    .find((other) => !mentions(other, binder) && !mayBeNone(other));
}

/** `exists`, without a quantifier for a node that the condition names or does not mention. */
export function some(binders: readonly Binder[], condition: Expr): Expr {
  if (binders.length > 0 && condition.op === "or") return or(condition.operands.map((part) => some(binders, part)));
  const left: Binder[] = [];
  let body = condition;
  for (const binder of binders) {
    const named = nodeNamed(binder, body);
    if (named) body = substitute(body, binding([binder], [named]));
    else if (mentions(body, binder)) left.push(binder);
  }
  return exists(left, body);
}
