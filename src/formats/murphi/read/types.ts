// Murphi's types, with their bounds worked out. They are compared by identity.
import type { Position } from "../../../model/errors.js";
import type { Term } from "../syntax/syntax.js";

/** A subrange or a scalarset: the only types that can become parameters. A scalarset counts from 1. */
export interface Interval {
  readonly kind: "range" | "scalarset";
  readonly name: string;
  readonly low: number;
  readonly high: number;
  /** The constants that the upper bound is computed from. */
  readonly constants: ReadonlySet<string>;
  readonly lowConstants: ReadonlySet<string>;
  /** The upper bound, where it is just the name of a constant. */
  readonly limit?: string;
  readonly lower?: Term;
  readonly upper: Term;
  readonly at: Position;
  /** Everywhere that it is spelt out. */
  readonly places: Set<Position>;
}

export interface Enumeration {
  readonly kind: "enum";
  readonly name: string;
  readonly values: readonly string[];
}

export interface Union {
  readonly kind: "union";
  readonly name: string;
  readonly members: readonly (Interval | Enumeration)[];
}

/** `integer` is the type of a number or a sum, and of no variable. */
export type Simple = { readonly kind: "boolean" | "integer"; readonly name: string } | Interval | Enumeration | Union;

/** `unnamed` and `isUnnamed` say which fields, or whether the elements, spell out their subrange. */
export type Type =
  | Simple
  | {
      readonly kind: "record";
      readonly name: string;
      readonly fields: ReadonlyMap<string, Type>;
      readonly unnamed: ReadonlySet<string>;
    }
  | {
      readonly kind: "array";
      readonly name: string;
      readonly index: Simple;
      readonly element: Type;
      readonly isUnnamed: boolean;
    }
  | Multiset;

export interface Multiset {
  readonly kind: "multiset";
  readonly name: string;
  readonly capacity: number;
  /** The constants that the capacity is computed from. */
  readonly constants: ReadonlySet<string>;
  /** The capacity, where it is just the name of a constant. */
  readonly limit?: string;
  readonly element: Type;
  readonly isUnnamed: boolean;
  readonly at: Position;
}

export const BOOLEAN: Simple = { kind: "boolean", name: "boolean" };
export const INTEGER: Simple = { kind: "integer", name: "integer" };

export function isSimple(type: Type): type is Simple {
  return type.kind !== "record" && type.kind !== "array" && type.kind !== "multiset";
}

export function isInterval(type: Type): type is Interval {
  return type.kind === "range" || type.kind === "scalarset";
}

export function isNumber(type: Type): boolean {
  return type.kind === "range" || type.kind === "integer";
}

export function membersOf(type: Simple): readonly Simple[] {
  return type.kind === "union" ? type.members : [type];
}

export function sizeOf(type: Simple): number {
  if (type.kind === "union") return type.members.reduce((total, member) => total + sizeOf(member), 0);
  return isInterval(type) ? type.high - type.low + 1 : type.kind === "enum" ? type.values.length : 2;
}

export function valueNames(type: Simple): readonly string[] {
  if (type.kind === "union") return type.members.flatMap(valueNames);
  if (!isInterval(type)) return type.kind === "enum" ? type.values : ["false", "true"];
  const prefix = type.kind === "scalarset" ? `${type.name}_` : "";
  return Array.from({ length: sizeOf(type) }, (_, i) => `${prefix}${type.low + i}`);
}

export function isUnnamed({ name }: Type): boolean {
  return name.includes("..");
}

/** As the name of a property has it. Saved results hold those names, with numbers for the bounds of an unnamed subrange. */
export function nameInClaims(type: Simple): string {
  return isInterval(type) && isUnnamed(type) ? `${type.low}..${type.high}` : type.name;
}

/** Whether one can be copied into the other part by part. `onAlike` is told of two subranges that only have the same bounds. */
export function haveSameLayout(a: Type, b: Type, onAlike: (a: Interval, b: Interval) => void = () => {}): boolean {
  if (a === b) return true;
  const same = (one: Type, other: Type): boolean => haveSameLayout(one, other, onAlike);
  if (a.kind === "array" && b.kind === "array") return same(a.index, b.index) && same(a.element, b.element);
  if (a.kind === "multiset" && b.kind === "multiset") return a.capacity === b.capacity && same(a.element, b.element);
  if (a.kind === "record" && b.kind === "record") {
    const others = [...b.fields];
    return (
      a.fields.size === others.length &&
      [...a.fields].every(([name, type], i) => name === others[i][0] && same(type, others[i][1]))
    );
  }
  if (a.kind !== "range" || b.kind !== "range" || a.low !== b.low || a.high !== b.high) return false;
  onAlike(a, b);
  return true;
}
