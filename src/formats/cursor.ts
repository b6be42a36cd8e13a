// What the lexers of .cub and Murphi share: a place in a text that knows its line and column.
import { InputError, Unsupported, type Position } from "../model/errors.js";
import { MemoryWatch } from "./budget.js";

export const LONGEST_TOKEN = 500;

/** Just the position of a token or a node. */
export function positionOf({ file, line, column }: Position): Position {
  return { file, line, column };
}

export function refuse(message: string, at: Position): never {
  throw new InputError(message, positionOf(at));
}

export function unsupported(message: string, at: Position): never {
  throw new Unsupported(message, positionOf(at));
}

export class Cursor {
  private readonly memory = new MemoryWatch();
  private offset = 0;
  private line = 1;
  private lineStart = 0;

  constructor(
    private readonly text: string,
    private readonly file: string,
  ) {}

  get isAtEnd(): boolean {
    return this.offset >= this.text.length;
  }

  get position(): Position {
    return { file: this.file, line: this.line, column: this.offset - this.lineStart + 1 };
  }

  sees(text: string): boolean {
    return this.text.startsWith(text, this.offset);
  }

  /** Moves past the next match: right here for a sticky pattern, anywhere ahead for a global one. */
  take(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.offset;
    const match = pattern.exec(this.text);
    if (!match) return undefined;
    while (this.offset < pattern.lastIndex) {
      if (this.text[this.offset++] !== "\n") continue;
      this.line++;
      this.lineStart = this.offset;
    }
    return match;
  }

  /** Makes a token of a name, number or symbol that was taken at `at`. */
  token<Kind>(kind: Kind, text: string, at: Position): Position & { kind: Kind; text: string } {
    if (text.length > LONGEST_TOKEN) refuse(`this name or number is over ${LONGEST_TOKEN} characters long`, at);
    this.memory.check(at);
    return { kind, text, file: at.file, line: at.line, column: at.column };
  }

  refuseCharacter(hints: Readonly<Record<string, string>> = {}): never {
    const code = this.text.codePointAt(this.offset)!;
    const character = String.fromCodePoint(code);
    const shown = /\p{C}/u.test(character) ? `U+${code.toString(16).toUpperCase().padStart(4, "0")}` : `"${character}"`;
    refuse(`unexpected character ${shown}${character in hints ? `; ${hints[character]}` : ""}`, this.position);
  }
}
