// The fast searches compute in doubles. An exhaustive one can be believed only while no number is rounded, which is
// certain as long as all are small multiples of 1/256 and are multiplied by small whole numbers only.
import type { Expr, Model } from "../model/model.js";
import { toNumber } from "../model/rational.js";
import { expressionsWithProgress, subexpressions } from "../model/traverse.js";

const LARGEST = 2 ** 32;
const FINEST = 256;
const LARGEST_FACTOR = 1024;

export function isExact(value: number): boolean {
  return Math.abs(value) <= LARGEST && Number.isInteger(value * FINEST);
}

/** Whether the model's expressions give exact results on states of exact numbers. */
export function computesExactly(model: Model): boolean {
  const isSmallFactor = (expr: Expr): boolean =>
    expr.op === "number" && expr.value.denominator === 1n && Math.abs(toNumber(expr.value)) <= LARGEST_FACTOR;
  const isSafe = (expr: Expr): boolean => {
    if (expr.op === "number") return BigInt(FINEST) % expr.value.denominator === 0n && isExact(toNumber(expr.value));
    if (expr.op !== "mul") return true;
    const isInnermost = [...subexpressions([expr.left, expr.right])].every(({ op }) => op !== "mul");
    return isInnermost && (isSmallFactor(expr.left) || isSmallFactor(expr.right));
  };
  const bounds = model.variables.flatMap(({ sort }) => (sort.kind === "range" ? [sort.low, sort.high] : []));
  return bounds.every(isExact) && [...subexpressions(expressionsWithProgress(model))].every(isSafe);
}
