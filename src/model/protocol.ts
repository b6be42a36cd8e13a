// Networks and counters, exactly as a TypeScript model states them. No engine reads these: src/translate/networks
// lowers a model that has them to an ordinary one.
import type { Position } from "./errors.js";
import { exists, FALSE, isFalse, ite, numeral, read, TRUE } from "./expressions.js";
import type { Binder, Expr, Model, Variable } from "./model.js";
import { BOOL, INT, type IndexSort } from "./sorts.js";

export interface MessageKind {
  readonly network: string;
  readonly name: string;
  /** A type of nodes, and then a field has this name too, or the name of a fixed party. */
  readonly from: IndexSort | string;
  readonly to: IndexSort | string;
  /** Scalars. */
  readonly fields: readonly Variable[];
  readonly at: Position;
}

export interface Message {
  readonly kind: MessageKind;
  /** One for each field. Where it is received, these are parameters and inputs of the rule. */
  readonly values: readonly Expr[];
}

/** For all `loops`: if `condition`, the message is sent. Each loop binder is one of its values. */
export interface Send extends Message {
  readonly loops: readonly Binder[];
  readonly condition: Expr;
}

/** A rule first takes its message out of the network, and then sends in this order. */
export interface Traffic {
  readonly receives?: Message;
  readonly sends: readonly Send[];
}

/** Networks start empty, and counters at 0. */
export interface Protocol {
  readonly kinds: readonly MessageKind[];
  /** The networks that keep the order of the messages from one party to another. */
  readonly channels: ReadonlySet<string>;
  /** For each rule of the model. */
  readonly traffic: readonly Traffic[];
}

/** The sum of each weight, taken once for each choice of its binders that meets its condition. */
export type Tally = readonly { weight: number; binders: readonly Binder[]; condition: Expr }[];

/** A message of a step, in terms of the lowered model's state before it. */
export interface ShownMessage extends Omit<Send, "values"> {
  readonly values: readonly (Expr | Tally)[];
}

/** Where a lowered model keeps the messages of a kind. Those with one key fill the copies from the first, oldest first. */
export interface ShownSlot {
  readonly kind: MessageKind;
  /** The positions of the fields that index its variables. */
  readonly key: readonly number[];
  /** Whether any copy may be received next. */
  readonly offersChoice: boolean;
  readonly copies: readonly {
    readonly present: Variable;
    /** For each field that is not of the key. A counter may have been lowered further. */
    readonly contents: readonly (Variable | undefined)[];
    /** For each other kind in its channel, and each copy of that: whether this one waits behind it. */
    readonly behind: readonly { readonly kind: MessageKind; readonly bits: readonly Variable[] }[];
  }[];
}

/** For each subject of a guess, the position of the one that is made among its alternatives. By default the first. */
export type Choices = ReadonlyMap<string, number>;

/** What a lowered model keeps of its source. The two take the same steps for as long as no guess has failed. */
export interface Lowering {
  readonly source: Model;
  readonly choices: Choices;
  /** Each is a property of the model. */
  readonly guesses: readonly { readonly name: string; readonly subject: string; readonly isLast: boolean }[];
  /** Set where a rule may change this model and not its source: why a deadlock could then be missed. */
  readonly hiddenDeadlock?: string;
  readonly slots: readonly ShownSlot[];
  /** For each rule. */
  readonly messages: readonly { readonly received: readonly ShownMessage[]; readonly sent: readonly ShownMessage[] }[];
}

/** The reason that a result gives for a guess that some run breaks. */
export const WRONG_GUESS = "some run breaks this guess";

export function isNodeField({ sort, optional }: Variable): boolean {
  return sort.kind === "index" && !optional;
}

// Two things have no operator of their own. Each is spelt as a conditional around a marker, a variable that is no part
// of the state, so that substitution and folding work on them as they are.

/** How many nodes meet the condition, which must not be constantly true. */
export function sizeOf(binder: Binder, member: Expr, at: Position): Expr {
  const marker = { name: "the size", indices: [], sort: INT, optional: false, at, counts: binder.sort, isSize: true };
  return ite(exists([binder], member), read(marker), numeral(0));
}

export const marksSize = (variable: Variable): boolean => "isSize" in variable;

export function asSize(expr: Expr): { binder: Binder; member: Expr } | undefined {
  if (expr.op !== "ite" || expr.then.op !== "read" || !marksSize(expr.then.variable)) return undefined;
  return expr.condition.op === "exists"
    ? { binder: expr.condition.binders[0], member: expr.condition.body }
    : undefined;
}

/** Whether some message of the kind is in flight that meets the condition, which calls its fields `fields`. */
export interface Query {
  readonly kind: MessageKind;
  readonly fields: readonly Variable[];
  readonly condition: Expr;
}

/** No other query may have this name. */
export function inFlight(name: string, { kind, fields, condition }: Query): Expr {
  const marker = { name, indices: [], sort: BOOL, optional: false, at: kind.at, query: { kind, fields } };
  return ite(read(marker), condition, FALSE);
}

export function asQuery(expr: Expr): Query | undefined {
  const [head, condition] = expr.op === "ite" && isFalse(expr.otherwise) ? [expr.condition, expr.then] : [expr, TRUE];
  if (head.op !== "read" || !("query" in head.variable)) return undefined;
  return { ...(head.variable.query as Omit<Query, "condition">), condition };
}

/** What a number is computed from, apart from conditions. */
export function numbersIn(expr: Expr): Expr[] {
  const parts = new Set([expr]);
  for (const part of parts) {
    if (part.op === "ite") parts.add(part.then).add(part.otherwise);
    else if (part.op === "add" || part.op === "sub" || part.op === "mul") parts.add(part.left).add(part.right);
  }
  return [...parts];
}

/** The nodes that a number counts, if a counter or the size of a set is in it. */
export function countedBy(expr: Expr): IndexSort | undefined {
  return numbersIn(expr).flatMap((part) => (part.op === "read" && part.variable.counts) || [])[0];
}
