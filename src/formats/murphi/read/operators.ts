// Operations on simple values: using them, converting them from type to type, comparing them and computing with them.
import type { Position } from "../../../model/errors.js";
import { and, arithmetic, eq, FALSE, isTrue, ite, le, lt, not, numeral, or, TRUE } from "../../../model/expressions.js";
import type { Expr } from "../../../model/model.js";
import { refuse } from "../../cursor.js";
import type { Token } from "../syntax/lexer.js";
import { convertCursor, operateOnCursor } from "./cursors.js";
import { checkedNumber, multiplicative, within } from "./numbers.js";
import type { Run } from "./run.js";
import { mapCases, UNDEFINED, whenUndefined, withoutCase } from "./terms.js";
import {
  BOOLEAN,
  haveSameLayout,
  INTEGER,
  isInterval,
  isNumber,
  membersOf,
  sizeOf,
  type Simple,
  type Type,
} from "./types.js";
import { valueOf, type Value } from "./value.js";

/** The value for a use other than copying, which is an error if it is undefined. */
export function defined(run: Run, value: Value, at: Position): Value {
  const expr = withoutCase(value.expr, UNDEFINED);
  if (expr === value.expr) return value;
  run.fail(
    "undefined",
    whenUndefined(value.expr),
    `${value.source ?? `the value on line ${at.line}`} is defined when read`,
    at,
  );
  return valueOf(value.type, expr ?? run.plan.firstOf(value.type));
}

function fixBoth(run: Run, a: Simple, b: Simple, at: Position): void {
  const reason = isNumber(a) ? "its values are mixed with other numbers" : `${a.name} is mixed with ${b.name}`;
  for (const type of [a, b]) run.plan.fix(type, reason, at);
}

/** The positions of the values of `from` among those of `to`, with -1 for a value that `to` lacks. */
function positionsIn(from: Simple, to: Simple): number[] {
  return membersOf(from).flatMap((member) => {
    const place = membersOf(to).indexOf(member);
    const start = membersOf(to).reduce((sum, earlier, i) => sum + (i < place ? sizeOf(earlier) : 0), 0);
    return Array.from({ length: sizeOf(member) }, (_, i) => (place < 0 ? -1 : start + i));
  });
}

export function isMember(run: Run, value: Value, member: Simple, at: Position): Expr {
  const { type } = value;
  if (!membersOf(type).includes(member)) refuse(`${member.name} is not a member of ${type.name}`, at);
  return whereDefined(value, ({ expr }) => {
    const parameter = run.plan.parameterOf(type);
    if (parameter) return parameter === member ? TRUE : FALSE;
    const positions = positionsIn(type, member);
    return or(run.plan.valuesOf(type, at).flatMap((one, i) => (positions[i] < 0 ? [] : [eq(expr, one)])));
  });
}

/** The value as one of another type. One that does not fit breaks `claim`, and an undefined one stays undefined. */
export function convert(run: Run, value: Value, to: Simple, claim: string, at: Position): Expr {
  const { plan } = run;
  const { type: from, expr } = value;
  const walked = convertCursor(run, value, to, claim, at);
  if (walked) return walked;
  if (from === to) return expr;
  const areNumbers = isNumber(from) && isNumber(to);
  if (!areNumbers && !membersOf(from).some((member) => membersOf(to).includes(member))) {
    refuse(`expected a value of ${to.name}, but this is of ${from.name}`, at);
  }
  if (plan.parameterOf(from) && plan.parameterOf(from) === plan.parameterOf(to)) return expr;
  fixBoth(run, from, to, at);
  const known = withoutCase(expr, UNDEFINED);
  if (!known) return expr;
  const missing = whenUndefined(expr);
  return run.assuming(not(missing), () => {
    if (areNumbers) {
      const fits = isInterval(to) ? within(known, run.bounds(known), to.low, to.high) : TRUE;
      run.fail("range", not(fits), claim, at);
      return isTrue(fits) ? expr : ite(missing, UNDEFINED, ite(fits, known, plan.firstOf(to)));
    }
    const [sources, targets, positions] = [plan.valuesOf(from, at), plan.valuesOf(to, at), positionsIn(from, to)];
    run.fail("range", or(sources.flatMap((value, i) => (positions[i] < 0 ? [eq(known, value)] : []))), claim, at);
    const images = positions.map((position) => targets[Math.max(position, 0)]);
    const translate = (leaf: Expr): Expr =>
      images.reduceRight((rest, image, i) => ite(eq(leaf, sources[i]), image, rest));
    return mapCases(expr, (leaf) => (leaf === UNDEFINED ? leaf : translate(leaf)));
  });
}

