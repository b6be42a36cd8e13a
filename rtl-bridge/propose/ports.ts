// The types of the input ports, in terms of the parameters that the testbench may set.
import type { Input, Range } from "./netlist.js";
import { isEqual, isFixed, times, type Measured, type Size } from "./survey.js";

type Parameters = readonly (readonly [name: string, size: Size])[];

export interface PortType {
  readonly type: string;
  readonly unpacked: string;
  /** Each size that follows one of the parameters is written with it. */
  readonly isExact: boolean;
}

const log2 = (count: number): number => (count - 1).toString(2).length - Number(count === 1);

/** The simplest expression that has this value in every elaboration. */
function formulaOf(wanted: Size, parameters: Parameters): string | undefined {
  const forms = parameters.flatMap(([name, size]): Parameters => {
    const [factor, divisor, more] = [wanted[0] / size[0], size[0] / wanted[0], wanted[0] - size[0]].map(Math.round);
    return [
      [name, size],
      ...parameters.map(([other, its]) => [`${name}*${other}`, times(size, its)] as const),
      [`${name}*${factor}`, size.map((one) => one * factor)],
      [`${name}/${divisor}`, size.map((one) => one / divisor)],
      [`${name}${more < 0 ? "" : "+"}${more}`, size.map((one) => one + more)],
      [`(${name} > 1 ? $clog2(${name}) : 1)`, size.map((one) => Math.max(1, log2(one)))],
    ];
  });
  return forms.find(([, size]) => isEqual(size, wanted))?.[0];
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
