// The simple conditions from which rankings and lemmas are put together.
import { interval, product } from "../model/combinatorics.js";
import { bound, enumValue, eq, lt, none, not, numeral, read, sortOf } from "../model/expressions.js";
import type { Binder, Expr, ExprOf, Model } from "../model/model.js";
import { isFailureFlag } from "../model/overflow.js";
import { isNumeric, sameSort } from "../model/sorts.js";

const MOST_VALUES = 8;
const MOST_NUMBERS = 8;

function about(cell: ExprOf<"read">): Expr[] {
  const { sort, optional } = cell.variable;
  if (sort.kind === "bool") return [cell];
  if (sort.kind === "enum") return sort.values.map((_, i) => eq(cell, enumValue(sort, i)));
  if (sort.kind === "range" && sort.high - sort.low < MOST_VALUES)
    return interval(sort.low, sort.high).map((value) => eq(cell, numeral(value)));
  if (sort.kind === "index") return optional ? [eq(cell, none(sort))] : [];
  return sort.kind === "data" ? [] : [eq(cell, numeral(0, sort))];
}

/** Those about the scalars and these nodes, each with its negation. */
export function conditionsAbout({ variables }: Model, nodes: readonly Binder[]): Expr[] {
  const cells = variables
    .filter((variable) => !isFailureFlag(variable))
    .flatMap((variable) =>
      product(variable.indices.map((sort) => nodes.filter((node) => node.sort.name === sort.name))).map(
        (indices) => read(variable, indices.map(bound)) as ExprOf<"read">,
      ),
    );
  const pointers = cells.filter(({ variable }) => variable.sort.kind === "index");
  const toNodes = nodes.flatMap((node, i) =>
    [...pointers, ...nodes.slice(0, i).map(bound)]
      .filter((other) => sameSort(sortOf(other), node.sort))
      .flatMap((other) => {
        const isOrdered = node.sort.ordered && !(other.op === "read" && (other.variable.optional || node.sort.open));
        return [eq(other, bound(node)), ...(isOrdered ? [lt(other, bound(node)), lt(bound(node), other)] : [])];
      }),
  );
  const scalars = pointers.filter(({ indices }) => indices.length === 0);
  const alike = pointers.flatMap((a) =>
    scalars.flatMap((b) => (a.indices.length > 0 && sameSort(sortOf(a), sortOf(b)) ? [eq(a, b)] : [])),
  );
  const numbers = cells.filter(({ variable }) => isNumeric(variable.sort)).slice(0, MOST_NUMBERS);
  const orders = numbers.flatMap((a) =>
    numbers.flatMap((b) => (a !== b && sameSort(sortOf(a), sortOf(b)) ? [lt(a, b)] : [])),
  );
  return [...cells.flatMap(about), ...toNodes, ...alike, ...orders].flatMap((atom) => [atom, not(atom)]);
}
