// The elements of multisets and queues, in slots. Adding an element fills the slot of its kind and keys, and it is a
// guess that there is such a slot and that it is empty.
import * as make from "../../../model/expressions.js";
import type { Binder, Expr, Variable } from "../../../model/model.js";
import type { FieldRole } from "../../../model/slots.js";
import { BOOL, type Sort } from "../../../model/sorts.js";
import { positionOf, unsupported } from "../../cursor.js";
import { NOTHING, type Case, type Leaf, type Place } from "../read/memory.js";
import type { Run } from "../read/run.js";
import type { Scope } from "../read/scope.js";
import { placeholder, UNDEFINED, whenUndefined, withoutCase } from "../read/terms.js";
import { BOOLEAN, INTEGER, membersOf, valueNames, type Simple, type Type } from "../read/types.js";
import { valueOf, type Value } from "../read/value.js";
import type { Token } from "../syntax/lexer.js";
import type { Item, Term } from "../syntax/syntax.js";
import { guessFails, isCount } from "./counts.js";
import type { TranslatingEvaluator } from "./evaluate.js";
import { leafAt, leavesOf, type Slot, type SlotOrder, type TranslatingMemory } from "./memory.js";
import { fieldsOf, type Field } from "./shapes.js";
import { isUnion } from "./unions.js";

export interface Assigner {
  assign(target: Place, source: Value | Place | undefined, at: Token): void;
  assignTerm(target: Place, source: Term, scope: Scope): void;
}

/** One full slot. `element` is a copy of what it holds. */
export interface Entry {
  readonly container: Leaf;
  readonly slot: Slot;
  readonly indices: readonly Expr[];
  readonly element: Place;
}

/** A slot, with new binders for its keys and new inputs for the fields that it forgets. */
export interface Opened {
  readonly entry: Entry;
  readonly keys: readonly Binder[];
  readonly inputs: readonly Variable[];
  /** That the container is the one meant, and that the slot is full. */
  readonly isThere: Expr;
}

export function twiceGuess({ name }: Pick<Slot, "name">): string {
  return `${name} is never there twice`;
}

function elementOf({ type }: Place): Type {
  return (type as Type & { readonly element: Type }).element;
}

export class Elements {
  private readonly memory: TranslatingMemory;

  constructor(
    private readonly run: Run,
    private readonly evaluator: TranslatingEvaluator,
    private readonly assigner: Assigner,
  ) {
    this.memory = run.memory as TranslatingMemory;
  }

  assignTerm(target: Place, source: Term, scope: Scope): void {
    this.assigner.assignTerm(target, source, scope);
  }

  fieldsIn(container: Place): Field[] {
    return fieldsOf(elementOf(container))!;
  }

  slotsAt({ leaves, cases }: Place): [Case, Slot][] {
    return cases.flatMap((one) =>
      this.memory.containerOf(leaves[one.offset]).slots.map((slot): [Case, Slot] => [one, slot]),
    );
  }

  /** Without a rule to take inputs, what the slot forgets is a placeholder, which must not be read. `nodes` are its keys, if they are known. */
  open(container: Place, one: Case, slot: Slot, at: Token, item?: Item, nodes?: readonly Expr[]): Opened {
    const { memory, evaluator, assigner } = this;
    const keys = nodes ? [] : this.keysOf(slot);
    const indices = [...one.indices, ...(nodes ?? keys.map(make.bound))];
    const element = memory.allocate({ ...at, text: "the element" }, elementOf(container));
    const inputs: Variable[] = [];
    for (const { path, names, type } of this.fieldsIn(container)) {
      const [role, held] = [slot.fields.get(path)!, slot.held.get(path)];
      const field = evaluator.fieldAt(element, names, at);
      if (role.role === "fixed") assigner.assign(field, this.constant(type, role.value, at), at);
      else if (role.role === "index")
        assigner.assign(field, valueOf(evaluator.shapes.nodes, indices[role.position]), at);
      else if (held) assigner.assign(field, { ...leafAt(held.leaves[0], indices), ...held }, at);
      else if (item && item.kind !== "rule") unsupported(`${slot.name} repeats, so only a rule can look at one`, at);
      else this.forget(field, role.isNode, item && inputs, at);
    }
    const entry = { container: container.leaves[one.offset], slot, indices, element };
    return { entry, keys, inputs, isThere: make.and([one.when, this.isFull(slot, indices)]) };
  }

