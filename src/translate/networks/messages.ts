// The first half of lowering: messages become slots. Counters stay as they are, also those in messages.
import { clearValueOf } from "../../model/clear.js";
import { memo } from "../../model/combinatorics.js";
import { InputError } from "../../model/errors.js";
import {
  and,
  bound,
  branchesOf,
  eq,
  forall,
  ite,
  le,
  not,
  numeral,
  or,
  read,
  sameTerm,
  TRUE,
} from "../../model/expressions.js";
import type { Binder, Expr, Model, Rule, Variable } from "../../model/model.js";
import {
  asQuery,
  isNodeField,
  type Message,
  type MessageKind,
  type Query,
  type Traffic,
} from "../../model/protocol.js";
import type { IndexSort } from "../../model/sorts.js";
import { mapChildren, substitute, variablesRead } from "../../model/traverse.js";
import { subjectOf } from "./guesses.js";
import { offersChoice, variablesOf, type Slot } from "./slots.js";
import { some } from "./some.js";
import { Transfers } from "./transfers.js";

/** Replaces the variables of these names. */
function replacing(values: ReadonlyMap<string, Expr>): (expr: Expr) => Expr {
  return (expr) =>
    values.size > 0 ? substitute(expr, new Map(), (cell) => values.get(cell.variable.name) ?? cell) : expr;
}

/** How a rule comes by its message. */
interface Receipt {
  readonly guard: Expr;
  /** What stands for the inputs that were fields of the message. */
  readonly fields: ReadonlyMap<string, Expr>;
  readonly inputs: readonly Variable[];
}

class MessageLowering {
  private readonly done = new Map<Expr, Expr>();

  constructor(private readonly slots: readonly Slot[]) {}

  /** With each question about the messages in flight put to the slots. */
  readonly term = (expr: Expr): Expr =>
    memo(this.done, expr, () => {
      const query = asQuery(expr);
      return query ? this.answer(query) : mapChildren(expr, this.term);
    });

  rule(rule: Rule, { receives, sends }: Traffic): { rule: Rule; traffic: Traffic } {
    const transfers = new Transfers();
    const receipt: Receipt = receives
      ? this.receive(rule, receives, transfers)
      : { guard: TRUE, fields: new Map(), inputs: [] };
    const lower = (expr: Expr): Expr => replacing(receipt.fields)(this.term(expr));
    const sent = sends.map((send) => ({ ...send, condition: lower(send.condition), values: send.values.map(lower) }));
    for (const send of sent) transfers.put(this.slotOf(send.kind), send);
    return {
      rule: {
        ...rule,
        inputs: [...rule.inputs.filter(({ name }) => !receipt.fields.has(name)), ...receipt.inputs],
        guard: and([receipt.guard, lower(rule.guard)]),
        updates: [...rule.updates.map((update) => ({ ...update, value: lower(update.value) })), ...transfers.updates],
      },
      traffic: { receives: receives && { ...receives, values: receives.values.map(lower) }, sends: sent },
    };
  }

  private slotOf(kind: MessageKind): Slot {
    const slot = this.slots.find((one) => one.kind === kind);
    if (!slot) throw new InputError(`${subjectOf(kind)} is used in a system that does not have it`, kind.at);
    return slot;
  }

  private receive({ updates, at }: Rule, { kind, values }: Message, transfers: Transfers): Receipt {
    const slot = this.slotOf(kind);
    const { copies } = slot;
    const key = slot.key.map((field) => values[field]);
    const hasChoice = offersChoice(slot);
    const sort = { kind: "range", low: 1, high: copies.length } as const;
    const choice = { name: `which ${kind.name}`, indices: [], sort, optional: false, at };
    const isAtMost = (copy: number): Expr =>
      hasChoice && copy + 1 < copies.length ? le(read(choice), numeral(copy + 1)) : TRUE;
    const chosen = (column: readonly Variable[]): Expr =>
      column.reduceRight((rest, one, copy) => ite(isAtMost(copy), read(one, key), rest), read(column.at(-1)!, key));
    transfers.take(slot, key, isAtMost);

    const guards = [chosen(copies.map(({ present }) => present))];
    for (const [oldest] of copies[0].behind.values()) guards.push(not(read(oldest, key)));
    // A slot's data may be none. Where that will not do, the rule keeps its input, which is required to equal it.
    const neverNone = updates.flatMap(({ variable, value }) => (variable.optional ? [] : branchesOf(value)));
    const fields = new Map<string, Expr>();
    values.forEach((value, field) => {
      if (slot.key.includes(field)) return;
      const stored = chosen(copies.map(({ contents }) => contents[field]!));
      const staysInput = kind.fields[field].sort.kind === "data" && neverNone.some((one) => sameTerm(one, value));
      if (value.op === "read" && !staysInput) fields.set(value.variable.name, stored);
      else guards.push(eq(stored, value));
    });
    return { guard: and(guards), fields, inputs: hasChoice ? [choice] : [] };
  }

  private answer({ kind, fields, condition }: Query): Expr {
    const slot = this.slotOf(kind);
    const asked = this.term(condition);
    const used = variablesRead([asked]).map(({ name }) => name);
    const inCopy = ({ present, contents }: Slot["copies"][number]): Expr => {
      // A node gets a binder even outside the key, since the condition may use it as an index.
      const nodes = new Map<number, Binder>();
      fields.forEach((field, i) => {
        if (isNodeField(field) && (slot.key.includes(i) || used.includes(field.name)))
          nodes.set(i, { name: kind.fields[i].name, sort: field.sort as IndexSort });
      });
      const key = slot.key.map((field) => bound(nodes.get(field)!));
      const values = fields.map((_, i) => (nodes.has(i) ? bound(nodes.get(i)!) : read(contents[i]!, key)));
      const ties = [...nodes.keys()].flatMap((i) => (contents[i] ? [eq(read(contents[i], key), values[i])] : []));
      const holds = replacing(new Map(fields.map(({ name }, i) => [name, values[i]])))(asked);
      return some([...nodes.values()], and([read(present, key), ...ties, holds]));
    };
    return or(slot.copies.map(inCopy));
  }
}

export function withSlots(source: Model, slots: readonly Slot[]): { model: Model; traffic: Traffic[] } {
  const lowering = new MessageLowering(slots);
  const { term } = lowering;
  const lowered = source.rules.map((rule, i) => lowering.rule(rule, source.protocol!.traffic[i]));
  const added = slots.flatMap(({ copies, overflow }) => [...copies.flatMap(variablesOf), overflow]);
  const isClear = (variable: Variable): Expr => {
    const cell = variable.indices.map((sort, i) => ({ name: "ij"[i], sort }));
    return forall(cell, eq(read(variable, cell.map(bound)), clearValueOf(variable.sort)));
  };
  const guesses = slots.map(({ guess, overflow, kind }) => ({
    name: guess.name,
    holds: not(read(overflow)),
    at: kind.at,
  }));
  const model = {
    ...source,
    variables: [...source.variables, ...added],
    initial: and([term(source.initial), ...added.map(isClear)]),
    rules: lowered.map(({ rule }) => rule),
    properties: [...source.properties.map((one) => ({ ...one, holds: term(one.holds) })), ...guesses],
    lemmas: source.lemmas.map((one) => ({ ...one, holds: term(one.holds) })),
    progress: source.progress?.map((one) => ({ ...one, from: term(one.from), to: term(one.to) })),
  };
  return { model, traffic: lowered.map(({ traffic }) => traffic) };
}
