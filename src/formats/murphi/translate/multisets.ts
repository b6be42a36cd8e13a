// Multisets as slots. Adding an element fills the slot of its kind and keys, and it is a guess that there is such a
// slot and that it is empty. A choice is one rule for each kind, whose keys are parameters.
import * as make from "../../../model/expressions.js";
import type { Binder, Expr } from "../../../model/model.js";
import type { FieldRole } from "../../../model/slots.js";
import { binding, substitute } from "../../../model/traverse.js";
import { unsupported } from "../../cursor.js";
import { NOTHING, type Case, type Leaf, type Place } from "../read/memory.js";
import type { Run } from "../read/run.js";
import type { Scope } from "../read/scope.js";
import { either, forSome, UNDEFINED, whenUndefined, withoutCase } from "../read/terms.js";
import { BOOLEAN, INTEGER, membersOf, valueNames, type Multiset, type Simple, type Type } from "../read/types.js";
import { valueOf, type Value } from "../read/value.js";
import type { Token } from "../syntax/lexer.js";
import type { Choice, Term, TermOf } from "../syntax/syntax.js";
import { countOf, guessFails, isCount, someNode, type Count } from "./counts.js";
import type { MultisetReader, TranslatingEvaluator } from "./evaluate.js";
import { leavesOf, type Slot, type TranslatingMemory } from "./memory.js";
import { fieldsOf } from "./shapes.js";
import { isUnion } from "./unions.js";

type Assign = (target: Place, source: Value | Place | undefined, at: Token) => void;

/** What the index of a choice stands for. `element` is a copy, which nothing can change but its removal. */
interface Entry extends Value {
  readonly multiset: Leaf;
  readonly slot: Slot;
  readonly indices: readonly Expr[];
  readonly element: Place;
}

/** One slot of a multiset, with new binders for its keys. */
interface Visited {
  readonly entry: Entry;
  readonly keys: readonly Binder[];
  /** That the multiset is the one meant, and that the slot is full. */
  readonly isThere: Expr;
}

/** No operator takes it. */
const ENTRY: Simple = { kind: "enum", name: "an index into a multiset", values: [] };

function placeOf(type: Type, leaves: readonly Leaf[], indices: readonly Expr[], when: Expr = make.TRUE): Place {
  return { kind: "place", type, leaves, cases: [{ when, offset: 0, indices }] };
}

export class Multisets implements MultisetReader {
  private readonly memory: TranslatingMemory;

  constructor(
    private readonly run: Run,
    private readonly evaluator: TranslatingEvaluator,
    private readonly assign: Assign,
  ) {
    this.memory = run.memory as TranslatingMemory;
  }

  choose({ name, multiset }: Choice, scope: Scope, visit: (scope: Scope, keys: readonly Binder[]) => void): void {
    const { run, memory } = this;
    const place = this.evaluator.place(multiset, scope);
    const [store, faults] = [memory.store, run.faults];
    for (const [one, slot] of this.slotsAt(place)) {
      [memory.store, run.faults] = [new Map(store), [...faults]];
      const { entry, keys, isThere } = this.open(place, one, slot, name);
      run.assuming(isThere, () => visit(scope.with(name, entry), keys));
    }
  }

  element(multiset: Place, index: Term, scope: Scope): Place {
    const entry = this.entryAt(multiset, index, scope);
    const isFull = this.memory.read(placeOf(BOOLEAN, [entry.slot.isFull], entry.indices))([]);
    this.run.fail("range", make.not(isFull), `the element on line ${index.at.line} is still in its multiset`, index.at);
    return { ...entry.element, isReadOnly: true };
  }

  count({ choice, condition }: TermOf<"count">, scope: Scope): Count {
    const found = this.filter(choice, condition, scope).filter(({ isThere }) => !make.isFalse(isThere));
    const [only] = found;
    if (found.length === 1 && only.keys.length === 1)
      return countOf((node) => substitute(only.isThere, binding(only.keys, [node])));
    const others = make.or(
      found.map(({ keys, isThere }) => keys.reduceRight((body, key) => someNode(key, body), isThere)),
    );
    return countOf(
      undefined,
      undefined,
      make.isFalse(others) ? {} : { others, isAtMostOne: found.length === 1 && only.keys.length === 0 },
    );
  }

  removeWhere(choice: Choice, condition: Term, scope: Scope): void {
    for (const { entry, keys, isThere } of this.filter(choice, condition, scope)) {
      const outer = entry.indices.slice(0, entry.indices.length - keys.length);
      for (const leaf of leavesOf(entry.slot)) {
        const place = placeOf(BOOLEAN, [leaf], outer);
        const [before, blank] = [this.memory.read(place), leaf.blank ?? NOTHING];
        this.memory.write(
          place,
          () => (rest) =>
            (leaf.blank ? either : make.ite)(substitute(isThere, binding(keys, rest)), blank(rest), before(rest)),
        );
      }
    }
  }

