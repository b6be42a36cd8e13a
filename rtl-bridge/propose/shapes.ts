// Whether a signal has a cell for each index of a variable, and the expression that selects one.
import type { Variable } from "../../src/model/model.js";
import { formulaOf } from "./formulas.js";
import { SLOT, type Range, type Signal } from "./netlist.js";
import { isFixed, times, type Measured, type Size } from "./survey.js";

/** The number of nodes of a type, or the bits of a type of data. */
export interface Extent {
  readonly size: Size;
  readonly parameter?: string;
  readonly base: number;
}

/** By the name of the type. One that is not there yet fits any array. */
export type Extents = ReadonlyMap<string, Extent>;

export interface Cell {
  readonly expression: string;
  readonly width: Size;
}

const HOLES = ["${i}", "${j}"];

/** Where the nodes start at 1, a design may have an unused place 0. */
function spans({ low }: Range, count: Size, { size, base }: Extent): boolean {
  const spare = base - low;
  return (spare === 0 || (spare === 1 && low === 0)) && count.every((one, i) => one === size[i] + spare);
}

/** For the indices that no axis stands for: they select from the vector. */
function slice(variable: Variable, signal: Measured<Signal>, extents: Extents): Cell | undefined {
  const { axes, bits, width } = signal;
  const rest = variable.indices.slice(axes.length).map(({ name }) => extents.get(name));
  if (!rest.every((one) => one !== undefined)) return undefined;
  const holes = HOLES.slice(axes.length);
  if (rest.length === 1 && spans(bits, width, rest[0]))
    return { expression: `[${holes[0]}]`, width: width.map(() => 1) };
  if (bits.low !== 0 || bits.isAscending || rest.some(({ base }) => base !== 0)) return undefined;
  const cells = rest.map(({ size }) => size).reduce(times);
  const each = width.map((one, i) => one / cells[i]);
  if (!each.every(Number.isInteger)) return undefined;
  const parameters = [...extents.values()].flatMap(({ parameter, size }) =>
    parameter ? [[parameter, size] as const] : [],
  );
  const formula = isFixed(each) ? String(each[0]) : formulaOf(each, parameters);
  if (!formula && (variable.sort.kind !== "data" || extents.has(variable.sort.name))) return undefined;
  const step = formula && /^(\w+|\(.*\))$/.test(formula) ? formula : `(${formula ?? each[0]})`;
  const position = rest.length === 1 ? holes[0] : `${holes[0]}*${rest[1].parameter ?? rest[1].size[0]} + ${holes[1]}`;
  if (step === "1") return { expression: `[${position}]`, width: each };
  return { expression: `[${rest.length === 1 ? position : `(${position})`}*${step} +: ${step}]`, width: each };
}

export function cellOf(variable: Variable, signal: Measured<Signal>, extents: Extents): Cell | undefined {
  const { axes, counts, path, width } = signal;
  if (axes.length > variable.indices.length) return undefined;
  const fit = axes.every((axis, i) => {
    const extent = extents.get(variable.indices[i].name);
    return !extent || spans(axis, counts[i], extent);
  });
  // A map can have numbered names only where each size is a number.
  const hasParameter = variable.indices.some(({ name }) => extents.get(name)?.parameter);
  if (!fit || (hasParameter && axes.some(({ kind }) => kind === "name"))) return undefined;
  const expression = path.split(SLOT).reduce((text, piece, i) => text + HOLES[i - 1] + piece);
  if (axes.length === variable.indices.length) return { expression, width };
  const part = slice(variable, signal, extents);
  return part && { expression: expression + part.expression, width: part.width };
}
