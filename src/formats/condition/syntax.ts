// The grammar of a condition, which is the one that src/model/print.ts prints. Names mean nothing yet.
import type { Token, Tokens } from "./tokens.js";

export type Relation = "=" | "!=" | "<" | "<=" | ">" | ">=";

/** A field, or an index. `a[i, j]` has the same steps as `a[i][j]`. */
export type Step = string | Syntax;

export type Syntax = { readonly at: Token } & (
  | { readonly kind: "number" | "process" | "value" }
  | { readonly kind: "path"; readonly steps: readonly Step[] }
  | { readonly kind: "not" | "negative"; readonly operand: Syntax }
  | { readonly kind: "and" | "or"; readonly operands: readonly Syntax[] }
  | { readonly kind: "add" | "sub" | "mul"; readonly left: Syntax; readonly right: Syntax }
  | { readonly kind: "compare"; readonly relation: Relation; readonly left: Syntax; readonly right: Syntax }
  | { readonly kind: "if"; readonly condition: Syntax; readonly then: Syntax; readonly otherwise: Syntax }
  | { readonly kind: "forall" | "exists"; readonly binders: readonly Declared[]; readonly body: Syntax }
);

interface Declared {
  readonly name: Token;
  readonly sort: Token;
}

const RELATIONS: readonly Relation[] = ["=", "!=", "<", "<=", ">", ">="];
const DEEPEST = 100;
const MOST_TERMS = 100_000;

export class ConditionParser {
  private depth = 0;
  private terms = 0;

  constructor(private readonly tokens: Tokens) {}

  formula(): Syntax {
    return this.nested(() => {
      const premise = this.junction("or", "||", () => this.junction("and", "&&", () => this.comparison()));
      if (!this.tokens.accept("=>")) return premise;
      const { at } = premise;
      return { kind: "or", at, operands: [{ kind: "not", at, operand: premise }, this.formula()] };
    });
  }

  private nested(parse: () => Syntax): Syntax {
    if (++this.depth > DEEPEST) this.tokens.fail(`this is nested more than ${DEEPEST} deep`, this.tokens.peek());
    const syntax = parse();
    this.depth--;
    return syntax;
  }

  private count(terms: number, at: Token): void {
    this.terms += terms;
    if (this.terms > MOST_TERMS) this.tokens.fail(`this has over ${MOST_TERMS} terms once it is written out`, at);
  }

  private list<T>(separator: string, item: () => T): T[] {
    const items = [item()];
    while (this.tokens.accept(separator)) items.push(item());
    return items;
  }

  private junction(kind: "and" | "or", symbol: string, operand: () => Syntax): Syntax {
    const operands = this.list(symbol, operand);
    return operands.length === 1 ? operands[0] : { kind, at: operands[0].at, operands };
  }

  private comparison(): Syntax {
    const termsBefore = this.terms;
    const left = this.sum();
    const [at, leftTerms] = [this.tokens.peek(), this.terms - termsBefore];
    const relation = RELATIONS.find((symbol) => this.tokens.accept(symbol));
    if (relation) return { kind: "compare", at, relation, left, right: this.sum() };
    const isDenied = this.tokens.accept("not", "in");
    if (!isDenied && !this.tokens.accept("in")) return left;
    this.tokens.expect("{");
    const values = this.list(",", () => this.sum());
    this.tokens.expect("}");
    // The left side is copied for each value, and may hold such a test itself.
    this.count(leftTerms * (values.length - 1), at);
    const operands = values.map((right): Syntax => ({ kind: "compare", at: right.at, relation: "=", left, right }));
    const member: Syntax = { kind: "or", at, operands };
    return isDenied ? { kind: "not", at, operand: member } : member;
  }

  private sum(left = this.product()): Syntax {
    const at = this.tokens.peek();
    const kind = this.tokens.accept("+") ? "add" : this.tokens.accept("-") ? "sub" : undefined;
    return kind ? this.nested(() => this.sum({ kind, at, left, right: this.product() })) : left;
  }

  private product(left = this.atom()): Syntax {
    const at = this.tokens.peek();
    if (!this.tokens.accept("*")) return left;
    return this.nested(() => this.product({ kind: "mul", at, left, right: this.atom() }));
  }

  private atom(): Syntax {
    const { tokens } = this;
    const at = tokens.peek();
    this.count(1, at);
    if (tokens.accept("!")) return { kind: "not", at, operand: this.nested(() => this.atom()) };
    if (tokens.accept("-")) return { kind: "negative", at, operand: this.nested(() => this.atom()) };
    if (tokens.accept("(")) return this.formulaUpTo(")");
    if (tokens.accept("for", "all")) return this.quantifier("forall", at);
    if (tokens.accept("for", "some")) return this.quantifier("exists", at);
    if (tokens.accept("if")) {
      const [condition, then] = [this.formulaUpTo("then"), this.formulaUpTo("else")];
      return { kind: "if", at, condition, then, otherwise: this.formula() };
    }
    if (at.kind === "number" || at.kind === "process" || at.kind === "value")
      return { kind: at.kind, at: tokens.take(at.kind, "a value") };
    return { kind: "path", at: tokens.take("name", "a name or a value"), steps: this.steps() };
  }

  private formulaUpTo(closer: string): Syntax {
    const syntax = this.formula();
    this.tokens.expect(closer);
    return syntax;
  }

  private steps(): Step[] {
    const steps: Step[] = [];
    for (;;) {
      if (this.tokens.accept(".")) steps.push(this.tokens.take("name", "the name of a field").text);
      else if (this.tokens.accept("[")) {
        for (const index of this.list(",", () => this.formula())) steps.push(index);
        this.tokens.expect("]");
      } else return steps;
    }
  }

  private quantifier(kind: "forall" | "exists", at: Token): Syntax {
    const groups = this.list(",", () => {
      const names = this.list(",", () => this.tokens.take("name", "a name"));
      this.tokens.expect("in");
      const sort = this.tokens.take("name", "a type of nodes");
      return names.map((name) => ({ name, sort }));
    });
    this.tokens.expect(":");
    return { kind, at, binders: groups.flat(), body: this.formula() };
  }
}

export function partsOf(syntax: Syntax): readonly Syntax[] {
  if (syntax.kind === "path") return syntax.steps.filter((step) => typeof step !== "string");
  if (syntax.kind === "if") return [syntax.condition, syntax.then, syntax.otherwise];
  if ("left" in syntax) return [syntax.left, syntax.right];
  if ("operands" in syntax) return syntax.operands;
  return "operand" in syntax ? [syntax.operand] : "body" in syntax ? [syntax.body] : [];
}

/** The name, if this is nothing more than one. */
export function bareName(syntax: Syntax): string | undefined {
  return syntax.kind === "path" && syntax.steps.length === 0 ? syntax.at.text : undefined;
}
