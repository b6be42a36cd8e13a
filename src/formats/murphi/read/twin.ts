// The exact twin of a model in which some loop's last round was replaced by any round.
import { and } from "../../../model/expressions.js";
import type { Expr, Model, Rule, Variable } from "../../../model/model.js";
import type { IndexSort } from "../../../model/sorts.js";

/** What a rule's guard leaves unsaid: that a process it selects from `sort` is the last that qualifies. */
export interface Omission {
  readonly input: Variable;
  readonly sort: IndexSort;
  readonly isLast: Expr;
}

export function exactTwin(model: Model, omissions: ReadonlyMap<Rule, readonly Omission[]>): Model {
  const copies = new Map<unknown, unknown>();
  for (const { sort } of [...omissions.values()].flat()) copies.set(sort, { ...sort, ordered: true });
  // Sorts are reached from everywhere in a model, so the whole of it is copied.
  const copy = <T>(data: T): T => {
    if (typeof data !== "object" || data === null || data instanceof Map) return data;
    if (!copies.has(data)) {
      const parts = Array.isArray(data) ? [...data] : { ...data };
      for (const key in parts) Reflect.set(parts, key, copy(Reflect.get(parts, key)));
      copies.set(data, parts);
    }
    return copies.get(data) as T;
  };
  const rules = model.rules.map((rule): Rule => {
    const unsaid = omissions.get(rule)?.map(({ isLast }) => isLast);
    return unsaid ? { ...rule, guard: and([rule.guard, ...unsaid]) } : rule;
  });
  return copy({ ...model, rules });
}