  private forget(field: Place, isNode: boolean, inputs: Variable[] | undefined, at: Token): void {
    const { run } = this;
    const anyOf = (sort: Sort, indices: Leaf["indices"] = []): Variable => {
      if (!inputs) return placeholder(run.uniqueName(), sort);
      inputs.push({ name: `field ${run.uniqueName()}`, indices, sort, optional: false, at: positionOf(at) });
      return inputs.at(-1)!;
    };
    this.memory.write(field, (position, { type, indices, blank }) => {
      if (isNode && position > 0) return NOTHING;
      const value = anyOf(run.plan.sortOf(type), indices);
      const isDefined = blank || isNode ? make.TRUE : make.read(anyOf(BOOL));
      return (cell) => make.ite(isDefined, make.read(value, cell), UNDEFINED);
    });
  }

  private keysOf({ keys }: Slot, from = 0): Binder[] {
    return keys.slice(from).map((path) => ({ name: path.split(".").at(-1) || "node", sort: this.memory.nodeSort }));
  }

  isFull({ isFull }: Slot, indices: readonly Expr[]): Expr {
    return this.memory.read(leafAt(isFull, indices))([]);
  }

  someIn({ leaves }: Place, { offset, indices }: Case): Expr {
    return make.or(this.memory.containerOf(leaves[offset]).slots.map((slot) => this.someOf(slot, indices)));
  }

  private someOf(slot: Slot, outer: readonly Expr[]): Expr {
    const keys = this.keysOf(slot);
    return make.exists(keys, this.isFull(slot, [...outer, ...keys.map(make.bound)]));
  }

  /** That it is behind no other element, as far as the order is kept. */
  isFirst({ container, slot, indices }: Entry): Expr {
    const orders = this.memory.containerOf(container).orders.filter(({ later }) => later === slot);
    return make.and(
      orders.map(({ earlier, sharedKeys, isBehind }) => {
        const others = this.keysOf(earlier, sharedKeys);
        return make.forall(others, make.not(this.memory.read(leafAt(isBehind, indices))(others.map(make.bound))));
      }),
    );
  }

  remove({ container, slot, indices }: Entry, at: Token): void {
    const { memory } = this;
    if (slot.repeats) {
      const hasMore = this.evaluator.anyOutcome(at);
      return memory.writeLeaf(leafAt(slot.isFull, indices), () => hasMore);
    }
    for (const leaf of leavesOf(slot)) memory.writeLeaf(leafAt(leaf, indices), NOTHING);
    for (const order of memory.containerOf(container).orders.filter(({ earlier }) => earlier === slot)) {
      const [shared, own] = splitShared(order, slot, indices);
      const place = leafAt(order.isBehind, shared);
      const before = memory.read(place);
      memory.writeLeaf(place, (rest) => {
        const isOther = own.map((index, i) => make.ne(rest[rest.length - own.length + i], index));
        return make.and([before(rest), make.or(isOther)]);
      });
    }
  }

  removeAll({ leaves, cases }: Place): void {
    for (const { when, offset, indices } of cases)
      for (const leaf of this.memory.stored([leaves[offset]]))
        this.memory.writeLeaf(leafAt(leaf, indices, when), NOTHING);
  }

