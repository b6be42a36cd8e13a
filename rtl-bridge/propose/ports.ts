// The types of the input ports, in terms of the parameters that the testbench may set.
import { formulaOf, type Parameters } from "./formulas.js";
import type { Input, Range } from "./netlist.js";
import { isFixed, type Measured, type Size } from "./survey.js";

export interface PortType {
  readonly type: string;
  readonly unpacked: string;
  /** Each size that follows one of the parameters is written with it. */
  readonly isExact: boolean;
}

export function portType(port: Measured<Input>, parameters: Parameters): PortType {
  const follows = (size: Size): boolean =>
    parameters.some(([, its]) => its.some((one, i) => one !== its[0] && size[i] !== size[0]));
  let isExact = true;
  const bounds = ({ low, isAscending }: Range, size: Size, isUnpacked = false): string => {
    const formula = isFixed(size) ? undefined : formulaOf(size, parameters);
    isExact &&= formula !== undefined || !follows(size);
    if (isUnpacked && low === 0 && (isAscending || size[0] === 1)) return `[${formula ?? size[0]}]`;
    const offset = low === 1 ? "" : `${low > 1 ? "+" : ""}${low - 1}`;
    const high = formula === undefined ? low + size[0] - 1 : formula + offset;
    return isAscending ? `[${low}:${high}]` : `[${high}:${low}]`;
  };
  const axes = (kind: string): string =>
    port.axes.map((axis, i) => (axis.kind === kind ? bounds(axis, port.counts[i], kind === "unpacked") : "")).join("");
  const isBit = port.width.every((one) => one === 1);
  const packed = axes("packed") + (isBit ? "" : bounds(port.bits, port.width));
  const unpacked = axes("unpacked");
  const type =
    port.structure?.includes("::") && !port.structure.startsWith("$")
      ? [port.structure, axes("packed")]
      : ["logic", port.isSigned ? "signed" : "", packed];
  return { type: type.filter(Boolean).join(" "), unpacked, isExact };
}
