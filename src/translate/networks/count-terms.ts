// A count is a signed set: it counts some nodes and discounts others. To add or take 1 is to put a node there, and any
// node keeps the sum right. What can go wrong is only that a node is counted twice, or that a comparison meets both
// signs. So each term comes with its doubt: the condition under which it may differ from the number that it stands for.
import { interval, memo } from "../../model/combinatorics.js";
import {
  and,
  bound,
  distinct,
  eq,
  exists,
  FALSE,
  isFalse,
  ite,
  not,
  numeral,
  or,
  TRUE,
} from "../../model/expressions.js";
import type { Binder, Expr, ExprOf } from "../../model/model.js";
import { asSize, countedBy, type Tally } from "../../model/protocol.js";
import { toNumber } from "../../model/rational.js";
import type { IndexSort } from "../../model/sorts.js";
import { binding, children, mapChildren, substitute } from "../../model/traverse.js";
import { LARGEST_SET } from "./guesses.js";
import { some } from "./some.js";

export type Sign = "plus" | "minus";
type NodeSet = (node: Expr) => Expr;
export type SignedSet = Readonly<Record<Sign, NodeSet>>;

export interface Doubted<T> {
  readonly value: T;
  readonly doubt: Expr;
}

export interface Representation {
  /** What a counter holds. Absent where counters stay integers. */
  readonly stored?: (cell: ExprOf<"read">) => SignedSet;
  /** The node that a 1 stands for. */
  readonly unit: (sort: IndexSort) => Expr | undefined;
}

const NO_NODES: NodeSet = () => FALSE;
const ZERO: Doubted<SignedSet> = { value: { plus: NO_NODES, minus: NO_NODES }, doubt: FALSE };

function atLeast(count: number, sort: IndexSort, set: NodeSet): Expr {
  const binders = interval(1, count).map((): Binder => ({ name: "k", sort }));
  const members = binders.map((binder) => set(bound(binder)));
  return count === 1 ? some(binders, members[0]) : exists(binders, and([distinct(binders), ...members]));
}

function sum(a: Doubted<SignedSet>, b: Doubted<SignedSet>, sort: IndexSort): Doubted<SignedSet> {
  const [x, y] = [a.value, b.value];
  const twice = atLeast(1, sort, (n) => or([and([x.plus(n), y.plus(n)]), and([x.minus(n), y.minus(n)])]));
  const remaining =
    (own: Sign, other: Sign): NodeSet =>
    (n) =>
      or([and([x[own](n), not(y[other](n))]), and([y[own](n), not(x[other](n))])]);
  const value = { plus: remaining("plus", "minus"), minus: remaining("minus", "plus") };
  return { value, doubt: or([a.doubt, b.doubt, twice]) };
}

/** A sum as its signed terms and a constant. */
function flatten(expr: Expr, sign = 1): { terms: [sign: number, term: Expr][]; constant: number } {
  if (expr.op === "number") return { terms: [], constant: sign * toNumber(expr.value) };
  if (expr.op !== "add" && expr.op !== "sub") return { terms: [[sign, expr]], constant: 0 };
  const [left, right] = [flatten(expr.left, sign), flatten(expr.right, expr.op === "sub" ? -sign : sign)];
  return { terms: [...left.terms, ...right.terms], constant: left.constant + right.constant };
}

function doubtOfChoice({ value, doubt }: Doubted<Expr>, then: Expr, otherwise: Expr): Expr {
  return or([doubt, and([value, then]), and([not(value), otherwise])]);
}

export class CountTerms {
  private readonly done = new Map<Expr, Doubted<Expr>>();

  constructor(private readonly representation: Representation) {}

  /** For anything but a count that is a signed set. */
  lower(expr: Expr): Doubted<Expr> {
    return memo(this.done, expr, () => {
      const isComparison = expr.op === "eq" || expr.op === "lt" || expr.op === "le";
      const sort = isComparison && this.representation.stored && (countedBy(expr.left) ?? countedBy(expr.right));
      if (sort) return this.compare(expr.op, expr.left, expr.right, sort);
      const size = asSize(expr);
      if (size) return this.smallSize(expr, size.binder.sort);
      return { value: mapChildren(expr, (child) => this.lower(child).value), doubt: this.doubtOf(expr) };
    });
  }

