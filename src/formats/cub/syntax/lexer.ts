// Splits .cub text into tokens, one at a time, so that a bad file is refused without being read to its end.
import type { Position } from "../../../model/errors.js";
import { Cursor, refuse } from "../../cursor.js";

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

const HINTS: Readonly<Record<string, string>> = {
  "&": 'write "&&" for "and"',
  "!": 'write "not" to negate, and "<>" for "differs from"',
  "/": 'there is no division, and a comment is written "(* ... *)"',
  "#": 'a process is written "#1", "#2" and so on',
};

function kindOf(text: string): Token["kind"] {
  const first = text[0];
  if (first >= "A" && first <= "Z") return "upper";
  if (first >= "a" && first <= "z") return KEYWORDS.has(text) ? "keyword" : "lower";
  if (first >= "0" && first <= "9") return "number";
  return first === "#" ? "process" : "symbol";
}

export class Lexer {
  private readonly tokenPattern = /[A-Za-z]\w*|\d+(?:\.\d*)?|#\d+|<=>|=>|:=|<>|<=|>=|&&|\|\||[-+*=<>()[\]{}|,;:._?]/y;
  private readonly blankPattern = /\s+/y;
  private readonly commentPattern = /\(\*|\*\)/g;
  private readonly cursor: Cursor;

  constructor(text: string, file: string) {
    this.cursor = new Cursor(text, file);
  }

  next(): Token {
    const { cursor } = this;
    for (cursor.take(this.blankPattern); cursor.sees("(*"); cursor.take(this.blankPattern)) this.skipComment();
    const at = cursor.position;
    if (cursor.isAtEnd) return cursor.token("end", "", at);
    if (cursor.sees("*)")) refuse('this "*)" closes no comment', at);
    const [text] = cursor.take(this.tokenPattern) ?? cursor.refuseCharacter(HINTS);
    return cursor.token(kindOf(text), text, at);
  }

  private skipComment(): void {
    const opening = this.cursor.position;
    let depth = 0;
    do {
      const mark = this.cursor.take(this.commentPattern)?.[0];
      if (!mark) refuse('this comment is never closed; comments nest, so each "(*" needs its own "*)"', opening);
      depth += mark === "(*" ? 1 : -1;
    } while (depth > 0);
  }
}
