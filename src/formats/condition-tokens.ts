// The tokens of a condition given on the command line, and a cursor over them.
import { InputError } from "../model/errors.js";

export interface Token {
  readonly kind: "name" | "number" | "process" | "symbol" | "end";
  readonly text: string;
  readonly column: number;
}

const TOKEN = /([\p{L}_$][\p{L}\p{N}_$']*)|(\d+(?:\.\d+)?)|(#\d+)|(~>|=>|&&|\|\||[!<>]=|[-+*=<>!()[\]{},:.])|\S/gu;
const KINDS = ["name", "number", "process", "symbol"] as const;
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
    private readonly source: string,
  ) {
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
    throw new InputError(message, { file: this.source, line: 1, column });
  }
}
