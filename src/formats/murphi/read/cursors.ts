// A variable of 0..N that walks over the processes 1..N, one step at a time. For every N it is kept as the set of
// processes that it has passed: a condition on one binder. Any other arithmetic on it fixes N.
import { memo } from "../../../model/combinatorics.js";
import type { Position } from "../../../model/errors.js";
import { and, bound, eq, FALSE, forall, implies, le, lt, not, or, read } from "../../../model/expressions.js";
import type { Expr } from "../../../model/model.js";
import { toNumber } from "../../../model/rational.js";
import { binding, freeBinders, substitute } from "../../../model/traverse.js";
import { positionOf } from "../../cursor.js";
import type { Token } from "../syntax/lexer.js";
import type { Walk } from "./plan.js";
import type { Run } from "./run.js";
import { mapCases, UNDEFINED } from "./terms.js";
import { BOOLEAN, INTEGER, type Simple } from "./types.js";
import type { Stop, Value } from "./value.js";

type Point = Stop | { readonly passed: Expr };

export function hasPassed({ binder }: Walk, passed: Expr, id: Expr): Expr {
  return substitute(passed, binding([binder], [id]));
}

function isNumeral({ type, expr }: Value, value: number): boolean {
  return type === INTEGER && expr.op === "number" && toNumber(expr.value) === value;
}

function pointOf({ plan }: Run, walk: Walk, value: Value, at: Position): Point {
  if (plan.walkOf(value.type) === walk) return value.stop ?? { passed: value.expr };
  if (value.type === walk.over) return { id: value.expr, isBeyond: FALSE };
  if (isNumeral(value, walk.over.low - 1)) return { passed: FALSE };
  return plan.giveUp(walk.over, "a counter up to its size is mixed with other numbers", at);
}

function atMost(walk: Walk, a: Point, b: Point): Expr {
  const { binder } = walk;
  if ("passed" in a) {
    if ("passed" in b) return forall([binder], implies(a.passed, b.passed));
    return or([b.isBeyond, forall([binder], implies(a.passed, le(bound(binder), b.id)))]);
  }
  if ("passed" in b) return and([not(a.isBeyond), hasPassed(walk, b.passed, a.id)]);
  return or([b.isBeyond, and([not(a.isBeyond), le(a.id, b.id)])]);
}

function same(walk: Walk, a: Point, b: Point): Expr {
  if ("passed" in a || "passed" in b) return and([atMost(walk, a, b), atMost(walk, b, a)]);
  return or([and([a.isBeyond, b.isBeyond]), and([not(a.isBeyond), not(b.isBeyond), eq(a.id, b.id)])]);
}

/** The first process not yet passed is an input of the rule, which the guard pins down. */
function step(run: Run, walk: Walk, cursor: Value, at: Position): Value {
  const { selections } = run;
  const { binder } = walk;
  const passed = cursor.expr;
  const isKnown = freeBinders(passed).every((free) => free === binder || selections?.parameters.includes(free));
  if (!selections || !isKnown || run.memory.accesses) {
    run.plan.giveUp(walk.over, "a counter up to its size is advanced in a loop, a quantifier or outside a rule", at);
  }
  const isBeyond = forall([binder], passed);
  const id = memo(selections.steps, run.shapes.of(passed), () => {
    const name = `next ${binder.sort.name}${selections.steps.size ? ` ${selections.steps.size + 1}` : ""}`;
    const input = { name, indices: [], sort: binder.sort, optional: false, at: positionOf(at) };
    const earlier = forall([binder], implies(lt(bound(binder), read(input)), passed));
    selections.inputs.push(input);
    selections.constraints.push(or([isBeyond, and([not(hasPassed(walk, passed, read(input))), earlier])]));
    return read(input);
  });
  return { kind: "value", type: cursor.type, expr: or([passed, eq(bound(binder), id)]), stop: { id, isBeyond } };
}

/** The result of an operator, if it has a cursor for an operand and is one that cursors have. */
export function operateOnCursor(run: Run, operator: Token, a: Value, b: Value): Value | undefined {
  const walk = run.plan.walkOf(a.type) ?? run.plan.walkOf(b.type);
  if (!walk) return undefined;
  const op = operator.text;
  if (op === "+") {
    const [cursor, amount] = isNumeral(a, 1) ? [b, a] : [a, b];
    return isNumeral(amount, 1) && !cursor.stop ? step(run, walk, cursor, operator) : undefined;
  }
  if ("-*/%".includes(op)) return undefined;
  const [left, right] = [pointOf(run, walk, a, operator), pointOf(run, walk, b, operator)];
  const isStrict = op === "<" || op === ">";
  const isForward = op === "<=" || op === ">";
  const holds = "=!".includes(op[0])
    ? same(walk, left, right)
    : isForward
      ? atMost(walk, left, right)
      : atMost(walk, right, left);
  return { kind: "value", type: BOOLEAN, expr: isStrict || op === "!=" ? not(holds) : holds };
}

/** The value as one of another type, if it becomes a cursor or is a cursor's next process. */
export function convertCursor(run: Run, value: Value, to: Simple, claim: string, at: Position): Expr | undefined {
  const walk = run.plan.walkOf(to);
  const { stop } = value;
  if (stop && (walk?.over ?? to) === run.plan.walkOf(value.type)?.over) {
    run.fail("range", stop.isBeyond, claim, at);
    return walk ? value.expr : stop.id;
  }
  if (!walk || (value.type.kind !== "range" && value.type !== INTEGER)) return undefined;
  const point = pointOf(run, walk, value, at);
  if ("passed" in point) return point.passed;
  return mapCases(point.id, (id) => (id === UNDEFINED ? id : le(bound(walk.binder), id)));
}
