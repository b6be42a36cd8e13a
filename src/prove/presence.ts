// A variant of a model with a flag for each process, without which it neither acts nor counts in a guard.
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

export interface Presence {
  readonly model: Model;
  /** One for each index sort. */
  readonly flags: readonly Variable[];
}

export function withPresence(model: Model): Presence {
  const flags = indexSorts(model).map((sort, i): Variable => ({
    name: `\npresent ${i}[]`,
    indices: [sort],
    sort: BOOL,
    optional: false,
    at: model.initialAt,
  }));
  const arePresent = (binders: readonly Binder[]): Expr =>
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
      const [present, body] = [arePresent(expr.binders), restrict(expr.body)];
      return quantified(expr.op, expr.binders, expr.op === "forall" ? implies(present, body) : and([present, body]));
    });
  const rules = model.rules.map((rule) => ({
    ...rule,
    guard: and([arePresent(rule.parameters), restrict(rule.guard)]),
  }));
  return { model: { ...model, variables: [...model.variables, ...flags], rules }, flags };
}

/** A process leaves, and its cells take any values, which keeps BDDs small. */
function leaving({ variables }: Model, flag: Variable): Rule {
  const [sort] = flag.indices;
  const [leaver, other] = ["p", "q"].map((name): Binder => ({ name, sort }));
  const cells = variables.filter(({ indices }) => indices.length === 1 && indices[0].name === sort.name);
  const inputs = cells.map((variable): Variable => ({ ...variable, name: `\nany ${variable.name}`, indices: [] }));
  const set = (variable: Variable, value: Expr): Update => ({
    variable,
    cell: [other],
    value: ite(eq(bound(other), bound(leaver)), value, read(variable, [bound(other)])),
  });
  const updates = [set(flag, FALSE), ...cells.map((variable, i) => set(variable, read(inputs[i])))];
  return { name: flag.name, parameters: [leaver], inputs, guard: read(flag, [bound(leaver)]), updates, at: flag.at };
}

/** All are present at first, and any that a cube could leave unnamed may go at any time. */
export function withLeaving({ model: original, pinned }: Vocabulary): Presence {
  const { model, flags } = withPresence(original);
  const leaves = flags.map((flag) => leaving(original, flag));
  const initial = and([model.initial, ...leaves.map(({ parameters, guard }) => forall(parameters, guard))]);
  const rules = [...model.rules, ...leaves.filter((_, sort) => !pinned[sort])];
  // A flag decides whether the cells matter, so it goes above them in a BDD.
  return { model: { ...model, variables: [...flags, ...original.variables], initial, rules }, flags };
}

/** The literals, and that their processes are present. */
export function amongPresent(
  vocabulary: Vocabulary,
  flags: readonly Variable[],
  literals: readonly Literal[],
): readonly Literal[] {
  if (flags.length === 0) return literals;
  const present = [...new Set(literals.flatMap(({ atom }) => atom.processes))].map(
    (one) => vocabulary.oneOf(vocabulary.cell("cell", flags[vocabulary.sortOf(one)], [one]), 0b10) as Literal,
  );
  return [...literals, ...present];
}
