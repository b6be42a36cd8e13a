// A FIFO of the design as part of the model. In the proved model a message is in its network from the rule that sends it
// to the rule that receives it. An incoming FIFO holds copies of some of those, and a rule takes only its head. An
// outgoing one holds what the design's rules have sent, until its port shows it.
import { clearValueOf } from "../../src/model/clear.js";
import { and, arithmetic, bound, eq, exists, FALSE, implies, isFalse, ite, lt } from "../../src/model/expressions.js";
import { conjuncts, none, not, numeral, or, read, sameTerm, TRUE } from "../../src/model/expressions.js";
import type { Expr, Rule, Update, Variable } from "../../src/model/model.js";
import type { MessageKind, ShownMessage, ShownSlot } from "../../src/model/protocol.js";
import type { IndexSort } from "../../src/model/sorts.js";
import { mentions, substitute } from "../../src/model/traverse.js";
import { asNumber, tallyOf } from "./counts.js";
import { apartFromSelf, mapMessage, type Draft, type Extension } from "./extension.js";
import { Queue, type Place } from "./queue.js";

export interface FifoShape {
  readonly name: string;
  readonly isIncoming: boolean;
  readonly kinds: readonly MessageKind[];
  /** Those of all its kinds, but for the end that is the design. */
  readonly fields: readonly Variable[];
  readonly depth: number;
  /** How many more it may hold between two comparisons, since a message comes before another goes. */
  readonly spare: number;
  readonly fail: (message: string) => never;
}

export const isSameKind = (a: MessageKind, b: MessageKind): boolean => a.network === b.network && a.name === b.name;

/** Bits may be anything where the model has no value. */
function shows(value: Expr, input: Variable): Expr {
  const { sort } = input;
  return or([eq(value, read(input)), sort.kind === "index" || sort.kind === "data" ? eq(value, none(sort)) : FALSE]);
}

/** A send in a loop over the nodes, where its condition names the one node for which it happens. */
function onlyOne({ loops, condition, values }: ShownMessage): { condition: Expr; values: Expr[] } | undefined {
  const [loop] = loops;
  const isLoop = (expr: Expr): boolean => sameTerm(expr, bound(loop));
  const named = conjuncts(condition)
    .flatMap((part) =>
      part.op !== "eq" ? [] : isLoop(part.right) ? [part.left] : isLoop(part.left) ? [part.right] : [],
    )
    .find((other) => !mentions(other, loop));
  const isPlain = (value: ShownMessage["values"][number]): value is Expr =>
    "op" in value && (isLoop(value) || !mentions(value, loop));
  if (loops.length > 1 || !named || !values.every(isPlain)) return undefined;
  return { condition: exists(loops, condition), values: values.map((value) => (isLoop(value) ? named : value)) };
}

export class Fifo {
  readonly queue: Queue;
  /** For each kind, the rule by which such a message passes the port. */
  readonly passages: Draft[] = [];
  /** The rules that take its head. */
  readonly takers: Draft[] = [];
  private readonly end: "from" | "to";

  /** Splits the rules that receive from an incoming FIFO. It must come before anything else is added to them. */
  static prepare(extension: Extension, { isIncoming, kinds }: FifoShape): void {
    for (const draft of isIncoming ? extension.drafts : []) {
      const message = draft.received.find(({ kind }) => kinds.some((one) => isSameKind(one, kind)));
      const to = message?.values[message.kind.fields.findIndex(({ name }) => name === "to")];
      const parameter = to && "op" in to && to.op === "bound" ? to.binder : undefined;
      if (parameter && !draft.rule.isForbidden && !draft.others.includes(parameter)) extension.split(draft, parameter);
    }
  }

  constructor(
    private readonly extension: Extension,
    readonly shape: FifoShape,
  ) {
    const { name, kinds, fields, depth, isIncoming } = shape;
    this.end = isIncoming ? "to" : "from";
    this.queue = new Queue(name, kinds, fields, depth + shape.spare);
    extension.sorts.push(this.queue.sort);
    for (const variable of this.queue.variables) {
      if (extension.has(variable.name)) shape.fail(`the model already has a variable ${variable.name}`);
      extension.add(variable, eq(read(variable), clearValueOf(variable.sort)));
    }
    for (const draft of extension.drafts.filter(({ rule }) => !rule.isForbidden))
      if (isIncoming) this.take(draft);
      else this.send(draft);
    for (const kind of kinds) this.passages.push({ rule: this.passage(kind), received: [], sent: [], others: [] });
    extension.drafts.push(...this.passages);
    this.link();
  }

