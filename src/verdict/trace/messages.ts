// The messages that a step of a lowered model sends and receives.
import { bind, evaluate, holds, scopeOf, type Scope } from "../../model/evaluate.js";
import type { Binder, Expr, Model } from "../../model/model.js";
import { formatValue } from "../../model/print.js";
import type { ShownMessage, Tally } from "../../model/protocol.js";
import { tuplesOf, type Sizes, type Step, type Valuation } from "../../model/trace.js";
import type { Message, ResultTrace, TraceStep } from "../result.js";

function scopesWhere(binders: readonly Binder[], condition: Expr, scope: Scope): Scope[] {
  const sorts = binders.map(({ sort }) => sort);
  return tuplesOf(sorts, scope.sizes)
    .map((tuple) => bind(scope, binders, tuple))
    .filter((inner) => holds(condition, inner));
}

function total(tally: Tally, scope: Scope): number {
  return tally.reduce((sum, one) => sum + one.weight * scopesWhere(one.binders, one.condition, scope).length, 0);
}

function spelledOut({ kind, loops, condition, values }: ShownMessage, outer: Scope): Message[] {
  return scopesWhere(loops, condition, outer).map((scope) => {
    const texts = values.map((value, i) => [
      kind.fields[i].name,
      "op" in value ? formatValue(kind.fields[i], evaluate(value, scope), scope.sizes) : String(total(value, scope)),
    ]);
    const { from = kind.from, to = kind.to, ...fields } = Object.fromEntries(texts);
    return { network: kind.network, kind: kind.name, fields, from, to };
  });
}

export function messagesOf(
  model: Model,
  { rule, args, inputs }: Step,
  before: Valuation,
  sizes: Sizes,
): Pick<TraceStep, "sent" | "received"> {
  if (!model.lowering) return {};
  const scope = bind(scopeOf(new Map([...before, ...inputs]), sizes), model.rules[rule].parameters, args);
  const shown = model.lowering.messages[rule];
  const [sent, received] = [shown.sent, shown.received].map((list) => list.flatMap((one) => spelledOut(one, scope)));
  return { ...(sent.length > 0 && { sent }), ...(received.length > 0 && { received }) };
}

/** Those that some rule uses. They all start empty. */
export function networksOf({ lowering }: Model): Pick<ResultTrace, "networks"> {
  const used = lowering?.messages.flatMap(({ sent, received }) => [...sent, ...received]) ?? [];
  const names = [...new Set(used.map(({ kind }) => kind.network))];
  return names.length > 0 ? { networks: names.map((name) => ({ name, initial: [] })) } : {};
}
