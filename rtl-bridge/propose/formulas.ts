// Writes a size in terms of parameters.
import { isEqual, times, type Size } from "./survey.js";

export type Parameters = readonly (readonly [name: string, size: Size])[];

const log2 = (count: number): number => (count - 1).toString(2).length - Number(count === 1);

/** The simplest expression that has this value in every elaboration. */
export function formulaOf(wanted: Size, parameters: Parameters): string | undefined {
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
