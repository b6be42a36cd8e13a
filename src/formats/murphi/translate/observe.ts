// Notes what the multisets and queues of a file hold in the states of small instances.
import { memo } from "../../../model/combinatorics.js";
import type { Position } from "../../../model/errors.js";
import { withoutIndices } from "../../../model/slots.js";
import type { CompiledInstance, FlatState } from "../../../model/written.js";
import { unsupported } from "../../cursor.js";
import { Layout } from "../compile/layout.js";
import type { Globals } from "../read/parameters.js";
import { membersOf, sizeOf, valueNames, type Interval, type Type } from "../read/types.js";
import type { QueueUses } from "../syntax/queues.js";
import { fieldsOf, type Field, type NodeShapes } from "./shapes.js";

type Stored = FlatState[number];

/** What has been seen of the elements of one kind, in one container. */
export interface Kind {
  readonly first: readonly Stored[];
  /** For each field, whether it always had its first value. */
  readonly isFixed: boolean[];
  /** For each field, the indices of the container and then the fields that it always equalled, as bits. */
  readonly equals: number[];
  /** For each pair of elements that were there at once, the fields in which they differed, as bits. */
  readonly differences: Set<number>;
  /** For each kind that was ahead of it in a queue, the nodes in the fields of the two, as far as they were seen. */
  readonly behind: Map<Kind, Map<string, readonly [earlier: Nodes, later: Nodes]>>;
}

type Nodes = readonly (number | undefined)[];

export interface Seen {
  readonly element: Type;
  readonly fields: readonly Field[];
  /** For each field, whether it is a number or a name that indexes arrays, as an address does. */
  readonly isAddress: readonly boolean[];
  /** How many of its indices are nodes. */
  readonly depth: number;
  /** For a queue, the name of its length. */
  readonly length?: string;
  readonly isDrained: boolean;
  readonly at: Position;
  readonly kinds: Map<string, Kind>;
}

/** One multiset or queue in the words of a state. */
interface Extent {
  readonly seen: Seen;
  readonly ids: readonly number[];
  /** Where its first element starts, and how far apart they are. */
  readonly start: number;
  readonly stride: number;
  count(state: Int32Array): number;
  /** The hashes of the contents that have been noted. */
  readonly known: Set<number>;
}

const MOST_FIELDS = 28;

export class Observations {
  /** By the name of each container. */
  readonly seen = new Map<string, Seen>();

  constructor(
    private readonly shapes: NodeShapes,
    private readonly uses: QueueUses,
  ) {}