  private own(messages: readonly ShownMessage[]): ShownMessage[] {
    return messages.filter(({ kind }) => this.shape.kinds.some((one) => isSameKind(one, kind)));
  }

  private slotOf(kind: MessageKind): ShownSlot {
    return this.extension.proved.lowering!.slots.find((slot) => isSameKind(slot.kind, kind))!;
  }

  private selfOf(kind: MessageKind): Expr | undefined {
    const party = kind[this.end];
    return typeof party === "string" ? undefined : this.extension.self(party);
  }

  private valuesOf({ values }: ShownMessage): Expr[] {
    return values.map((value) => asNumber(this.extension.proved, value));
  }

  /** That the design is this message's receiver, or its sender. */
  private isOwn({ others }: Draft, message: ShownMessage): Expr {
    const self = this.selfOf(message.kind);
    const party = this.valuesOf(message)[message.kind.fields.findIndex(({ name }) => name === this.end)];
    return self ? apartFromSelf(eq(party, self), others, this.extension.self) : TRUE;
  }

  private narrow(draft: Draft, guard: Expr, added: readonly Update[]): void {
    const { rule } = draft;
    const updates = [...rule.updates, ...added];
    draft.rule = { ...rule, guard: and([rule.guard, guard]), updates };
  }

  private take(draft: Draft): void {
    const { queue } = this;
    const [message] = this.own(draft.received);
    if (!message || isFalse(this.isOwn(draft, message))) return;
    const [head, values] = [queue.contents[0], this.valuesOf(message)];
    const key = this.slotOf(message.kind).key.filter((field) => message.kind.fields[field].name !== this.end);
    const isHead = key.map((field) => eq(queue.field(head, message.kind.fields[field].name), values[field]));
    this.narrow(draft, and([queue.holds(head, message.kind), ...isHead]), queue.updates(queue.popped(queue.contents)));
    // A field that the rule still has as an input is in the head.
    values.forEach((value, field) => {
      const input = draft.rule.inputs.find((one) => sameTerm(value, read(one)));
      if (!input) return;
      const held = queue.field(head, message.kind.fields[field].name);
      const fill = (expr: Expr): Expr => substitute(expr, new Map(), (cell) => (sameTerm(cell, value) ? held : cell));
      const { guard, updates, inputs } = draft.rule;
      draft.rule = {
        ...draft.rule,
        inputs: inputs.filter((one) => one !== input),
        guard: and([input.optional ? TRUE : not(eq(held, clearValueOf(input.sort))), fill(guard)]),
        updates: updates.map((update) => ({ ...update, value: fill(update.value) })),
      };
      draft.sent = draft.sent.map((one) => mapMessage(one, fill));
    });
    this.takers.push(draft);
  }

  private send(draft: Draft): void {
    const { queue } = this;
    let { contents } = queue;
    const overflows: Expr[] = [];
    for (const message of this.own(draft.sent)) {
      const condition = and([this.isOwn(draft, message), message.condition]);
      if (isFalse(condition)) continue;
      const single = message.loops.length === 0 ? { condition, values: this.valuesOf(message) } : onlyOne(message);
      if (!single)
        this.shape.fail(
          `the rule ${draft.rule.name} sends ${message.kind.name} to several nodes at once, so map that kind under "outputs"`,
        );
      const sends = and([this.isOwn(draft, message), single.condition]);
      overflows.push(and([sends, queue.isFull(contents)]));
      contents = queue.pushed(contents, queue.message(message.kind, single.values), sends);
    }
    if (overflows.length > 0) this.narrow(draft, TRUE, queue.updates(contents, or(overflows)));
  }

  /** Whether a message with this key is the next in its network after those that are `earlier`, and its other fields. */
  private next(
    kind: MessageKind,
    given: readonly Expr[],
    earlier: readonly Place[],
  ): { isThere: Expr; values: Expr[] } {
    const { queue, extension } = this;
    const { key: positions, copies } = this.slotOf(kind);
    const key = positions.map((field) => given[field]);
    const names = positions.map((field) => kind.fields[field].name);
    const hasKey = (place: Place): Expr =>
      and(names.map((name, i) => (name === this.end ? TRUE : eq(queue.field(place, name), key[i]))));
    const count = (of: MessageKind): Expr =>
      earlier.reduce(
        (total, place) =>
          arithmetic("add", total, ite(and([queue.holds(place, of), hasKey(place)]), numeral(1), numeral(0))),
        numeral(0),
      );
    const isCopy = (copy: number): Expr => eq(count(kind), numeral(copy));
    const isThere = copies.map(({ present, behind }, copy) => {
      const overtakesNone = behind.flatMap(({ kind: rival, bits }) =>
        bits.map((bit, nth) => implies(read(bit, key), lt(numeral(nth), count(rival)))),
      );
      return and([isCopy(copy), read(present, key), ...overtakesNone]);
    });
    const stored = (variable: Variable): Expr =>
      asNumber(extension.proved, tallyOf(extension.proved, variable, key) ?? read(variable, key));
    const values = kind.fields.map((_, field) => {
      if (positions.includes(field)) return given[field];
      const column = copies.map(({ contents }) => stored(contents[field]!));
      return column.reduceRight((rest, value, copy) => ite(isCopy(copy), value, rest));
    });
    const self = this.selfOf(kind);
    const isOwn = self ? eq(values[kind.fields.findIndex(({ name }) => name === this.end)], self) : TRUE;
    return { isThere: and([or(isThere), isOwn]), values };
  }

