// A question of the search, as a caller's oracle sees it.
import { entryOf } from "../formats/json.js";
import { readSizes, readValuation } from "../formats/result/trace.js";
import { holds, scopeOf, type Scope } from "../model/evaluate.js";
import type { Expr, Model } from "../model/model.js";
import { formatInvariant } from "../model/print.js";

/** A state of one instance, spelt as in a trace. It must not be changed once it has been passed to `holdsIn`. */
export interface State {
  readonly sizes: Readonly<Record<string, number>>;
  readonly cells: Readonly<Record<string, string>>;
}

export interface Question {
  /** As in `for some i, j in Node: i != j && cache[i].state = E && shrSet[j]`. */
  readonly condition: string;
  holdsIn(state: State): boolean;
}

/** Whether some reachable state meets the condition. A wrong answer can cost time, but never changes a verdict. */
export type Oracle = (question: Question) => boolean | Promise<boolean>;

export function asking(model: Model, oracle: Oracle): (condition: Expr) => Promise<boolean> {
  const scopes = new WeakMap<State, Scope>();
  const scopeIn = (state: State): Scope => {
    if (!scopes.has(state)) {
      const entry = entryOf(state, "the state");
      const sizes = readSizes(model, entry.field("sizes"));
      scopes.set(state, scopeOf(readValuation(entry.field("cells"), model.variables, sizes), sizes));
    }
    return scopes.get(state)!;
  };
  return async (condition) =>
    oracle({ condition: formatInvariant(condition), holdsIn: (state) => holds(condition, scopeIn(state)) });
}
