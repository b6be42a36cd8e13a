// Scalar values: from what the user wrote to a well-sorted expression, and back to a handle with methods.
import { suggestion } from "../errors.js";
import * as build from "../expressions.js";
import type { Expr } from "../model.js";
import { parseDecimal } from "../rational.js";
import { BOOL, INT, isNumeric, sameSort, sortName, type EnumSort, type Sort } from "../sorts.js";
import { sortError } from "../typecheck.js";
import { fail, refuse } from "./callsite.js";
import { countError } from "./counts.js";
import { describe, handle, meaningOf, type Meaning, type Methods } from "./handles.js";

function enumLiteral(name: string, sort: EnumSort): Expr {
  const position = sort.values.indexOf(name);
  if (position >= 0) return build.enumValue(sort, position);
  const hint = suggestion(name, sort.values) || `; its values are ${sort.values.join(", ")}`;
  return fail(`"${name}" is not a value of ${sort.name}${hint}`);
}

/** What the user wrote, where a value of `sort` belongs. */
export function toExpr(value: unknown, sort: Sort): Expr {
  const meaning = meaningOf(value);
  const canBeNone = sort.kind === "index" || sort.kind === "data";
  if (meaning?.kind === "term" && sameSort(build.sortOf(meaning.expr), sort)) return meaning.expr;
  if (meaning?.kind === "none" && canBeNone) return build.none(sort);
  if (meaning?.kind === "choice") {
    return build.ite(meaning.condition, toExpr(meaning.then, sort), toExpr(meaning.otherwise, sort));
  }
  if (typeof value === "boolean" && sort.kind === "bool") return build.truth(value);
  if (typeof value === "string" && sort.kind === "enum") return enumLiteral(value, sort);
  if (isNumeric(sort) && (sort.kind === "real" ? Number.isFinite(value) : Number.isSafeInteger(value))) {
    return build.numeral(parseDecimal(String(value)), sort);
  }
  const hint = canBeNone && (value === null || value === undefined) ? "; the empty value is none" : "";
  return fail(`expected a value of ${sortName(sort)}, but this is ${describe(value)}${hint}`);
}

export function toCondition(value: unknown): Expr {
  const sort = ownSort(value);
  if (sort?.kind === "bool" && typeof value !== "boolean") return toExpr(value, BOOL);
  if (typeof value === "boolean") {
    fail(
      `expected a condition, but this is the JavaScript boolean ${value}, which does not depend on the state; ` +
        "compare with .eq or .is, and combine with and, or and not",
    );
  }
  const hints: Record<string, string> = { function: "; call it", undefined: "; is a return missing?" };
  return fail(`expected a condition, but this is ${describe(value)}${hints[typeof value] ?? ""}`);
}

/** The sort that a value has wherever it is used. Strings, numbers and `none` have no such sort. */
export function ownSort(value: unknown): Sort | undefined {
  const meaning = meaningOf(value);
  if (meaning?.kind === "term") return build.sortOf(meaning.expr);
  if (meaning?.kind === "choice") return ownSort(meaning.then) ?? ownSort(meaning.otherwise);
  return typeof value === "boolean" ? BOOL : undefined;
}

type Operator = "eq" | "lt" | "le" | "add" | "sub" | "mul";

function apply(op: Operator, a: unknown, b: unknown): Expr {
  const sort = ownSort(a) ?? ownSort(b) ?? INT;
  const [left, right] = [toExpr(a, sort), toExpr(b, sort)];
  // Before folding, which would hide that `a.lt(a)` has no meaning.
  refuse(sortError({ op, left, right }));
  if (isNumeric(sort)) refuse(countError(op === "mul" ? [{ op, left, right }] : [left, right]));
  return op === "eq" || op === "lt" || op === "le" ? build[op](left, right) : build.arithmetic(op, left, right);
}

/** A handle on a scalar. A cell of the state brings `more` methods. */
export function scalarHandle(meaning: Meaning, more: Methods = {}): object {
  const binary =
    (make: (other: unknown) => Expr) =>
    (...operands: unknown[]): object => {
      refuse(operands.length !== 1 && `this method takes one value, not ${operands.length}`);
      return term(make(operands[0]));
    };
  const isAmong = (values: unknown[]): Expr => {
    refuse(values.length === 0 && "name at least one value to compare with");
    return build.or(values.map((value) => apply("eq", self, value)));
  };
  const self: object = handle(meaning, {
    is: (...values) => term(isAmong(values)),
    isNot: (...values) => term(build.not(isAmong(values))),
    eq: binary((other) => apply("eq", self, other)),
    ne: binary((other) => build.not(apply("eq", self, other))),
    lt: binary((other) => apply("lt", self, other)),
    le: binary((other) => apply("le", self, other)),
    gt: binary((other) => apply("lt", other, self)),
    ge: binary((other) => apply("le", other, self)),
    plus: binary((other) => apply("add", self, other)),
    minus: binary((other) => apply("sub", self, other)),
    times: binary((other) => apply("mul", self, other)),
    ...more,
  });
  return self;
}

export function term(expr: Expr): object {
  return scalarHandle({ kind: "term", expr });
}
