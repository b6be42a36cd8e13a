// Splits a rule that switches on a state into a rule for each case, as a protocol's table has one. Each then changes few
// variables, so the searches and Z3 can tell at a glance that it leaves most invariants alone.
import { memo } from "../model/combinatorics.js";
import { and, bound, enumValue, eq, FALSE, isFalse, isTrue, or, sameTerm, sortOf, TRUE } from "../model/expressions.js";
import type { Expr, ExprOf, Model, Rule, Update } from "../model/model.js";
import { isFailureFlag } from "../model/overflow.js";
import { Shapes } from "../model/shapes.js";
import type { EnumSort } from "../model/sorts.js";
import { freeBinders, pointerFollowed, subexpressions } from "../model/traverse.js";
import { folding, type Knowledge } from "./fold.js";
import { changes, keyOfRule } from "./slice.js";

const DEEPEST = 9;
/** A cell is worth a split if so many updates test it. */
const LEAST_TESTS = 2;
const LEAST_TESTS_OF_A_BOOLEAN = 3;

interface Case {
  readonly condition: Expr;
  readonly knowledge: Knowledge;
}

/** The parts of each update. Those of an error's flag are left as they are, since little else depends on them. */
function partsOf({ updates }: Rule): Expr[][] {
  return updates.flatMap(({ variable, value }) => (isFailureFlag(variable) ? [] : [[...subexpressions([value])]]));
}

/** On a yes or no that the rule is given. */
function byInput(rule: Rule): Case[] | undefined {
  const input = rule.inputs.find(({ sort, indices }) => sort.kind === "bool" && indices.length === 0);
  const isRead = (part: Expr): boolean => part.op === "read" && part.variable.name === input!.name;
  if (!input || !partsOf(rule).flat().some(isRead)) return undefined;
  return [TRUE, FALSE].map((value) => ({
    condition: TRUE,
    knowledge: { constant: (part) => (isRead(part) ? value : undefined) },
  }));
}

/** On the cell of an enumeration that most updates test. */
function byState(rule: Rule): Case[] | undefined {
  const shapes = new Shapes();
  const tests = new Map<number, { cell: ExprOf<"read">; updates: Set<number> }>();
  for (const [i, parts] of partsOf(rule).entries()) {
    for (const part of parts) {
      const cell = part.op === "eq" && part.right.op === "literal" ? part.left : undefined;
      if (cell?.op !== "read" || cell.variable.sort.kind !== "enum") continue;
      if (isOwnCell(rule, cell)) memo(tests, shapes.of(cell), () => ({ cell, updates: new Set() })).updates.add(i);
    }
  }
  const [best] = [...tests.values()].sort((a, b) => b.updates.size - a.updates.size);
  if (!best || best.updates.size < LEAST_TESTS) return undefined;
  const sort = best.cell.variable.sort as EnumSort;
  return sort.values.map((_, i) => ({
    condition: eq(best.cell, enumValue(sort, i)),
    knowledge: {
      equals: (cell, other) => (sameTerm(cell, best.cell) ? sameTerm(enumValue(sort, i), other) : undefined),
    },
  }));
}

/** On a boolean, or on whether a pointer is empty, where that decides much of what the rule does. */
function byTest(rule: Rule): Case[] | undefined {
  const shapes = new Shapes();
  const tests = new Map<number, { test: Expr; updates: Set<number> }>();
  for (const [i, parts] of partsOf(rule).entries()) {
    for (const test of subexpressions(parts.flatMap((part) => (part.op === "ite" ? [part.condition] : [])))) {
      const cell =
        test.op === "eq" && test.right.op === "none" ? test.left : sortOf(test).kind === "bool" ? test : undefined;
      if (cell?.op === "read" && isOwnCell(rule, cell))
        memo(tests, shapes.of(test), () => ({ test, updates: new Set() })).updates.add(i);
    }
  }
  const [best] = [...tests.values()].sort((a, b) => b.updates.size - a.updates.size);
  if (!best || best.updates.size < LEAST_TESTS_OF_A_BOOLEAN) return undefined;
  const { test } = best;
  return [TRUE, FALSE].map((value) => ({
    condition: eq(test, value),
    knowledge:
      test.op === "eq"
        ? { equals: (cell, other) => (sameTerm(cell, test.left) && other.op === "none" ? isTrue(value) : undefined) }
        : { constant: (cell) => (sameTerm(cell, test) ? value : undefined) },
  }));
}

function isOwnCell({ parameters }: Rule, { indices }: ExprOf<"read">): boolean {
  return indices.every((index) => index.op === "bound" && parameters.includes(index.binder));
}

/** Once an error is certain, nothing else that the rule does can matter. */
function withoutEffectsAfterError(updates: readonly Update[]): readonly Update[] {
  const error = updates.find(({ variable, value }) => isFailureFlag(variable) && isTrue(value));
  return error ? [error] : updates;
}

/** On a quantified condition, such as that a count is 0. The searches would otherwise weigh it anew in each update. */
function byQuantifier(rule: Rule): Case[] | undefined {
  const isClosed = (part: Expr): boolean => freeBinders(part).every((binder) => rule.parameters.includes(binder));
  const pivot = partsOf(rule)
    .flat()
    .find((part) => "binders" in part && isClosed(part) && !pointerFollowed(part));
  if (!pivot) return undefined;
  const numbers = new Map<string, number>();
  const keyOf = (part: Expr): string => new Shapes(numbers).ofAll([...rule.parameters.map(bound), part]);
  const key = keyOf(pivot);
  return [TRUE, FALSE].map((value) => ({
    condition: eq(pivot, value),
    knowledge: { quantifier: (part) => (isClosed(part) && keyOf(part) === key ? value : undefined) },
  }));
}

function casesOf(rule: Rule, depth: number): Rule[] {
  const cases = depth < DEEPEST ? (byInput(rule) ?? byState(rule) ?? byTest(rule) ?? byQuantifier(rule)) : undefined;
  if (!cases) return [rule];
  const numbers = new Map<string, number>();
  const alike = new Map<string, { rule: Rule; conditions: Expr[] }>();
  for (const { condition, knowledge } of cases) {
    const fold = folding(knowledge);
    const guard = fold(rule.guard);
    const updates = isFalse(guard) ? [] : rule.updates.map((update) => ({ ...update, value: fold(update.value) }));
    const one = { ...rule, guard, updates: withoutEffectsAfterError(updates).filter(changes) };
    if (one.updates.length > 0)
      memo(alike, keyOfRule(one, numbers), () => ({ rule: one, conditions: [] })).conditions.push(condition);
  }
  return [...alike.values()].flatMap(({ rule: one, conditions }) => {
    const isCase = conditions.length === cases.length ? TRUE : or(conditions);
    return casesOf(one, depth + 1).map((part) => ({ ...part, guard: and([isCase, part.guard]) }));
  });
}

export function splitIntoCases(model: Model): Model {
  return { ...model, rules: model.rules.flatMap((rule) => casesOf(rule, 0)) };
}
