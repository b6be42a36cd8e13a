// States and values as a trace shows them.
import { entriesOf } from "./multisets.js";
import type { Parties } from "./parties.js";
import { isSimple, valuesOf, type Location, type Stored } from "./types.js";

export class Speller {
  /** A member of one of the `nodeTypes` is its id, and one of another scalarset is a data value. */
  constructor(
    private readonly nodeTypes: readonly string[],
    private readonly parties: Parties,
  ) {}

  /** The id of a node, and its type. */
  node(value: Stored): { sort: string; id: number } | undefined {
    const [sort, id] = String(value).split("#");
    return id && this.nodeTypes.includes(sort) ? { sort, id: Number(id) } : undefined;
  }

  value(value: Stored): string {
    if (value === undefined) return "undefined";
    return this.parties.nameOf(value) ?? String(this.node(value)?.id ?? value).replace(/.*#/, "d");
  }

  /** Each simple variable is a cell, and so is each multiset. */
  cells(name: string, location: Location): [cell: string, value: string][] {
    const parts = this.parts(location);
    return parts
      ? parts.flatMap(([selector, part]) => this.cells(name + selector, part))
      : [[name, this.whole(location)]];
  }

  /** In one piece, without what is undefined. */
  whole(location: Location): string {
    const { type, memory, offset } = location;
    if (isSimple(type)) return this.value(memory[offset]);
    if (type.kind === "multiset")
      return `{${entriesOf(location)
        .flatMap(({ isUsed, element }) => (isUsed ? this.whole(element) : []))
        .join(", ")}}`;
    const cells = this.cells("", location).filter(([, value]) => value !== "undefined");
    return `(${cells.map(([cell, value]) => `${cell.replace(/^\./, "")}: ${value}`).join(", ")})`;
  }

  private parts({ type, memory, offset }: Location): [selector: string, part: Location][] | undefined {
    if (type.kind === "record")
      return [...type.fields].map(([name, field]) => [
        `.${name}`,
        { type: field.type, memory, offset: offset + field.offset },
      ]);
    if (type.kind !== "array") return undefined;
    const { index, element } = type;
    return valuesOf(index).map((value, i) => [
      `[${this.value(value)}]`,
      { type: element, memory, offset: offset + i * element.width },
    ]);
  }
}
