// How large an instance is, worked out before anything is spent on laying it out.
import { memo } from "./combinatorics.js";
import type { Expr, Model } from "./model.js";
import type { IndexSort } from "./sorts.js";
import type { Sizes } from "./trace.js";
import { children } from "./traverse.js";

/** In terms, with every quantifier and array written out. */
export interface Extent {
  /** The variables, the initial condition, the properties, and each rule for every choice of nodes. */
  readonly whole: number;
  /** What a replay goes through for a run of so many steps. */
  run(steps: number): number;
}

const sum = (numbers: readonly number[]): number => numbers.reduce((total, number) => total + number, 0);

/** Counts the terms of expressions, with the body of a quantifier once for each tuple and each quantifier around it. */
export function termCounter(tuples: (sorts: readonly IndexSort[]) => number): (root: Expr) => number {
  const known = new Map<Expr, number>();
  const terms = (root: Expr): number =>
    memo(known, root, () => {
      // A shared term counts once, and the set grows as it is walked.
      const seen = new Set([root]);
      let quantified = 0;
      for (const expr of seen) {
        if ("binders" in expr) quantified += tuples(expr.binders.map(({ sort }) => sort)) * terms(expr.body);
        else for (const child of children(expr)) seen.add(child);
      }
      return seen.size + quantified;
    });
  return terms;
}

export function extentOf(model: Model, sizes: Sizes): Extent {
  const tuples = (sorts: readonly { name: string }[]): number =>
    sorts.reduce((count, { name }) => count * sizes.get(name)!, 1);
  const terms = termCounter(tuples);
  const cells = sum(model.variables.map(({ indices }) => tuples(indices)));
  const claims = sum([model.initial, ...model.properties.map(({ holds }) => holds)].map(terms));
  const rules = model.rules.map(({ guard, inputs, updates }) =>
    sum([
      terms(guard),
      ...inputs.map(({ indices }) => tuples(indices)),
      ...updates.map(({ variable, value }) => tuples(variable.indices) * terms(value)),
    ]),
  );
  const moves = sum(model.rules.map(({ parameters }, i) => tuples(parameters.map(({ sort }) => sort)) * rules[i]));
  const largestRule = rules.reduce((most, count) => Math.max(most, count), 0);
  return { whole: cells + claims + moves, run: (steps) => cells + claims + steps * (cells + largestRule) };
}
