// Expressions while a rule is being executed. An undefined value is the leaf UNDEFINED in a tree of conditionals.
import { memo } from "../../../model/combinatorics.js";
import * as make from "../../../model/expressions.js";
import type { Binder, Expr, Variable } from "../../../model/model.js";
import { BOOL, type Sort } from "../../../model/sorts.js";
import { subexpressions, substitute } from "../../../model/traverse.js";

/** A variable that stands for something else for a while, and never reaches the model. Its name is in brackets. */
export function placeholder(name: string, sort: Sort = BOOL): Variable {
  return { name, indices: [], sort, optional: false, at: { file: "", line: 1, column: 1 } };
}

export function isProvisional(expr: Expr): boolean {
  return [...subexpressions([expr])].some((part) => part.op === "read" && part.variable.name.startsWith("("));
}

export const UNDEFINED: Expr = make.read(placeholder("(undefined)"));

/** Folds a tree of conditionals from its leaves. Trees share branches, so each node is visited once. */
export function foldCases<T>(root: Expr, leaf: (expr: Expr) => T, join: (node: Case, a: T, b: T) => T): T {
  if (root.op !== "ite") return leaf(root);
  const done = new Map<Expr, T>();
  const visit = (expr: Expr): T =>
    memo(done, expr, () => (expr.op === "ite" ? join(expr, visit(expr.then), visit(expr.otherwise)) : leaf(expr)));
  return visit(root);
}

type Case = Expr & { readonly op: "ite" };

export function mapCases(root: Expr, change: (leaf: Expr) => Expr): Expr {
  return foldCases(root, change, ({ condition }, a, b) => make.ite(condition, a, b));
}

/** When the value is one of the leaves that pass the test. */
export function whenCase(root: Expr, test: (leaf: Expr) => boolean): Expr {
  return foldCases(
    root,
    (leaf) => make.truth(test(leaf)),
    ({ condition }, a, b) => make.either(condition, a, b),
  );
}

/** The value, given that it is not this leaf. Nothing if it always is. */
export function withoutCase(root: Expr, dropped: Expr): Expr | undefined {
  return foldCases(
    root,
    (leaf) => (leaf === dropped ? undefined : leaf),
    (node, a, b) =>
      a === node.then && b === node.otherwise ? node : a && b ? make.ite(node.condition, a, b) : (a ?? b),
  );
}

export function whenUndefined(value: Expr): Expr {
  return whenCase(value, (leaf) => leaf === UNDEFINED);
}

/** Whether storing the value needs room for "undefined". After a fault, even a value that was used may. */
export function mayBeBlank(value: Expr): boolean {
  return !make.isFalse(whenCase(value, (leaf) => leaf === UNDEFINED || make.mayBeNone(leaf)));
}

export function hasBinder(expr: Expr, binder: Binder): boolean {
  return [...subexpressions([expr])].some((part) => part.op === "bound" && part.binder === binder);
}

export function readsAny(expr: Expr, variables: readonly Variable[]): boolean {
  if (variables.length === 0) return false;
  return [...subexpressions([expr])].some((part) => part.op === "read" && variables.includes(part.variable));
}

export function replaceVariable(expr: Expr, variable: Variable, value: Expr): Expr {
  return readsAny(expr, [variable])
    ? substitute(expr, new Map(), (cell) => (cell.variable === variable ? value : cell))
    : expr;
}

/** `exists`, with the conjuncts that do not need it left outside. */
export function forSome(binder: Binder, body: Expr): Expr {
  const inside = make.conjuncts(body).filter((part) => hasBinder(part, binder));
  const outside = make.conjuncts(body).filter((part) => !inside.includes(part));
  return make.and([...outside, make.exists([binder], make.and(inside))]);
}
