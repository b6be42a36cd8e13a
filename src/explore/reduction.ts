// Which sorts a search may reduce by. A loop that keeps the last of several nodes tells them apart, but only in a state
// where several qualify and it matters which. So the search is made, and then each of its states is examined.
import { compileMoves } from "../finite/compile.js";
import { Instance } from "../finite/instance.js";
import { symmetricSorts } from "../finite/search/symmetry.js";
import { interval, memo, product } from "../model/combinatorics.js";
import { formatPlace, type Position } from "../model/errors.js";
import type { Model } from "../model/model.js";
import { sortName } from "../model/sorts.js";
import type { ExplicitSpace } from "./state-space.js";

export interface Reduction {
  readonly space: ExplicitSpace;
  /** Why the other sorts are not reduced by. */
  readonly warnings: readonly string[];
}

/** `search` runs on `exact`, the instance in which every loop has its order. */
export function searchReduced(
  model: Model,
  exact: Instance,
  search: (sorts: readonly string[]) => ExplicitSpace,
): Reduction {
  let sorts = symmetricSorts(model);
  const reasons = new Map<string, string>();
  for (const sort of model.sorts) {
    if (sort.kind === "index" && !sorts.includes(sort.name))
      reasons.set(
        sort.name,
        model.asymmetries?.get(sort.name) ??
          `the model ${sort.ordered ? "orders its values" : "names one of its values"}`,
      );
  }
  for (const [type, reason] of model.asymmetries ?? []) if (model.fixedTypes?.has(type)) reasons.set(type, reason);
  const anyOrder = model.exact && new Instance(model, exact.sizes, exact.outsiders);
  for (;;) {
    const space = search(sorts);
    const loop = anyOrder && loopThatChooses(anyOrder, sorts, space);
    if (!loop) {
      const warnings = [...reasons].map(([sort, reason]) => `--symmetry does not reduce by ${sort}: ${reason}`);
      return {
        space,
        warnings:
          sorts.length + warnings.length > 0
            ? warnings
            : ["--symmetry changes nothing: the model has no sort of nodes or data"],
      };
    }
    reasons.set(
      loop.sort,
      `the loop at ${formatPlace(loop.at)} keeps the last of several values, so their order matters`,
    );
    sorts = sorts.filter((sort) => sort !== loop.sort);
  }
}

/** A loop over one of the sorts for which, in some state that was found, another order leads to another successor. */
function loopThatChooses(
  anyOrder: Instance,
  sorts: readonly string[],
  { found }: ExplicitSpace,
): { sort: string; at: Position } | undefined {
  const state = found.get(0);
  for (const { rule, inputs, enabled, fire } of compileMoves(anyOrder)) {
    const loops = anyOrder.model.rules[rule].lastOfLoops ?? [];
    for (const sort of sorts) {
      const isLast = inputs.map(({ variable }) => sortName(variable.sort) === sort && loops.includes(variable.name));
      if (!isLast.includes(true)) continue;
      // The rule's own parameters stay as they are. What the reader added may follow from the loop's choice.
      const { ruleset = [] } = anyOrder.model.rules[rule];
      const staysPut = inputs.map(
        ({ variable }) =>
          ruleset.includes(variable.name) || (sortName(variable.sort) !== sort && loops.includes(variable.name)),
      );
      const groups = new Map<string, Float64Array[]>();
      for (const values of product(inputs.map(({ low, high }) => interval(low, high))))
        memo(groups, String(values.filter((_, i) => staysPut[i])), () => []).push(Float64Array.from(values));
      const hasTwoSuccessors = (group: readonly Float64Array[]): boolean => {
        const successors = group
          .filter((values) => enabled(state, values))
          .map((values) => {
            const next = state.slice();
            fire(next, values);
            return next;
          });
        return successors.some((next) => next.some((value, slot) => value !== successors[0][slot]));
      };
      const choices = [...groups.values()];
      for (let index = 0; index < found.size; index++) {
        found.get(index, state);
        if (choices.some(hasTwoSuccessors)) return { sort, at: inputs[isLast.indexOf(true)].variable.at };
      }
    }
  }
  return undefined;
}