  add(container: Place, source: Value | Place | undefined, at: Token): void {
    const { run, memory, evaluator, assigner } = this;
    const element = memory.allocate({ ...at, text: "the new element" }, elementOf(container));
    assigner.assign(element, source, at);
    const fields = new Map(
      this.fieldsIn(container).map(({ path, names }) => [
        path,
        evaluator.load(evaluator.fieldAt(element, names, at), at),
      ]),
    );
    this.release(element);
    const fits = this.slotsAt(container).map(([one, slot]) => {
      const indices = [...one.indices, ...slot.keys.map((path) => this.nodeIn(fields.get(path)!))];
      const conditions = [one.when];
      for (const [path, role] of slot.fields) {
        conditions.push(this.hasRole(fields.get(path)!, role, indices, at));
        if (make.isFalse(conditions.at(-1)!)) return make.FALSE;
      }
      const doesFit = run.shapes.given(run.path, make.and(conditions));
      run.branch(doesFit, () => {
        if (!slot.repeats) guessFails(run, this.isFull(slot, indices), twiceGuess(slot), at);
        const { orders, slots, isSorted } = memory.containerOf(container.leaves[one.offset]);
        for (const later of isSorted ? slots.slice(slots.indexOf(slot) + 1) : [])
          guessFails(run, this.someOf(later, one.indices), `${slot.name} is never behind ${later.name}`, at);
        for (const order of orders) {
          if (order.later !== slot) continue;
          const [shared] = splitShared(order, slot, indices);
          memory.writeLeaf(leafAt(order.isBehind, indices), memory.read(leafAt(order.earlier.isFull, shared)));
        }
        memory.writeLeaf(leafAt(slot.isFull, indices), () => make.TRUE);
        for (const [path, held] of slot.held)
          assigner.assign({ ...leafAt(held.leaves[0], indices), ...held }, fields.get(path), at);
      });
      return doesFit;
    });
    for (const { offset } of container.cases) memory.onChange(container.leaves[offset], "addition");
    guessFails(run, make.not(make.or(fits)), `what line ${at.line} adds is of a known kind`, at);
  }

  release({ leaves }: Place): void {
    for (const leaf of leaves) this.memory.store.delete(leaf);
  }

  private nodeIn(value: Value): Expr {
    const { type, expr } = isUnion(value) ? value.node : value;
    return withoutCase(expr, UNDEFINED) ?? this.run.plan.firstOf(type);
  }

  private hasRole(value: Value, role: FieldRole, indices: readonly Expr[], at: Token): Expr {
    const { evaluator } = this;
    const isNode = (): Expr => make.not(whenUndefined((isUnion(value) ? value.node : value).expr));
    if (role.role === "held") return role.isNode ? isNode() : make.TRUE;
    if (role.role === "index") return make.and([isNode(), make.eq(this.nodeIn(value), indices[role.position])]);
    const isUndefined = whenUndefined(value.expr);
    if (role.value === undefined) return isUndefined;
    if (!isCount(value)) return evaluator.equal(value, this.constant(value.type, role.value, at)!, at);
    return make.and([
      make.not(isUndefined),
      make.not(evaluator.counts.some((node) => make.or([value.plus(node), value.minus(node)]))),
    ]);
  }

  /** From the interpreter's spelling. */
  private constant(type: Simple, value: number | boolean | string | undefined, at: Token): Value | undefined {
    if (value === undefined) return undefined;
    if (typeof value !== "string")
      return typeof value === "number" ? valueOf(INTEGER, make.numeral(value)) : valueOf(BOOLEAN, make.truth(value));
    const name = value.replace("#", "_");
    const member = membersOf(type).find((one) => valueNames(one).includes(name))!;
    this.run.plan.fix(member, "a kind of message always has the same value of it", at);
    return valueOf(member, this.run.plan.valuesOf(member, at)[valueNames(member).indexOf(name)]);
  }
}

/** The indices of a slot that an order shares between its two slots, and the others. */
function splitShared({ sharedKeys }: SlotOrder, { keys }: Slot, indices: readonly Expr[]): [Expr[], Expr[]] {
  const count = indices.length - keys.length + sharedKeys;
  return [indices.slice(0, count), indices.slice(count)];
}
