// Splits a rule that switches on a state into a rule for each case, as a protocol's table has one. Each then changes few
// variables, so the searches and Z3 can tell at a glance that it leaves most invariants alone.
import { memo } from "../model/combinatorics.js";
import { and, enumValue, eq, FALSE, isFalse, or, read, sameTerm, TRUE } from "../model/expressions.js";
import type { Expr, ExprOf, Model, Rule } from "../model/model.js";
import { Shapes } from "../model/shapes.js";
import { subexpressions } from "../model/traverse.js";
import { folding } from "./fold.js";
import { changes, keyOfRule } from "./slice.js";

const DEEPEST = 3;
/** A cell is worth a split if so many updates test it. */
const LEAST_TESTS = 2;

/** A yes or no that the rule is given, or else the cell of an enumeration that most updates test. */
function pivotOf({ updates, parameters, inputs }: Rule): ExprOf<"read"> | undefined {
  const shapes = new Shapes();
  const tests = new Map<number, { cell: ExprOf<"read">; updates: Set<number> }>();
  for (const [i, { value }] of updates.entries()) {
    for (const part of subexpressions([value])) {
      const isInput = part.op === "read" && inputs.some(({ name }) => name === part.variable.name);
      if (isInput && part.variable.sort.kind === "bool" && part.indices.length === 0) return part;
      const cell = part.op === "eq" && part.right.op === "literal" ? part.left : undefined;
      if (cell?.op !== "read" || cell.variable.sort.kind !== "enum") continue;
      if (cell.indices.every((index) => index.op === "bound" && parameters.includes(index.binder)))
        memo(tests, shapes.of(cell), () => ({ cell, updates: new Set() })).updates.add(i);
    }
  }
  const [best] = [...tests.values()].sort((a, b) => b.updates.size - a.updates.size);
  return best?.updates.size >= LEAST_TESTS ? best.cell : undefined;
}

function casesOf(rule: Rule, depth: number): Rule[] {
  const pivot = depth < DEEPEST ? pivotOf(rule) : undefined;
  if (!pivot) return [rule];
  const { sort } = pivot.variable;
  const numbers = new Map<string, number>();
  const alike = new Map<string, { rule: Rule; values: Expr[] }>();
  for (const value of sort.kind === "enum" ? sort.values.map((_, i) => enumValue(sort, i)) : [TRUE, FALSE]) {
    const fold = folding(
      sort.kind === "enum"
        ? { equals: (cell, other) => (sameTerm(cell, pivot) ? sameTerm(value, other) : undefined) }
        : { constant: (cell) => (sameTerm(cell, pivot) ? value : undefined) },
    );
    const guard = fold(rule.guard);
    const updates = isFalse(guard) ? [] : rule.updates.map((update) => ({ ...update, value: fold(update.value) }));
    const one = { ...rule, guard, updates: updates.filter(changes) };
    if (one.updates.length > 0)
      memo(alike, keyOfRule(one, numbers), () => ({ rule: one, values: [] })).values.push(value);
  }
  return [...alike.values()].flatMap(({ rule: one, values }) => {
    const cell = read(pivot.variable, pivot.indices);
    const isCase = sort.kind === "enum" ? or(values.map((value) => eq(cell, value))) : TRUE;
    return casesOf(one, depth + 1).map((part) => ({ ...part, guard: and([isCase, part.guard]) }));
  });
}

export function splitIntoCases(model: Model): Model {
  return { ...model, rules: model.rules.flatMap((rule) => casesOf(rule, 0)) };
}
