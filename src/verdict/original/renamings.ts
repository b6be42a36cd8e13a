// Where processes have no order, the model lets a search fail on any of them, and the file only on those before the
// one at which it stops. The same run with other ids is then often one that the file fails on too.
import { arrangements, interval } from "../../model/combinatorics.js";
import { indexSorts, type Model, type Variable } from "../../model/model.js";
import type { IndexSort } from "../../model/sorts.js";
import { sortName, type Sort } from "../../model/sorts.js";
import { cellOffset, cellsOf, type Trace, type Valuation, type Value } from "../../model/trace.js";

const MOST_PERMUTED = 4;

/** The trace itself, and then with the ids of one sort exchanged. Each still has to be replayed. */
export function* renamings(model: Model, trace: Trace): Iterable<Trace> {
  yield trace;
  for (const sort of indexSorts(model).filter(({ ordered }) => !ordered)) {
    const ids = interval(1, trace.sizes.get(sort.name)!);
    const orders =
      ids.length <= MOST_PERMUTED ? arrangements(ids, ids.length) : ids.map((id) => ids.with(0, id).with(id - 1, 1));
    for (const order of orders.slice(1)) yield renamed(model, trace, sort, (id) => order[id - 1] ?? id);
  }
}

function renamed(
  model: Model,
  { sizes, initial, steps }: Trace,
  { name }: IndexSort,
  rename: (id: number) => number,
): Trace {
  const idOf = (sort: Sort, id: number): number => (sortName(sort) === name ? rename(id) : id);
  const valuation = (variables: readonly Variable[], values: Valuation): Valuation =>
    new Map(
      variables.map((variable) => {
        const cells: Value[] = [];
        cellsOf(variable, sizes).forEach((indices, i) => {
          const value = values.get(variable.name)![i];
          const place = cellOffset(
            variable,
            indices.map((id, k) => idOf(variable.indices[k], id)),
            sizes,
          );
          cells[place] = typeof value === "number" ? idOf(variable.sort, value) : value;
        });
        return [variable.name, cells];
      }),
    );
  return {
    sizes,
    initial: valuation(model.variables, initial),
    steps: steps.map(({ rule, args, inputs }) => ({
      rule,
      args: args.map((id, i) => idOf(model.rules[rule].parameters[i].sort, id)),
      inputs: valuation(model.rules[rule].inputs, inputs),
    })),
  };
}
