// The crash-failure variant of a model: a process that is no longer alive neither acts nor counts in a guard.
import type { Literal } from "../cubes/literals.js";
import type { Vocabulary } from "../cubes/vocabulary.js";
import { memo } from "../model/combinatorics.js";
import { and, bound, eq, FALSE, forall, implies, ite, quantified, read } from "../model/expressions.js";
import {
  indexSorts,
  type Binder,
  type Expr,
  type Model,
  type Rule,
  type Update,
  type Variable,
} from "../model/model.js";
import { BOOL } from "../model/sorts.js";
import { mapChildren } from "../model/traverse.js";

export interface CrashModel {
  readonly model: Model;
  /** One for each index sort. */
  readonly flags: readonly Variable[];
}

export function withCrashFlags(model: Model): CrashModel {
  const flags = indexSorts(model).map((sort, i): Variable => ({
    name: `\nalive ${i}[]`,
    indices: [sort],
    sort: BOOL,
    optional: false,
    at: model.initialAt,
  }));
  const areAlive = (binders: readonly Binder[]): Expr =>
    and(
      binders.map((binder) =>
        read(
          flags.find(({ indices }) => indices[0].name === binder.sort.name)!,
          [bound(binder)],
        ),
      ),
    );
  const done = new Map<Expr, Expr>();
  const restrict = (expr: Expr): Expr =>
    memo(done, expr, () => {
      if (!("binders" in expr)) return mapChildren(expr, restrict);
      const [alive, body] = [areAlive(expr.binders), restrict(expr.body)];
      return quantified(expr.op, expr.binders, expr.op === "forall" ? implies(alive, body) : and([alive, body]));
    });
  const rules = model.rules.map((rule) => ({
    ...rule,
    guard: and([areAlive(rule.parameters), restrict(rule.guard)]),
  }));
  return { model: { ...model, variables: [...model.variables, ...flags], rules }, flags };
}

/** A process crashes, and its cells take any values, which keeps BDDs small. */
function crashRule({ variables }: Model, flag: Variable): Rule {
  const [sort] = flag.indices;
  const [crashing, other] = ["p", "q"].map((name): Binder => ({ name, sort }));
  const cells = variables.filter(({ indices }) => indices.length === 1 && indices[0].name === sort.name);
  const inputs = cells.map((variable): Variable => ({ ...variable, name: `\nany ${variable.name}`, indices: [] }));
  const set = (variable: Variable, value: Expr): Update => ({
    variable,
    cell: [other],
    value: ite(eq(bound(other), bound(crashing)), value, read(variable, [bound(other)])),
  });
  const updates = [set(flag, FALSE), ...cells.map((variable, i) => set(variable, read(inputs[i])))];
  return {
    name: flag.name,
    parameters: [crashing],
    inputs,
    guard: read(flag, [bound(crashing)]),
    updates,
    at: flag.at,
  };
}

/** All are alive at first, and any that a cube could leave unnamed may crash at any time. */
export function withCrashes({ model: original, pinned }: Vocabulary): CrashModel {
  const { model, flags } = withCrashFlags(original);
  const crashes = flags.map((flag) => crashRule(original, flag));
  const initial = and([model.initial, ...crashes.map(({ parameters, guard }) => forall(parameters, guard))]);
  const rules = [...model.rules, ...crashes.filter((_, sort) => !pinned[sort])];
  // A flag decides whether the cells matter, so it goes above them in a BDD.
  return { model: { ...model, variables: [...flags, ...original.variables], initial, rules }, flags };
}

/** The literals, and that their processes are alive. */
export function amongAlive(
  vocabulary: Vocabulary,
  flags: readonly Variable[],
  literals: readonly Literal[],
): readonly Literal[] {
  if (flags.length === 0) return literals;
  const alive = [...new Set(literals.flatMap(({ atom }) => atom.processes))].map(
    (one) => vocabulary.oneOf(vocabulary.cell("cell", flags[vocabulary.sortOf(one)], [one]), 0b10) as Literal,
  );
  return [...literals, ...alive];
}
