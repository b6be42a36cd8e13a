// Nodes that exist in every finite instance, such as the least of a set. Naming one adds
// nothing to what is assumed, but it shows Z3 where to look, and no formula could say that the nodes are finitely many.
import {
  and,
  bound,
  enumValue,
  eq,
  exists,
  forall,
  implies,
  lt,
  not,
  or,
  read,
  TRUE,
} from "../../model/expressions.js";
import { indexSorts, type Binder, type Expr, type Model, type Variable } from "../../model/model.js";
import { isNumeric, type IndexSort } from "../../model/sorts.js";
import { variablesRead } from "../../model/traverse.js";

export interface Naming {
  readonly node: Binder;
  /** In every state of every instance, some node meets it. */
  readonly meets: Expr;
}

type Order = (a: Expr, b: Expr) => Expr;

const MOST_EXTREMES = 6;

/** If some node is in the set, then one is that no other member comes before. `before` must be a strict order. */
function first(sort: IndexSort, isMember: (node: Expr) => Expr, before: Order): Naming {
  const [node, some, other] = ["k", "m", "n"].map((name) => ({ name, sort }));
  const isFirst = forall([other], implies(isMember(bound(other)), not(before(bound(other), bound(node)))));
  return { node, meets: implies(exists([some], isMember(bound(some))), and([isMember(bound(node)), isFirst])) };
}

function extremes(sort: IndexSort, variables: readonly Variable[]): Naming[] {
  const arrays = variables.filter(({ indices }) => indices.length === 1 && indices[0].name === sort.name);
  const pointers = variables.filter(
    (one) => one.indices.length === 0 && one.sort.kind === "index" && one.sort.name === sort.name,
  );
  const phases = arrays.flatMap((one) => {
    const values = one.sort;
    return values.kind === "enum"
      ? values.values.map((_, i) => (node: Expr) => eq(read(one, [node]), enumValue(values, i)))
      : [];
  });
  const byNumber = arrays
    .filter((one) => isNumeric(one.sort))
    .map((one): Order => (a, b) => {
      const [ofA, ofB] = [read(one, [a]), read(one, [b])];
      return or([lt(ofA, ofB), sort.ordered ? and([eq(ofA, ofB), lt(a, b)]) : or([])]);
    });
  const ring = [
    first(sort, () => TRUE, lt),
    ...pointers
      .filter(({ optional }) => !optional && !sort.open)
      .map((one) => first(sort, (node) => lt(read(one), node), lt)),
  ];
  const orders = byNumber.length > 0 || !sort.ordered ? byNumber : [lt];
  const ofPhases = orders.flatMap((order) => phases.map((isMember) => first(sort, isMember, order)));
  return (sort.ordered && pointers.length > 0 && byNumber.length === 0 ? ring : ofPhases).slice(0, MOST_EXTREMES);
}

export function namingsFor(model: Model, condition: Expr): Naming[] {
  const variables = variablesRead([condition]);
  return indexSorts(model).flatMap((sort) => extremes(sort, variables));
}