  /** Gives the function that takes in a state of the instance with these declarations. */
  observerOf(globals: Globals, instance: CompiledInstance): (state: Int32Array) => void {
    const extents = this.extentsOf(globals);
    return (state) => {
      let decoded: FlatState | undefined;
      for (const extent of extents) {
        const { start, stride, known, seen } = extent;
        const count = extent.count(state);
        let hash = count;
        for (let i = 0; i < count; i++)
          for (let j = 0; j < seen.fields.length; j++)
            hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) + state[start + i * stride + j];
        if (count <= 0 || known.has(hash)) continue;
        known.add(hash);
        this.note(extent, count, (decoded ??= instance.decode(state)));
      }
    };
  }

  private extentsOf({ variables, scope }: Globals): Extent[] {
    const layout = new Layout();
    const extents: Extent[] = [];
    const lengthOffsets = new Map<string, number>();
    const walk = (name: string, type: Type, offset: number, ids: readonly number[]): void => {
      const length = type.kind === "array" && type.index.kind === "range" ? this.lengthOf(name) : undefined;
      if (type.kind === "multiset" || (type.kind === "array" && length)) {
        const at = type.kind === "multiset" ? type.at : (type.index as Interval).at;
        const seen = memo(this.seen, name, () =>
          this.blank(name, type.element, scope.indexTypes, ids.length, length, at),
        );
        const stride = seen.fields.length + Number(!length);
        const capacity = type.kind === "multiset" ? type.capacity : sizeOf(type.index);
        const count = (state: Int32Array): number => {
          if (length) return Math.min(capacity, state[lengthOffsets.get(`${length} ${ids}`)!]);
          let used = 0;
          while (used < capacity && state[offset + used * stride] === 1) used++;
          return used;
        };
        extents.push({ seen, ids, start: offset + Number(!length), stride, count, known: new Set() });
      } else if (type.kind === "record") {
        for (const [field, part] of type.fields) {
          walk(`${name}.${field}`, part, offset, ids);
          offset += layout.width(part);
        }
      } else if (type.kind === "array") {
        for (const member of membersOf(type.index)) {
          const isNode = member.name === this.shapes.nodes.name;
          valueNames(member).forEach((value, i) => {
            walk(`${name}[${isNode ? "" : value}]`, type.element, offset, isNode ? [...ids, i + 1] : ids);
            offset += layout.width(type.element);
          });
        }
      } else if (type.kind === "range") lengthOffsets.set(`${name} ${ids}`, offset);
    };
    let offset = 0;
    for (const { name, type } of variables) {
      walk(name.text, type, offset, []);
      offset += layout.width(type);
    }
    const uncounted = extents.find(({ seen, ids }) => seen.length && !lengthOffsets.has(`${seen.length} ${ids}`));
    if (uncounted) unsupported("a queue and its length with different indices are not translated", uncounted.seen.at);
    return extents;
  }

  /** The length of `fwd[Home]` is `count[Home]`. */
  private lengthOf(array: string): string | undefined {
    const indices = array.match(/\[[^\]]*\]/g) ?? [];
    return this.uses.lengths.get(withoutIndices(array))?.replaceAll("[]", () => indices.shift()!);
  }

  private blank(
    name: string,
    element: Type,
    indexTypes: ReadonlySet<Type>,
    depth: number,
    length: string | undefined,
    at: Position,
  ): Seen {
    const fields = fieldsOf(element);
    if (!fields || fields.length > MOST_FIELDS)
      unsupported("an element with an array, a multiset or so many fields is not translated", at);
    const isAddress = fields.map(
      ({ type }) =>
        (type.kind === "range" || type.kind === "scalarset") &&
        type.name !== this.shapes.nodes.name &&
        indexTypes.has(type),
    );
    return {
      element,
      fields,
      isAddress,
      depth,
      length,
      isDrained: this.uses.drained.has(withoutIndices(name)),
      at,
      kinds: new Map(),
    };
  }

  private note({ seen, ids, start, stride }: Extent, count: number, state: FlatState): void {
    const { fields, kinds, isAddress, length } = seen;
    // An enumeration tells the kind. So do an address, and whether a field holds a node.
    const tells = fields.map(
      ({ type }, i) =>
        ((fields.length === 1 || isAddress[i]) && !this.shapes.isCount(type)) ||
        type.kind === "enum" ||
        type.kind === "union" ||
        type.name === this.shapes.nodes.name,
    );
    const present: { kind: Kind; values: readonly Stored[]; nodes: Nodes }[] = [];
    for (let position = 0; position < count; position++) {
      const values = state.slice(start + position * stride, start + position * stride + fields.length);
      const nodes = values.map((value) => this.shapes.idOf(value));
      const signature = String(values.map((value, i) => (nodes[i] ? "#" : tells[i] ? value : "")));
      const kind = memo(kinds, signature, (): Kind => ({
        first: values,
        isFixed: values.map((_, i) => !nodes[i]),
        equals: values.map(() => -1),
        differences: new Set(),
        behind: new Map(),
      }));
      values.forEach((value, i) => {
        kind.isFixed[i] &&= value === kind.first[i];
        if (nodes[i]) kind.equals[i] &= bitsOf([...ids, ...nodes].map((id) => id === nodes[i]));
      });
      for (const other of present) {
        if (other.kind === kind) kind.differences.add(bitsOf(values.map((value, i) => value !== other.values[i])));
        if (length) memo(kind.behind, other.kind, () => new Map()).set(`${other.nodes} ${nodes}`, [other.nodes, nodes]);
      }
      present.push({ kind, values, nodes });
    }
  }
}

function bitsOf(flags: readonly boolean[]): number {
  return flags.reduce((bits, flag, i) => bits | (Number(flag) << i), 0);
}
