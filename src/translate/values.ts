// The values that each variable can ever hold, judged by what is assigned to it and not by when. A test for any other
// value is false, and a variable with one value is that constant.
import { memo } from "../model/combinatorics.js";
import { conjuncts, FALSE, isConstant, sameTerm, TRUE } from "../model/expressions.js";
import type { Binder, Expr, Model } from "../model/model.js";
import { children } from "../model/traverse.js";
import { folding, type Knowledge } from "./fold.js";

/** Constants. Nothing stands for any value. */
type Values = readonly Expr[] | undefined;

const MOST_VALUES = 32;

function union(a: Values, b: Values): Values {
  const all = a && b && [...a, ...b.filter((one) => !a.some((other) => sameTerm(one, other)))];
  return all && all.length <= MOST_VALUES ? all : undefined;
}

/** For each variable whose every cell the condition gives one constant, that constant. */
function startValues(condition: Expr, binders: readonly Binder[] = []): [string, Values][] {
  return conjuncts(condition).flatMap((part): [string, Values][] => {
    if (part.op === "forall") return startValues(part.body, [...binders, ...part.binders]);
    const [cell, value] =
      part.op === "eq" ? [part.left, part.right] : part.op === "not" ? [part.operand, FALSE] : [part, TRUE];
    if (cell.op !== "read" || !isConstant(value)) return [];
    const indices = new Set(
      cell.indices.flatMap((index) => (index.op === "bound" && binders.includes(index.binder) ? [index.binder] : [])),
    );
    return indices.size === cell.indices.length ? [[cell.variable.name, [value]]] : [];
  });
}

function valuesOf(root: Expr, known: ReadonlyMap<string, Values>, done: Map<Expr, { values: Values }>): Values {
  const visit = (expr: Expr): Values => memo(done, expr, () => ({ values: compute(expr) })).values;
  const canBe = (expr: Expr, truth: Expr): boolean => visit(expr)?.some((one) => sameTerm(one, truth)) ?? true;
  const truths = (canHold: boolean, canFail: boolean): Values => [
    ...(canHold ? [TRUE] : []),
    ...(canFail ? [FALSE] : []),
  ];
  const compute = (expr: Expr): Values => {
    if (isConstant(expr)) return [expr];
    const parts = children(expr);
    switch (expr.op) {
      case "read":
        return known.get(expr.variable.name);
      case "ite":
        return union(
          canBe(expr.condition, TRUE) ? visit(expr.then) : [],
          canBe(expr.condition, FALSE) ? visit(expr.otherwise) : [],
        );
      case "not":
        return truths(canBe(expr.operand, FALSE), canBe(expr.operand, TRUE));
      case "and":
      case "forall":
      case "exists":
        return truths(
          parts.every((part) => canBe(part, TRUE)),
          parts.some((part) => canBe(part, FALSE)),
        );
      case "or":
        return truths(
          parts.some((part) => canBe(part, TRUE)),
          parts.every((part) => canBe(part, FALSE)),
        );
      case "eq": {
        const [left, right] = parts.map(visit);
        const all = union(left, right);
        return all && truths(all.length < left!.length + right!.length, all.length > 1);
      }
      default:
        return undefined;
    }
  };
  return visit(root);
}

function possibleValues({ initial, rules }: Model): Map<string, Values> {
  const known = new Map(startValues(initial));
  for (let hasGrown = true; hasGrown;) {
    hasGrown = false;
    const done = new Map<Expr, { values: Values }>();
    for (const { variable, value } of rules.flatMap(({ updates }) => updates)) {
      const before = known.get(variable.name);
      const after = before && union(before, valuesOf(value, known, done));
      hasGrown ||= after?.length !== before?.length;
      known.set(variable.name, after);
    }
  }
  return known;
}

export function withoutImpossibleValues(model: Model): Model {
  const known = possibleValues(model);
  const knowledge: Knowledge = {
    constant: ({ variable }) => (known.get(variable.name)?.length === 1 ? known.get(variable.name)![0] : undefined),
    equals: ({ variable }, value) =>
      known.get(variable.name)?.some((one) => sameTerm(one, value)) === false ? false : undefined,
  };
  const fold = folding(knowledge);
  return {
    ...model,
    rules: model.rules.map((rule) => ({
      ...rule,
      guard: fold(rule.guard),
      updates: rule.updates.map((update) => ({ ...update, value: fold(update.value) })),
    })),
    properties: model.properties.map((property) => ({ ...property, holds: fold(property.holds) })),
  };
}
