// The parts of conditions and updates that become separate assertions and assignments.
import { memo } from "../../src/model/combinatorics.js";
import { bound, FALSE, isConstant, ite, not, or, read, sameTerm, TRUE, truth } from "../../src/model/expressions.js";
import type { Binder, Expr, Model, Rule, Update, Variable } from "../../src/model/model.js";
import { mapChildren, mentions, substitute } from "../../src/model/traverse.js";

/** It holds for all values of its binders, which a failure can then name. */
export interface Clause {
  readonly binders: readonly Binder[];
  readonly body: Expr;
}

export function clausesOf(expr: Expr, wanted = true, outer: readonly Binder[] = []): Clause[] {
  if (expr.op === "not") return clausesOf(expr.operand, !wanted, outer);
  if (expr.op === "literal" && (expr.value === 1) === wanted) return [];
  if ((expr.op === "forall" && wanted) || (expr.op === "exists" && !wanted))
    return clausesOf(expr.body, wanted, [...outer, ...expr.binders]);
  if ((expr.op === "and" && wanted) || (expr.op === "or" && !wanted))
    return expr.operands.flatMap((operand) => clausesOf(operand, wanted, outer));
  if (expr.op === "or" || expr.op === "and") {
    // In "a implies for all i: b", i can be named too.
    const parts = expr.operands.map((operand) => clausesOf(operand, wanted));
    const opens = (clauses: Clause[]): boolean => clauses.length === 1 && clauses[0].binders.length > 0;
    const first = parts.findIndex(opens);
    if (first >= 0) {
      const [{ binders, body }] = parts[first];
      const others = expr.operands.map((operand) => (wanted ? operand : not(operand)));
      return [clause([...outer, ...binders], or(others.with(first, body)))];
    }
  }
  return [clause(outer, wanted ? expr : not(expr))];
}

function clause(binders: readonly Binder[], body: Expr): Clause {
  return { binders: binders.filter((binder) => mentions(body, binder)), body };
}

/** An update, narrowed to the cells that it can change: for all `loops`, the cell at `indices` gets `value`. */
export interface Write {
  readonly loops: readonly Binder[];
  readonly indices: readonly Binder[];
  readonly value: Expr;
  /** That it is written at all, and not just left as it was. */
  readonly happens: Expr;
}

export function writeOf({ parameters }: Rule, { variable, cell, value }: Update): Write {
  const old = read(variable, cell.map(bound));
  const indices = cell.map((index) => parameters.find((one) => sameTerm(apart(value, index, one), old)) ?? index);
  const atIndices = (expr: Expr): Expr => substitute(expr, new Map(cell.map((index, i) => [index, bound(indices[i])])));
  const happens = (expr: Expr): Expr =>
    expr.op === "ite" ? ite(expr.condition, happens(expr.then), happens(expr.otherwise)) : truth(!sameTerm(expr, old));
  return {
    get happens() {
      return atIndices(happens(value));
    },
    loops: cell.filter((index) => indices.includes(index)),
    indices,
    value: atIndices(value),
  };
}

/** An expression, given that two binders differ. */
function apart(root: Expr, a: Binder, b: Binder): Expr {
  const done = new Map<Expr, Expr>();
  const isEither = (side: Expr): boolean => side.op === "bound" && (side.binder === a || side.binder === b);
  const visit = (expr: Expr): Expr =>
    memo(done, expr, () =>
      expr.op === "eq" && isEither(expr.left) && isEither(expr.right) ? FALSE : mapChildren(expr, visit),
    );
  return visit(root);
}

export function equations({ body }: Clause): [cell: Expr, value: Expr][] {
  if (body.op === "eq")
    return [
      [body.left, body.right],
      [body.right, body.left],
    ];
  return body.op === "not" ? [[body.operand, FALSE]] : [[body, TRUE]];
}

/** The constant that the initial condition gives to every cell. */
export function firstValueOf({ initial }: Model, { name, indices }: Variable): Expr | undefined {
  const isCell = (cell: Expr): boolean =>
    cell.op === "read" && cell.variable.name === name && cell.indices.every(({ op }) => op === "bound");
  return clausesOf(initial)
    .filter(({ binders }) => binders.length === indices.length)
    .flatMap(equations)
    .find(([cell, value]) => isCell(cell) && isConstant(value))?.[1];
}
