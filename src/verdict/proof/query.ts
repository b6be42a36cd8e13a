// One satisfiability query, written without quantifiers because Z3 decides those many times faster. An existential gets
// a new constant. A universal is asserted for the processes that the query names, which can only weaken it: so if the
// query is unsatisfiable, so is the quantified one. `exactly()` adds the quantifiers back for when it is not.
import { interval, memo, product } from "../../model/combinatorics.js";
import type { Binder, Expr, ExprOf, Variable } from "../../model/model.js";
import type { IndexSort } from "../../model/sorts.js";
import { pointerFollowed } from "../../model/traverse.js";
import {
  allOf,
  anyOf,
  implication,
  print,
  withNames,
  type Dialect,
  type Names,
  type Polarity,
} from "../../smt/print.js";
import { pointerTested, type Signature } from "../../smt/signature.js";

interface Quantified {
  readonly symbol: string;
  readonly expr: ExprOf<"forall" | "exists">;
  readonly names: Names;
  witnessed: boolean;
  /** The tuples for which its universal reading is asserted, if that reading is needed. */
  instances?: Set<string>;
}

/** A universal's instances can name new processes, which call for new instances. */
const ROUNDS = 2;
/** Instances grow as a power of this. Past it, Z3 does better with the quantifiers themselves. */
const MOST_NAMED = 14;
const MOST_NAMED_IF_WIDE = 32;
const MOST_LISTED = 6;
const MOST_INSTANCES = 20_000;
const LONGEST_REPEATED = 50;

function isListed({ size }: IndexSort): boolean {
  return size !== undefined && size <= MOST_LISTED;
}

export class Query implements Dialect {
  readonly lines: string[] = [];
  /** Whether it has more processes than universals are applied to. */
  isCrowded = false;
  private readonly processes = new Map<string, Set<string>>();
  private readonly quantified = new Map<string, Quantified>();
  private constants = 0;

  /** A wide query applies universals over one or two processes to more of them. */
  constructor(
    readonly signature: Signature,
    private readonly isWide = false,
  ) {}

  assert(term: string): void {
    if (term !== "true") this.lines.push(`(assert ${term})`);
  }

  term(expr: Expr, names: Names, polarity: Polarity = 1): string {
    return print(expr, this, names, polarity);
  }

  /** A name for a condition, if it is long, so that Z3 reads it only once. */
  abbreviate(term: string): string {
    if (term.length <= LONGEST_REPEATED) return term;
    const symbol = `c${this.constants++}`;
    this.lines.push(`(define-fun ${symbol} () Bool ${term})`);
    return symbol;
  }

  /** Universals will be applied to this term. */
  name(sort: IndexSort, term: string): void {
    // Where the size is small and fixed, the ids themselves are all the processes there are.
    const named = memo(
      this.processes,
      sort.name,
      () => new Set(isListed(sort) ? interval(1, sort.size!).map(String) : []),
    );
    if (isListed(sort) || named.has(term)) return;
    if (named.size < (this.isWide ? MOST_NAMED_IF_WIDE : MOST_NAMED)) named.add(term);
    else this.isCrowded = true;
  }

  /** Equal for two queries if they name the same processes. */
  get named(): string {
    return JSON.stringify([...this.processes].map(([sort, terms]) => [sort, ...terms]));
  }

  tuples(binders: readonly Binder[]): string[][] {
    const lists = binders.map(({ sort }) => {
      if (!this.processes.has(sort.name)) this.newProcess(sort);
      return [...this.processes.get(sort.name)!].slice(0, binders.length > 2 ? MOST_NAMED : undefined);
    });
    const count = lists.reduce((total, { length }) => total * length, 1);
    return count > MOST_INSTANCES ? [] : product(lists);
  }

  /** Asserts the universals for every process named so far. */
  instantiate(): void {
    for (let round = 0; round < ROUNDS; round++) {
      for (const { symbol, expr, names, instances } of [...this.quantified.values()]) {
        for (const tuple of instances ? this.tuples(expr.binders) : []) {
          if (instances!.has(tuple.join())) continue;
          instances!.add(tuple.join());
          const range = expr.binders.map(({ sort }, i) => this.signature.isProcess(sort, tuple[i]));
          const body = this.term(expr.body, withNames(names, expr.binders, tuple), expr.op === "forall" ? 1 : -1);
          this.assert(
            expr.op === "forall"
              ? implication(allOf([symbol, ...range]), body)
              : implication(allOf([...range, body]), symbol),
          );
        }
      }
    }
  }

  exactly(): string[] {
    return [...this.quantified].map(([text, { symbol }]) => `(assert (= ${symbol} ${text}))`);
  }

  constant(expr: ExprOf<"literal" | "none" | "process">): string {
    if (expr.op === "process") for (const id of interval(1, expr.sort.size!)) this.name(expr.sort, String(id));
    return this.signature.constant(expr);
  }

  cell(variable: Variable, indices: readonly string[]): string {
    indices.forEach((index, i) => this.name(variable.indices[i], index));
    return this.signature.cell(variable, indices);
  }

  /** A boolean constant that stands for the quantified formula, unless its few cases can be listed. */
  quantifier(expr: ExprOf<"forall" | "exists">, names: Names, polarity: Polarity): string {
    if (expr.binders.every(({ sort }) => isListed(sort))) {
      const ids = product(expr.binders.map(({ sort }) => interval(1, sort.size!).map(String)));
      return (expr.op === "forall" ? allOf : anyOf)(
        ids.map((tuple) => this.term(expr.body, withNames(names, expr.binders, tuple), polarity)),
      );
    }
    const text = this.signature.quantifier(expr, names);
    if (pointerTested(expr)) return text;
    const followed = pointerFollowed(expr);
    if (followed?.pointer.op === "read") {
      const [{ sort }, target] = [expr.binders[0], this.term(followed.pointer, names, 0)];
      this.name(sort, target);
      return allOf([
        this.signature.isProcess(sort, target),
        this.term(followed.rest, withNames(names, expr.binders, [target]), polarity),
      ]);
    }
    const entry = memo(this.quantified, text, (): Quantified => {
      const symbol = `q${this.constants++}`;
      this.lines.push(`(declare-const ${symbol} Bool)`);
      return { symbol, expr, names, witnessed: false };
    });
    const universal = expr.op === "forall" ? 1 : -1;
    if (polarity !== -universal) entry.instances ??= new Set();
    if (polarity !== universal && !entry.witnessed) {
      entry.witnessed = true;
      const witnesses = expr.binders.map(({ sort }) => this.newProcess(sort));
      const body = this.term(expr.body, withNames(names, expr.binders, witnesses), -universal as Polarity);
      this.assert(expr.op === "exists" ? implication(entry.symbol, body) : implication(body, entry.symbol));
    }
    return entry.symbol;
  }

  private newProcess(sort: IndexSort): string {
    const symbol = `k${this.constants++}`;
    this.lines.push(`(declare-const ${symbol} ${this.signature.sort(sort)})`);
    this.assert(this.signature.isProcess(sort, symbol));
    this.name(sort, symbol);
    return symbol;
  }
}
