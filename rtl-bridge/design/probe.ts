// A copy of the design with a line for each expression of the map, on which a tool reports names and widths.
// The design's own files are not touched, and need not include anything.
import { interval, product } from "../../src/model/combinatorics.js";
import type { Index, SignalMap } from "../map/map.js";
import { usesWay } from "../map/signals.js";
import { fill, helperName, needsNumbers, type Template } from "../map/template.js";
import { dimensions } from "../pack/helpers.js";
import { sizeOf, usesOf, type Parameters, type Use } from "./uses.js";

export const PROBE_FILE = "brab_probe.svh";

/** One line of the probe. */
export interface Probe {
  readonly use: Use;
  readonly template: Template;
  /** What comes before it: the declaration of a helper, or the loops over its indices. */
  readonly head: string;
  readonly expression: string;
}

export function probesOf(map: SignalMap, parameters: Parameters): Probe[] {
  const count = ({ sort }: Index): string => String(sizeOf(map, parameters, sort) ?? map.extents.get(sort.name)!.size);
  const loop = (name: string, base: number, extent: string): string =>
    `for (genvar ${name} = ${base}; ${name} < ${extent} + ${base}; ${name}++) `;
  return usesOf(map, parameters).flatMap((use) => {
    const { family, indices, skipped, declares } = use;
    const extents = indices.map(({ sort }) => map.extents.get(sort.name)!);
    const probe = (template: Template, at: readonly (string | number)[], loops: string): Probe => {
      const expression = fill(template, (hole) =>
        String(at[indices.findIndex(({ name }) => name === hole)] ?? "brab_way"),
      );
      const ways = usesWay([template], indices)
        ? loop("brab_way", 0, `(${fill(map.address!.lookup!.ways, String)})`)
        : "";
      const wire =
        declares &&
        `wire [(${expression})-1:0] ${helperName(declares.name)}${dimensions(map, declares.indices, count)}; `;
      return { use, template, head: `${wire ?? ""}${loops + ways || "if (1) "}`, expression };
    };
    if (family.length > 1 || needsNumbers(family[0])) {
      const tuples = product(extents.map(({ size, base }) => interval(base, base + Number(size) - 1)));
      return tuples.flatMap((at, nth) => (skipped?.includes(nth) ? [] : [probe(family[nth] ?? family[0], at, "")]));
    }
    const names = indices.map((_, i) => `brab_i${i}`);
    return [probe(family[0], names, names.map((name, i) => loop(name, extents[i].base, count(indices[i]))).join(""))];
  });
}

/** `task` prints while the tool elaborates. A probe's line number is its position, from 1. */
export function probeText(probes: readonly Probe[], task: string): string {
  const lines = probes.map(({ head, expression }, i) => {
    const width = `${task}("brab_width %0d %0d", ${i + 1}, $bits($unsigned(${expression})));`;
    return `${head}begin : brab_probe${i} wire brab_read = |(${expression}); ${width} end\n`;
  });
  return lines.join("");
}

/** The source with comments and strings blanked, each character in its place. */
export function codeOf(source: string): string {
  return source.replace(/\/\/.*|\/\*[^]*?\*\/|"(?:[^"\\\n]|\\[^])*"/g, (text) => text.replace(/[^\n]/g, " "));
}

/** The source with `text` at the end of the module, or nothing if the module is not in it. */
export function inserted(source: string, module: string, text: string): string | undefined {
  const name = module.trim().replace(/^\\/, "").replace(/\W/g, "\\$&");
  const whole = new RegExp(
    `\\bmodule\\s+(?:(?:automatic|static)\\s+)?\\\\?${name}(?![\\w$])[^]*?(?=\\bendmodule\\b)`,
    "g",
  );
  const ends = [...codeOf(source).matchAll(whole)].map((match) => match.index + match[0].length);
  if (ends.length === 0) return undefined;
  return ends.reduceRight((rest, end) => `${rest.slice(0, end)}\n${text}\n${rest.slice(end)}`, source);
}
