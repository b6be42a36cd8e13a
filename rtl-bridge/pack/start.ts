// The first values of the ghosts. The initial condition defines most of them; the rest are chosen freely.
import { FALSE, TRUE } from "../../src/model/expressions.js";
import type { Binder, Expr, Variable } from "../../src/model/model.js";
import { variablesRead } from "../../src/model/traverse.js";
import { clausesOf, type Clause } from "./clauses.js";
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
  readonly conditions: readonly (Clause & { readonly isAssumed: boolean })[];
}

function equations({ body }: Clause): [cell: Expr, value: Expr][] {
  if (body.op === "eq")
    return [
      [body.left, body.right],
      [body.right, body.left],
    ];
  return body.op === "not" ? [[body.operand, FALSE]] : [[body, TRUE]];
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
  return { definitions, conditions: [...clauses].map((one) => ({ ...one, isAssumed: dependsOnChoice(one.body) })) };
}
