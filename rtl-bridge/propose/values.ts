// Whether some bits can hold the values of a type, and how they would.
import type { EnumSort, IndexSort, Sort } from "../../src/model/sorts.js";
import { bitsFor } from "../design/uses.js";
import { definedValues, namesIn, someOf, type Codes, type Encodings } from "./encodings.js";
import type { Signal } from "./netlist.js";
import type { Extent, Extents } from "./shapes.js";
import { isEqual, isFixed, type Size } from "./survey.js";

export type Encoding = "one-hot" | Readonly<Record<string, string | number>>;

export interface Reading {
  readonly why: string;
  readonly encoding?: Encoding;
  readonly signed?: true;
  /** The source uses the signal with a name for every value. */
  readonly isConfirmed?: boolean;
  /** It has bits to spare, so the width is no evidence. */
  readonly isLoose?: boolean;
  /** Nothing in the design shows the codes. */
  readonly isAssumed?: boolean;
  /** The signal may be right, but not how to read it. */
  readonly doubt?: string;
}

/** A code that the top module cannot name, or that is a macro, is given as its number. */
export function encodingOf({ byValue }: Codes): Encoding {
  return Object.fromEntries([...byValue].map(([value, one]) => [value, one.spelling ?? one.value]));
}

export const inOrder = (sort: EnumSort): Encoding => Object.fromEntries(definedValues(sort).map((one, i) => [one, i]));

function asEnum(sort: EnumSort, signal: Signal, width: number, encodings: Encodings): Reading | undefined {
  const values = definedValues(sort);
  const needed = bitsFor(Math.max(0, values.length - 1));
  if (values.join() === "False,True") return width === 1 ? { why: "one bit", encoding: inOrder(sort) } : undefined;
  if (width < needed) return undefined;
  const { codes, isTied, doubt } = encodings.forSignal(sort, signal, width);
  if (codes) return { why: `the codes ${someOf(namesIn(codes))}`, encoding: encodingOf(codes), isConfirmed: isTied };
  if (doubt || width > needed) return { why: "", doubt: doubt ?? `the design names no codes for its ${width} bits` };
  const why = "the width; the design names no codes, so the model's order is ASSUMED";
  return { why, encoding: inOrder(sort), isAssumed: true };
}

function asNode(sort: IndexSort, width: Size, extent: Extent | undefined): Reading | undefined {
  if (!extent) return { why: "", doubt: `the size of ${sort.name} was not found` };
  const { size, base } = extent;
  const needed = size.map((one) => bitsFor(one - 1 + base));
  if (isEqual(width, size))
    return isFixed(size) && size[0] > 1 && size[0] <= 3
      ? { why: "", doubt: `its ${width[0]} bits may be one-hot or binary` }
      : { why: "a bit for each node", encoding: "one-hot" };
  if (isEqual(width, needed)) return { why: "the width of a node's number" };
  return width[0] >= needed[0] && width[0] <= 32 ? { why: "room for a node's number", isLoose: true } : undefined;
}

export function readingOf(
  sort: Sort,
  signal: Signal,
  width: Size,
  extents: Extents,
  encodings: Encodings,
): Reading | undefined {
  const signed = signal.isSigned || undefined;
  switch (sort.kind) {
    case "bool":
      return width.every((one) => one === 1) ? { why: "one bit" } : undefined;
    case "enum":
      return isFixed(width) ? asEnum(sort, signal, width[0], encodings) : undefined;
    case "index":
      return asNode(sort, width, extents.get(sort.name));
    case "data":
      if (!extents.has(sort.name)) return { why: "", isLoose: true };
      return isEqual(width, extents.get(sort.name)!.size) ? { why: `the width of ${sort.name}` } : undefined;
    case "range": {
      const needed = bitsFor(Math.max(sort.high, -sort.low - 1, 0)) + Number(sort.low < 0);
      if (width[0] < needed || width[0] > 64) return undefined;
      return { why: "a width that holds the range", signed: sort.low < 0 || undefined, isLoose: width[0] > needed };
    }
    case "int":
      return width[0] > 1 && width[0] <= 64 ? { why: `a number of ${width[0]} bits`, signed } : undefined;
    case "real":
      return undefined;
  }
}
