// Parses expressions and types, which contain each other.
import { refuse } from "../../cursor.js";
import { Lexer, type Token } from "./lexer.js";
import type { Choice, Quantifier, Term, Typed, TypeSyntax } from "./syntax.js";

const DEEPEST_NESTING = 150;
const COMPARISONS = ["=", "==", "!=", "<", "<=", ">", ">="];

export class TermParser {
  protected token: Token;
  private readonly lexer: Lexer;
  private depth = 0;
  private calls = 0;
  private following: Token | undefined;
  protected multisetAt: Token | undefined;
  protected readonly unions: (TypeSyntax & { kind: "union" })[] = [];
  protected readonly ranges: (TypeSyntax & { kind: "range" })[] = [];
  protected readonly namesUsed = new Set<string>();

  constructor(text: string, file: string) {
    this.lexer = new Lexer(text, file);
    this.token = this.lexer.next();
  }

  protected advance(): Token {
    const passed = this.token;
    [this.token, this.following] = [this.following ?? this.lexer.next(), undefined];
    return passed;
  }

  protected peek(): Token {
    return (this.following ??= this.lexer.next());
  }

  /** CMurphi's words for multisets are plain names to rumur, so they count only before what they take. */
  protected seesWord(word: string, before: string): boolean {
    if (this.token.kind !== "name" || this.token.text.toLowerCase() !== word) return false;
    const { kind, text } = this.peek();
    return kind === before || (kind === "symbol" && text === before);
  }

  protected choice(): Choice {
    return { name: this.name(), multiset: this.expect(":") && this.term() };
  }

  /** `(i: multiset, condition)` */
  protected filter(): { choice: Choice; condition: Term } {
    const choice = this.between("(", () => this.choice(), ",");
    const condition = this.term();
    this.expect(")");
    return { choice, condition };
  }

  protected sees(...texts: string[]): boolean {
    return (this.token.kind === "keyword" || this.token.kind === "symbol") && texts.includes(this.token.text);
  }

  protected accept(...texts: string[]): Token | undefined {
    return this.sees(...texts) ? this.advance() : undefined;
  }

  protected expect(text: string): Token {
    return this.accept(text) ?? this.unexpected(`"${text}"`);
  }

  protected close(construct: string): void {
    if (this.token.text.toLowerCase() === `end${construct}` && this.token.kind === "name") this.advance();
    else if (!this.accept("end", `end${construct}`)) this.unexpected(`"end" or "end${construct}"`);
  }

  protected unexpected(wanted: string): never {
    const { kind, text } = this.token;
    const found = kind === "end" ? "the end of the file" : kind === "string" ? "a string" : `"${text}"`;
    refuse(`expected ${wanted}, but found ${found}`, this.token);
  }

  protected nested<T>(parse: () => T): T {
    if (++this.depth > DEEPEST_NESTING) refuse(`this is nested over ${DEEPEST_NESTING} levels deep`, this.token);
    const result = parse();
    this.depth--;
    return result;
  }

  protected separated<T>(parse: () => T, ...separators: string[]): T[] {
    const items = [parse()];
    while (this.accept(...separators)) items.push(parse());
    return items;
  }

  protected name(): Token {
    return this.token.kind === "name" ? this.advance() : this.unexpected("a name");
  }

  protected names(): Token[] {
    const names = this.separated(() => this.name(), ",");
    this.expect(":");
    return names;
  }

  protected typed(): Typed {
    return { names: this.names(), type: this.type() };
  }

  protected between<T>(open: string, parse: () => T, close: string): T {
    this.expect(open);
    const result = parse();
    this.expect(close);
    return result;
  }

  protected type(): TypeSyntax {
    return this.nested((): TypeSyntax => {
      const at = this.token;
      if (this.accept("boolean")) return { kind: "boolean", at };
      if (this.accept("scalarset")) return { kind: "scalarset", at, size: this.between("(", () => this.term(), ")") };
      if (this.accept("enum")) {
        return { kind: "enum", at, values: this.between("{", () => this.separated(() => this.name(), ","), "}") };
      }
      if (this.accept("union")) {
        this.unions.push({
          kind: "union",
          at,
          members: this.between("{", () => this.separated(() => this.type(), ","), "}"),
        });
        return this.unions.at(-1)!;
      }
      if (this.seesWord("multiset", "[")) {
        this.multisetAt ??= at;
        const capacity = this.advance() && this.between("[", () => this.term(), "]");
        this.expect("of");
        return { kind: "multiset", at, capacity, element: this.type() };
      }
      if (this.accept("array")) {
        const index = this.between("[", () => this.type(), "]");
        this.expect("of");
        return { kind: "array", at, index, element: this.type() };
      }
      if (this.accept("record")) {
        const fields: Typed[] = [];
        while (this.token.kind === "name") {
          fields.push(this.typed());
          this.accept(";");
        }
        this.close("record");
        return { kind: "record", at, fields };
      }
      const low = this.term();
      if (low.kind === "name" && !this.sees("..")) return { kind: "named", at: low.at };
      this.expect("..");
      this.ranges.push({ kind: "range", at, low, high: this.term() });
      return this.ranges.at(-1)!;
    });
  }

