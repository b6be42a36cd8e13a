// Finds the rules, start states and claims inside rulesets and aliases, once for each value of a fixed parameter.
import { bound, eq, isTrue, read } from "../../../model/expressions.js";
import type { Binder, Expr, Variable } from "../../../model/model.js";
import { toNumber } from "../../../model/rational.js";
import type { Sort } from "../../../model/sorts.js";
import { positionOf, refuse } from "../../cursor.js";
import type { Choice, Item, Nested, Quantifier } from "../syntax/syntax.js";
import type { Domain, Evaluator } from "./evaluate.js";
import type { Run } from "./run.js";
import type { Scope } from "./scope.js";
import { sizeOf } from "./types.js";
import { valueOf } from "./value.js";

export interface Surroundings {
  readonly scope: Scope;
  readonly parameters: readonly Binder[];
  readonly inputs: readonly Variable[];
  /** See `Rule.ruleset`. */
  readonly ruleset: readonly (number | string)[];
  /** Inputs that only show the value of a fixed parameter in traces, each with the condition that gives it. */
  readonly labels: readonly { readonly input: Variable; readonly pin?: Expr }[];
}

/** A rule is copied for each value of a type up to this size, and takes an input for a larger one. */
const MOST_COPIES = 16;

/** What it takes to name an element of a multiset or a queue. */
export interface Chosen {
  readonly keys: readonly Binder[];
  readonly inputs: readonly Variable[];
}

/** Each calls `visit` once for each kind of element that can be chosen, with that there is one on the path. */
export interface Chooser {
  fromMultiset(item: Item, choice: Choice, scope: Scope, visit: (scope: Scope, chosen: Chosen) => void): void;
  /** Here `visit` is first tried with nothing chosen, which is all if it does not look at the head of a queue. */
  fromQueues(item: Item, parameters: readonly Binder[], visit: (chosen: Chosen) => void): void;
}

function including(around: Surroundings, { keys, inputs }: Chosen): Surroundings {
  return { ...around, parameters: [...around.parameters, ...keys], inputs: [...around.inputs, ...inputs] };
}

/** Calls `visit` for each copy of the item, with the memory and the faults that its aliases leave. */
export function eachCopy(
  run: Run,
  evaluator: Evaluator,
  { item, within: wrappers }: Nested,
  globals: Scope,
  visit: (around: Surroundings) => void,
  chooser?: Chooser,
): void {
  const { plan, memory } = run;
  const enter = (depth: number, around: Surroundings): void =>
    chooser
      ? chooser.fromQueues(item, around.parameters, (chosen) => unwrap(depth, including(around, chosen)))
      : unwrap(depth, around);
  const unwrap = (depth: number, around: Surroundings): void => {
    run.spend(5);
    if (depth === wrappers.length) return visit(around);
    const wrapper = wrappers[depth];
    const { scope } = around;
    if ("value" in wrapper) return enter(depth + 1, { ...around, scope: evaluator.withAliases([wrapper], scope) });
    const [{ store }, { faults }] = [memory, run];
    const afresh = (go: () => void): void => {
      [memory.store, run.faults] = [new Map(store), [...faults]];
      go();
    };
    if ("multiset" in wrapper) {
      if (!chooser) refuse("expected a multiset", wrapper.multiset.at);
      return chooser.fromMultiset(item, wrapper, scope, (inner, chosen) =>
        enter(depth + 1, including({ ...around, scope: inner }, chosen)),
      );
    }
    const domains = evaluator.domainsOf(wrapper, scope);
    if (domains.length === 1) return enterDomain(depth, around, wrapper, domains[0]);
    for (const domain of domains) afresh(() => enterDomain(depth, around, wrapper, domain));
  };
  const enterDomain = (depth: number, around: Surroundings, wrapper: Quantifier, { type, widened }: Domain): void => {
    const { scope } = around;
    const { name } = wrapper;
    if (type.kind === "union") plan.indexSort(type, name);
    const inputOf = (sort: Sort): Variable => {
      const isTaken =
        globals.find(name.text) || wrappers.slice(0, depth).some((outer) => outer.name.text === name.text);
      return {
        name: name.text + (isTaken ? `_${depth + 1}` : ""),
        indices: [],
        sort,
        optional: false,
        at: positionOf(name),
      };
    };
    const isParameter = plan.parameterOf(type) !== undefined;
    const isRule = item.kind === "rule";
    if (isParameter && item.kind !== "startstate" && (!isRule || plan.sortOf(type).kind === "index")) {
      const binder = { name: name.text, sort: plan.indexSort(type, name)! };
      const inner = scope.with(name, widened(valueOf(type, bound(binder))));
      return enter(depth + 1, {
        ...around,
        scope: inner,
        parameters: [...around.parameters, binder],
        ruleset: [...around.ruleset, around.parameters.length],
      });
    }
    if (isParameter || (isRule && type.kind === "range" && sizeOf(type) > MOST_COPIES)) {
      if (!isParameter) plan.rangeOver(type, name);
      const input = inputOf(plan.sortOf(type));
      const inner = scope.with(name, widened(valueOf(type, read(input))));
      return enter(depth + 1, {
        ...around,
        scope: inner,
        inputs: [...around.inputs, input],
        ruleset: [...around.ruleset, input.name],
      });
    }
    const rounds = evaluator.rounds(wrapper, scope, type);
    const { store } = memory;
    const { faults } = run;
    for (const { value, when } of rounds) {
      if (!isTrue(when)) refuse("the bounds of a ruleset must be constants", name);
      const { expr } = value;
      const number = expr.op === "number" ? toNumber(expr.value) : undefined;
      const input = inputOf(number === undefined ? plan.sortOf(type) : { kind: "range", low: number, high: number });
      const label = { input, pin: number === undefined ? eq(read(input), expr) : undefined };
      [memory.store, run.faults] = [new Map(store), [...faults]];
      enter(depth + 1, {
        ...around,
        scope: scope.with(name, widened(value)),
        labels: [...around.labels, label],
        ruleset: [...around.ruleset, input.name],
      });
    }
  };
  enter(0, { scope: globals, parameters: [], inputs: [], labels: [], ruleset: [] });
}
