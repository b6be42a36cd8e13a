// Splits Murphi text into tokens, one at a time, so that a bad file is refused without being read to its end.
import { InputError, type Position } from "../../model/errors.js";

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

const LONGEST_TOKEN = 500;

export function positionOf({ file, line, column }: Position): Position {
  return { file, line, column };
}

export function refuse(message: string, at: Position): never {
  throw new InputError(message, positionOf(at));
}

export class Lexer {
  private readonly tokenPattern =
    /([A-Za-z_]\w*)|(0x[\da-fA-F]+|\d+)|"((?:[^"\\\n]|\\.){0,2000})"|==>|:=|\.\.|->|<=|>=|!=|==|&&|\|\||[-+*/%=<>()[\]{}|&!,;:.?]/y;
  private readonly blankPattern = /[^\S\n]+|--[^\n]*/y;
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
    const token = this.classify(this.tokenPattern.exec(this.text) ?? this.refuseCharacter());
    if (token.kind !== "string" && token.text.length > LONGEST_TOKEN) {
      refuse(`this name or number is over ${LONGEST_TOKEN} characters long`, token);
    }
    this.offset = this.tokenPattern.lastIndex;
    return token;
  }

  private classify([text, word, digits, quoted]: RegExpExecArray): Token {
    if (quoted !== undefined) return this.token("string", quoted);
    if (!word) return this.token(digits ? "number" : "symbol", text);
    const lower = word.toLowerCase();
    return KEYWORDS.has(lower) ? this.token("keyword", lower) : this.token("name", word);
  }

  private token(kind: Token["kind"], text: string): Token {
    return { kind, text, file: this.file, line: this.line, column: this.offset - this.lineStart + 1 };
  }

  private skipTo(end: number): void {
    while (this.offset < end) {
      if (this.text[this.offset++] !== "\n") continue;
      this.line++;
      this.lineStart = this.offset;
    }
  }

  private skipBlanks(): void {
    for (;;) {
      this.blankPattern.lastIndex = this.offset;
      if (this.text[this.offset] === "\n") this.skipTo(this.offset + 1);
      else if (this.blankPattern.test(this.text)) this.offset = this.blankPattern.lastIndex;
      else if (this.text.startsWith("/*", this.offset)) {
        const end = this.text.indexOf("*/", this.offset + 2);
        if (end < 0) refuse("this comment is never closed", this.token("symbol", "/*"));
        this.skipTo(end + 2);
      } else return;
    }
  }

  private refuseCharacter(): never {
    const code = this.text.codePointAt(this.offset)!;
    const character = String.fromCodePoint(code);
    const at = this.token("symbol", character);
    if (character === '"') refuse("this string is too long, or is not closed on its line", at);
    const shown = /\p{C}/u.test(character) ? `U+${code.toString(16).toUpperCase().padStart(4, "0")}` : `"${character}"`;
    refuse(`unexpected character ${shown}`, at);
  }
}
