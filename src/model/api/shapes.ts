// The types that a model declares its state and parameters with.
import { suggestion } from "../errors.js";
import { BOOL, INT, REAL, type IndexSort, type Sort } from "../sorts.js";
import { fail, refuse } from "./callsite.js";
import { describe, isSymbolic } from "./handles.js";
import type {
  ArrayType,
  DataTag,
  EnumTag,
  FixedArrayType,
  NodeTag,
  NoneTag,
  NumberTag,
  RecordType,
  ScalarType,
  SetType,
  Type,
} from "./types.js";

export type Shape =
  | { readonly kind: "scalar"; readonly sort: Sort; readonly optional: boolean; readonly counts?: IndexSort }
  | { readonly kind: "record"; readonly fields: ReadonlyMap<string, Shape> }
  | { readonly kind: "fixed array"; readonly length: number; readonly element: Shape }
  | { readonly kind: "array" | "set"; readonly index: IndexSort; readonly element: Shape };

const RECORD_METHODS = ["set", "setAny", "clear", "isClear"];
const LONGEST_ARRAY = 256;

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

export function checkIdentifier(name: unknown, role: string): string {
  if (typeof name === "string" && /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(name)) return name;
  return fail(`${role} must be an identifier, but it is ${describe(name)}`);
}

/** The entries of what must be a plain object. */
export function entriesOf(table: unknown, problem: string): [string, unknown][] {
  const isTable = typeof table === "object" && table !== null && !Array.isArray(table) && !isSymbolic(table);
  return isTable && !(table instanceof DeclaredType) ? Object.entries(table) : fail(problem);
}

/** Reads `{ name: type, ... }`, whose entries are each a `member`: a field, variable or parameter. */
export function namedShapes(types: unknown, member: string): Map<string, Shape> {
  return new Map(
    entriesOf(types, `expected an object with a name and a type for each ${member}`).map(([name, type]) => [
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
): ArrayType<Index, Element>;
/** So many elements, numbered from 0. */
export function array<Element extends Type>(length: number, element: Element): FixedArrayType<Element>;
export function array(index: unknown, element: unknown): Type {
  if (typeof index === "number") {
    const fits = Number.isInteger(index) && index >= 1 && index <= LONGEST_ARRAY;
    refuse(!fits && `the length of an array must be a whole number from 1 to ${LONGEST_ARRAY}`);
    return declared({ kind: "fixed array", length: index, element: shapeOf(element, "the element of an array") });
  }
  return declared({
    kind: "array",
    index: indexSortOf(index, "the index of an array"),
    element: shapeOf(element, "the element of an array"),
  });
}

export function set<Member extends NodeTag>(type: ScalarType<Member>): SetType<Member> {
  return declared({ kind: "set", index: indexSortOf(type, "what a set holds"), element: shapeOf(bool, "a member") });
}

/** A whole number that counts nodes of this type, such as those that owe an acknowledgement. It starts at 0. */
export function counter(type: ScalarType<NodeTag>): ScalarType<NumberTag<"count">> {
  return declared({ kind: "scalar", sort: INT, optional: false, counts: indexSortOf(type, "what a counter counts") });
}
