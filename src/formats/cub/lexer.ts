// Splits .cub text into tokens, one at a time, so that a bad file is refused without being read to its end.
import { InputError, type Position } from "../../model/errors.js";

/** A token is its own position. */
export interface Token extends Position {
  readonly kind: "upper" | "lower" | "keyword" | "number" | "process" | "symbol" | "end";
  readonly text: string;
}

export const KEYWORDS: ReadonlySet<string> = new Set([
  ...["number_procs", "type", "var", "const", "array", "predicate", "init", "unsafe", "invariant", "transition"],
  ...["requires", "let", "in", "case", "if", "then", "else", "not", "true", "false"],
  ...["forall", "exists", "forall_other", "exists_other"],
]);

export const LONGEST_TOKEN = 500;

const HINTS: Readonly<Record<string, string>> = {
  "&": 'write "&&" for "and"',
  "!": 'write "not" to negate, and "<>" for "differs from"',
  "/": 'there is no division, and a comment is written "(* ... *)"',
  "#": 'a process is written "#1", "#2" and so on',
};

export function positionOf({ file, line, column }: Position): Position {
  return { file, line, column };
}

export function refuse(message: string, at: Position): never {
  throw new InputError(message, positionOf(at));
}

function kindOf(text: string): Token["kind"] {
  const first = text[0];
  if (first >= "A" && first <= "Z") return "upper";
  if (first >= "a" && first <= "z") return KEYWORDS.has(text) ? "keyword" : "lower";
  if (first >= "0" && first <= "9") return "number";
  return first === "#" ? "process" : "symbol";
}

export class Lexer {
  private readonly tokenPattern = /[A-Za-z]\w*|\d+(?:\.\d*)?|#\d+|<=>|=>|:=|<>|<=|>=|&&|\|\||[-+*=<>()[\]{}|,;:._?]/y;
  private readonly commentPattern = /\(\*|\*\)|\n/g;
  private offset = 0;
  private line = 1;
  private lineStart = 0;

  constructor(
    private readonly text: string,
    private readonly file: string,
  ) {}

  next(): Token {
    this.skipBlanks();
    if (this.offset >= this.text.length) return this.token("end", "");
    this.tokenPattern.lastIndex = this.offset;
    if (!this.tokenPattern.test(this.text)) this.refuseCharacter();
    const text = this.text.slice(this.offset, this.tokenPattern.lastIndex);
    const token = this.token(kindOf(text), text);
    if (text.length > LONGEST_TOKEN) refuse(`this name or number is over ${LONGEST_TOKEN} characters long`, token);
    this.offset += text.length;
    if (text === "*" && this.text[this.offset] === ")") refuse('this "*)" closes no comment', token);
    return token;
  }

  private token(kind: Token["kind"], text: string): Token {
    return { kind, text, file: this.file, line: this.line, column: this.offset - this.lineStart + 1 };
  }

  private startLine(): void {
    this.line++;
    this.lineStart = this.offset;
  }

  private skipBlanks(): void {
    while (this.offset < this.text.length) {
      const character = this.text[this.offset];
      if (character === "(" && this.text[this.offset + 1] === "*") this.skipComment();
      else if (character > " " && character <= "~") return;
      else if (character === " " || /\s/.test(character)) this.offset++;
      else return;
      if (character === "\n") this.startLine();
    }
  }

  private skipComment(): void {
    const opening = this.token("symbol", "(*");
    this.commentPattern.lastIndex = this.offset;
    let depth = 0;
    do {
      const mark = this.commentPattern.exec(this.text)?.[0];
      if (!mark) refuse('this comment is never closed; comments nest, so each "(*" needs its own "*)"', opening);
      this.offset = this.commentPattern.lastIndex;
      if (mark === "\n") this.startLine();
      else depth += mark === "(*" ? 1 : -1;
    } while (depth > 0);
  }

  private refuseCharacter(): never {
    const code = this.text.codePointAt(this.offset)!;
    const character = String.fromCodePoint(code);
    const shown = /\p{C}/u.test(character) ? `U+${code.toString(16).toUpperCase().padStart(4, "0")}` : `"${character}"`;
    const hint = character in HINTS ? `; ${HINTS[character]}` : "";
    refuse(`unexpected character ${shown}${hint}`, this.token("symbol", character));
  }
}
