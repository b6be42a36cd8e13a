// JSON that remembers where each value stands, so that an error can name the entry and its line.
import { createScanner, parseTree, printParseErrorCode, type Node, type ParseError } from "jsonc-parser";
import { InputError, suggestion, type Position } from "../model/errors.js";

const DEEPEST = 50;
const MOST_TOKENS = 2_000_000;

interface Source {
  readonly file: string;
  readonly text: string;
  /** What to call the whole, as in "the map". */
  readonly title: string;
  readonly lineStarts: readonly number[];
}

function positionOf({ file, lineStarts }: Source, offset: number): Position {
  let [low, high] = [0, lineStarts.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (lineStarts[middle] <= offset) low = middle;
    else high = middle;
  }
  return { file, line: low + 1, column: offset - lineStarts[low] + 1 };
}

export class Entry {
  constructor(
    private readonly source: Source,
    private readonly node: Node,
    private readonly path: string,
  ) {}

  get type(): Node["type"] {
    return this.node.type;
  }

  /** Of a string, number or boolean. */
  get value(): unknown {
    return this.node.value;
  }

  get key(): string {
    return this.node.parent!.children![0].value;
  }

  get keyAsValue(): Entry {
    return new Entry(this.source, this.node.parent!.children![0], this.path);
  }

  get position(): Position {
    return positionOf(this.source, this.node.offset);
  }

  /** Reports an error at a column of this string. */
  get asOrigin(): (message: string, column: number) => never {
    return (message, column) => this.fail(message, this.node.offset + Math.min(column, this.node.length - 1));
  }

  /** Another value in this place, so that an error in what was made from an entry still points at it. */
  holding(value: unknown): Entry {
    const place = (node: Node): Node => {
      node.children?.forEach(place);
      return Object.assign(node, { offset: this.node.offset, length: this.node.length });
    };
    const node = Object.assign(place(parseTree(JSON.stringify(value))!), { parent: this.node.parent });
    return new Entry(this.source, node, this.path);
  }

  fail(message: string, offset = this.node.offset): never {
    throw new InputError(`${this.path || this.source.title}: ${message}`, positionOf(this.source, offset));
  }

  failAtKey(message: string): never {
    return this.fail(message, this.node.parent!.offset);
  }

  /** The values of an object, in their order. */
  members(): Entry[] {
    if (this.type !== "object") this.fail("expected an object");
    const seen = new Set<string>();
    return this.node.children!.map(({ children }) => {
      const [{ value: key }, value] = children!;
      const step = /^[A-Za-z_]\w*$/.test(key) ? key : JSON.stringify(key);
      const member = new Entry(this.source, value, this.path ? `${this.path}.${step}` : step);
      if (seen.has(key)) member.failAtKey("given twice");
      seen.add(key);
      return member;
    });
  }

  optionalField(name: string): Entry | undefined {
    return this.members().find(({ key }) => key === name);
  }

  field(name: string): Entry {
    return this.optionalField(name) ?? this.fail(`"${name}" is missing`);
  }

  /** All the fields of an object that may have no others. */
  fields<Required extends string, Optional extends string>(
    required: readonly Required[],
    optional: readonly Optional[],
  ): Record<Required, Entry> & Partial<Record<Optional, Entry>> {
    const known: readonly string[] = [...required, ...optional];
    const members = this.members();
    for (const member of members) {
      if (known.includes(member.key)) continue;
      member.failAtKey(`unknown field${suggestion(member.key, known) || `; the fields are ${known.join(", ")}`}`);
    }
    for (const name of required) this.field(name);
    return Object.fromEntries(members.map((member) => [member.key, member])) as Record<Required | Optional, Entry>;
  }

  /** The items of a list, or else this one value. */
  items(): Entry[] {
    if (this.type !== "array") return [this];
    return this.node.children!.map((item, i) => new Entry(this.source, item, `${this.path}[${i}]`));
  }

  string(): string {
    return this.type === "string" ? this.node.value : this.fail("expected a string");
  }

  boolean(): boolean {
    return this.type === "boolean" ? this.node.value : this.fail("expected true or false");
  }

  integer(low: number, high: number): number {
    const { value } = this.node;
    const fits = Number.isInteger(value) && low <= value && value <= high;
    return fits ? value : this.fail(`expected a whole number from ${low} to ${high}`);
  }

  /** Refuses any version number but this one. `things` is what has it, as in "maps". */
  version(known: number, things: string): void {
    if (this.type !== "number") this.fail(`expected the number ${known}, with no quotes`);
    if (this.value !== known) this.fail(`this brab reads ${things} of version ${known}`);
  }

  oneOf<T extends string>(choices: readonly T[]): T {
    const choice = choices.find((one) => one === this.value);
    return choice ?? this.fail(`expected ${choices.map((one) => `"${one}"`).join(" or ")}`);
  }
}

/** The parser recurses, and its tree takes far more memory than the text. */
function checkSize(source: Source): void {
  const scanner = createScanner(source.text, true);
  for (let depth = 0, tokens = 1; scanner.getPosition() < source.text.length;) {
    scanner.scan();
    if (tokens++ > MOST_TOKENS)
      throw new InputError(`over ${MOST_TOKENS} values and separators`, positionOf(source, scanner.getTokenOffset()));
    const first = source.text[scanner.getTokenOffset()];
    if (first === "]" || first === "}") depth = Math.max(0, depth - 1);
    else if ((first === "[" || first === "{") && ++depth > DEEPEST)
      throw new InputError(`nested more than ${DEEPEST} deep`, positionOf(source, scanner.getTokenOffset()));
  }
}

export function parseJson(text: string, file: string, title: string): Entry {
  const lineStarts = [0, ...Array.from(text.matchAll(/\n/g), ({ index }) => index + 1)];
  const source = { file, title, lineStarts, text: text.replace(/[\p{Zs}\t\ufeff]/gu, " ") };
  checkSize(source);
  // Left to go on after an error, the parser can take very long.
  const stopAtFirst = Object.assign([] as ParseError[], {
    push({ error, offset }: ParseError): never {
      const cause = printParseErrorCode(error).replace(/\B[A-Z]/g, " $&");
      throw new InputError(`this is not JSON: ${cause.toLowerCase()}`, positionOf(source, offset));
    },
  });
  return new Entry(source, parseTree(source.text, stopAtFirst, { allowTrailingComma: true })!, "");
}

/** A caller's own object. Its places are those in its JSON, indented. */
export function entryOf(value: unknown, title: string): Entry {
  let text: string | undefined;
  try {
    text = JSON.stringify(value, null, 2);
  } catch (error) {
    throw new InputError(`${title} must be plain data: ${(error as Error).message.split("\n")[0]}`);
  }
  const escaped = (text ?? "null").replace(
    /[^ \P{Zs}]|\ufeff/gu,
    (space) => `\\u${space.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  return parseJson(escaped, `<${title}>`, title);
}
