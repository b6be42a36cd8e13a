// Our binders may coincide, but the parameters of a .cub block never do. So there is a block for each way to coincide.
import { memo } from "../../../model/combinatorics.js";
import { bound, FALSE, isFalse } from "../../../model/expressions.js";
import type { Binder, Expr } from "../../../model/model.js";
import { mapChildren, substitute } from "../../../model/traverse.js";
import type { Normalizer } from "./normal-form.js";

/** What a case costs, in the steps of a `Normalizer`. */
const STEPS_PER_CASE = 1000;

export interface Coincidence {
  /** The first binder of each group that coincides. */
  readonly parameters: readonly Binder[];
  /** An expression over the binders, as one over the parameters. */
  specialize(expr: Expr): Expr;
}

/** Simplifies an expression, given that no two of these binders are the same process. */
export function assumeDistinct(root: Expr, binders: readonly Binder[]): Expr {
  const isOne = (expr: Expr): boolean => expr.op === "bound" && binders.includes(expr.binder);
  const done = new Map<Expr, Expr>();
  const visit = (expr: Expr): Expr =>
    memo(done, expr, () => {
      const rebuilt = mapChildren(expr, visit);
      return rebuilt.op === "eq" && isOne(rebuilt.left) && isOne(rebuilt.right) ? FALSE : rebuilt;
    });
  return binders.length > 1 ? visit(root) : root;
}

/** The ways for the binders to coincide that `condition` does not plainly rule out. All distinct comes first. */
export function coincidences(binders: readonly Binder[], condition: Expr, effort: Normalizer): Coincidence[] {
  const found: Coincidence[] = [];
  const place = (parameters: readonly Binder[], merged: ReadonlyMap<Binder, Expr>): void => {
    const specialize = (expr: Expr): Expr =>
      assumeDistinct(merged.size > 0 ? substitute(expr, merged) : expr, parameters);
    if (isFalse(specialize(condition))) return;
    const next = binders[parameters.length + merged.size];
    effort.spend(STEPS_PER_CASE);
    if (!next) return void found.push({ parameters, specialize });
    place([...parameters, next], merged);
    for (const earlier of parameters) place(parameters, new Map(merged).set(next, bound(earlier)));
  };
  place([], new Map());
  return found;
}