/** Two values as values of one type. */
export function unify(run: Run, a: Value, b: Value, at: Position): [Simple, Expr, Expr] {
  for (const { type } of [a, b]) if (run.plan.walkOf(type)) run.plan.fix(type, "this counts up to its size", at);
  const isWider = membersOf(b.type).length > membersOf(a.type).length;
  const type = a.type !== b.type && isNumber(a.type) && isNumber(b.type) ? INTEGER : isWider ? b.type : a.type;
  const claim = `the value on line ${at.line} is of ${type.name}`;
  return [type, convert(run, a, type, claim, at), convert(run, b, type, claim, at)];
}

/** What `test` says of the value where that is defined, and false elsewhere. */
function whereDefined(value: Value, test: (known: Value) => Expr): Expr {
  const expr = withoutCase(value.expr, UNDEFINED);
  return expr ? and([not(whenUndefined(value.expr)), test({ ...value, expr })]) : FALSE;
}

/** Two undefined values are equal. */
export function equal(run: Run, a: Value, b: Value, at: Position): Expr {
  const areAlike = whereDefined(a, (left) => whereDefined(b, (right) => equalKnown(run, left, right, at)));
  return or([and([whenUndefined(a.expr), whenUndefined(b.expr)]), areAlike]);
}

function equalKnown(run: Run, a: Value, b: Value, at: Position): Expr {
  const [own, other] = [membersOf(a.type), membersOf(b.type)];
  const common = own.filter((member) => other.includes(member));
  if (common.length > 0 && common.length < Math.min(own.length, other.length)) {
    // Neither union holds the other, so they are equal only in a value that both have.
    fixBoth(run, a.type, b.type, at);
    const [values, others, positions] = [
      run.plan.valuesOf(a.type, at),
      run.plan.valuesOf(b.type, at),
      positionsIn(a.type, b.type),
    ];
    return or(
      values.flatMap((value, i) =>
        positions[i] < 0 ? [] : [and([eq(a.expr, value), eq(b.expr, others[positions[i]])])],
      ),
    );
  }
  const [, left, right] = unify(run, a, b, at);
  return eq(left, right);
}

export function asNumber(run: Run, { type, expr }: Value, at: Position): Expr {
  if (!isNumber(type)) refuse(`expected a number, but this is a value of ${type.name}`, at);
  run.plan.fix(type, "there is arithmetic on its values", at);
  return expr;
}

/** A comparison or an arithmetic operator, on defined values. */
export function operate(run: Run, operator: Token, a: Value, b: Value): Value {
  const walked = operateOnCursor(run, operator, a, b);
  if (walked) return walked;
  const op = operator.text;
  if (op === "=" || op === "==") return valueOf(BOOLEAN, equal(run, a, b, operator));
  if (op === "!=") return valueOf(BOOLEAN, not(equal(run, a, b, operator)));
  if ("<>".includes(op[0])) {
    const [type, left, right] = unify(run, a, b, operator);
    if (!isNumber(type)) refuse(`${type.name} has no order`, operator);
    if (run.plan.parameterOf(type)) run.plan.note(run.plan.findings.ordered, type);
    const relation = op.endsWith("=") ? le : lt;
    return valueOf(BOOLEAN, op[0] === "<" ? relation(left, right) : relation(right, left));
  }
  const [left, right] = [asNumber(run, a, operator), asNumber(run, b, operator)];
  if (op === "/" || op === "%") {
    const [low, high] = run.bounds(right);
    if (low <= 0 && 0 <= high)
      run.fail("division", eq(right, numeral(0)), `no division by zero on line ${operator.line}`, operator);
  }
  const result =
    op === "+" || op === "-"
      ? arithmetic(op === "+" ? "add" : "sub", left, right)
      : multiplicative(op, left, right, (expr) => run.bounds(expr), operator);
  if (result.op === "number") checkedNumber(Number(result.value.numerator), operator);
  return valueOf(INTEGER, result);
}

export function sameLayout(run: Run, a: Type, b: Type, at: Position): boolean {
  return haveSameLayout(a, b, (one, other) => fixBoth(run, one, other, at));
}
