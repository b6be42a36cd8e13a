// The meaning of an expression in a state, as plainly as it can be written. Verdicts rest on this file.
import { memo } from "./combinatorics.js";
import { ARITHMETIC } from "./expressions.js";
import type { Binder, Expr } from "./model.js";
import { compare, type Rational } from "./rational.js";
import { cellOffset, NONE, tuplesOf, type Sizes, type Valuation, type Value } from "./trace.js";

export interface Scope {
  readonly sizes: Sizes;
  readonly values: Valuation;
  readonly bindings: ReadonlyMap<Binder, number>;
  /** The terms evaluated so far. A reader may use one term in so many places that each must be evaluated once. */
  readonly known: Map<Expr, Value>;
}

export function scopeOf(values: Valuation, sizes: Sizes): Scope {
  return { sizes, values, bindings: new Map(), known: new Map() };
}

export function bind(scope: Scope, binders: readonly Binder[], processes: readonly number[]): Scope {
  const bindings = new Map(scope.bindings);
  binders.forEach((binder, i) => bindings.set(binder, processes[i]));
  return { sizes: scope.sizes, values: scope.values, bindings, known: new Map() };
}

export function compareValues(a: Value, b: Value): number {
  return typeof a === "number" ? a - (b as number) : compare(a, b as Rational);
}

export function holds(condition: Expr, scope: Scope): boolean {
  return evaluate(condition, scope) === 1;
}

export function evaluate(expr: Expr, scope: Scope): Value {
  const isCompound = expr.op === "ite" || "operands" in expr || expr.op in ARITHMETIC;
  return isCompound ? memo(scope.known, expr, () => compute(expr, scope)) : compute(expr, scope);
}

function compute(expr: Expr, scope: Scope): Value {
  switch (expr.op) {
    case "literal":
    case "number":
      return expr.value;
    case "none":
      return NONE;
    case "process":
      return expr.id;
    case "bound":
      return scope.bindings.get(expr.binder)!;
    case "read": {
      const indices = expr.indices.map((index) => evaluate(index, scope) as number);
      return scope.values.get(expr.variable.name)![cellOffset(expr.variable, indices, scope.sizes)];
    }
    case "not":
      return Number(!holds(expr.operand, scope));
    case "and":
      return Number(expr.operands.every((operand) => holds(operand, scope)));
    case "or":
      return Number(expr.operands.some((operand) => holds(operand, scope)));
    case "ite":
      return evaluate(holds(expr.condition, scope) ? expr.then : expr.otherwise, scope);
    case "eq":
    case "lt":
    case "le": {
      const order = compareValues(evaluate(expr.left, scope), evaluate(expr.right, scope));
      return Number(expr.op === "eq" ? order === 0 : expr.op === "lt" ? order < 0 : order <= 0);
    }
    case "add":
    case "sub":
    case "mul":
      return ARITHMETIC[expr.op](evaluate(expr.left, scope) as Rational, evaluate(expr.right, scope) as Rational);
    case "forall":
    case "exists": {
      const tuples = tuplesOf(
        expr.binders.map(({ sort }) => sort),
        scope.sizes,
      );
      const holdsOf = (tuple: number[]): boolean => holds(expr.body, bind(scope, expr.binders, tuple));
      return Number(expr.op === "forall" ? tuples.every(holdsOf) : tuples.some(holdsOf));
    }
  }
}
