// Guesses the slots of each multiset from the states of small instances. The translation then has to prove the guess.
import { interval, memo, subsets } from "../../../model/combinatorics.js";
import type { FieldRole, SlotKind, Slots } from "../../../model/slots.js";
import { MOST_INDICES } from "../../../model/typecheck.js";
import type { FlatState } from "../../../model/written.js";
import { unsupported } from "../../cursor.js";
import { Layout } from "../compile/layout.js";
import type { Globals } from "../read/parameters.js";
import { isSimple, membersOf, valueNames, type Multiset, type Type } from "../read/types.js";
import { fieldsOf, type NodeShapes } from "./shapes.js";

type Stored = FlatState[number];

/** What has been seen of the elements of one kind, in one multiset. */
interface Kind {
  readonly first: readonly Stored[];
  /** For each field, whether it always had its first value. */
  readonly isFixed: boolean[];
  /** For each field, the indices of the multiset and then the fields that it always equalled, as bits. */
  readonly equals: number[];
  /** For each pair of elements that were there at once, the fields in which they differed, as bits. */
  readonly differences: Set<number>;
}

interface Seen {
  readonly type: Multiset;
  readonly depth: number;
  readonly kinds: Map<string, Kind>;
}

const MOST_FIELDS = 28;

export class SlotLearner {
  private readonly seen = new Map<string, Seen>();

  constructor(private readonly shapes: NodeShapes) {}

  /** Gives the function that takes in a state of the instance with these declarations. */
  observerOf({ variables }: Globals): (state: FlatState) => void {
    const layout = new Layout();
    const observers: ((state: FlatState) => void)[] = [];
    const walk = (name: string, type: Type, offset: number, ids: readonly number[]): void => {
      if (type.kind === "multiset") observers.push(this.multisetObserver(name, type, offset, ids));
      else if (type.kind === "record") {
        for (const [field, part] of type.fields) {
          walk(`${name}.${field}`, part, offset, ids);
          offset += layout.width(part);
        }
      } else if (type.kind === "array" && !isSimple(type.element)) {
        for (const member of membersOf(type.index)) {
          const isNode = member.name === this.shapes.nodes.name;
          valueNames(member).forEach((value, i) => {
            walk(`${name}[${isNode ? "" : value}]`, type.element, offset, isNode ? [...ids, i + 1] : ids);
            offset += layout.width(type.element);
          });
        }
      }
    };
    let offset = 0;
    for (const { name, type } of variables) {
      walk(name.text, type, offset, []);
      offset += layout.width(type);
    }
    return (state) => observers.forEach((observe) => observe(state));
  }

  private multisetObserver(
    name: string,
    type: Multiset,
    offset: number,
    ids: readonly number[],
  ): (state: FlatState) => void {
    const { shapes } = this;
    const fields = fieldsOf(type.element);
    if (!fields || fields.length > MOST_FIELDS)
      unsupported("a multiset of arrays, of multisets or of so many fields is not translated", type.at);
    const { kinds } = memo(this.seen, name, () => ({ type, depth: ids.length, kinds: new Map() }));
    // An enumeration tells the kind, and so does whether a field holds a node.
    const tells = fields.map(
      ({ type: own }) =>
        fields.length === 1 || own.kind === "enum" || own.kind === "union" || own.name === shapes.nodes.name,
    );
    const stride = fields.length + 1;
    return (state) => {
      const present = new Map<Kind, Stored[][]>();
      for (let entry = offset; entry < offset + type.capacity * stride && state[entry]; entry += stride) {
        const values = state.slice(entry + 1, entry + stride);
        const nodes = values.map((value) => shapes.idOf(value));
        const signature = String(values.map((value, i) => (nodes[i] ? "#" : tells[i] ? value : "")));
        const kind = memo(kinds, signature, () => ({
          first: values,
          isFixed: values.map((_, i) => !nodes[i]),
          equals: values.map(() => -1),
          differences: new Set(),
        }));
        values.forEach((value, i) => {
          kind.isFixed[i] &&= value === kind.first[i];
          kind.equals[i] &= bitsOf([...ids, ...nodes].map((id) => id !== undefined && id === nodes[i]));
        });
        const others = memo(present, kind, () => []);
        for (const other of others) kind.differences.add(bitsOf(values.map((value, i) => value !== other[i])));
        others.push(values);
      }
    };
  }

