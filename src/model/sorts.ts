export interface EnumSort {
  readonly kind: "enum";
  readonly name: string;
  readonly values: readonly string[];
}

/** The integers from `low` to `high`. Only variables have this sort: in an expression it is `int`. */
export interface RangeSort {
  readonly kind: "range";
  readonly low: number;
  readonly high: number;
}

/** Any number of values, from 1, that can only be copied and compared for equality. */
export interface DataSort {
  readonly kind: "data";
  readonly name: string;
}

/** Any number of processes, from 1. Arrays, quantifiers and rule parameters range over these. */
export interface IndexSort {
  readonly kind: "index";
  readonly name: string;
  readonly ordered: boolean;
  /** A variable may hold an id that is none of the processes, as `proc` may in `.cub`. */
  readonly open: boolean;
  /** Set where the model fixes the number of processes. */
  readonly size?: number;
}

export type Sort =
  | { readonly kind: "bool" }
  | { readonly kind: "int" }
  | { readonly kind: "real" }
  | EnumSort
  | RangeSort
  | DataSort
  | IndexSort;

export type NamedSort = EnumSort | DataSort | IndexSort;

export const BOOL: Sort = { kind: "bool" };
export const INT: Sort = { kind: "int" };
export const REAL: Sort = { kind: "real" };

export function sortName(sort: Sort): string {
  if (sort.kind === "range") return `${sort.low}..${sort.high}`;
  return "name" in sort ? sort.name : sort.kind;
}

export function isNumeric(sort: Sort): boolean {
  return sort.kind === "int" || sort.kind === "real" || sort.kind === "range";
}

/** The sort that a variable of this sort has in an expression. */
export function widen(sort: Sort): Sort {
  return sort.kind === "range" ? INT : sort;
}

/** Sorts are compared by name, because a model is copied when it crosses to another thread. */
export function sameSort(a: Sort, b: Sort): boolean {
  return widen(a).kind === widen(b).kind && sortName(widen(a)) === sortName(widen(b));
}
