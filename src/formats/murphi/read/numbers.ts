// Bounds of integer expressions, and the operators that the typed model lacks, by cases over those bounds.
import { interval, memo } from "../../../model/combinatorics.js";
import type { Position } from "../../../model/errors.js";
import { and, arithmetic, conjuncts, eq, ite, le, numeral, TRUE } from "../../../model/expressions.js";
import type { Expr, Update } from "../../../model/model.js";
import { toNumber } from "../../../model/rational.js";
import type { Shapes } from "../../../model/shapes.js";
import { subexpressions } from "../../../model/traverse.js";
import { refuse, unsupported } from "../../cursor.js";
import { mapCases, readsAny } from "./terms.js";

export type Bounds = readonly [low: number, high: number];

const MOST_CASES = 1024;
const LARGEST_NUMBER = 2 ** 40;

export function checkedNumber(value: number, at: Position): number {
  return Math.abs(value) <= LARGEST_NUMBER ? value : refuse("this number is too large, or divides by zero", at);
}

/** Bounds that hold wherever the facts do. */
export function boundsOf(root: Expr, facts: readonly Expr[], shapes: Shapes): Bounds {
  const done = new Map<Expr, Bounds>();
  const narrow = (expr: Expr, [low, high]: Bounds, fact: Expr): Bounds => {
    const holds = fact.op !== "not";
    const atom = fact.op === "not" ? fact.operand : fact;
    if (atom.op !== "eq" && atom.op !== "lt" && atom.op !== "le") return [low, high];
    const isLeft = atom.right.op === "number";
    const [term, limit] = isLeft ? [atom.left, atom.right] : [atom.right, atom.left];
    if (limit.op !== "number" || shapes.of(term) !== shapes.of(expr)) return [low, high];
    const value = toNumber(limit.value);
    if (atom.op === "eq") return holds ? [value, value] : [low + Number(low === value), high - Number(high === value)];
    const gap = Number((atom.op === "lt") === holds);
    return isLeft === holds ? [low, Math.min(high, value - gap)] : [Math.max(low, value + gap), high];
  };
  const plain = (expr: Expr): Bounds => {
    if (expr.op === "number") return [toNumber(expr.value), toNumber(expr.value)];
    if (expr.op === "read" && expr.variable.sort.kind === "range") {
      return [expr.variable.sort.low, expr.variable.sort.high];
    }
    if (expr.op === "ite") return hull([...visit(expr.then), ...visit(expr.otherwise)]);
    if (!("left" in expr)) return [-Infinity, Infinity];
    const [[a, b], [c, d]] = [visit(expr.left), visit(expr.right)];
    if (expr.op === "mul") return hull([a * c, a * d, b * c, b * d]);
    return expr.op === "add" ? [a + c, b + d] : [a - d, b - c];
  };
  const known = facts.flatMap(conjuncts);
  const visit = (expr: Expr): Bounds =>
    memo(done, expr, () => known.reduce((bounds, fact) => narrow(expr, bounds, fact), plain(expr)));
  return visit(root);
}

function hull(values: readonly number[]): Bounds {
  return [Math.min(...values), Math.max(...values)];
}

/** That a value with these bounds lies from `low` to `high`. */
export function within(value: Expr, [least, most]: Bounds, low: number, high: number): Expr {
  return and([least >= low ? TRUE : le(numeral(low), value), most <= high ? TRUE : le(value, numeral(high))]);
}

/** A product, quotient or remainder. Division rounds towards zero, and by zero gives zero. */
export function multiplicative(
  op: string,
  left: Expr,
  right: Expr,
  bounds: (expr: Expr) => Bounds,
  at: Position,
): Expr {
  if (op === "*" && (left.op === "number" || right.op === "number")) return arithmetic("mul", left, right);
  let cases = 1;
  const split = (expr: Expr): ((then: (value: number) => Expr) => Expr) => {
    const [low, high] = bounds(expr);
    cases *= Math.max(1, high - low + 1);
    if (!(cases <= MOST_CASES))
      unsupported(`"${op}" is worked out by cases, and here there are over ${MOST_CASES}`, at);
    const values = interval(low, Math.max(low, high) - 1);
    return (then) => values.reduceRight((rest, value) => ite(eq(expr, numeral(value)), then(value), rest), then(high));
  };
  const byRight = split(right);
  if (op === "*") return byRight((b) => arithmetic("mul", left, numeral(b)));
  const byLeft = split(left);
  return byRight((b) => byLeft((a) => numeral(b === 0 ? 0 : op === "/" ? Math.trunc(a / b) : a % b)));
}

/** A step that uses an undefined number computes with the value that encodes it. Its last state must still be well typed. */
export function keptInRange(updates: readonly Update[], faults: readonly { kind: string; when: Expr }[]): Update[] {
  const tested = subexpressions(faults.flatMap(({ kind, when }) => (kind === "undefined" ? [when] : [])));
  const numbers = [...tested].flatMap((part) =>
    part.op === "read" && part.variable.sort.kind === "range" ? [part.variable] : [],
  );
  return updates.map((update) => {
    const { sort } = update.variable;
    if (sort.kind !== "range" || !readsAny(update.value, numbers)) return update;
    const clamped = (value: Expr): Expr => {
      if (!readsAny(value, numbers)) return value;
      const own = value.op === "read" ? value.variable.sort : undefined;
      const bounds: Bounds = own?.kind === "range" ? [own.low, own.high] : [-Infinity, Infinity];
      return ite(within(value, bounds, sort.low, sort.high), value, numeral(sort.low));
    };
    return { ...update, value: mapCases(update.value, clamped) };
  });
}
