// Splits Murphi text into tokens, one at a time, so that a bad file is refused without being read to its end.
import type { Position } from "../../../model/errors.js";
import { Cursor, refuse } from "../../cursor.js";

/** A token is its own position. A keyword's text is in lower case, and a string's has no quotes. */
export interface Token extends Position {
  readonly kind: "name" | "keyword" | "number" | "string" | "symbol" | "end";
  readonly text: string;
}

const KEYWORDS: ReadonlySet<string> = new Set(
  `alias array assert begin boolean by case clear const do else elsif end endalias endexists endfor endforall
  endfunction endif endprocedure endrecord endrule endruleset endstartstate endswitch endwhile enum error exists false
  for forall function if invariant isundefined ismember liveness of procedure put record return rule ruleset scalarset
  startstate switch then to true type undefine union var while`.split(/\s+/),
);

export class Lexer {
  private readonly tokenPattern =
    /([A-Za-z_]\w*)|(0x[\da-fA-F]+|\d+)|"((?:[^"\\\n]|\\.){0,2000})"|==>|:=|\.\.|->|<=|>=|!=|==|&&|\|\||[-+*/%=<>()[\]{}|&!,;:.?]/y;
  private readonly blankPattern = /\s+|--[^\n]*|\/\*[^]*?\*\//y;
  private readonly cursor: Cursor;

  constructor(text: string, file: string) {
    this.cursor = new Cursor(text, file);
  }

  next(): Token {
    const { cursor } = this;
    while (cursor.take(this.blankPattern));
    const at = cursor.position;
    if (cursor.isAtEnd) return cursor.token("end", "", at);
    if (cursor.sees("/*")) refuse("this comment is never closed", at);
    const [text, word, digits, quoted] = cursor.take(this.tokenPattern) ?? this.refuseCharacter();
    if (quoted !== undefined) return { kind: "string", text: quoted, ...at };
    if (!word) return cursor.token(digits ? "number" : "symbol", text, at);
    const lower = word.toLowerCase();
    return KEYWORDS.has(lower) ? cursor.token("keyword", lower, at) : cursor.token("name", word, at);
  }

  private refuseCharacter(): never {
    if (this.cursor.sees('"')) refuse("this string is too long, or is not closed on its line", this.cursor.position);
    return this.cursor.refuseCharacter();
  }
}
