// Guesses the slots of each multiset and queue from what was seen in them. The translation then has to prove the guess.
import { interval, subsets } from "../../../model/combinatorics.js";
import type { Container, FieldRole, Order, SlotKind, Slots } from "../../../model/slots.js";
import { MOST_INDICES } from "../../../model/typecheck.js";
import type { Kind, Observations, Seen } from "./observe.js";
import type { NodeShapes } from "./shapes.js";

/** What the guesses that failed have taught. Kinds go by their names, without the brackets of their keys. */
export interface Precision {
  /** These have as many keys as there is room for. */
  readonly fullyKeyed: ReadonlySet<string>;
  readonly repeating: ReadonlySet<string>;
  /** A queue orders all its elements, and not only those of one address and one node. */
  readonly ordersAll: boolean;
}

export const COARSEST: Precision = { fullyKeyed: new Set(), repeating: new Set(), ordersAll: false };

export function stemOf({ name, keys }: SlotKind): string {
  return name.slice(0, name.length - "[]".length * keys.length);
}

export function slotsFor({ seen }: Observations, shapes: NodeShapes, precision: Precision): Slots {
  const all = [...seen.values()];
  return new Map(
    [...seen].map(([name, one]) => [name, new SlotChooser(name, one, all, shapes, precision).container()]),
  );
}

class SlotChooser {
  private readonly kinds: readonly Kind[];

  constructor(
    private readonly name: string,
    private readonly seen: Seen,
    private readonly all: readonly Seen[],
    private readonly shapes: NodeShapes,
    private readonly precision: Precision,
  ) {
    this.kinds = [...seen.kinds].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, kind]) => kind);
    if (seen.isDrained) this.kinds = this.kinds.toSorted((a, b) => a.behind.size - b.behind.size);
  }

  container(): Container {
    const { length, isDrained: isSorted } = this.seen;
    const kinds = this.kinds.map((kind) => this.slotOf(kind));
    return length ? { kinds, queue: { length, orders: isSorted ? [] : this.ordersOf(kinds), isSorted } } : { kinds };
  }

  /** The values of its enumerations, and whatever else sets it apart from the other kinds with those. */
  private labelOf(kind: Kind): string {
    const { fields, isAddress } = this.seen;
    const spelt = ({ first }: Kind, i: number): string =>
      this.shapes.idOf(first[i]) ? "node" : String(first[i]).replace(/[#-]/, "_");
    if (fields.length === 1) return this.shapes.idOf(kind.first[0]) ? "has" : `has_${spelt(kind, 0)}`;
    const stem = (one: Kind): string =>
      fields.flatMap(({ type }, i) => (type.kind === "enum" ? [spelt(one, i)] : [])).join("_") || "element";
    const alike = this.kinds.filter((other) => stem(other) === stem(kind));
    const apart = fields.flatMap(({ type, names }, i) =>
      (isAddress[i] || type.kind === "union" || type.name === this.shapes.nodes.name) &&
      alike.some((other) => spelt(other, i) !== spelt(kind, i))
        ? [`_${names.at(-1)}_${spelt(kind, i)}`]
        : [],
    );
    return stem(kind) + apart.join("");
  }

  /** Whether some node has an in-box of such elements, in which this field always names that node. */
  private isDestination(field: number): boolean {
    return this.all.some(
      ({ element, depth, kinds, isDrained }) =>
        !isDrained &&
        element === this.seen.element &&
        depth > 0 &&
        kinds.size > 0 &&
        [...kinds.values()].every(({ first, equals }) => this.shapes.idOf(first[field]) && equals[field] & 1),
    );
  }

  private slotOf(kind: Kind): SlotKind {
    const { first, isFixed, equals, differences } = kind;
    const { fields, depth } = this.seen;
    const stem = `${this.name}.${this.labelOf(kind)}`;
    // Order matters among the messages to one node, so that makes the best first key.
    const nodes = [...fields.keys()]
      .filter((i) => this.shapes.idOf(first[i]))
      .sort((a, b) => Number(this.isDestination(b)) - Number(this.isDestination(a)));
    const positionOf = (i: number, keys: readonly number[]): number =>
      [...interval(0, depth - 1), ...keys.map((key) => depth + key)].findIndex((bit) => (equals[i] >> bit) & 1);
    const own = nodes.filter((i, rank) => positionOf(i, nodes.slice(0, rank)) < 0);
    const room = Math.max(0, Math.min(own.length, MOST_INDICES - depth));
    // A slot that belongs to no node is cheap to key by one, and then holds no pointer.
    const fewest = this.precision.fullyKeyed.has(stem) ? room : Math.min(room, depth === 0 ? 1 : 0);
    const tellsApart = (some: readonly number[]): boolean =>
      !this.precision.repeating.has(stem) && [...differences].every((bits) => some.some((i) => (bits >> i) & 1));
    const telling = interval(fewest, room)
      .flatMap((count) => subsets(own, count))
      .find(tellsApart);
    const keys = telling ?? own.slice(0, room);
    const roleOf = (i: number): FieldRole => {
      // A count that was always the same at small sizes need not stay so, unless it is 0.
      const mayGrow = this.shapes.isCount(fields[i].type) && Boolean(first[i]);
      if (isFixed[i] && !mayGrow) return { role: "fixed", value: first[i] };
      if (!nodes.includes(i)) return { role: "held", isNode: false };
      const position = keys.includes(i) ? depth + keys.indexOf(i) : positionOf(i, keys);
      return position >= 0 ? { role: "index", position } : { role: "held", isNode: true };
    };
    return {
      name: stem + "[]".repeat(keys.length),
      keys: keys.map((i) => fields[i].path),
      fields: new Map(fields.map(({ path }, i) => [path, roleOf(i)])),
      repeats: !telling,
    };
  }

  /** Only for two slots that were seen in that order. */
  private ordersOf(slots: readonly SlotKind[]): Order[] {
    const { kinds, seen, precision } = this;
    const fieldAt = (path: string): number => seen.fields.findIndex((field) => field.path === path);
    return slots.flatMap((slot, later) =>
      slots.flatMap((other, earlier) => {
        const [a, b] = [kinds[earlier], kinds[later]];
        const fewestShared = Math.max(0, seen.depth + slot.keys.length + other.keys.length - MOST_INDICES);
        const sharedKeys = precision.ordersAll ? fewestShared : Math.min(slot.keys.length, other.keys.length);
        const wasSeen = [...(b.behind.get(a)?.values() ?? [])].some(([ahead, behind]) =>
          slot.keys.slice(0, sharedKeys).every((path, i) => behind[fieldAt(path)] === ahead[fieldAt(other.keys[i])]),
        );
        const isOfOneAddress = seen.isAddress.every((is, i) => !is || a.first[i] === b.first[i]);
        const isOfOneNode = slot.keys.slice(0, sharedKeys).every((path, i) => path === other.keys[i]);
        if (!wasSeen || slot.repeats || other.repeats || !((isOfOneAddress && isOfOneNode) || precision.ordersAll))
          return [];
        const name = `${slot.name} is behind ${this.labelOf(a)}${"[]".repeat(other.keys.length - sharedKeys)}`;
        return [{ name, earlier, later, sharedKeys }];
      }),
    );
  }
}
