// Parses formulas and terms by recursive descent. From loosest to tightest: quantifiers, => and <=>, ||, &&, not.
import { suggestion } from "../../../model/errors.js";
import { refuse } from "../../cursor.js";
import type { Lexer, Token } from "./lexer.js";
import type { Node } from "./syntax.js";

const DEEPEST_NESTING = 200;
const MOST_BINDERS = 64;

const RELATIONS: ReadonlySet<string> = new Set(["=", "<>", "<", "<=", ">", ">="]);
const QUANTIFIERS: ReadonlySet<string> = new Set(["forall", "exists", "forall_other", "exists_other"]);

export class FormulaParser {
  protected token: Token;
  private depth = 0;

  constructor(private readonly lexer: Lexer) {
    this.token = lexer.next();
  }

  protected sees(text: string): boolean {
    return this.token.text === text;
  }

  protected advance(): Token {
    const token = this.token;
    this.token = this.lexer.next();
    return token;
  }

  protected accept(text: string): boolean {
    if (!this.sees(text)) return false;
    this.advance();
    return true;
  }

  protected expect(text: string, wanted = `"${text}"`): Token {
    return this.sees(text) ? this.advance() : this.fail(wanted, [text]);
  }

  /** `keywords` are those that could stand here, in case the token is one of them misspelt. */
  protected fail(wanted: string, keywords: readonly string[] = []): never {
    const { kind, text } = this.token;
    const found = kind === "end" ? "the file ends" : `found ${kind === "keyword" ? "the keyword " : ""}"${text}"`;
    const words = keywords.filter((keyword) => /^[a-z]/.test(keyword));
    const hint = kind === "lower" || kind === "upper" ? suggestion(text, words) : "";
    refuse(`expected ${wanted}, but ${found}${hint}`, this.token);
  }

  protected name(initial: "upper" | "lower", what: string): Token {
    const { kind, text } = this.token;
    if (kind === initial) return this.advance();
    if (kind !== "upper" && kind !== "lower") this.fail(what);
    refuse(
      `${what} must start with a ${initial === "upper" ? "capital" : "small"} letter, unlike "${text}"`,
      this.token,
    );
  }

  protected separated<T>(separator: string, item: () => T): T[] {
    const items = [item()];
    while (this.accept(separator)) items.push(item());
    return items;
  }

  protected checkBinders(names: Token[]): Token[] {
    if (names.length > MOST_BINDERS) refuse(`more than ${MOST_BINDERS} names in one list`, names[MOST_BINDERS]);
    const twice = names.find((name, i) => names.findIndex(({ text }) => text === name.text) < i);
    return twice ? refuse(`"${twice.text}" appears twice in this list`, twice) : names;
  }

  private nested(parse: () => Node): Node {
    if (++this.depth > DEEPEST_NESTING) refuse(`this is nested more than ${DEEPEST_NESTING} deep`, this.token);
    const node = parse();
    this.depth--;
    return node;
  }

  protected formula(): Node {
    return this.nested(() => {
      const left = this.chain("or", "||", () => this.chain("and", "&&", () => this.unary()));
      if (!this.sees("=>") && !this.sees("<=>")) return left;
      const at = this.advance();
      return { kind: at.text === "=>" ? "implies" : "iff", at, left, right: this.formula() };
    });
  }

  private chain(kind: "and" | "or", operator: string, operand: () => Node): Node {
    const first = operand();
    if (!this.sees(operator)) return first;
    const at = this.advance();
    return { kind, at, operands: [first].concat(this.separated(operator, operand)) };
  }

  private unary(): Node {
    const at = this.token;
    if (at.kind === "keyword") return this.keywordFormula();
    if (this.accept("(")) {
      const inner = this.formula();
      this.expect(")", `")" to close the "(" of line ${at.line}`);
      return inner;
    }
    const left = this.term();
    if (left.kind === "name" && at.kind === "lower" && this.accept("(")) {
      const operands = this.sees(")") ? [] : this.separated(",", () => this.formula());
      this.expect(")", '"," or ")"');
      return { kind: "call", at, operands };
    }
    if (this.sees(":=")) refuse('":=" assigns; to compare, write "="', this.token);
    return RELATIONS.has(this.token.text) ? { kind: "relation", at: this.advance(), left, right: this.term() } : left;
  }

  private keywordFormula(): Node {
    const at = this.token;
    if (this.accept("true") || this.accept("false")) return { kind: "truth", at };
    if (this.accept("not")) return { kind: "not", at, operand: this.nested(() => this.unary()) };
    if (this.accept("if")) {
      const condition = this.formula();
      this.expect("then");
      const then = this.formula();
      this.expect("else");
      return { kind: "if", at, condition, then, otherwise: this.nested(() => this.unary()) };
    }
    if (!QUANTIFIERS.has(at.text)) this.fail("a condition");
    this.advance();
    const names = this.checkBinders(this.separated("<>", () => this.name("lower", "the name of a process")));
    this.expect(".", '"." or "<>"');
    return { kind: "quantifier", at, names, body: this.formula() };
  }

  protected term(): Node {
    const first = this.product();
    if (!this.sees("+") && !this.sees("-")) return first;
    const rest: { sign: Token; term: Node }[] = [];
    while (this.sees("+") || this.sees("-")) rest.push({ sign: this.advance(), term: this.product() });
    return { kind: "sum", at: rest[0].sign, first, rest };
  }

  private product(): Node {
    const left = this.factor();
    return this.sees("*") ? { kind: "product", at: this.advance(), left, right: this.factor() } : left;
  }

  private factor(): Node {
    const at = this.token;
    if (at.kind === "number" || at.kind === "process") return { kind: at.kind, at: this.advance() };
    if (this.accept("-")) return { kind: "negative", at, operand: this.nested(() => this.factor()) };
    if (at.kind !== "upper" && at.kind !== "lower") {
      if (this.sees("true") || this.sees("false")) refuse('as values, write "True" and "False" with capitals', at);
      this.fail("a variable, a value or a number");
    }
    this.advance();
    if (!this.accept("[")) return { kind: "name", at };
    const operands = this.separated(",", () => this.nested(() => this.factor()));
    this.expect("]", '"," or "]"');
    if (this.sees("[")) refuse(`write two indices as ${at.text}[i, j]`, this.token);
    return { kind: "cell", at, operands };
  }
}
