// Connectives and quantifiers. They belong to no system, since they only build expressions.
import * as build from "../expressions.js";
import type { Expr } from "../model.js";
import { bind, refuseSurplus } from "./callbacks.js";
import { refuse } from "./callsite.js";
import { describe, meaningOf } from "./handles.js";
import { ownSort, scalarHandle, term, toCondition, toExpr } from "./terms.js";
import type { Binding, Condition, NoneTag, Symbolic, TagOf, Term } from "./types.js";

/** What an optional node or data value holds when it is empty. */
export const none = scalarHandle({ kind: "none" }) as Term<NoneTag>;

function condition(expr: Expr): Condition {
  return term(expr) as Condition;
}

export function and(...conditions: Condition[]): Condition {
  return condition(build.and(conditions.map(toCondition)));
}

export function or(...conditions: Condition[]): Condition {
  return condition(build.or(conditions.map(toCondition)));
}

export function not(...operands: [condition: Condition]): Condition {
  refuse(operands.length !== 1 && `not takes one condition, not ${operands.length}`);
  return condition(build.not(toCondition(operands[0])));
}

export function implies(...operands: [premise: Condition, conclusion: Condition]): Condition {
  refuse(operands.length !== 2 && `implies takes two conditions, not ${operands.length}`);
  return condition(build.implies(toCondition(operands[0]), toCondition(operands[1])));
}

function quantifier(op: "forall" | "exists"): Binding<Condition> {
  return (types: unknown, body: unknown, ...extra: unknown[]) => {
    refuse(extra.length > 0 && `several types go in a list, as in ${op}([Node, Node], (i, j) => ...)`);
    const { binders, operands } = bind(types, body, op);
    const holds = (body as (...nodes: object[]) => unknown)(...operands);
    return condition(build.quantified(op, binders, toCondition(holds)));
  };
}

export const forall: Binding<Condition> = quantifier("forall");
export const exists: Binding<Condition> = quantifier("exists");

type Branch = Term<unknown> | string | number | boolean;

/** The symbolic `condition ? then : otherwise`. */
export function ifElse<const Then extends Branch, const Otherwise extends Branch>(
  condition: Condition,
  then: Then,
  otherwise: Otherwise,
  ...extra: never[]
): Symbolic<TagOf<Then | Otherwise>> {
  refuseSurplus("ifElse", extra);
  for (const branch of [then, otherwise]) {
    const kind = meaningOf(branch)?.kind;
    refuse((kind === "group" || kind === "set") && `ifElse cannot choose ${describe(branch)} as a whole; use when`);
  }
  const choice = scalarHandle({ kind: "choice", condition: toCondition(condition), then, otherwise });
  const sort = ownSort(choice);
  return (sort ? term(toExpr(choice, sort)) : choice) as Symbolic<TagOf<Then | Otherwise>>;
}
