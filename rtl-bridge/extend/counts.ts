// Counters as numbers. The proof keeps a counter as two sets of nodes, but a design has a register.
import { interval, memo } from "../../src/model/combinatorics.js";
import { arithmetic, bound, ite, numeral, read } from "../../src/model/expressions.js";
import type { Binder, Expr, Model, Variable } from "../../src/model/model.js";
import { asSize, sizeOf, type Tally } from "../../src/model/protocol.js";
import type { Sizes } from "../../src/model/trace.js";
import { binding, mapChildren, substitute } from "../../src/model/traverse.js";

const SIDES = [
  ["plus", 1],
  ["minus", -1],
] as const;

/** The sets that stand for a counter at these indices, or nothing if the model has it as a number. */
export function tallyOf(model: Model, counter: Variable, indices: readonly Expr[]): Tally | undefined {
  if (model.variables.some(({ name }) => name === counter.name)) return undefined;
  const node: Binder = { name: "k", sort: counter.counts! };
  return SIDES.flatMap(([side, weight]) => {
    const set = model.variables.find(({ name }) => name === `${counter.name}.${side}[]`);
    return set ? [{ weight, binders: [node], condition: read(set, [...indices, bound(node)]) }] : [];
  });
}

export function asNumber(model: Model, value: Expr | Tally): Expr {
  if ("op" in value) return value;
  return value.reduce((total, { weight, binders: [node], condition }) => {
    return arithmetic(weight > 0 ? "add" : "sub", total, sizeOf(node, condition, model.initialAt));
  }, numeral(0));
}

/** The model with each size written out as a sum, which an instance can compute. */
export function withSums(model: Model, sizes: Sizes): Model {
  const done = new Map<Expr, Expr>();
  const expand = (expr: Expr): Expr =>
    memo(done, expr, () => {
      const size = asSize(expr);
      if (!size) return mapChildren(expr, expand);
      const { binder, member } = size;
      return interval(1, sizes.get(binder.sort.name)!).reduce((total, id) => {
        const counts = substitute(member, binding([binder], [{ op: "process", sort: binder.sort, id }]));
        return arithmetic("add", total, ite(counts, numeral(1), numeral(0)));
      }, numeral(0));
    });
  const rules = model.rules.map((rule) => ({
    ...rule,
    guard: expand(rule.guard),
    updates: rule.updates.map((update) => ({ ...update, value: expand(update.value) })),
  }));
  return { ...model, rules };
}
