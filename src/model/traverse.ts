import {
  and,
  arithmetic,
  bound,
  conjuncts,
  eq,
  ite,
  le,
  lt,
  not,
  or,
  quantified,
  read,
  sameTerm,
} from "./expressions.js";
import type { Binder, Expr, ExprOf, Model, Rule, Variable } from "./model.js";

export function children(expr: Expr): readonly Expr[] {
  switch (expr.op) {
    case "literal":
    case "number":
    case "none":
    case "process":
    case "bound":
      return [];
    case "read":
      return expr.indices;
    case "not":
      return [expr.operand];
    case "and":
    case "or":
      return expr.operands;
    case "ite":
      return [expr.condition, expr.then, expr.otherwise];
    case "forall":
    case "exists":
      return [expr.body];
    default:
      return [expr.left, expr.right];
  }
}

/** The same node over changed children, folded. If no child changes, it is the very same object. */
export function mapChildren(expr: Expr, change: (child: Expr) => Expr): Expr {
  const before = children(expr);
  const after = before.map((child) => change(child));
  if (after.every((child, i) => child === before[i])) return expr;
  switch (expr.op) {
    case "read":
      return read(expr.variable, after);
    case "not":
      return not(after[0]);
    case "and":
      return and(after);
    case "or":
      return or(after);
    case "ite":
      return ite(after[0], after[1], after[2]);
    case "eq":
      return eq(after[0], after[1]);
    case "lt":
      return lt(after[0], after[1]);
    case "le":
      return le(after[0], after[1]);
    case "add":
    case "sub":
    case "mul":
      return arithmetic(expr.op, after[0], after[1]);
    case "forall":
    case "exists":
      return quantified(expr.op, expr.binders, after[0]);
    default:
      return expr;
  }
}

/** Every distinct node of these expressions, parents first. */
export function subexpressions(roots: readonly Expr[]): Set<Expr> {
  const seen = new Set(roots);
  for (const expr of seen) for (const child of children(expr)) seen.add(child);
  return seen;
}

/** The variables that these expressions read, each once. */
export function variablesRead(roots: readonly Expr[]): Variable[] {
  const read = [...subexpressions(roots)].flatMap((expr) => (expr.op === "read" ? [expr.variable] : []));
  return [...new Map(read.map((variable) => [variable.name, variable])).values()];
}

export function mentions(expr: Expr, binder: Binder): boolean {
  return expr.op === "bound" ? expr.binder === binder : children(expr).some((child) => mentions(child, binder));
}

export function freeBinders(expr: Expr): Binder[] {
  const parts = [...subexpressions([expr])];
  const inner = new Set(parts.flatMap((part) => ("binders" in part ? part.binders : [])));
  return parts.flatMap((part) => (part.op === "bound" && !inner.has(part.binder) ? [part.binder] : []));
}

export function expressionsOfRule(rule: Rule): Expr[] {
  return [rule.guard, ...rule.updates.map((update) => update.value)];
}

export function expressionsOf(model: Model): Expr[] {
  const claims = [...model.properties, ...model.lemmas].map((claim) => claim.holds);
  return [model.initial, ...model.rules.flatMap(expressionsOfRule), ...claims];
}

/** `expressionsOf`, and the conditions of the progress claims, which only a search of one instance reads. */
export function expressionsWithProgress(model: Model): Expr[] {
  return [...expressionsOf(model), ...(model.progress ?? []).flatMap(({ from, to }) => [from, to])];
}

/** Replaces binders and, given `onRead`, cells. Quantifiers get new binders, so nothing is captured. */
export function substitute(
  root: Expr,
  values: ReadonlyMap<Binder, Expr>,
  onRead?: (cell: ExprOf<"read">) => Expr,
): Expr {
  const done = new Map<Expr, Expr>();
  const rebuild = (expr: Expr): Expr => {
    if (expr.op === "bound") return values.get(expr.binder) ?? expr;
    if (expr.op === "forall" || expr.op === "exists") {
      const fresh = expr.binders.map((binder) => ({ ...binder }));
      const inner = new Map([...values, ...binding(expr.binders, fresh.map(bound))]);
      return quantified(expr.op, fresh, substitute(expr.body, inner, onRead));
    }
    const rebuilt = mapChildren(expr, visit);
    return onRead && expr.op === "read" ? onRead(rebuilt as ExprOf<"read">) : rebuilt;
  };
  const visit = (expr: Expr): Expr => {
    let result = done.get(expr);
    if (!result) done.set(expr, (result = rebuild(expr)));
    return result;
  };
  return visit(root);
}

export function binding<T>(binders: readonly Binder[], values: readonly T[]): Map<Binder, T> {
  return new Map(binders.map((binder, i) => [binder, values[i]]));
}

/** What `expr` will be once `rule` has fired, in terms of the state before and the rule's parameters. */
export function after(rule: Rule, expr: Expr): Expr {
  return substitute(expr, new Map(), (cell) => {
    const update = rule.updates.find(({ variable }) => variable.name === cell.variable.name);
    return update ? substitute(update.value, binding(update.cell, cell.indices)) : cell;
  });
}

/** For `exists p. pointer = p && ...`, that pointer and the rest. */
export function pointerFollowed({
  op,
  binders,
  body,
}: ExprOf<"forall" | "exists">): { pointer: Expr; rest: Expr } | undefined {
  const [first, ...rest] = conjuncts(body);
  if (op !== "exists" || binders.length > 1 || first?.op !== "eq" || !sameTerm(first.right, bound(binders[0])))
    return undefined;
  return mentions(first.left, binders[0]) ? undefined : { pointer: first.left, rest: and(rest) };
}

export function reads(expr: Expr, { name }: Variable): boolean {
  return variablesRead([expr]).some((one) => one.name === name);
}
