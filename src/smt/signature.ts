// A model's sorts and variables in SMT-LIB, for every size at once. It is also the exact dialect: a quantifier is
// written as a quantifier, over the ids that are processes.
import { memo } from "../model/combinatorics.js";
import type { Expr, ExprOf, Model, Variable } from "../model/model.js";
import { sortName, type IndexSort, type NamedSort, type Sort } from "../model/sorts.js";
import { mentions } from "../model/traverse.js";
import { sortsWithNone } from "../model/typing.js";
import { allOf, application, implication, print, withNames, type Dialect, type Names } from "./print.js";

const BUILT_IN = { bool: "Bool", int: "Int", range: "Int", real: "Real" } as const;

export class Signature implements Dialect {
  readonly withNone: ReadonlySet<string>;
  private readonly symbols = new Map<string, string>();
  private readonly taken = new Set<string>();
  private depth = 0;

  constructor(readonly model: Model) {
    this.withNone = sortsWithNone(model);
  }

  declarations(): string[] {
    return [
      ...this.model.sorts.flatMap((sort) => this.declareSort(sort)),
      ...this.model.variables.map((one) => this.declare(one)),
    ];
  }

  declare(variable: Variable): string {
    const indices = variable.indices.map((sort) => this.sort(sort)).join(" ");
    return `(declare-fun ${this.symbol("v", variable.name)} (${indices}) ${this.sort(variable.sort)})`;
  }

  sort(sort: Sort): string {
    if (!("name" in sort)) return BUILT_IN[sort.kind];
    return sort.kind === "index" && isNumbered(sort) ? "Int" : this.symbol("s", sort.name);
  }

  /** That a term of an index sort is one of the processes. */
  isProcess(sort: IndexSort, term: string): string {
    if (sort.size !== undefined) return `(<= 1 ${term} ${sort.size})`;
    if (sort.open || sort.ordered) return `(${this.symbol("is", sort.name)} ${term})`;
    return this.withNone.has(sort.name) ? `(not (= ${term} ${this.none(sort)}))` : "true";
  }

  constant(expr: ExprOf<"literal" | "none" | "process">): string {
    if (expr.op === "literal") return this.enumValue(expr.sort, expr.value);
    return expr.op === "process" ? String(expr.id) : this.none(expr.sort);
  }

  cell(variable: Variable, indices: readonly string[]): string {
    return application(this.symbol("v", variable.name), indices);
  }

  quantifier(expr: ExprOf<"forall" | "exists">, names: Names): string {
    const pointer = pointerTested(expr);
    if (pointer) return this.isProcess(expr.binders[0].sort, print(pointer, this, names, 0));
    const ids = expr.binders.map(() => `x${this.depth++}`);
    const body = print(expr.body, this, withNames(names, expr.binders, ids));
    this.depth -= ids.length;
    const range = allOf(expr.binders.map(({ sort }, i) => this.isProcess(sort, ids[i])));
    const declared = expr.binders.map(({ sort }, i) => `(${ids[i]} ${this.sort(sort)})`).join(" ");
    return `(${expr.op} (${declared}) ${expr.op === "forall" ? implication(range, body) : allOf([range, body])})`;
  }

  private declareSort(sort: NamedSort): string[] {
    const name = this.sort(sort);
    if (sort.kind === "enum") {
      return [
        `(declare-datatypes ((${name} 0)) ((${sort.values.map((_, i) => `(${this.enumValue(sort, i)})`).join(" ")})))`,
      ];
    }
    const lines = name === "Int" ? [] : [`(declare-sort ${name} 0)`];
    if (sort.kind === "index" && sort.size === undefined && (sort.open || sort.ordered)) {
      lines.push(`(declare-fun ${this.symbol("is", sort.name)} (${name}) Bool)`);
    }
    if (!this.withNone.has(sort.name)) return lines;
    lines.push(`(declare-const ${this.none(sort)} ${name})`);
    return sort.kind === "index" && isNumbered(sort)
      ? [...lines, `(assert (not ${this.isProcess(sort, this.none(sort))}))`]
      : lines;
  }

  private none(sort: NamedSort): string {
    return this.symbol("none", sort.name);
  }

  private enumValue(sort: Sort, value: number): string {
    return this.symbol("e", sort.kind === "enum" ? sort.values[value] : "", sortName(sort));
  }

  /** A plain symbol of its own for each of the user's names. The dotted prefix keeps it clear of SMT-LIB's and ours. */
  private symbol(prefix: string, name: string, owner = ""): string {
    return memo(this.symbols, `${prefix} ${owner.length} ${owner}${name}`, () => {
      const base = `${prefix}.${name.replaceAll("[]", "").replace(/[^A-Za-z0-9.]/g, "_")}`;
      let symbol = base;
      for (let copy = 2; this.taken.has(symbol); copy++) symbol = `${base}.${copy}`;
      this.taken.add(symbol);
      return symbol;
    });
  }
}

/** Such a sort's ids are integers, of which only some are processes. */
export function isNumbered(sort: IndexSort): boolean {
  return sort.ordered || sort.size !== undefined;
}

/** The `pointer` of `exists x. pointer = x`, which needs no quantifier. */
export function pointerTested({ op, binders, body }: ExprOf<"forall" | "exists">): Expr | undefined {
  if (op !== "exists" || binders.length !== 1 || body.op !== "eq" || body.left.op !== "read") return undefined;
  const isTest = body.right.op === "bound" && body.right.binder === binders[0] && !mentions(body.left, binders[0]);
  return isTest ? body.left : undefined;
}
