// From a map to a testbench.
import { Instance, InstanceTooLarge } from "../../src/finite/instance.js";
import { InputError } from "../../src/model/errors.js";
import { extentOf } from "../../src/model/extent.js";
import type { Sizes, Trace } from "../../src/model/trace.js";
import { withSums } from "../extend/counts.js";
import { ruleKey, type SignalMap } from "../map/map.js";
import { packName } from "../pack/checker.js";
import type { Vectors } from "../pack/vectors.js";
import { runOfTrace } from "./counterexample.js";
import { tour, type Run } from "./runs.js";
import { Steering } from "./steering.js";
import { Table } from "./table.js";
import { testbenchModule } from "./testbench.js";

const MOST_TERMS = 1_000_000;

export interface Testbench {
  readonly file: string;
  readonly text: string;
  readonly runs: readonly Run[];
  /** The rules that no run fires. */
  readonly idleRules: readonly string[];
  /** Absent for a counterexample. */
  readonly coverage?: { readonly goals: number; readonly isComplete: boolean };
}

/** The values of the design's parameters at these sizes, and the number of nodes or of bits of each sort. */
export function dimensions(map: SignalMap, sizes: Sizes): { parameters: Map<string, number>; extents: Sizes } {
  if (extentOf(map.model.exact ?? map.model, sizes).whole > MOST_TERMS)
    throw new InputError("this instance is too large for a testbench; give a smaller -n", { file: map.model.file });
  const parameters = new Map(map.design.parameters);
  const extents = new Map<string, number>();
  const sizedBy = new Map<string, number>();
  for (const { kind, name } of map.model.sorts) {
    if (kind === "enum") continue;
    const [{ size, entry, self }, count] = [map.extents.get(name)!, sizes.get(name)!];
    if (kind === "index") {
      const fixed = typeof size === "number" ? size : (sizedBy.get(size) ?? count);
      if (fixed !== count) entry.fail(`this is ${fixed}, but the runs are for ${count}`);
      if (self && self > count) entry.fail(`the runs are for ${count}, which leaves out "self"`);
      if (typeof size === "string") [parameters, sizedBy].forEach((values) => values.set(size, count));
      extents.set(name, count);
    } else {
      const width = typeof size === "number" ? size : parameters.get(size);
      extents.set(name, width ?? entry.fail(`a testbench needs the value of ${size} in design.parameters`));
      if (2 ** width! < count) entry.fail(`the runs need ${count} different values, which ${width} bits cannot hold`);
    }
  }
  return { parameters, extents };
}

/** Runs that cover the model at these sizes, or the one run of a counterexample. */
export function buildTestbench(vectors: Vectors, source: Sizes | Trace, seed: number): Testbench {
  const { map } = vectors;
  const sizes = "steps" in source ? source.sizes : source;
  const { parameters, extents } = dimensions(map, sizes);
  const refuse = (cause: string): never => {
    throw new InputError(cause, { file: map.file });
  };
  let steering: Steering;
  try {
    steering = new Steering(new Instance(withSums(map.model.exact ?? map.model, sizes), sizes, 1), map);
  } catch (error) {
    if (error instanceof InstanceTooLarge) refuse("this instance is too large for a testbench");
    throw error;
  }
  const cover = (): ReturnType<typeof tour> => {
    if (steering.choices.length === 0 && map.tied.length === 0) refuse('no rule is tied to the design in "rules"');
    const resets = steering.resets();
    if (resets.length === 0)
      refuse(
        "no initial state of the model has the map's reset values, or the rules without a drive do not settle there",
      );
    return tour(steering, resets, seed);
  };
  const { runs, ...coverage } = "steps" in source ? { runs: [runOfTrace(steering, source)] } : cover();
  const firings = runs.flat().flatMap(({ chosen, byItself }) => (chosen ? [chosen, ...byItself] : byItself));
  const fired = new Set(firings.map(({ move }) => move.rule));
  return {
    file: packName(vectors, "_tb.sv"),
    text: testbenchModule(vectors, new Table(vectors, steering, extents, runs, seed), parameters),
    runs,
    idleRules: map.model.rules
      .filter((rule, i) => !fired.has(i) && !rule.isForbidden)
      .map((rule) => ruleKey(map.model, rule)),
    coverage: "goals" in coverage ? coverage : undefined,
  };
}
