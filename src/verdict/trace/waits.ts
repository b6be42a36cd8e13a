// Who waits for what at the end of a run that gets no further. It is a reader's aid, and no verdict rests on it.
import { memo } from "../../model/combinatorics.js";
import { canFire } from "../../model/enabled.js";
import { bind, holds, scopeOf } from "../../model/evaluate.js";
import { conjuncts, TRUE } from "../../model/expressions.js";
import type { Expr, Model, Rule } from "../../model/model.js";
import { formatInvariant } from "../../model/print.js";
import { isValuationOf, takeStep } from "../../model/step.js";
import { tuplesOf, type Sizes, type Valuation } from "../../model/trace.js";
import { binding, reads, substitute } from "../../model/traverse.js";
import type { ResultTrace, Wait } from "../result.js";
import { shortestCycle } from "./cycle.js";

const MOST_PER_NODE = 3;
const MOST_BLOCKERS = 2;
const MOST_IN_GRAPH = 200;

interface Blocked {
  readonly rule: Rule;
  readonly args: readonly number[];
  readonly blockers: readonly Expr[];
  /** How many parts of its guard have come true since the start. */
  readonly calls: number;
}

function holdsAt({ rule, args }: Pick<Blocked, "rule" | "args">, part: Expr, state: Valuation, sizes: Sizes): boolean {
  return holds(part, bind(scopeOf(state, sizes), rule.parameters, args));
}

/** The closest to firing come first. */
function blockedRules({ rules }: Model, sizes: Sizes, first: Valuation, last: Valuation): Blocked[] {
  return rules
    .filter(({ isForbidden }) => !isForbidden)
    .flatMap((rule) => {
      const parts = conjuncts(canFire(rule));
      const sorts = rule.parameters.map(({ sort }) => sort);
      return tuplesOf(sorts, sizes).map((args) => {
        const blockers = parts.filter((part) => !holdsAt({ rule, args }, part, last, sizes));
        const met = parts.filter((part) => !blockers.includes(part));
        return {
          rule,
          args,
          blockers,
          calls: met.filter((part) => !holdsAt({ rule, args }, part, first, sizes)).length,
        };
      });
    })
    .filter(({ blockers }) => blockers.length > 0 && blockers.length <= MOST_BLOCKERS)
    .sort((a, b) => a.blockers.length - b.blockers.length || b.calls - a.calls);
}

/** A rule should fire if something that it asks for has come about since the start, and little else is missing. */
function calledFor(blocked: readonly Blocked[]): Blocked[] {
  const byNode = new Map<string, Blocked[]>();
  for (const one of blocked.filter(({ calls }) => calls > 0))
    memo(byNode, `${one.rule.parameters[0]?.sort.name} ${one.args[0]}`, () => []).push(one);
  return [...byNode.keys()].sort().flatMap((node) => byNode.get(node)!.slice(0, MOST_PER_NODE));
}

/** The state if it fired against its guard, where that is one. What it would choose freely stays as it is. */
function forced(model: Model, { rule, args }: Blocked, state: Valuation, sizes: Sizes): Valuation | undefined {
  const updates = rule.updates.filter(({ value }) => !rule.inputs.some((input) => reads(value, input)));
  const rules = [{ ...rule, guard: TRUE, inputs: [], updates }];
  const after = takeStep({ ...model, rules }, sizes, state, { rule: 0, args, inputs: new Map() });
  return after && isValuationOf(model.variables, after, sizes) ? after : undefined;
}

function described({ rule: { name, parameters }, args, blockers }: Blocked): Wait {
  const names = binding(
    parameters,
    parameters.map(({ sort }, i): Expr => ({ op: "bound", binder: { name: String(args[i]), sort } })),
  );
  return { rule: name, args, waitsFor: blockers.map((part) => formatInvariant(substitute(part, names))) };
}

/** A run that repeats has no state in which it rests, and so no cycle of waiting. */
export function waitsIn(
  model: Model,
  sizes: Sizes,
  states: readonly Valuation[],
  repeats: boolean,
): Pick<ResultTrace, "waits" | "waitCycle"> {
  const last = states.at(-1)!;
  const blocked = blockedRules(model, sizes, states[0], last);
  const waiting = calledFor(blocked);
  const waits = waiting.map(described);
  if (repeats) return { waits };
  const effects = [...new Set([...waiting, ...blocked])]
    .slice(0, MOST_IN_GRAPH)
    .map((one) => ({ one, after: forced(model, one, last, sizes) }));
  const suppliersOf = (waiter: Blocked): Blocked[] =>
    effects
      .filter(({ after }) => after && waiter.blockers.some((part) => holdsAt(waiter, part, after, sizes)))
      .map(({ one }) => one);
  // One rule alone would close a cycle through the later steps of its own node, which says nothing.
  const cycle = shortestCycle(waiting, suppliersOf);
  return { waits, ...(cycle && { waitCycle: cycle.map(described) }) };
}
