// Parts of a model that share only the flags of their errors, as two addresses may, get flags of their own. The searches
// can then take each part by itself.
import { memo } from "../model/combinatorics.js";
import { and, conjuncts, not, read, sameTerm } from "../model/expressions.js";
import type { Expr, Model, Variable } from "../model/model.js";
import { isFailureFlag } from "../model/overflow.js";
import { partsOf } from "../model/parts.js";
import { folding } from "./fold.js";

export function withFlagsApart(model: Model): Model {
  const flagIn = (holds: Expr): Variable | undefined =>
    holds.op === "not" && holds.operand.op === "read" && isFailureFlag(holds.operand.variable)
      ? holds.operand.variable
      : undefined;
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
  const areLow = (flags: Iterable<Variable>): Expr => and([...flags].map((flag) => not(read(flag))));
  return {
    ...model,
    rules,
    variables: [...model.variables, ...added],
    initial: and([model.initial, areLow(added)]),
    properties: model.properties.map((property) => {
      const own = copies.get(flagIn(property.holds)?.name ?? "");
      return own ? { ...property, holds: and([property.holds, areLow(own.values())]) } : property;
    }),
  };
}
