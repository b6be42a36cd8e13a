// How the checker holds values, whatever the design's encodings. An array is one flat vector, first cell lowest.
//   boolean      one bit
//   enumeration  its position; one past the last is an illegal code
//   node         0 to N - 1; N is none and N + 1 is illegal. In an open sort, N and above are outside ids
//   data         a valid bit above the value; none is all zeros
//   number       64 bits, signed
import type { Model, Variable } from "../../src/model/model.js";
import type { IndexSort, Sort } from "../../src/model/sorts.js";
import { Names } from "./text.js";

export const NUMBER_BITS = 64;
const OPEN_ID_BITS = 32;

/** The bits of a value, given the number of nodes of an index sort or the width of a data sort. */
export function bitsOf(sort: Sort, extent = 0): number {
  if (sort.kind === "bool") return 1;
  if (sort.kind === "enum") return Math.ceil(Math.log2(sort.values.length + 1));
  if (sort.kind === "index") return sort.open ? OPEN_ID_BITS : Math.ceil(Math.log2(extent + 2));
  return sort.kind === "data" ? extent + 1 : NUMBER_BITS;
}

export class Layout {
  /** For each sort of nodes or data, the parameter that gives its size or width. */
  readonly parameters = new Map<string, string>();

  constructor(model: Model, prefix = "") {
    const names = new Names();
    for (const { kind, name } of model.sorts) {
      if (kind === "enum") continue;
      const isOnly = model.sorts.filter((other) => other.kind === kind).length === 1;
      this.parameters.set(name, names.fresh(`${prefix}${kind === "index" ? "N" : "W"}`, isOnly ? "" : name));
    }
  }

  extent({ name }: { readonly name: string }): string {
    return this.parameters.get(name)!;
  }

  width(sort: Sort): string {
    if (sort.kind === "data") return `(${this.extent(sort)}+1)`;
    return sort.kind === "index" && !sort.open ? `($clog2(${this.extent(sort)}+2))` : String(bitsOf(sort));
  }

  /** `[high:0]` of a whole variable. */
  range({ sort, indices }: Variable): string {
    const factors = [...indices.map((index) => this.extent(index)), this.width(sort)].filter((one) => one !== "1");
    const bits = factors.join("*") || "1";
    return `[${/^\d+$/.test(bits) ? Number(bits) - 1 : `${bits}-1`}:0]`;
  }

  cell({ name, sort, indices: sorts }: Variable, indices: readonly string[]): string {
    if (indices.length === 0) return name;
    const offset = indices.reduce((outer, index, i) => `(${outer}*${this.extent(sorts[i])}+${index})`);
    const width = this.width(sort);
    return width === "1" ? `${name}[${offset}]` : `${name}[${offset}*${width} +: ${width}]`;
  }

  /** A number as a value of a sort. */
  sized(sort: Sort, value: string | number): string {
    const width = this.width(sort);
    if (typeof value === "number" && /^\d+$/.test(width)) return `${width}'d${value}`;
    return `${width}'(${value})`;
  }

  none(sort: IndexSort | Extract<Sort, { kind: "data" }>): string {
    return this.sized(sort, sort.kind === "index" ? this.extent(sort) : 0);
  }

  /** Whether bits are a value that the variable can hold. Nothing, where all are. */
  legal({ sort, optional }: Variable, bits: string): string | undefined {
    switch (sort.kind) {
      case "enum":
        return `${bits} < ${this.sized(sort, sort.values.length)}`;
      case "index":
        return sort.open ? undefined : `${bits} ${optional ? "<=" : "<"} ${this.none(sort)}`;
      case "data":
        return `((${bits} >> ${this.extent(sort)}) != 0${optional ? ` || ${bits} == 0` : ""})`;
      case "range":
        return `($signed(${bits}) >= ${integer(sort.low)} && $signed(${bits}) <= ${integer(sort.high)})`;
      default:
        return undefined;
    }
  }

  /** The first value of a sort. */
  first(sort: Sort): string {
    if (sort.kind === "data") return `{1'b1, ${this.extent(sort)}'(0)}`;
    return sort.kind === "range" ? integer(sort.low) : this.sized(sort, 0);
  }
}

export function integer(value: number | bigint): string {
  return value < 0 ? `(-${NUMBER_BITS}'sd${-value})` : `${NUMBER_BITS}'sd${value}`;
}
