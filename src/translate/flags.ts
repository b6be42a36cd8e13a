// Parts of a model that share only the flags of their errors, as two addresses may, get flags of their own. The searches
// can then take each part by itself.
import { memo } from "../model/combinatorics.js";
import { and, conjuncts, not, or, read, sameTerm } from "../model/expressions.js";
import type { Model, Variable } from "../model/model.js";
import { isFailureFlag } from "../model/overflow.js";
import { partsOf } from "../model/parts.js";
import { folding } from "./fold.js";

export function withFlagsApart(model: Model): Model {
  const startsLow = (flag: Variable): boolean =>
    conjuncts(model.initial).some((part) => part.op === "not" && sameTerm(part.operand, read(flag)));
  const shared = new Set(model.variables.filter((one) => isFailureFlag(one) && startsLow(one)).map(({ name }) => name));
  const parts = partsOf({ ...model, variables: model.variables.filter(({ name }) => !shared.has(name)) });
  if (parts.length < 2) return model;
  const copies = new Map<string, Map<number, Variable>>();
  const rules = model.rules.map((rule, position) => {
    const part = parts.findIndex((one) => one.rules.has(position));
    const updates = rule.updates.map((update) => {
      const { name } = update.variable;
      if (!shared.has(name)) return update;
      const variable = memo(
        memo(copies, name, () => new Map()),
        part,
        () => ({ ...update.variable, name: `${name} (part ${part + 1})` }),
      );
      const fold = folding({ constant: (cell) => (cell.variable.name === name ? read(variable) : undefined) });
      return { ...update, variable, value: fold(update.value) };
    });
    return { ...rule, updates };
  });
  const added = [...copies.values()].flatMap((some) => [...some.values()]);
  const withCopies = folding({
    constant: (cell) => or([cell, ...[...(copies.get(cell.variable.name)?.values() ?? [])].map((copy) => read(copy))]),
  });
  return {
    ...model,
    rules,
    variables: [...model.variables, ...added],
    initial: and([model.initial, ...added.map((flag) => not(read(flag)))]),
    properties: model.properties.map((property) => ({ ...property, holds: withCopies(property.holds) })),
  };
}
