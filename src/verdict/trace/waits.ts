// Who waits for what at the end of a run that gets no further. It is a reader's aid, and no verdict rests on it.
import { memo } from "../../model/combinatorics.js";
import { canFire } from "../../model/enabled.js";
import { bind, holds, scopeOf } from "../../model/evaluate.js";
import { conjuncts } from "../../model/expressions.js";
import type { Expr, Model } from "../../model/model.js";
import { formatInvariant } from "../../model/print.js";
import { tuplesOf, type Sizes, type Valuation } from "../../model/trace.js";
import { binding, substitute } from "../../model/traverse.js";
import type { Wait } from "../result.js";

const MOST_PER_NODE = 3;
const MOST_BLOCKERS = 2;

/** A rule should fire if something that it asks for has come about since the start, and little else is missing. */
export function waitsIn({ rules }: Model, sizes: Sizes, first: Valuation, last: Valuation): Wait[] {
  const byNode = new Map<string, (Wait & { calls: number })[]>();
  for (const rule of rules.filter(({ isForbidden }) => !isForbidden)) {
    const { parameters } = rule;
    const parts = conjuncts(canFire(rule));
    for (const args of tuplesOf(
      parameters.map(({ sort }) => sort),
      sizes,
    )) {
      const holdsIn = (state: Valuation, part: Expr): boolean =>
        holds(part, bind(scopeOf(state, sizes), parameters, args));
      const blockers = parts.filter((part) => !holdsIn(last, part));
      const calls = parts.filter((part) => !blockers.includes(part) && !holdsIn(first, part)).length;
      if (calls === 0 || blockers.length === 0 || blockers.length > MOST_BLOCKERS) continue;
      const names = binding(
        parameters,
        parameters.map(({ sort }, i): Expr => ({ op: "bound", binder: { name: String(args[i]), sort } })),
      );
      const waitsFor = blockers.map((part) => formatInvariant(substitute(part, names)));
      memo(byNode, `${parameters[0]?.sort.name} ${args[0]}`, () => []).push({ rule: rule.name, args, waitsFor, calls });
    }
  }
  return [...byNode.keys()].sort().flatMap((node) =>
    byNode
      .get(node)!
      .sort((a, b) => a.waitsFor.length - b.waitsFor.length || b.calls - a.calls)
      .slice(0, MOST_PER_NODE)
      .map(({ rule, args, waitsFor }) => ({ rule, args, waitsFor })),
  );
}