  /** With `prefersKeys`, a slot has as many keys as there is room for, which guesses less and makes more slots. */
  slots(prefersKeys: boolean): Slots {
    return new Map(
      [...this.seen].map(([name, seen]) => {
        const kinds = [...seen.kinds].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, kind]) => kind);
        return [
          name,
          kinds.map((kind) => this.slotOf(`${name}.${this.labelOf(kind, kinds, seen.type)}`, seen, kind, prefersKeys)),
        ];
      }),
    );
  }

  /** The values of its enumerations, and whatever else sets it apart from the other kinds with those. */
  private labelOf(kind: Kind, kinds: readonly Kind[], { element }: Multiset): string {
    const fields = fieldsOf(element)!;
    const spelt = ({ first }: Kind, i: number): string =>
      this.shapes.idOf(first[i]) ? "node" : String(first[i]).replace("#", "_");
    if (fields.length === 1) return this.shapes.idOf(kind.first[0]) ? "has" : `has_${spelt(kind, 0)}`;
    const stem = (one: Kind): string =>
      fields.flatMap(({ type }, i) => (type.kind === "enum" ? [spelt(one, i)] : [])).join("_") || "element";
    const alike = kinds.filter((other) => stem(other) === stem(kind));
    const apart = fields.flatMap(({ type, names }, i) =>
      (type.kind === "union" || type.name === this.shapes.nodes.name) &&
      alike.some((other) => spelt(other, i) !== spelt(kind, i))
        ? [`_${names.at(-1)}_${spelt(kind, i)}`]
        : [],
    );
    return stem(kind) + apart.join("");
  }

  private slotOf(
    stem: string,
    { type, depth }: Seen,
    { first, isFixed, equals, differences }: Kind,
    prefersKeys: boolean,
  ): SlotKind {
    const fields = fieldsOf(type.element)!;
    const nodes = [...fields.keys()].filter((i) => this.shapes.idOf(first[i]));
    const lowestBit = (bits: number): number => 31 - Math.clz32(bits & -bits);
    const own = nodes.filter((i) => lowestBit(equals[i]) === depth + i);
    const room = Math.min(own.length, MOST_INDICES - depth);
    // A slot that belongs to no node is cheap to key by one, and then holds no pointer.
    const fewest = prefersKeys ? room : Math.min(room, depth === 0 ? 1 : 0);
    const tellsApart = (some: readonly number[]): boolean =>
      [...differences].every((bits) => some.some((i) => (bits >> i) & 1));
    const keys = interval(fewest, room)
      .flatMap((count) => subsets(own, count))
      .find(tellsApart);
    if (!keys) unsupported(`${stem} can be there twice for the same nodes, so no slot can hold it`, type.at);
    const roleOf = (i: number): FieldRole => {
      // A count that was always the same at small sizes need not stay so, unless it is 0.
      const mayGrow =
        fields[i].type.kind === "range" && fields[i].type.limit === this.shapes.constant && Boolean(first[i]);
      if (isFixed[i] && !mayGrow) return { role: "fixed", value: first[i] };
      if (!nodes.includes(i)) return { role: "held", isNode: false };
      const position = [...interval(0, depth - 1), ...keys.map((key) => depth + key)].findIndex(
        (bit) => (equals[i] >> bit) & 1,
      );
      return position >= 0 ? { role: "index", position } : { role: "held", isNode: true };
    };
    return {
      name: stem + "[]".repeat(keys.length),
      keys: keys.map((i) => fields[i].path),
      fields: new Map(fields.map(({ path }, i) => [path, roleOf(i)])),
    };
  }
}

function bitsOf(flags: readonly boolean[]): number {
  return flags.reduce((bits, flag, i) => bits | (Number(flag) << i), 0);
}
