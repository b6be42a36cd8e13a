// How a design holds values: in the fewest bits. An array is one flat vector, first cell lowest, since Yosys 0.23 reads
// no second packed dimension.
import type { Model, Variable } from "../../src/model/model.js";
import type { EnumSort, RangeSort, Sort } from "../../src/model/sorts.js";
import type { Sizes } from "../../src/model/trace.js";
import { Layout } from "../sv/layout.js";
import { commaList, comment } from "../sv/text.js";
import type { DesignNames } from "./names.js";
import type { Widths } from "./widths.js";

const bitsFor = (count: number): number => Math.max(1, Math.ceil(Math.log2(count)));
const span = (count: string): string => `[${/^\d+$/.test(count) ? Number(count) - 1 : `${count}-1`}:0]`;

export const isSigned = (sort: Sort): boolean => sort.kind === "range" && sort.low < 0;

export function rangeBits({ low, high }: RangeSort): number {
  return low < 0 ? 1 + Math.ceil(Math.log2(Math.max(-low, high + 1))) : bitsFor(high + 1);
}

/** The sorts that the signals of a design have, and the sizes to build it at. */
export interface Dimensions {
  readonly used: ReadonlySet<string>;
  readonly sizes: Sizes;
  readonly widths: Widths;
  /** Whether the number of nodes can be a parameter. */
  readonly scales: boolean;
}

export class Shapes extends Layout {
  /** The parameters that a user of the module may set. */
  readonly settable = new Map<string, number>();
  /** Those that follow from them: the bits of an id. */
  readonly derived = new Map<string, string>();
  private readonly extents = new Map<string, string>();
  private readonly idBits = new Map<string, string>();
  private readonly enums = new Map<string, { sort: EnumSort; type: string; constants: string[] }>();

  constructor(model: Model, names: DesignNames, { used, sizes, widths, scales }: Dimensions) {
    super(model);
    for (const sort of model.sorts) {
      const { name } = sort;
      if (sort.kind === "enum") {
        const constants = sort.values.map((value) => names.constant(name, value || "x"));
        this.enums.set(name, { sort, type: names.signal(name, "e"), constants });
        continue;
      }
      const value = sort.kind === "data" ? widths.ofData(name) : sizes.get(name)!;
      const isParameter = used.has(name) && (sort.kind === "data" || (scales && sort.size === undefined));
      const extent = isParameter ? names.constant(name, sort.kind === "data" ? "WIDTH" : "COUNT") : String(value);
      this.extents.set(name, extent);
      if (isParameter) this.settable.set(extent, value);
      if (sort.kind === "data") continue;
      // An open sort has one id more, which is no process.
      const bits = isParameter ? names.constant(name, "BITS") : String(bitsFor(value + Number(sort.open)));
      this.idBits.set(name, bits);
      if (isParameter)
        this.derived.set(bits, sort.open ? `$clog2(${extent} + 1)` : `${extent} > 1 ? $clog2(${extent}) : 1`);
    }
  }

  override extent({ name }: { readonly name: string }): string {
    return this.extents.get(name)!;
  }

  override width(sort: Sort): string {
    if (sort.kind === "data") return this.extent(sort);
    if (sort.kind === "index") return this.idBits.get(sort.name)!;
    return String(sort.kind === "enum" ? bitsFor(sort.values.length) : sort.kind === "range" ? rangeBits(sort) : 1);
  }

  /** `outside` is for a map, which knows only the settable parameters. */
  private bits(sort: Sort, outside: boolean): string {
    const width = this.width(sort);
    return outside && this.derived.has(width) ? `(${this.derived.get(width)})` : width;
  }

  override cell({ name, sort, indices: sorts }: Variable, indices: readonly string[], outside = false): string {
    if (indices.length === 0) return name;
    const offset = indices.reduce(
      (outer, index, i) => `${i > 1 ? `(${outer})` : outer}*${this.extent(sorts[i])} + ${index}`,
    );
    const bits = this.bits(sort, outside);
    if (bits === "1") return `${name}[${offset}]`;
    return `${name}[${indices.length > 1 ? `(${offset})` : offset}*${bits} +: ${bits}]`;
  }

  override sized(sort: Sort, value: string | number): string {
    if (sort.kind === "enum" && typeof value === "number") return this.enums.get(sort.name)!.constants[value];
    return super.sized(sort, value);
  }

  count({ indices }: Variable): string {
    return indices.map((sort) => this.extent(sort)).join("*") || "1";
  }

  type({ sort, indices }: Variable, outside = false): string {
    const factors = [...indices.map((index) => this.extent(index)), this.bits(sort, outside)];
    const bits = factors.filter((one) => one !== "1").join("*");
    return bits || indices.length > 0 ? `logic ${span(bits || "1")}` : "logic";
  }

  typeName(sort: Sort): string | undefined {
    return sort.kind === "enum" ? this.enums.get(sort.name)!.type : undefined;
  }

  typedefs(): string[] {
    return [...this.enums.values()].flatMap(({ sort, type, constants }) => [
      comment(`Type ${sort.name}`),
      `typedef enum logic ${span(this.width(sort))} {`,
      ...commaList(constants),
      `} ${type};`,
      "",
    ]);
  }
}