  private passage(kind: MessageKind): Rule {
    const { queue, shape } = this;
    const { contents } = queue;
    const inputs = kind.fields
      .filter(({ name }) => name !== this.end)
      .map((field): Variable => ({ ...field, optional: false, counts: undefined }));
    const common = { parameters: [], inputs, at: kind.at };
    if (!shape.isIncoming) {
      const shown = inputs.map((input) => shows(queue.field(contents[0], input.name), input));
      const guard = and([queue.holds(contents[0], kind), ...shown]);
      return {
        ...common,
        name: `${shape.name}: ${kind.name} leaves`,
        guard,
        updates: queue.updates(queue.popped(contents)),
      };
    }
    const inputOf = (name: string): Variable => inputs.find((input) => input.name === name)!;
    const given = kind.fields.map(({ name }) => (name === this.end ? this.selfOf(kind)! : read(inputOf(name))));
    const { isThere, values } = this.next(kind, given, contents);
    const shown = kind.fields.map(({ name }, i) => {
      if (name === this.end) return TRUE;
      return kind.fields[i].optional ? shows(values[i], inputOf(name)) : eq(values[i], given[i]);
    });
    const updates = queue.updates(queue.pushed(contents, queue.message(kind, values)), queue.isFull(contents));
    return { ...common, name: `${shape.name}: ${kind.name} arrives`, guard: and([isThere, ...shown]), updates };
  }

  private link(): void {
    const { queue, shape, extension } = this;
    const { contents } = queue;
    // A single spare place is empty at every clock edge.
    contents.slice(0, shape.spare > 1 ? undefined : shape.depth).forEach((place, i) => {
      const isWhole = shape.fields.map(({ name, sort }) => {
        const users = shape.kinds.filter(({ fields }) => fields.some((field) => field.name === name));
        const isClear = eq(queue.field(place, name), clearValueOf(sort));
        const isPlain = sort.kind !== "index" && sort.kind !== "data";
        const isSet = (kind: MessageKind): Expr =>
          isPlain || kind.fields.some((field) => field.name === name && field.optional) ? TRUE : not(isClear);
        const isUsed = users.map((kind) => queue.holds(place, kind));
        return and([or([...isUsed, isClear]), ...users.map((kind, nth) => implies(isUsed[nth], isSet(kind)))]);
      });
      const inFlight = (shape.isIncoming ? shape.kinds : []).map((kind) => {
        const nodes = new Map(
          this.slotOf(kind).key.map((field) => {
            const { name, sort } = kind.fields[field];
            return [name, { name, sort: sort as IndexSort }];
          }),
        );
        nodes.delete(this.end);
        const held = kind.fields.map(({ name }) => (name === this.end ? this.selfOf(kind)! : queue.field(place, name)));
        const given = kind.fields.map(({ name }, field) => (nodes.has(name) ? bound(nodes.get(name)!) : held[field]));
        const { isThere, values } = this.next(kind, given, contents.slice(0, i));
        const agrees = values.map((value, field) => eq(held[field], value));
        return implies(queue.holds(place, kind), exists([...nodes.values()], and([isThere, ...agrees])));
      });
      const isPacked = i > 0 ? or([queue.isEmpty(place), not(queue.isEmpty(contents[i - 1]))]) : TRUE;
      const what = shape.isIncoming ? "a message that is in its network, and in its order" : "a whole message";
      const meaning = `place ${i + 1} of ${shape.name} is empty, or holds ${what}`;
      extension.links.push({
        name: `${shape.name}_${i + 1}`,
        meaning,
        holds: and([isPacked, ...isWhole, ...inFlight]),
      });
    });
  }
}
