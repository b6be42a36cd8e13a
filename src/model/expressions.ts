// Constructors of expressions. They fold what is constant, so that substituting into an expression also simplifies it.
import type { Binder, Expr, Variable } from "./model.js";
import { compare, minus, plus, rational, times, type Rational } from "./rational.js";
import { BOOL, INT, widen, type DataSort, type EnumSort, type IndexSort, type Sort } from "./sorts.js";

export const TRUE: Expr = { op: "literal", sort: BOOL, value: 1 };
export const FALSE: Expr = { op: "literal", sort: BOOL, value: 0 };

export function truth(value: boolean): Expr {
  return value ? TRUE : FALSE;
}

export function isTrue(expr: Expr): boolean {
  return expr.op === "literal" && expr.sort.kind === "bool" && expr.value === 1;
}

export function isFalse(expr: Expr): boolean {
  return expr.op === "literal" && expr.sort.kind === "bool" && expr.value === 0;
}

export function enumValue(sort: EnumSort, value: number): Expr {
  return { op: "literal", sort, value };
}

export function numeral(value: Rational | number, sort: Sort = INT): Expr {
  return { op: "number", sort: widen(sort), value: typeof value === "number" ? rational(value) : value };
}

export function none(sort: DataSort | IndexSort): Expr {
  return { op: "none", sort };
}

export function bound(binder: Binder): Expr {
  return { op: "bound", binder };
}

export function read(variable: Variable, indices: readonly Expr[] = []): Expr {
  return { op: "read", variable, indices };
}

export function not(operand: Expr): Expr {
  if (operand.op === "literal") return truth(operand.value === 0);
  return operand.op === "not" ? operand.operand : { op: "not", operand };
}

function junction(op: "and" | "or", parts: readonly Expr[]): Expr {
  const decisive = op === "or";
  const operands: Expr[] = [];
  for (const part of parts) {
    if (part.op === op) for (const operand of part.operands) operands.push(operand);
    else if (part.op !== "literal") operands.push(part);
    else if ((part.value === 1) === decisive) return truth(decisive);
  }
  return operands.length > 1 ? { op, operands } : (operands[0] ?? truth(!decisive));
}

export function and(operands: readonly Expr[]): Expr {
  return junction("and", operands);
}

export function or(operands: readonly Expr[]): Expr {
  return junction("or", operands);
}

export function implies(premise: Expr, conclusion: Expr): Expr {
  return or([not(premise), conclusion]);
}

export function ite(condition: Expr, then: Expr, otherwise: Expr): Expr {
  if (condition.op === "literal") return condition.value ? then : otherwise;
  if (isTrue(then) && isFalse(otherwise)) return condition;
  if (isFalse(then) && isTrue(otherwise)) return not(condition);
  return sameTerm(then, otherwise) ? then : { op: "ite", condition, then, otherwise };
}

/** A conditional between conditions, as a conjunction or disjunction where it is one. */
export function either(condition: Expr, then: Expr, otherwise: Expr): Expr {
  if (sameTerm(then, otherwise)) return then;
  if (isTrue(then)) return or([condition, otherwise]);
  if (isFalse(then)) return and([not(condition), otherwise]);
  if (isTrue(otherwise)) return or([not(condition), then]);
  return isFalse(otherwise) ? and([condition, then]) : ite(condition, then, otherwise);
}

export function isConstant({ op }: Expr): boolean {
  return op === "literal" || op === "number" || op === "none" || op === "process";
}

/** Whether two expressions are plainly the same constant, process or cell. */
export function sameTerm(a: Expr, b: Expr): boolean {
  if (a === b) return true;
  if (a.op === "literal" && b.op === "literal") return a.value === b.value;
  if (a.op === "number" && b.op === "number") return compare(a.value, b.value) === 0;
  if (a.op === "process" && b.op === "process") return a.id === b.id;
  if (a.op === "bound" && b.op === "bound") return a.binder === b.binder;
  if (a.op !== "read" || b.op !== "read") return a.op === "none" && b.op === "none";
  return a.variable.name === b.variable.name && a.indices.every((index, i) => sameTerm(index, b.indices[i]));
}

export function eq(left: Expr, right: Expr): Expr {
  if (sameTerm(left, right)) return TRUE;
  if (isConstant(left)) return isConstant(right) ? FALSE : eq(right, left);
  if (left.op === "bound" && right.op === "none") return FALSE;
  if (isTrue(right)) return left;
  return isFalse(right) ? not(left) : { op: "eq", left, right };
}

export function ne(left: Expr, right: Expr): Expr {
  return not(eq(left, right));
}

function ordering(op: "lt" | "le", left: Expr, right: Expr): Expr {
  if (sameTerm(left, right)) return truth(op === "le");
  if (left.op === "number" && right.op === "number") return truth(compare(left.value, right.value) < 0);
  if (left.op === "process" && right.op === "process") return truth(left.id < right.id);
  return { op, left, right };
}

export function lt(left: Expr, right: Expr): Expr {
  return ordering("lt", left, right);
}

export function le(left: Expr, right: Expr): Expr {
  return ordering("le", left, right);
}

export const ARITHMETIC = { add: plus, sub: minus, mul: times } as const;

export function arithmetic(op: keyof typeof ARITHMETIC, left: Expr, right: Expr): Expr {
  if (left.op === "number" && right.op === "number") return numeral(ARITHMETIC[op](left.value, right.value), left.sort);
  return { op, left, right };
}

export function quantified(op: "forall" | "exists", binders: readonly Binder[], body: Expr): Expr {
  // No index sort is empty, so a constant body decides.
  return binders.length === 0 || body.op === "literal" ? body : { op, binders, body };
}

export function forall(binders: readonly Binder[], body: Expr): Expr {
  return quantified("forall", binders, body);
}

export function exists(binders: readonly Binder[], body: Expr): Expr {
  return quantified("exists", binders, body);
}

/** No two binders of one sort are the same process. */
export function distinct(binders: readonly Binder[]): Expr {
  const differsFromEarlier = (b: Binder, i: number): Expr[] =>
    binders.slice(0, i).flatMap((a) => (a.sort.name === b.sort.name ? [ne(bound(a), bound(b))] : []));
  return and(binders.flatMap(differsFromEarlier));
}

export function conjuncts(expr: Expr): readonly Expr[] {
  return expr.op === "and" ? expr.operands : isTrue(expr) ? [] : [expr];
}

export function sortOf(expr: Expr): Sort {
  switch (expr.op) {
    case "literal":
    case "number":
    case "none":
    case "process":
      return expr.sort;
    case "bound":
      return expr.binder.sort;
    case "read":
      return widen(expr.variable.sort);
    case "ite":
      return sortOf(expr.then);
    case "add":
    case "sub":
    case "mul":
      return sortOf(expr.left);
    default:
      return BOOL;
  }
}

/** The values that a tree of conditionals chooses among. Trees share branches, so each is visited once. */
export function branchesOf(value: Expr): Expr[] {
  if (value.op !== "ite") return [value];
  const values = new Set<Expr>([value]);
  for (const one of values) if (one.op === "ite") values.add(one.then).add(one.otherwise);
  return [...values].filter(({ op }) => op !== "ite");
}

export function mayBeNone(value: Expr): boolean {
  return branchesOf(value).some((one) => one.op === "none" || (one.op === "read" && one.variable.optional));
}
