// The first values of the ghosts. The initial condition defines most of them; the rest are chosen freely.
import { InputError } from "../../src/model/errors.js";
import { and, bound, enumValue, exists, FALSE, forall, none, or, TRUE } from "../../src/model/expressions.js";
import type { Binder, Expr, Variable } from "../../src/model/model.js";
import { binding, substitute, variablesRead } from "../../src/model/traverse.js";
import { clausesOf, equations, type Clause } from "./clauses.js";
import type { Vectors } from "./vectors.js";

export interface Definition {
  readonly ghost: Variable;
  readonly cell: readonly Binder[];
  /** In terms of mapped variables and earlier ghosts. Absent for a free choice. */
  readonly value?: Expr;
}

export interface Start {
  readonly definitions: readonly Definition[];
  /** The rest of the initial condition. A clause that restricts a free choice is assumed. */
  readonly asserted: readonly Clause[];
  readonly assumed: readonly Clause[];
  /** Where those clauses also read the design: that some choice meets them. Else a wrong reset would be assumed away. */
  readonly possible?: Expr;
}

export function startOf(vectors: Vectors): Start {
  const clauses = new Set(clausesOf(vectors.map.model.initial));
  const known = new Set(vectors.mapped.map(({ name }) => name));
  const chosen = new Set<string>();
  const definitions: Definition[] = [];
  const waiting = (): Variable[] => vectors.ghosts.filter(({ name }) => !known.has(name));
  const dependsOnChoice = (expr: Expr): boolean => variablesRead([expr]).some(({ name }) => chosen.has(name));

  const define = (clause: Clause): boolean =>
    equations(clause).some(([target, value]) => {
      if (target.op !== "read" || !waiting().some(({ name }) => name === target.variable.name)) return false;
      const cell = clause.binders.filter((one) => target.indices.some((i) => i.op === "bound" && i.binder === one));
      const coversEachCellOnce = cell.length === clause.binders.length && cell.length === target.indices.length;
      if (!coversEachCellOnce || variablesRead([value]).some(({ name }) => !known.has(name))) return false;
      definitions.push({
        ghost: target.variable,
        cell: target.indices.map((i) => (i as { binder: Binder }).binder),
        value,
      });
      if (dependsOnChoice(value)) chosen.add(target.variable.name);
      known.add(target.variable.name);
      return clauses.delete(clause);
    });

  while (waiting().length > 0) {
    if ([...clauses].filter(define).length > 0) continue;
    // One that is never none comes first, so that a simulation which sets no choice starts with a value.
    const ghost = waiting().find(({ optional }) => !optional) ?? waiting()[0];
    definitions.push({ ghost, cell: ghost.indices.map((sort) => ({ name: "i", sort })) });
    known.add(ghost.name);
    chosen.add(ghost.name);
  }
  const asserted = [...clauses].filter(({ body }) => !dependsOnChoice(body));
  const assumed = [...clauses].filter(({ body }) => dependsOnChoice(body));
  return { definitions, asserted, assumed, possible: possibility(vectors, definitions, assumed) };
}

function possibility(
  vectors: Vectors,
  definitions: readonly Definition[],
  assumed: readonly Clause[],
): Expr | undefined {
  const replace = (expr: Expr, ghost: Variable, by: (indices: readonly Expr[]) => Expr): Expr =>
    substitute(expr, new Map(), (cell) => (cell.variable.name === ghost.name ? by(cell.indices) : cell));
  const checkable = assumed.filter(({ body }) => vectors.missing(body).length === 0);
  const condition = definitions.reduceRight(
    (expr, { ghost, cell, value }) =>
      value ? replace(expr, ghost, (at) => substitute(value, binding(cell, at))) : expr,
    and(checkable.map(({ binders, body }) => forall(binders, body))),
  );
  const read = variablesRead([condition]);
  const shown = read.find(({ name }) => vectors.map.mapped.has(name));
  if (!shown) return undefined;
  return read
    .filter(({ name }) => vectors.map.ghosts.has(name))
    .reduce((expr, ghost) => {
      const { sort, optional, indices, name } = ghost;
      const at = (value: Expr): Expr => replace(expr, ghost, () => value);
      if (indices.length === 0 && sort.kind === "bool") return or([TRUE, FALSE].map(at));
      if (indices.length === 0 && sort.kind === "enum") return or(sort.values.map((_, i) => at(enumValue(sort, i))));
      if (indices.length === 0 && sort.kind === "index" && !sort.open) {
        const binder = { name, sort };
        return or([exists([binder], at(bound(binder))), optional ? at(none(sort)) : FALSE]);
      }
      const cause = `the initial condition ties the ghost ${name} to ${shown.name} without giving it a value`;
      throw new InputError(
        `variables: ${cause}, so the reset cannot be checked; map it, or leave it out`,
        vectors.map.at,
      );
    }, condition);
}
