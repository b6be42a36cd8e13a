// The types that a model declares its state and parameters with.
import { suggestion } from "../errors.js";
import { BOOL, INT, REAL, type IndexSort, type Sort } from "../sorts.js";
import { fail, refuse } from "./callsite.js";
import { describe, isSymbolic } from "./handles.js";
import type {
  ArrayType,
  DataTag,
  EnumTag,
  NodeTag,
  NoneTag,
  NumberTag,
  RecordType,
  ScalarType,
  Type,
} from "./types.js";

export type Shape =
  | { readonly kind: "scalar"; readonly sort: Sort; readonly optional: boolean }
  | { readonly kind: "record"; readonly fields: ReadonlyMap<string, Shape> }
  | { readonly kind: "array"; readonly index: IndexSort; readonly element: Shape };

const RECORD_METHODS = ["set", "setAny", "clear", "isClear"];

class DeclaredType {
  constructor(readonly shape: Shape) {}
}

function declared<T extends Type>(shape: Shape): T {
  return new DeclaredType(shape) as unknown as T;
}

function scalar<Tag>(sort: Sort, optional = false): ScalarType<Tag> {
  return declared({ kind: "scalar", sort, optional });
}

function shapeOf(type: unknown, role: string): Shape {
  if (type instanceof DeclaredType) return type.shape;
  return fail(`${role} must be a type, such as bool or an enumeration, but it is ${describe(type)}`);
}

export function indexSortOf(type: unknown, role: string): IndexSort {
  const shape = type instanceof DeclaredType ? type.shape : undefined;
  if (shape?.kind === "scalar" && shape.sort.kind === "index" && !shape.optional) return shape.sort;
  return fail(`${role} must be a type made by nodes(...)`);
}

export function checkName(name: unknown, role: string): string {
  if (typeof name === "string" && name.trim() !== "" && !/\p{Cc}/u.test(name)) return name;
  return fail(`${role} must be a line of text, but it is ${describe(name)}`);
}

function checkIdentifier(name: unknown, role: string): string {
  if (typeof name === "string" && /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(name)) return name;
  return fail(`${role} must be an identifier, but it is ${describe(name)}`);
}

/** Reads `{ name: type, ... }`, whose entries are each a `member`: a field, variable or parameter. */
export function namedShapes(types: unknown, member: string): Map<string, Shape> {
  const isTable = typeof types === "object" && types !== null && !Array.isArray(types) && !isSymbolic(types);
  if (!isTable || types instanceof DeclaredType) fail(`expected an object with a name and a type for each ${member}`);
  return new Map(
    Object.entries(types).map(([name, type]) => [
      checkIdentifier(name, `the name of a ${member}`),
      shapeOf(type, `the ${member} ${name}`),
    ]),
  );
}

export const bool: ScalarType<boolean> = scalar(BOOL);
/** Integers without bounds. */
export const int: ScalarType<NumberTag<"int">> = scalar(INT);
export const real: ScalarType<NumberTag<"real">> = scalar(REAL);

/** Interchangeable things of which there may be any number from 1: caches, lines, cores. */
export function nodes<const Name extends string, const Ordered extends boolean = false>(
  name: Name,
  options?: { readonly ordered?: Ordered },
): ScalarType<NodeTag<Name, Ordered>> {
  checkIdentifier(name, "the name of a type");
  refuse(options !== undefined && typeof options !== "object" && "the options of nodes look like { ordered: true }");
  for (const key of Object.keys(options ?? {})) {
    refuse(key !== "ordered" && `nodes has no option "${key}"${suggestion(key, ["ordered"])}`);
  }
  return scalar({ kind: "index", name, ordered: Boolean(options?.ordered), open: false });
}

/** Any number of values that can only be copied and compared. */
export function data<const Name extends string>(name: Name): ScalarType<DataTag<Name>> {
  return scalar({ kind: "data", name: checkIdentifier(name, "the name of a type") });
}

/** The first value is the one that `clear` stores. */
export function enumeration<const Name extends string, const Values extends string>(
  name: Name,
  values: readonly Values[],
): ScalarType<EnumTag<Name, Values>> {
  checkIdentifier(name, "the name of a type");
  refuse((!Array.isArray(values) || values.length === 0) && `${name} needs a list of one or more values`);
  for (const [i, value] of values.entries()) {
    checkName(value, `a value of ${name}`);
    refuse(values.indexOf(value) < i && `the value "${value}" appears twice in ${name}`);
  }
  return scalar({ kind: "enum", name, values: [...values] });
}

/** The integers from `low` to `high`. That no rule leaves these bounds becomes a property. */
export function range(low: number, high: number): ScalarType<NumberTag<"int">> {
  refuse(![low, high].every(Number.isSafeInteger) && "the bounds of a range must be whole numbers");
  refuse(low > high && `the range from ${low} to ${high} is empty`);
  return scalar({ kind: "range", low, high });
}

/** A node or data value, or `none`. */
export function optional<Tag extends NodeTag | DataTag>(type: ScalarType<Tag>): ScalarType<Tag | NoneTag> {
  const shape = shapeOf(type, "what is optional");
  if (shape.kind === "scalar" && (shape.sort.kind === "index" || shape.sort.kind === "data")) {
    return scalar(shape.sort, true);
  }
  return fail('only nodes and data can be optional; give an enumeration a first value such as "None" instead');
}

export function record<Fields extends Record<string, Type>>(types: Fields): RecordType<Fields> {
  const fields = namedShapes(types, "field");
  refuse(fields.size === 0 && "a record needs at least one field");
  for (const name of RECORD_METHODS) {
    refuse(fields.has(name) && `a field cannot be called "${name}", because every record has a method of that name`);
  }
  return declared({ kind: "record", fields });
}

/** One element for each node. Arrays nest up to two indices. */
export function array<Index extends NodeTag, Element extends Type>(
  index: ScalarType<Index>,
  element: Element,
): ArrayType<Index, Element> {
  return declared({
    kind: "array",
    index: indexSortOf(index, "the index of an array"),
    element: shapeOf(element, "the element of an array"),
  });
}
