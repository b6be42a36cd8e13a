// Leaves out what cannot matter to whether a property holds: the variables that none depends on, the rules that change
// no other, and the parameters and inputs that a rule has no use for.
import { memo } from "../model/combinatorics.js";
import { and, bound, conjuncts, isConstant, isFalse, read, sameTerm, truth } from "../model/expressions.js";
import type { Expr, ExprOf, Model, Rule, Update } from "../model/model.js";
import { Shapes } from "../model/shapes.js";
import { children, expressionsOfRule, subexpressions, variablesRead } from "../model/traverse.js";
import { folding } from "./fold.js";

export function changes({ variable, cell, value }: Update): boolean {
  return !sameTerm(value, read(variable, cell.map(bound)));
}

function namesRead(roots: readonly Expr[]): string[] {
  return variablesRead(roots).map(({ name }) => name);
}

function coneOfInfluence({ properties, initial }: Model, rules: readonly Rule[]): Set<string> {
  const sources = new Map<string, Expr[]>();
  for (const { guard, updates } of rules)
    for (const { variable, value } of updates) memo(sources, variable.name, () => []).push(guard, value);
  for (const part of conjuncts(initial)) for (const name of namesRead([part])) memo(sources, name, () => []).push(part);
  const names = new Set<string>();
  const parts = new Set(properties.map(({ holds }) => holds));
  for (const part of parts) {
    for (const child of children(part)) parts.add(child);
    if (part.op !== "read" || names.has(part.variable.name)) continue;
    names.add(part.variable.name);
    for (const source of sources.get(part.variable.name) ?? []) parts.add(source);
  }
  return names;
}

/** For each variable, whether the condition needs it to be true somewhere, and false somewhere. */
function polaritiesIn(condition: Expr): Map<string, Set<boolean>> {
  const polarities = new Map<string, Set<boolean>>();
  const seen = [new Set<Expr>(), new Set<Expr>()];
  const visit = (expr: Expr, wanted: boolean): void => {
    if (seen[Number(wanted)].has(expr)) return;
    seen[Number(wanted)].add(expr);
    if (expr.op === "read") memo(polarities, expr.variable.name, () => new Set()).add(wanted);
    const isMonotone = ["and", "or", "forall", "exists"].includes(expr.op);
    for (const child of children(expr))
      for (const one of expr.op === "not" ? [!wanted] : isMonotone ? [wanted] : [true, false]) visit(child, one);
  };
  visit(condition, true);
  return polarities;
}

/** An input that the guard fixes is that constant. One that only the guard reads, and always wants one way, might as well be so. */
function withFavourableInputs(rule: Rule): Rule {
  if (rule.inputs.length === 0) return rule;
  const [polarities, inUpdates] = [polaritiesIn(rule.guard), namesRead(rule.updates.map(({ value }) => value))];
  const favoured = new Map(
    rule.inputs.flatMap(({ name }) => {
      const [wanted, ...others] = polarities.get(name) ?? [];
      return wanted === undefined || others.length > 0 || inUpdates.includes(name)
        ? []
        : [[name, truth(wanted)] as const];
    }),
  );
  for (const part of conjuncts(rule.guard)) {
    const input =
      part.op === "eq" && isConstant(part.right) && part.left.op === "read" ? part.left.variable : undefined;
    if (input?.indices.length === 0 && rule.inputs.includes(input))
      favoured.set(input.name, (part as ExprOf<"eq">).right);
  }
  const fold = folding({ constant: ({ variable }) => favoured.get(variable.name) });
  return { ...rule, guard: fold(rule.guard), updates: rule.updates.map((one) => ({ ...one, value: fold(one.value) })) };
}

function withoutUnused(rule: Rule): Rule {
  const parts = [...subexpressions(expressionsOfRule(rule))];
  const used = new Set(
    parts.map((part) => (part.op === "bound" ? part.binder : part.op === "read" && part.variable.name)),
  );
  return {
    ...rule,
    parameters: rule.parameters.filter((binder) => used.has(binder)),
    inputs: rule.inputs.filter(({ name }) => used.has(name)),
  };
}

/** Equal for two rules with one source that differ only in their binders. */
export function keyOfRule(rule: Rule, numbers: Map<string, number>): string {
  const { at, parameters, updates } = rule;
  const shapes = new Shapes(numbers);
  const binders = shapes.ofAll([...parameters, ...updates.flatMap(({ cell }) => cell)].map(bound));
  const sorts = parameters.map(({ sort }) => sort.name);
  return `${at.line}:${at.column} ${sorts} ${binders} ${updates.map(({ variable }) => variable.name)} ${shapes.ofAll(expressionsOfRule(rule))}`;
}

export function sliced(model: Model): Model {
  const firing = model.rules
    .filter(({ guard }) => !isFalse(guard))
    .map((rule) => ({ ...rule, updates: rule.updates.filter(changes) }));
  const kept = coneOfInfluence(model, firing);
  const numbers = new Map<string, number>();
  const rules = firing
    .map((rule) => ({ ...rule, updates: rule.updates.filter(({ variable }) => kept.has(variable.name)) }))
    .filter(({ updates }) => updates.length > 0)
    .map((rule) => withoutUnused(withFavourableInputs(rule)));
  return {
    ...model,
    variables: model.variables.filter(({ name }) => kept.has(name)),
    initial: and(conjuncts(model.initial).filter((part) => namesRead([part]).some((name) => kept.has(name)))),
    rules: [...new Map(rules.map((rule) => [keyOfRule(rule, numbers), rule])).values()],
  };
}
