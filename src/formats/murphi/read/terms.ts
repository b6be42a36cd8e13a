// Expressions while a rule is being executed. An undefined value is the leaf UNDEFINED in a tree of conditionals.
import { memo } from "../../../model/combinatorics.js";
import * as make from "../../../model/expressions.js";
import type { Binder, Expr, Variable } from "../../../model/model.js";
import { BOOL, type Sort } from "../../../model/sorts.js";
import { children, subexpressions, substitute } from "../../../model/traverse.js";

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

/** A conditional between conditions, as a conjunction or disjunction where it is one. */
export function either(condition: Expr, then: Expr, otherwise: Expr): Expr {
  const { and, or, not, isTrue, isFalse } = make;
  if (make.sameTerm(then, otherwise)) return then;
  if (isTrue(then)) return or([condition, otherwise]);
  if (isFalse(then)) return and([not(condition), otherwise]);
  if (isTrue(otherwise)) return or([not(condition), then]);
  return isFalse(otherwise) ? and([condition, then]) : make.ite(condition, then, otherwise);
}

export function mapCases(root: Expr, change: (leaf: Expr) => Expr): Expr {
  return foldCases(root, change, ({ condition }, a, b) => make.ite(condition, a, b));
}

/** When the value is one of the leaves that pass the test. */
export function whenCase(root: Expr, test: (leaf: Expr) => boolean): Expr {
  return foldCases(
    root,
    (leaf) => make.truth(test(leaf)),
    ({ condition }, a, b) => either(condition, a, b),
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

/** Numbers expressions so that two with the same structure get the same number. */
export class Shapes {
  private readonly known = new Map<Expr | Binder, number>();
  private readonly numbers = new Map<string, number>();

  of(expr: Expr): number {
    return memo(this.known, expr, () => {
      const text = `${expr.op} ${this.detail(expr)} ${this.ofAll(children(expr))}`;
      return memo(this.numbers, text, () => this.numbers.size);
    });
  }

  ofAll(exprs: readonly Expr[]): string {
    return exprs.map((expr) => this.of(expr)).join();
  }

  unique(exprs: readonly Expr[]): Expr[] {
    return [...new Map(exprs.map((expr) => [this.of(expr), expr])).values()];
  }

  /** A condition, simplified by the facts that appear in it word for word. */
  given(facts: readonly Expr[], condition: Expr): Expr {
    if (condition.op === "literal") return condition;
    const truths = new Map<number, Expr>();
    const learn = (fact: Expr, holds: boolean): void => {
      truths.set(this.of(fact), make.truth(holds));
      if (fact.op === "not") learn(fact.operand, !holds);
      else if (fact.op === (holds ? "and" : "or")) for (const part of children(fact)) learn(part, holds);
    };
    for (const fact of facts) learn(fact, true);
    const visit = (expr: Expr): Expr =>
      memo(truths, this.of(expr), () => {
        if (expr.op === "not") return make.not(visit(expr.operand));
        if (expr.op === "and" || expr.op === "or") return make[expr.op](expr.operands.map(visit));
        return expr.op === "ite" ? either(visit(expr.condition), visit(expr.then), visit(expr.otherwise)) : expr;
      });
    return visit(condition);
  }

  private detail(expr: Expr): string | number {
    const numberOf = (binder: Binder): number => memo(this.known, binder, () => this.known.size);
    if (expr.op === "bound") return numberOf(expr.binder);
    if (expr.op === "read") return expr.variable.name;
    if (expr.op === "process") return expr.id;
    if (expr.op === "number") return String(expr.value.numerator);
    if (expr.op === "literal") return `${expr.sort.kind} ${expr.value}`;
    return "binders" in expr ? expr.binders.map(numberOf).join() : "";
  }
}
