// Tells what some statements do to a queue, by running them on it at every length that it can have. They may only move
// its elements about and count, so those can be tokens, and however a pop is spelt it is seen to be one.
import { interval } from "../../../model/combinatorics.js";
import { subterms, type Block, type Quantifier, type Statement, type Term } from "../syntax/syntax.js";

export type Designated =
  | { readonly kind: "length" | "array" }
  | { readonly kind: "cell"; readonly index: Term; readonly fields: readonly string[] };

/** A queue of one capacity, and what the names in the statements stand for. */
export interface QueueShape {
  readonly first: number;
  readonly last: number;
  readonly mostElements: number;
  designated(term: Term): Designated | undefined;
  /** Whether the term names this queue or its length, or another. */
  isOfQueue(term: Term): boolean;
  constant(name: string): number | undefined;
  /** The least and the greatest value of a loop over a type. */
  range(quantifier: Quantifier): readonly [number, number] | undefined;
}

/** It writes the new element, or these fields of it. */
export interface Fill {
  readonly statement: Statement;
  readonly fields: readonly string[];
}

export interface QueueEffect {
  readonly kind: "push" | "pop" | "empty";
  readonly fills: readonly Fill[];
  /** Whether the cells after the last element stay undefined. */
  readonly isTidy: boolean;
  readonly readsLength: boolean;
}

/** A number is the element that was at this position. */
type Token = number | "unused" | "stale" | "new";

/** The statements fail at this length, or do something that no queue does. */
class NoQueue extends Error {}

const OPERATORS: Readonly<Record<string, (a: number, b: number) => number | boolean>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "=": (a, b) => a === b,
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
};

function stop(): never {
  throw new NoQueue();
}

class Trial {
  readonly cells: Token[];
  readonly fills: Fill[] = [];
  private readonly rounds = new Map<string, number>();
  private hasCounted = false;
  readsLength = false;

  constructor(
    private readonly shape: QueueShape,
    public length: number,
  ) {
    this.cells = interval(0, shape.last - shape.first).map((i) => (i < length ? i : "unused"));
  }

  block(statements: Block, isNested = false): this {
    for (const statement of statements) {
      if (statement.kind === "for") this.loop(statement.quantifier, statement.body);
      else if (statement.kind === "if")
        this.block(statement.arms.find(({ test }) => this.number(test))?.body ?? statement.otherwise, true);
      else if ("target" in statement) this.write(statement, isNested);
      else stop();
    }
    return this;
  }

  private loop(quantifier: Quantifier, body: Block): void {
    const { text } = quantifier.name;
    const [from, to] =
      "type" in quantifier
        ? (this.shape.range(quantifier) ?? stop())
        : [this.number(quantifier.from), this.number(quantifier.to)];
    if (("step" in quantifier && quantifier.step) || this.rounds.has(text) || to - from > this.cells.length + 1) stop();
    for (const round of interval(from, to)) {
      this.rounds.set(text, round);
      this.block(body, true);
    }
    this.rounds.delete(text);
  }

  private write(statement: Statement & { readonly target: Term }, isNested: boolean): void {
    const { shape, cells } = this;
    const target = shape.designated(statement.target) ?? stop();
    const value = statement.kind === "assign" && !isUndefinedWord(statement.value) ? statement.value : undefined;
    const blank = statement.kind === "clear" ? "stale" : "unused";
    if (target.kind !== "cell") {
      if (target.kind === "array") return void cells.fill(value ? stop() : blank);
      [this.length, this.hasCounted] = [this.number(value ?? stop()), true];
      return this.length < 0 || this.length > shape.mostElements ? stop() : undefined;
    }
    const [position, { fields }] = [this.position(target.index), target];
    const source = value && shape.designated(value);
    if (source?.kind === "cell")
      cells[position] = fields.length + source.fields.length === 0 ? cells[this.position(source.index)] : stop();
    else if (!value && fields.length === 0 && cells[position] !== "new") cells[position] = blank;
    else {
      // A value is worked out as if the queue were unchanged, which only the first is sure not to notice.
      const mayNotice = (term: Term): boolean => term.kind === "call" || shape.isOfQueue(term);
      const isLate = this.hasCounted || this.fills.length > 0;
      if (isNested || blank === "stale" || (isLate && value && subterms(value).some(mayNotice))) stop();
      cells[position] = cells[position] === "unused" || cells[position] === "new" ? "new" : stop();
      this.fills.push({ statement, fields });
    }
  }

  private position(index: Term): number {
    const position = this.number(index) - this.shape.first;
    return position in this.cells ? position : stop();
  }

  private number(term: Term): number {
    const { text } = term.at;
    if (term.kind === "name" && this.rounds.has(text)) return this.rounds.get(text)!;
    if (this.shape.designated(term)?.kind === "length") {
      this.readsLength = true;
      return this.length;
    }
    switch (term.kind) {
      case "number":
        return Number(text);
      case "name":
        return this.shape.constant(text) ?? stop();
      case "not":
        return Number(!this.number(term.operand));
      case "and":
        return Number(term.operands.every((one) => this.number(one)));
      case "or":
        return Number(term.operands.some((one) => this.number(one)));
      case "binary":
        return Number((OPERATORS[text] ?? stop)(this.number(term.left), this.number(term.right)));
      default:
        return stop();
    }
  }
}

function isUndefinedWord({ kind, at }: Term): boolean {
  return kind === "name" && at.text.toLowerCase() === "undefined";
}

/** For each effect, the lengths at which it must work, and the elements that it leaves. */
const EFFECTS: readonly [QueueEffect["kind"], (most: number) => number[], (old: Token[]) => Token[]][] = [
  ["push", (most) => interval(0, most - 1), (old) => [...old, "new"]],
  ["empty", (most) => interval(0, most), () => []],
  ["pop", (most) => interval(1, most), (old) => old.slice(1)],
];

function tried(statements: Block, shape: QueueShape, length: number): Trial | undefined {
  try {
    return new Trial(shape, length).block(statements);
  } catch (error) {
    if (error instanceof NoQueue) return undefined;
    throw error;
  }
}

/** Nothing unless the statements have the same effect on a queue of each of these shapes. */
export function effectOf(statements: Block, shapes: readonly QueueShape[]): QueueEffect | undefined {
  for (const [kind, lengths, expected] of EFFECTS) {
    const trials: Trial[] = [];
    const works = (shape: QueueShape, length: number): boolean => {
      const trial = tried(statements, shape, length);
      if (!trial || trial.cells.indexOf("new", trial.length) >= 0) return false;
      trials.push(trial);
      return String(trial.cells.slice(0, trial.length)) === String(expected(interval(0, length - 1)));
    };
    // To push to a full queue must be an error, since that is all that is left unproved.
    const isEffect = (shape: QueueShape): boolean =>
      lengths(shape.mostElements).every((length) => works(shape, length)) &&
      (kind !== "push" || !tried(statements, shape, shape.mostElements));
    if (!shapes.every(isEffect) || trials.length === 0) continue;
    const isTidy = trials.every(({ cells, length }) => cells.slice(length).every((token) => token === "unused"));
    return { kind, fills: trials[0].fills, isTidy, readsLength: trials.some(({ readsLength }) => readsLength) };
  }
  return undefined;
}
