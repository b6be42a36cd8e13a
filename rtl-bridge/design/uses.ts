// Every expression that a pack reads from the design, with what its width has to be.
import { cellName, type Variable } from "../../src/model/model.js";
import { ADDRESS } from "../map/helpers.js";
import type { Family, Index, Signal, SignalMap } from "../map/map.js";
import { readTemplate, type Template } from "../map/template.js";
import { helperShapes } from "../pack/helpers.js";

/** What is wrong with a width. It is `certain` if the pack cannot be right with it. */
export interface Misfit {
  readonly text: string;
  readonly isCertain: boolean;
}

export interface Use {
  readonly family: Family;
  readonly indices: readonly Index[];
  /** The positions in a list that are not in the design. */
  readonly skipped?: readonly number[];
  /** Set for the width of a helper, which the probe declares. */
  readonly declares?: { readonly name: string; readonly indices: readonly Index[] };
  readonly judge?: (width: number) => Misfit | undefined;
}

export type Parameters = ReadonlyMap<string, number>;

export function sizeOf(map: SignalMap, parameters: Parameters, sort: { readonly name: string }): number | undefined {
  const { size } = map.extents.get(sort.name)!;
  return typeof size === "number" ? size : parameters.get(size);
}

/** A name with selects and fields, but no operator: its width is the design's and not the expression's. */
export function isPath({ tokens }: Template): boolean {
  let depth = 0;
  return (
    tokens[0].kind === "name" &&
    tokens.every(({ text }) => {
      depth += Number(text === "[") - Number(text === "]");
      return depth > 0 || /^[\w\\. \]]/.test(text);
    })
  );
}

function numberIn({ entry }: Template): number | undefined {
  const [, radix, digits] = /^(?:\d*'([bodh]))?([\da-f]+)$/i.exec(String(entry.value).replaceAll("_", "")) ?? [];
  if (!digits || (!radix && !/^\d+$/.test(digits))) return undefined;
  return parseInt(digits, { b: 2, o: 8, h: 16 }[radix?.toLowerCase() as "b"] ?? 10);
}

export const bitsFor = (largest: number): number => largest.toString(2).length;

function judgeOf(map: SignalMap, parameters: Parameters, variable: Variable, signal: Signal): Use["judge"] {
  if (signal.form !== "bits") return undefined;
  const { sort } = variable;
  const { encoding } = signal;
  const name = cellName(variable, ["i", "j"]);
  const atLeast =
    (bits: number, what: string, isCertain: boolean): Use["judge"] =>
    (width) =>
      width < bits ? { text: `${what} needs ${bits}`, isCertain } : undefined;
  if (sort.kind === "bool")
    return (width) =>
      width > 1 ? { text: `${name} is a boolean, so any of them makes it true`, isCertain: false } : undefined;
  if (sort.kind === "range") {
    const bits = signal.signed ? bitsFor(Math.max(sort.high, -sort.low - 1, 0)) + 1 : bitsFor(Math.max(sort.high, 0));
    return atLeast(bits, `the range of ${name}`, false);
  }
  if (sort.kind === "enum") {
    if (typeof encoding !== "string") {
      const largest = Math.max(0, ...encoding.flat().flatMap((code) => numberIn(code) ?? []));
      // The default of a type may have codes that this variable never holds.
      return atLeast(bitsFor(largest), `the code ${largest}`, encoding !== map.encodings.get(sort.name));
    }
    const count = sort.values.filter((value) => !/^Undefined(_|$)/.test(value)).length;
    return atLeast(
      encoding === "binary" ? bitsFor(Math.max(0, count - 1)) : count,
      `${sort.name} in ${encoding}`,
      false,
    );
  }
  if (sort.kind !== "data" && sort.kind !== "index") return undefined;
  const size = sizeOf(map, parameters, sort);
  if (size === undefined) return undefined;
  if (sort.kind === "data")
    return (width) =>
      width === size ? undefined : { text: `the width of ${sort.name} is ${size}`, isCertain: width > size };
  const bits = encoding === "one-hot" ? size : bitsFor(size - 1 + map.extents.get(sort.name)!.base);
  return atLeast(bits, `one of ${size} nodes in ${String(encoding)}`, map.mapped.get(variable.name) === signal);
}

export function usesOf(map: SignalMap, parameters: Parameters): Use[] {
  const single = (template: Template): Use => ({ family: [template], indices: [] });
  const ofSignal = (variable: Variable, signal: Signal): Use[] => {
    const { indices, ghostCells: skipped } = signal;
    const conditions = [
      ...(signal.form === "cases" ? signal.cases.map(([, one]) => one) : []),
      ...[signal.valid, signal.shown].filter((one) => one !== undefined),
    ];
    const uses: Use[] = conditions.map((family) => ({ family, indices, skipped }));
    if (signal.form !== "bits") return uses;
    const codes = typeof signal.encoding === "string" ? [] : signal.encoding.flat();
    return [
      { family: signal.bits, indices, skipped, judge: judgeOf(map, parameters, variable, signal) },
      ...uses,
      ...codes.filter((code) => numberIn(code) === undefined).map(single),
    ];
  };
  const { clock, reset, matches } = map.design;
  const oneBit =
    (what: string, isCertain: boolean): Use["judge"] =>
    (width) =>
      width > 1 ? { text: `${what} should have one`, isCertain } : undefined;
  const { address, added } = map;
  const shapes = [...(address ? [{ name: ADDRESS, indices: [], width: address.width }] : []), ...helperShapes(map)];
  return [
    ...shapes.map((declares) => ({ ...single(declares.width ?? readTemplate(clock.entry.holding(1))), declares })),
    ...(address ? [single(address.simulated)] : []),
    ...(address?.lookup
      ? [single(address.lookup.ways), { family: address.lookup.hit, indices: address.lookup.indices }]
      : []),
    ...added.flatMap(({ value, indices, reset: first }) => [
      { family: value, indices },
      ...(first ? [single(first)] : []),
    ]),
    { ...single(clock), judge: oneBit("a clock", false) },
    { ...single(reset), judge: oneBit("a reset", false) },
    ...(matches ? [single(matches)] : []),
    ...[...map.extents.values()].flatMap(({ size, entry }) =>
      typeof size === "string" ? [single(readTemplate(entry))] : [],
    ),
    ...map.model.variables.flatMap((one) => (map.mapped.has(one.name) ? ofSignal(one, map.mapped.get(one.name)!) : [])),
    ...[...map.inputs, ...map.outputs].flatMap(({ variable, when, signal }) => [
      { family: when, indices: signal.indices },
      ...ofSignal(variable, signal),
    ]),
    ...map.tied.flatMap(({ rule, indices, fires, values, event }) => [
      { family: fires, indices: event?.indices ?? indices },
      ...rule.inputs.flatMap((one) => (values.has(one.name) ? ofSignal(one, values.get(one.name)!) : [])),
    ]),
    ...map.facts.map(({ holds, indices }) => ({ family: holds, indices })),
  ];
}
