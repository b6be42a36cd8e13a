// A design, elaborated once as it is and once more for each likely parameter with that doubled. The tool gives only
// numbers, so this is how a width of NODES is told from a width that happens to be 4.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InputError } from "../../src/model/errors.js";
import { controlsOf, type Control } from "./controls.js";
import { Elaborator } from "./elaborate.js";
import { netlistOf, type Constant, type Input, type Netlist, type Signal } from "./netlist.js";
import { completed, type Read, type Sources } from "./sources.js";

const MOST_VARIED = 6;
const LARGEST_VARIED = 1000;

/** A number in each elaboration. The first is the design as it is. */
export type Size = readonly number[];

export type Measured<T> = T & {
  readonly width: Size;
  /** For each axis. */
  readonly counts: readonly Size[];
};

export interface Survey {
  readonly module: string;
  readonly sources: Read;
  readonly clock?: Control;
  readonly reset?: Control;
  readonly signals: readonly Measured<Signal>[];
  readonly inputs: readonly Measured<Input>[];
  readonly parameters: ReadonlyMap<string, Size>;
  readonly constants: readonly Constant[];
  /** A number that no parameter changes. */
  readonly fixed: (value: number) => Size;
}

export const isEqual = (a: Size, b: Size): boolean => a.every((one, i) => one === b[i]);
export const isFixed = (size: Size): boolean => size.every((one) => one === size[0]);
export const times = (a: Size, b: Size): Size => a.map((one, i) => one * b[i]);

function measured<T extends Input | Signal>(runs: readonly (readonly T[])[]): Measured<T>[] {
  const byPath = runs.map((run) => new Map(run.map((one) => [one.path, one])));
  return runs[0].map((first) => {
    const each = byPath.map((run) => run.get(first.path) ?? first);
    const counts = first.axes.map((axis, i) => each.map(({ axes }) => (axes[i] ?? axis).count));
    return { ...first, width: each.map(({ bits }) => bits.count), counts };
  });
}

/** `merit` says how likely a parameter of this name is to be a size of the model. */
export async function survey(given: Sources, merit: (parameter: string) => number): Promise<Survey> {
  const folder = mkdtempSync(join(tmpdir(), "brab-propose-"));
  try {
    const elaborator = await Elaborator.start(given, folder);
    const tree = await elaborator.tree();
    const [sources, first] = [completed(given, tree), netlistOf(tree)];
    const likely = [...first.parameters]
      .filter(([, value]) => value >= 1 && value <= LARGEST_VARIED)
      .sort(([a], [b]) => merit(b) - merit(a));
    const varied = new Map<string, Netlist>();
    for (const [name, value] of likely.slice(0, MOST_VARIED)) {
      try {
        varied.set(name, netlistOf(await elaborator.tree(new Map([[name, Math.max(4, 2 * value)]]))));
      } catch (error) {
        // A design need not build at another size. The parameter is then known by its value alone.
        if (!(error instanceof InputError)) throw error;
      }
    }
    // One that follows from another, as BITS = $clog2(NODES) does, is not meant to be set by itself.
    const isDerived = (name: string): boolean =>
      [...varied].some(([other, run]) => other !== name && run.parameters.get(name) !== first.parameters.get(name));
    const runs = [first, ...[...varied].flatMap(([name, run]) => (isDerived(name) ? [] : [run]))];
    const macros = sources.code.includes("`define") || given.defines.size > 0 ? await elaborator.macros() : [];
    return {
      module: tree.top.fields.name!,
      sources,
      ...controlsOf(tree, first),
      signals: measured(runs.map(({ signals }) => signals)),
      inputs: measured(runs.map(({ inputs }) => inputs)),
      parameters: new Map(likely.map(([name, value]) => [name, runs.map((run) => run.parameters.get(name) ?? value)])),
      constants: [...first.constants, ...macros],
      fixed: (value) => runs.map(() => value),
    };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
