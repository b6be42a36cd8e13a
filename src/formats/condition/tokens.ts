// The tokens of a condition, and a cursor over them.
import { InputError } from "../../model/errors.js";
import { NAME } from "../../model/spelling.js";

export interface Token {
  readonly kind: (typeof KINDS)[number] | "end";
  /** With its quotes, if it has any. */
  readonly text: string;
  readonly column: number;
}

/** The name of where a condition comes from, or what to do about an error in it. */
export type Origin = string | ((message: string, column: number) => never);

const LONGEST = 1_000_000;

const KINDS = ["name", "value", "number", "process", "symbol"] as const;
const PATTERNS = [
  `${NAME.source}|\`[^\`]*\`(?:\`[^\`]*\`)*`,
  /"[^"]*"(?:"[^"]*")*/.source,
  /\d+(?:\.\d+|\/[1-9]\d*)?/.source,
  /#\d+/.source,
  /~>|=>|&&|\|\||[!<>]=|[-+*=<>!()[\]{},:.]/.source,
];
const TOKEN = new RegExp(`${PATTERNS.map((pattern) => `(${pattern})`).join("|")}|\\S`, "gu");
const MEANT = new Map([
  ["&", "&&"],
  ["|", "||"],
  ["~", "~>"],
]);

export class Tokens {
  private readonly tokens: Token[];
  private position = 0;

  constructor(
    text: string,
    private readonly source: Origin,
  ) {
    if (text.length > LONGEST)
      this.fail(`this is over ${LONGEST} characters long`, { kind: "end", text: "", column: 1 });
    this.tokens = [...text.matchAll(TOKEN)].map((match): Token => {
      const kind = KINDS.find((_, group) => match[group + 1] !== undefined);
      const token = { kind: kind ?? "symbol", text: match[0], column: match.index + 1 };
      const hint = MEANT.has(token.text) ? `; did you mean "${MEANT.get(token.text)}"?` : "";
      return kind ? token : this.fail(`unexpected "${token.text}"${hint}`, token);
    });
    this.tokens.push({ kind: "end", text: "", column: text.length + 1 });
  }

  peek(ahead = 0): Token {
    return this.tokens[Math.min(this.position + ahead, this.tokens.length - 1)];
  }

  /** Moves past these tokens if they all come next. */
  accept(...texts: string[]): boolean {
    const found = texts.every((text, ahead) => this.peek(ahead).text === text);
    if (found) this.position += texts.length;
    return found;
  }

  expect(text: string): void {
    if (!this.accept(text)) this.expected(`"${text}"`);
  }

  take(kind: Token["kind"], what: string): Token {
    if (this.peek().kind !== kind) this.expected(what);
    return this.tokens[this.position++];
  }

  expected(what: string): never {
    const found = this.peek();
    return this.fail(`expected ${what}, but found ${found.kind === "end" ? "the end" : `"${found.text}"`}`, found);
  }

  fail(message: string, { column }: Token): never {
    if (typeof this.source !== "string") return this.source(message, column);
    throw new InputError(message, { file: this.source, line: 1, column });
  }
}
