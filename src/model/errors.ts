/** A place in a user's file. Lines and columns count from 1. */
export interface Position {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** A place, or a whole file where no line is to blame. */
export type Place = Position | { readonly file: string };

/** Something is wrong with what the user gave us. Any other exception is a fault in brab. */
export class InputError extends Error {
  override readonly name = "InputError";

  constructor(
    message: string,
    readonly at?: Place,
  ) {
    super(message);
  }
}

/** The file is good, but this reading of it cannot express something. Another may. */
export class Unsupported extends InputError {}

export function formatPlace(at: Place): string {
  return "line" in at ? `${at.file}:${at.line}:${at.column}` : at.file;
}

/** The tail of a message about an unknown name: `; did you mean "X"?`, or nothing if no known name is close. */
export function suggestion(wrong: string, known: Iterable<string>): string {
  let best: string | undefined;
  let bound = Math.max(1, Math.floor(wrong.length / 3)) + 1;
  for (const name of known) {
    if (Math.abs(name.length - wrong.length) >= bound) continue;
    const distance = editDistance(wrong.toLowerCase(), name.toLowerCase());
    if (distance < bound) [best, bound] = [name, distance];
  }
  return best === undefined ? "" : `; did you mean "${best}"?`;
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) next.push(Math.min(row[j] + Number(a[i] !== b[j]), row[j + 1] + 1, next[j] + 1));
    row = next;
  }
  return row[b.length];
}

export function isSamePosition(a: Position, b: Position): boolean {
  return a.line === b.line && a.column === b.column;
}
