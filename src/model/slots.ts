// How a translation lays out a multiset for every size: a slot for each kind of element, and for each of its keys.

/** What is known of one simple field in all elements of a kind. */
export type FieldRole =
  /** It always has this value, spelt as the file's interpreter has it. */
  | { readonly role: "fixed"; readonly value: number | boolean | string | undefined }
  /** It is the node at this index of the slot. Those of the multiset itself come first, and then the keys. */
  | { readonly role: "index"; readonly position: number }
  /** The slot holds it. With `isNode` it is always a node, though its type has constants too. */
  | { readonly role: "held"; readonly isNode: boolean };

export interface SlotKind {
  /** Of the variable that says whether the slot is full. A held field's has that field's path appended. */
  readonly name: string;
  /** The paths of the fields that tell two elements of this kind apart. */
  readonly keys: readonly string[];
  /** By path, such as `.src`. An element that is no record has the one path "". */
  readonly fields: ReadonlyMap<string, FieldRole>;
}

/** By the name of each multiset, as in `Net[]` and `Net[Home]`. */
export type Slots = ReadonlyMap<string, readonly SlotKind[]>;

/** The parts of a variable whose union has nodes and constants, and of one that counts nodes. */
export const SUFFIX = {
  constant: " as a constant",
  defined: " is defined",
  plus: " counts[]",
  minus: " discounts[]",
} as const;
