import { interval, product } from "./combinatorics.js";
import type { Model, Variable } from "./model.js";
import type { Rational } from "./rational.js";

/** How many values each index sort and each data sort has, by name. */
export type Sizes = ReadonlyMap<string, number>;

/**
 * A number of any numeric sort is a `Rational`. Otherwise: 0 or 1 for a boolean, the position of an enumeration's
 * value, 1 to N for a process or a data value, and `NONE`. In an open sort, any other integer is an outside id.
 */
export type Value = number | Rational;

export const NONE = 0;

/** For each variable's name, its cells in the order of `cellsOf`. */
export type Valuation = ReadonlyMap<string, readonly Value[]>;

export interface Step {
  /** The rule's position in the model. */
  readonly rule: number;
  readonly args: readonly number[];
  readonly inputs: Valuation;
}

/** A claimed run of one instance. Nobody believes it before `replay` does. */
export interface Trace {
  readonly sizes: Sizes;
  readonly initial: Valuation;
  readonly steps: readonly Step[];
}

/** Sizes with `processes` in every index sort that the model leaves open, and `values` in every data sort. */
export function uniformSizes(model: Model, processes: number, values: number): Map<string, number> {
  const sizes = new Map<string, number>();
  for (const sort of model.sorts) {
    if (sort.kind !== "enum") sizes.set(sort.name, sort.kind === "data" ? values : (sort.size ?? processes));
  }
  return sizes;
}

/** Every tuple of processes of these sorts. */
export function tuplesOf(sorts: readonly { readonly name: string }[], sizes: Sizes): number[][] {
  return product(sorts.map(({ name }) => interval(1, sizes.get(name)!)));
}

export function cellsOf(variable: Variable, sizes: Sizes): number[][] {
  return tuplesOf(variable.indices, sizes);
}

/** The position of a cell in `cellsOf`. */
export function cellOffset(variable: Variable, indices: readonly number[], sizes: Sizes): number {
  return indices.reduce((offset, index, i) => offset * sizes.get(variable.indices[i].name)! + index - 1, 0);
}