  signedSet(expr: Expr, sort: IndexSort): Doubted<SignedSet> {
    const size = asSize(expr);
    if (size) {
      const { value, doubt } = this.lower(size.member);
      const plus: NodeSet = (node) => substitute(value, binding([size.binder], [node]));
      return { value: { plus, minus: NO_NODES }, doubt: some([size.binder], doubt) };
    }
    if (expr.op === "read") {
      const cell = mapChildren(expr, (index) => this.lower(index).value) as ExprOf<"read">;
      return { value: this.representation.stored!(cell), doubt: this.doubtOf(expr) };
    }
    if (expr.op !== "ite") return this.total(flatten(expr), sort);
    const test = this.lower(expr.condition);
    const [then, otherwise] = [this.signedSet(expr.then, sort), this.signedSet(expr.otherwise, sort)];
    const side =
      (sign: Sign): NodeSet =>
      (node) =>
        ite(test.value, then.value[sign](node), otherwise.value[sign](node));
    return {
      value: { plus: side("plus"), minus: side("minus") },
      doubt: doubtOfChoice(test, then.doubt, otherwise.doubt),
    };
  }

  /** For showing a count in a trace. */
  tally(expr: Expr, sort: IndexSort): Expr | Tally {
    if (!this.representation.stored) return this.lower(expr).value;
    const [{ plus, minus }, node] = [this.signedSet(expr, sort).value, { name: "k", sort }];
    return [
      { weight: 1, binders: [node], condition: plus(bound(node)) },
      { weight: -1, binders: [node], condition: minus(bound(node)) },
    ];
  }

  private doubtOf(expr: Expr): Expr {
    const parts = children(expr).map((child) => this.lower(child));
    const doubt = or(parts.map((part) => part.doubt));
    if (isFalse(doubt)) return FALSE;
    if (expr.op === "ite") return doubtOfChoice(parts[0], parts[1].doubt, parts[2].doubt);
    if ("binders" in expr) return some(expr.binders, doubt);
    if (!("operands" in expr)) return doubt;
    // An operand that is beyond doubt may settle the matter alone.
    const certain = parts.filter((part) => isFalse(part.doubt)).map(({ value }) => value);
    return and([...(expr.op === "and" ? certain : certain.map(not)), doubt]);
  }

  private total({ terms, constant }: ReturnType<typeof flatten>, sort: IndexSort): Doubted<SignedSet> {
    const signed = (sign: number, { value, doubt }: Doubted<SignedSet>): Doubted<SignedSet> => ({
      value: sign > 0 ? value : { plus: value.minus, minus: value.plus },
      doubt,
    });
    const parts = terms.map(([sign, term]) => signed(sign, this.signedSet(term, sort)));
    if (constant !== 0) {
      const unit = Math.abs(constant) === 1 ? this.representation.unit(sort) : undefined;
      const plus: NodeSet = unit ? (node) => eq(node, unit) : NO_NODES;
      parts.push(signed(constant, { value: { plus, minus: NO_NODES }, doubt: unit ? FALSE : TRUE }));
    }
    return parts.reduce((a, b) => sum(a, b, sort), ZERO);
  }

  private compare(op: Expr["op"], left: Expr, right: Expr, sort: IndexSort): Doubted<Expr> {
    const difference: Expr = { op: "sub", left, right };
    const { terms, constant } = flatten(difference);
    // The test that `acks - 1` is 0 is simplest with the node that storing it would take away.
    const isStep = [left, right].some((side) => side.op === "number" && toNumber(side.value) === 0);
    const hasCounter = terms.some(([, term]) => term.op === "read");
    const usesUnit = isStep && hasCounter && Math.abs(constant) === 1 && this.representation.unit(sort);
    const { value, doubt } = this.total({ terms, constant: usesUnit ? constant : 0 }, sort);
    const limit = usesUnit ? 0 : -constant;
    const reaches = (least: number): Expr =>
      least > 0 ? atLeast(least, sort, value.plus) : not(atLeast(1 - least, sort, value.minus));
    const isMixed = and([atLeast(1, sort, value.plus), atLeast(1, sort, value.minus)]);
    const holds =
      op === "eq" ? and([reaches(limit), not(reaches(limit + 1))]) : not(reaches(op === "lt" ? limit : limit + 1));
    return { value: holds, doubt: or([doubt, isMixed]) };
  }

  /** The size of a set as an integer. */
  private smallSize(expr: Expr, sort: IndexSort): Doubted<Expr> {
    const { value, doubt } = this.signedSet(expr, sort);
    const size = interval(1, LARGEST_SET).reduce(
      (fewer, count) => ite(atLeast(count, sort, value.plus), numeral(count), fewer),
      numeral(0),
    );
    return { value: size, doubt: or([doubt, atLeast(LARGEST_SET + 1, sort, value.plus)]) };
  }
}
