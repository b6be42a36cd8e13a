// The interpreter's values and types. Nothing in this folder comes from the reader, which it is there to check.

/** A member of an enumeration is its name, and one of a scalarset `Type#id`. */
export type Value = number | boolean | string;

/** What a simple variable holds. */
export type Stored = Value | undefined;

export type SimpleType =
  | { readonly kind: "range"; readonly width: 1; readonly low: number; readonly high: number }
  /** Booleans, enumerations, scalarsets and unions. */
  | {
      readonly kind: "listed";
      readonly width: 1;
      readonly values: readonly Value[];
      readonly isScalarsetOrUnion?: true;
    };

/** `width` is the number of simple variables in it. */
export type Type =
  | SimpleType
  | { readonly kind: "record"; readonly width: number; readonly fields: ReadonlyMap<string, Field> }
  | { readonly kind: "array"; readonly width: number; readonly index: SimpleType; readonly element: Type }
  | MultisetType;

/** Each entry is a variable that is `true` while the entry is in use, and then the element. */
export interface MultisetType {
  readonly kind: "multiset";
  readonly width: number;
  readonly capacity: number;
  readonly element: Type;
}

export interface Field {
  readonly type: Type;
  readonly offset: number;
}

/** A variable or a part of one. */
export interface Location {
  readonly type: Type;
  readonly memory: Stored[];
  readonly offset: number;
}

export const BOOLEAN: SimpleType = { kind: "listed", width: 1, values: [false, true] };

export function isSimple(type: Type): type is SimpleType {
  return type.kind === "range" || type.kind === "listed";
}

export function sizeOf(type: SimpleType): number {
  return type.kind === "range" ? type.high - type.low + 1 : type.values.length;
}

export function valuesOf(type: SimpleType): readonly Value[] {
  return type.kind === "range" ? Array.from({ length: sizeOf(type) }, (_, i) => type.low + i) : type.values;
}

/** From 0, or -1 for a value that the type lacks. */
export function positionIn(type: SimpleType, value: Value): number {
  if (type.kind === "listed") return type.values.indexOf(value);
  return type.low <= (value as number) && (value as number) <= type.high ? (value as number) - type.low : -1;
}

/** What `clear` stores, for each simple variable of the type. */
export function leastValues(type: Type): Stored[] {
  if (type.kind === "multiset") return allocate(type).memory;
  if (type.kind === "record") return [...type.fields.values()].flatMap((field) => leastValues(field.type));
  if (type.kind === "array") return valuesOf(type.index).flatMap(() => leastValues(type.element));
  return [type.kind === "range" ? type.low : type.values[0]];
}

export function allocate(type: Type): Location {
  return { type, memory: new Array<Stored>(type.width).fill(undefined), offset: 0 };
}