  remove(multiset: Place, index: Term, scope: Scope): void {
    this.element(multiset, index, scope);
    const { slot, indices, element } = this.entryAt(multiset, index, scope);
    for (const leaf of leavesOf(slot)) this.memory.write(placeOf(BOOLEAN, [leaf], indices), () => NOTHING);
    this.memory.write(element, () => NOTHING);
  }

  add(multiset: Place, source: Value | Place | undefined, at: Token): void {
    const { run, memory, evaluator } = this;
    const { element: type } = multiset.type as Multiset;
    const element = memory.allocate({ ...at, text: "the new element" }, type);
    this.assign(element, source, at);
    const fields = new Map(
      fieldsOf(type)!.map(({ path, names }) => [path, evaluator.load(evaluator.fieldAt(element, names, at), at)]),
    );
    this.release(element);
    const fits = this.slotsAt(multiset).map(([one, slot]) => {
      const indices = [...one.indices, ...slot.keys.map((path) => this.nodeIn(fields.get(path)!))];
      const hasRole = ([path, role]: [string, FieldRole]): Expr => this.hasRole(fields.get(path)!, role, indices, at);
      const doesFit = run.shapes.given(run.path, make.and([one.when, ...[...slot.fields].map(hasRole)]));
      run.branch(doesFit, () => {
        const isFull = placeOf(BOOLEAN, [slot.isFull], indices);
        guessFails(run, memory.read(isFull)([]), `${slot.name} is never there twice`, at);
        memory.write(isFull, () => () => make.TRUE);
        for (const [path, { type: own, leaves }] of slot.held)
          this.assign(placeOf(own, leaves, indices), fields.get(path), at);
      });
      return doesFit;
    });
    guessFails(run, make.not(make.or(fits)), `what line ${at.line} adds is of a known kind`, at);
  }

  /** The slots whose element meets the condition. */
  private filter({ name, multiset }: Choice, condition: Term, scope: Scope): Visited[] {
    const { run, evaluator } = this;
    const place = evaluator.place(multiset, scope);
    return this.slotsAt(place).map(([one, slot]) => {
      const { entry, keys, isThere } = this.open(place, one, slot, name);
      const [before, known] = [this.memory.copyOfStore(), run.faults.length];
      const isMet = run.assuming(isThere, () => evaluator.condition(condition, scope.with(name, entry)));
      if ([...before].some(([leaf, contents]) => this.memory.store.get(leaf) !== contents))
        unsupported("a condition on elements that calls a function which assigns is not translated", condition.at);
      for (const fault of run.faults.splice(known))
        run.faults.push({ ...fault, when: keys.reduceRight((when, key) => forSome(key, when), fault.when) });
      this.release(entry.element);
      return { entry, keys, isThere: make.and([isThere, isMet]) };
    });
  }

  private slotsAt({ leaves, cases }: Place): [Case, Slot][] {
    return cases.flatMap((one) => this.memory.slotsOf(leaves[one.offset]).map((slot): [Case, Slot] => [one, slot]));
  }

  private open({ type: whole, leaves }: Place, one: Case, slot: Slot, at: Token): Visited {
    const { memory, evaluator } = this;
    const { element: type } = whole as Multiset;
    const keys = slot.keys.map((path) => ({ name: path.split(".").at(-1) || at.text, sort: memory.nodeSort }));
    const indices = [...one.indices, ...keys.map(make.bound)];
    const element = memory.allocate({ ...at, text: "the element" }, type);
    for (const { path, names, type: own } of fieldsOf(type)!) {
      const role = slot.fields.get(path)!;
      const held = slot.held.get(path);
      const source =
        role.role === "fixed"
          ? this.constant(own, role.value, at)
          : role.role === "index"
            ? valueOf(evaluator.shapes.nodes, indices[role.position])
            : placeOf(held!.type, held!.leaves, indices);
      this.assign(evaluator.fieldAt(element, names, at), source, at);
    }
    const isFull = memory.read(placeOf(BOOLEAN, [slot.isFull], indices))([]);
    const entry = { ...valueOf(ENTRY, make.TRUE), multiset: leaves[one.offset], slot, indices, element };
    return { entry, keys, isThere: make.and([one.when, isFull]) };
  }

  private entryAt({ leaves, cases }: Place, index: Term, scope: Scope): Entry {
    const entry = this.evaluator.operand(index, scope) as Entry;
    const { shapes } = this.run;
    const isOwn = ({ offset, indices }: Case): boolean =>
      leaves[offset] === entry.multiset && indices.every((one, i) => shapes.of(one) === shapes.of(entry.indices[i]));
    return cases.some(isOwn)
      ? entry
      : unsupported("an index into another multiset than its own is not translated", index.at);
  }

  private release({ leaves }: Place): void {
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