  protected quantifier(): Quantifier {
    const name = this.name();
    if (this.accept(":")) return { name, type: this.type() };
    if (!this.accept(":=")) this.unexpected('":" or ":="');
    const from = this.term();
    this.expect("to");
    const to = this.term();
    this.ranges.push({ kind: "range", at: from.at, low: from, high: to });
    return { name, from, to, step: this.accept("by") && this.term() };
  }

  protected term(): Term {
    return this.nested((): Term => {
      const { calls } = this;
      const condition = this.implication();
      const at = this.accept("?");
      if (!at) return condition;
      const then = this.term();
      this.expect(":");
      return { kind: "conditional", at, condition, then, otherwise: this.term(), hasCall: this.calls > calls };
    });
  }

  private implication(): Term {
    const { calls } = this;
    const left = this.junction("or", "|", () => this.junction("and", "&", () => this.comparison()));
    const at = this.accept("->");
    if (!at) return left;
    return {
      kind: "or",
      at,
      operands: [{ kind: "not", at, operand: left }, this.nested(() => this.implication())],
      hasCall: this.calls > calls,
    };
  }

  private junction(kind: "and" | "or", symbol: string, parse: () => Term): Term {
    const { calls } = this;
    const operands = this.separated(parse, symbol, symbol + symbol);
    return operands.length > 1 ? { kind, at: operands[0].at, operands, hasCall: this.calls > calls } : operands[0];
  }

  private comparison(): Term {
    const sum = (): Term => this.chain(["+", "-"], () => this.chain(["*", "/", "%"], () => this.unary()));
    const left = sum();
    const at = this.accept(...COMPARISONS);
    return at ? { kind: "binary", at, left, right: sum() } : left;
  }

  private chain(symbols: string[], parse: () => Term, left = parse()): Term {
    const at = this.accept(...symbols);
    return at ? this.nested(() => this.chain(symbols, parse, { kind: "binary", at, left, right: parse() })) : left;
  }

  private unary(): Term {
    const at = this.token;
    // "!" binds more loosely than a comparison: "!a = b" is "!(a = b)".
    if (this.accept("!")) return { kind: "not", at, operand: this.nested(() => this.comparison()) };
    if (this.accept("-")) return { kind: "negate", at, operand: this.nested(() => this.unary()) };
    if (at.kind === "number") return { kind: "number", at: this.advance() };
    if (this.accept("true", "false")) return { kind: "truth", at };
    if (this.sees("(")) return this.between("(", () => this.term(), ")");
    if (this.accept("isundefined")) {
      return { kind: "isundefined", at, operand: this.between("(", () => this.term(), ")") };
    }
    if (this.accept("ismember")) {
      const [operand, type] = [this.between("(", () => this.term(), ","), this.type()];
      this.expect(")");
      return { kind: "ismember", at, operand, type };
    }
    if (this.accept("forall", "exists")) {
      const { calls } = this;
      const quantifier = this.quantifier();
      this.expect("do");
      const body = this.term();
      this.accept(";");
      this.close(at.text);
      return { kind: at.text === "forall" ? "forall" : "exists", at, quantifier, body, hasCall: this.calls > calls };
    }
    if (at.kind !== "name") this.unexpected("an expression");
    if (this.seesWord("multisetcount", "(")) {
      const { calls } = this;
      return { kind: "count", at: this.advance(), ...this.filter(), hasCall: this.calls > calls };
    }
    this.namesUsed.add(this.advance().text);
    if (!this.sees("(")) return this.selectors({ kind: "name", at });
    const args = this.between("(", () => (this.sees(")") ? [] : this.separated(() => this.term(), ",")), ")");
    this.calls++;
    return this.selectors({ kind: "call", at, args });
  }

  private selectors(base: Term): Term {
    if (this.accept(".")) return this.nested(() => this.selectors({ kind: "field", at: this.name(), record: base }));
    if (!this.sees("[")) return base;
    const index = this.between("[", () => this.term(), "]");
    return this.nested(() => this.selectors({ kind: "element", at: base.at, array: base, index }));
  }
}
