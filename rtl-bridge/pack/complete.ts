// Whether a checker runs the whole model. Only then is its state always one that the proof covers.
import { expressionsOfRule } from "../../src/model/traverse.js";
import { ruleKey } from "../map/map.js";
import { spelt } from "./check.js";
import type { Vectors } from "./vectors.js";

/** The first thing that the map leaves out, if there is one. */
export function gapIn(vectors: Vectors): string | undefined {
  const { model, tied, free } = vectors.map;
  for (const rule of model.rules) {
    const key = ruleKey(model, rule);
    if (!free.includes(rule) && !tied.some((one) => one.rule === rule)) return `the map leaves out the rule ${key}`;
    const [missing] = expressionsOfRule(rule).flatMap((expr) => vectors.missing(expr, rule));
    if (missing) return `the map leaves out ${spelt(missing)}, which ${key} reads`;
  }
  const untracked = model.variables.find((variable) => !vectors.tracked.includes(variable));
  return untracked && `the map leaves out ${spelt(untracked)}`;
}
