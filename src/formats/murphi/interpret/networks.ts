// Where a file keeps its messages: in multisets of records, and in arrays of records that serve as queues.
import type { WrittenMessage, WrittenNetwork } from "../../../model/written.js";
import { entriesOf } from "./multisets.js";
import type { Parties } from "./parties.js";
import type { Speller } from "./spelling.js";
import { isSimple, valuesOf, type Location, type Stored, type Type } from "./types.js";

/** A global variable, or a part of one. */
interface Part {
  readonly name: string;
  /** Its name with `[]` for each index. */
  readonly path: string;
  readonly indices: readonly Stored[];
  readonly type: Type;
  readonly offset: number;
}

export class Networks {
  /** For each party, the outermost parts of the state that it is the index of. */
  readonly owned = new Map<string, string[]>();
  private readonly containers: Part[] = [];
  private readonly lengths: Part[] = [];

  /** `queues` has the path of each queue's length, by that of its array. */
  constructor(
    variables: ReadonlyMap<string, Location>,
    private readonly queues: ReadonlyMap<string, string>,
    private readonly speller: Speller,
    private readonly parties: Parties,
  ) {
    for (const party of parties.all) this.owned.set(party, []);
    for (const [name, { type, offset }] of variables) this.visit({ name, path: name, indices: [], type, offset });
  }

  in(memory: Stored[]): WrittenNetwork[] {
    return this.containers.map((container) => {
      const { name, path, indices, type, offset } = container;
      const length = this.lengths.find(
        (one) => one.path === this.queues.get(path) && `${one.indices}` === `${indices}`,
      );
      const elements =
        type.kind === "multiset"
          ? entriesOf({ type, memory, offset }).flatMap(({ isUsed, element }) => (isUsed ? [element] : []))
          : this.partsOf(container)
              .map((part) => ({ ...part, memory }))
              .filter((element, i) => (length ? i < Number(memory[length.offset]) : this.leaves(element).length > 0));
      return {
        name,
        family: path,
        parties: indices.flatMap((index) => this.parties.nameOf(index) ?? []),
        isOrdered: type.kind === "array",
        length: length?.name,
        messages: elements.map((element) => this.messageAt(element)),
      };
    });
  }

  private visit(part: Part): void {
    const { type, path, indices } = part;
    const owners = indices.map((index) => this.parties.nameOf(index));
    const owner = owners.at(-1);
    if (owner && path.endsWith("[]") && !owners.slice(0, -1).some(Boolean)) this.owned.get(owner)!.push(part.name);
    const isContainer = type.kind === "multiset" || (type.kind === "array" && this.queues.has(path));
    if (isContainer && type.element.kind === "record") this.containers.push(part);
    else if (type.kind === "range" && [...this.queues.values()].includes(path)) this.lengths.push(part);
    else for (const inner of this.partsOf(part)) this.visit(inner);
  }

  private partsOf({ name, path, indices, type, offset }: Part): Part[] {
    if (type.kind === "record")
      return [...type.fields].map(([key, field]) => ({
        name: `${name}.${key}`,
        path: `${path}.${key}`,
        indices,
        type: field.type,
        offset: offset + field.offset,
      }));
    if (type.kind !== "array") return [];
    return valuesOf(type.index).map((value, i) => ({
      name: `${name}[${this.speller.value(value)}]`,
      path: `${path}[]`,
      indices: [...indices, value],
      type: type.element,
      offset: offset + i * type.element.width,
    }));
  }

  /** The fields that are defined. */
  private leaves({ type, memory, offset }: Location): Part[] {
    const within = (part: Part): Part[] =>
      isSimple(part.type) || part.type.kind === "multiset" ? [part] : this.partsOf(part).flatMap(within);
    return within({ name: "", path: "", indices: [], type, offset })
      .filter((leaf) => memory[leaf.offset] !== undefined)
      .map((leaf) => ({ ...leaf, name: leaf.name.slice(1) }));
  }

  /** Its kind is the value of its largest enumeration. */
  private messageAt(element: Location): WrittenMessage {
    const { memory, offset } = element;
    const leaves = this.leaves(element);
    const breadth = ({ type }: Part): number =>
      type.kind === "listed" && !type.isScalarsetOrUnion && typeof type.values[0] === "string" ? type.values.length : 0;
    const tag = leaves.filter(breadth).sort((a, b) => breadth(b) - breadth(a))[0] as Part | undefined;
    const fields = leaves.filter((leaf) => leaf !== tag);
    return {
      place: offset,
      kind: tag ? String(memory[tag.offset]) : "message",
      fields: Object.fromEntries(fields.map((leaf) => [leaf.name, this.speller.whole({ ...leaf, memory })])),
      partyFields: fields.flatMap((leaf) => (this.parties.nameOf(memory[leaf.offset]) ? [leaf.name] : [])),
    };
  }
}
