// What Murphi cannot express, and how large the numbers get in what it can.
import { memo } from "../../../model/combinatorics.js";
import { InputError, type Position } from "../../../model/errors.js";
import type { Expr, Model, Variable } from "../../../model/model.js";
import { toNumber } from "../../../model/rational.js";
import { children, expressionsOf, expressionsOfRule, subexpressions } from "../../../model/traverse.js";

/** A model shares subexpressions, but its text repeats them. */
const MOST_TERMS = 1_000_000;

function refuseUnbounded({ name, sort, at }: Variable, owner = ""): void {
  if (sort.kind !== "int" && sort.kind !== "real") return;
  throw new InputError(`${name}${owner} is of type ${sort.kind}, but Murphi has only finite types`, at);
}

export function checkExpressible(model: Model): void {
  for (const variable of model.variables) refuseUnbounded(variable);
  const counts = new Map<Expr, number>();
  const terms = (expr: Expr): number =>
    memo(counts, expr, () => children(expr).reduce((sum, one) => sum + terms(one), 1));
  const refuseHuge = (what: string, expressions: readonly Expr[], at: Position): void => {
    if (expressions.every((expr) => terms(expr) <= MOST_TERMS)) return;
    throw new InputError(`${what} would take more than ${MOST_TERMS} terms in Murphi`, at);
  };
  refuseHuge("the initial condition", [model.initial], model.initialAt);
  for (const { name, holds, at } of [...model.properties, ...model.lemmas]) refuseHuge(`"${name}"`, [holds], at);
  for (const rule of model.rules) {
    refuseHuge(`rule "${rule.name}"`, expressionsOfRule(rule), rule.at);
    for (const input of rule.inputs) {
      const owner = `, which rule "${rule.name}" chooses,`;
      refuseUnbounded(input, owner);
      if (input.indices.length === 0) continue;
      throw new InputError(`${input.name}${owner} is an array, but a Murphi ruleset chooses single values`, input.at);
    }
  }
}

export function allTerms(model: Model): Expr[] {
  return [...subexpressions([...expressionsOf(model), ...(model.progress ?? []).map(({ to }) => to)])];
}

/** A bound on the magnitude of every number that is computed; 0 if there is no arithmetic and no negative number. */
export function largestComputed(terms: readonly Expr[]): number {
  const bounds = new Map<Expr, number>();
  const bound = (expr: Expr): number => memo(bounds, expr, () => measure(expr));
  const measure = (expr: Expr): number => {
    if (expr.op === "number") return Math.abs(toNumber(expr.value));
    if (expr.op === "ite") return Math.max(bound(expr.then), bound(expr.otherwise));
    if (expr.op === "add" || expr.op === "sub") return bound(expr.left) + bound(expr.right);
    if (expr.op === "mul") return bound(expr.left) * bound(expr.right);
    const sort = expr.op === "read" ? expr.variable.sort : undefined;
    return sort?.kind === "range" ? Math.max(-sort.low, sort.high) : 0;
  };
  const isComputed = (expr: Expr): boolean =>
    ["add", "sub", "mul"].includes(expr.op) || (expr.op === "number" && expr.value.numerator < 0n);
  return terms.some(isComputed) ? terms.reduce((largest, expr) => Math.max(largest, bound(expr)), 0) : 0;
}
