// How a translation lays out a multiset or a queue for every size: a slot for each kind of element, and for each of its keys.

/** What is known of one simple field in all elements of a kind. */
export type FieldRole =
  /** It always has this value, spelt as the file's interpreter has it. */
  | { readonly role: "fixed"; readonly value: number | boolean | string | undefined }
  /** It is the node at this index of the slot. Those of the container come first, and then the keys. */
  | { readonly role: "index"; readonly position: number }
  /** The slot holds it or, if the kind repeats, forgets it. With `isNode` it is always a node, though its type has constants too. */
  | { readonly role: "held"; readonly isNode: boolean };

export interface SlotKind {
  /** Of the variable that says whether the slot is full. A held field's has that field's path appended. */
  readonly name: string;
  /** The paths of the fields that tell two elements of this kind apart. */
  readonly keys: readonly string[];
  /** By path, such as `.src`. An element that is no record has the one path "". */
  readonly fields: ReadonlyMap<string, FieldRole>;
  /** A full slot stands for one element or more. */
  readonly repeats: boolean;
}

/**
 * A variable that says that one slot of a queue is behind another. Its indices are those of the later slot, and then
 * the keys of the earlier that it does not share. Two slots that no such variable relates may leave in either order.
 */
export interface Order {
  readonly name: string;
  /** Positions among the queue's kinds. */
  readonly earlier: number;
  readonly later: number;
  /** How many of their first keys are the same nodes. */
  readonly sharedKeys: number;
}

export interface Container {
  readonly kinds: readonly SlotKind[];
  /** Set for an array that serves as a queue. `length` names the variable that counts its elements. */
  readonly queue?: {
    readonly length: string;
    readonly orders: readonly Order[];
    /** It is a guess that its elements are always in the order of their kinds, which lets a loop go through them. */
    readonly isSorted: boolean;
  };
}

/** By the name of each multiset and queue, as in `Net[]` and `Net[Home]`. */
export type Slots = ReadonlyMap<string, Container>;

/** The parts of a variable whose union has nodes and constants, and of one that counts nodes. */
export const SUFFIX = {
  constant: " as a constant",
  defined: " is defined",
  plus: " counts[]",
  minus: " discounts[]",
} as const;

/** `Net[Home].sharers` is one of `Net[].sharers`. */
export function withoutIndices(name: string): string {
  return name.replace(/\[[^\]]+\]/g, "[]");
}

/** As a result has them. */
export type StoredSlots = Readonly<
  Record<string, { readonly kinds: readonly object[]; readonly orders?: readonly Order[] }>
>;

export function storedSlots(slots: Slots): StoredSlots {
  const stored = [...slots].map(([name, { kinds, queue }]) => [
    name,
    { kinds: kinds.map((kind) => ({ ...kind, fields: Object.fromEntries(kind.fields) })), orders: queue?.orders },
  ]);
  // Without what is undefined, as it will be read back.
  return JSON.parse(JSON.stringify(Object.fromEntries(stored)));
}
