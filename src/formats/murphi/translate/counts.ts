// A number that depends on how many nodes there are is a signed set: it counts some nodes and discounts others.
// To add or take 1 is to put a node there, and any node keeps the sum right. What can go wrong is only that a node is
// counted twice, or that a comparison meets both signs. Both become properties, which the proof has to cover.
import { interval, subsets } from "../../../model/combinatorics.js";
import type { Position } from "../../../model/errors.js";
import {
  and,
  arithmetic,
  bound,
  branchesOf,
  conjuncts,
  distinct,
  exists,
  FALSE,
  isFalse,
  ite,
  not,
  numeral,
  or,
  TRUE,
} from "../../../model/expressions.js";
import type { Binder, Expr } from "../../../model/model.js";
import { GUESS_PREFIX } from "../../../model/original.js";
import { binding, mentions, substitute } from "../../../model/traverse.js";
import type { Run } from "../read/run.js";
import { forSome, UNDEFINED, whenUndefined } from "../read/terms.js";
import { INTEGER, type Simple } from "../read/types.js";
import { valueOf, type Value } from "../read/value.js";
import type { Token } from "../syntax/lexer.js";
import type { Room } from "./shapes.js";

/** Whether a node is in the set. */
export type NodeSet = (node: Expr) => Expr;

/** `expr` only says whether it is defined. */
export interface Count extends Value {
  readonly plus: NodeSet;
  readonly minus: NodeSet;
  /** Set where it counts elements that are no set of nodes: whether there is one. Any other comparison may then go either way. */
  readonly others?: Expr;
  /** Set where those are a few that can be listed: for each, whether it is there. */
  readonly singles?: readonly Expr[];
}

/** No operator of the plain reader takes it. */
const COUNT: Simple = { kind: "enum", name: "a count of nodes", values: [] };
const NO_NODES: NodeSet = () => FALSE;
export const LARGEST_COMPARED = 3;
export const MOST_SINGLES = 4;

export function isCount(value: Value): value is Count {
  return "plus" in value;
}

export function countOf(plus: NodeSet = NO_NODES, minus: NodeSet = NO_NODES, more: Partial<Count> = {}): Count {
  return { kind: "value", type: COUNT, expr: TRUE, plus, minus, ...more };
}

/** A count of a few elements that can be listed is a plain number too. */
export function asPlainNumber(value: Value): Value {
  if (!isCount(value) || !value.singles) return value;
  const ones = value.singles.map((isThere) => ite(isThere, numeral(1), numeral(0)));
  const sum = ones.reduce((total, one) => arithmetic("add", total, one), numeral(0));
  return valueOf(INTEGER, ite(whenUndefined(value.expr), UNDEFINED, sum), value.source);
}

/** Says that a guess of the translation is wrong, where the condition holds. */
export function guessFails(run: Run, condition: Expr, guess: string, at: Position): void {
  run.fail("guess", condition, `${GUESS_PREFIX}${guess}`, at);
}

/** `exists`, without the quantifier where the condition names the node. */
export function someNode(binder: Binder, condition: Expr): Expr {
  const named = nodeNamed(binder, condition);
  return named ? substitute(condition, binding([binder], [named])) : forSome(binder, condition);
}

export function nodeNamed(binder: Binder, condition: Expr): Expr | undefined {
  const isBinder = (expr: Expr): boolean => expr.op === "bound" && expr.binder === binder;
  return conjuncts(condition)
    .flatMap((part) =>
      part.op !== "eq" ? [] : isBinder(part.left) ? [part.right] : isBinder(part.right) ? [part.left] : [],
    )
    .find((other) => !mentions(other, binder) && !branchesOf(other).some(({ op }) => op === "none"));
}

export class Counts {
  constructor(
    private readonly run: Run,
    private readonly newBinder: () => Binder,
    private readonly anyOutcome: (at: Token) => Expr,
  ) {}

  some(set: NodeSet): Expr {
    const binder = this.newBinder();
    const condition = set(bound(binder));
    return or((condition.op === "or" ? condition.operands : [condition]).map((part) => someNode(binder, part)));
  }

  sum(a: Count, b: Count, at: Position): Count {
    const twice = this.some((node) => or([and([a.plus(node), b.plus(node)]), and([a.minus(node), b.minus(node)])]));
    guessFails(this.run, twice, `the sum on line ${at.line} counts no node twice`, at);
    const remaining =
      (own: "plus" | "minus", other: "plus" | "minus"): NodeSet =>
      (node) =>
        or([and([a[own](node), not(b[other](node))]), and([b[own](node), not(a[other](node))])]);
    return countOf(remaining("plus", "minus"), remaining("minus", "plus"));
  }

  negated({ plus, minus, others }: Count): Count {
    return countOf(minus, plus, { others });
  }

  /** `count op limit`, for a small limit. */
  compare(count: Count, op: string, limit: number, at: Token): Expr {
    const { plus, minus, others } = count;
    guessFails(this.run, and([this.some(plus), this.some(minus)]), `the count on line ${at.line} has one sign`, at);
    const isAtLeast = (least: number): Expr => {
      if (count.singles && least > 1) return or(subsets(count.singles, least).map(and));
      if (others && least > 1) return this.anyOutcome(at);
      return least > 0 ? or([others ?? FALSE, this.atLeast(least, plus)]) : not(this.atLeast(1 - least, minus));
    };
    if (others && !count.singles && limit > 1) return this.anyOutcome(at);
    if (op === ">=" || op === "<") return op === "<" ? not(isAtLeast(limit)) : isAtLeast(limit);
    if (op === ">" || op === "<=") return op === ">" ? isAtLeast(limit + 1) : not(isAtLeast(limit + 1));
    const isEqual = and([isAtLeast(limit), not(isAtLeast(limit + 1))]);
    return op === "!=" ? not(isEqual) : isEqual;
  }

  fits(set: NodeSet, room: Room): Expr {
    if (room === "all but one") return this.some((node) => not(set(node)));
    return room === "all" ? TRUE : not(this.atLeast(room + 1, set));
  }

  private atLeast(count: number, set: NodeSet): Expr {
    if (count === 1) return this.some(set);
    const binders = interval(1, count).map(() => this.newBinder());
    const members = binders.map((binder) => set(bound(binder)));
    if (isFalse(members[0]) || nodeNamed(binders[0], members[0])) return FALSE;
    return exists(binders, and([distinct(binders), ...members]));
  }
}
