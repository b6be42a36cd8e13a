// The operations on multisets. A choice is one rule for each kind of element, whose keys are parameters.
import * as make from "../../../model/expressions.js";
import type { Expr } from "../../../model/model.js";
import { binding, substitute } from "../../../model/traverse.js";
import { unsupported } from "../../cursor.js";
import { NOTHING, type Case, type Leaf, type Place } from "../read/memory.js";
import type { Chosen } from "../read/rulesets.js";
import type { Run } from "../read/run.js";
import type { Scope } from "../read/scope.js";
import { forSome, isProvisional } from "../read/terms.js";
import { BOOLEAN, type Simple } from "../read/types.js";
import { valueOf, type Value } from "../read/value.js";
import type { Token } from "../syntax/lexer.js";
import type { Choice, Item, Term, TermOf } from "../syntax/syntax.js";
import { countOf, guessFails, MOST_SINGLES, nodeNamed, someNode, type Count } from "./counts.js";
import type { Elements, Entry, Opened } from "./elements.js";
import type { TranslatingEvaluator } from "./evaluate.js";
import { isSingle, leafAt, leavesOf, type TranslatingMemory } from "./memory.js";

/** What the index of a choice stands for. Once its element is removed, another may take its place. */
type Index = Entry & Value & { readonly isRemoved: Place; readonly mayBeReplaced: Place };

/** No operator takes it. */
const INDEX: Simple = { kind: "enum", name: "an index into a multiset", values: [] };

export class Multisets {
  private readonly memory: TranslatingMemory;
  /** Those of the choices around the rule. */
  private chosen: readonly Index[] = [];

  constructor(
    private readonly run: Run,
    private readonly evaluator: TranslatingEvaluator,
    private readonly elements: Elements,
  ) {
    this.memory = run.memory as TranslatingMemory;
    this.memory.onChange = (container, change) => this.noteChange(container, change);
  }

  choose(item: Item, { name, multiset }: Choice, scope: Scope, visit: (scope: Scope, chosen: Chosen) => void): void {
    const { run, elements } = this;
    const place = this.evaluator.place(multiset, scope);
    const [restore, { chosen }] = [run.checkpoint(), this];
    for (const [one, slot] of elements.slotsAt(place)) {
      restore();
      const opened = elements.open(place, one, slot, name, item);
      const index = this.indexOf(opened.entry, name);
      this.memory.watch(index.element, (isWrite) => {
        if (!isWrite)
          guessFails(
            run,
            this.holds(index.mayBeReplaced),
            `the element that line ${name.line} chooses is not replaced`,
            name,
          );
      });
      this.chosen = [...chosen, index];
      run.assuming(opened.isThere, () => visit(scope.with(name, index), opened));
      this.chosen = chosen;
    }
  }

  private indexOf(entry: Entry, at: Token): Index {
    const [isRemoved, mayBeReplaced] = [0, 1].map(() =>
      this.memory.allocate({ ...at, text: "the chosen element" }, BOOLEAN),
    );
    for (const flag of [isRemoved, mayBeReplaced]) this.memory.write(flag, () => () => make.FALSE);
    return { ...valueOf(INDEX, make.TRUE), ...entry, isRemoved, mayBeReplaced };
  }

  private holds(flag: Place): Expr {
    return this.memory.read(flag)([]);
  }

  private raise(flag: Place): void {
    this.memory.write(flag, () => () => make.TRUE);
  }

  /** An alias of a chosen element sees what becomes of it. */
  private noteChange(container: Leaf, change: "removal" | "addition"): void {
    for (const index of this.chosen.filter((one) => one.container === container)) {
      if (change === "addition") this.run.branch(this.holds(index.isRemoved), () => this.raise(index.mayBeReplaced));
      else this.run.branch(make.not(this.elements.isFull(index.slot, index.indices)), () => this.forget(index));
    }
  }

  private forget({ element, isRemoved }: Index): void {
    this.memory.write(element, () => NOTHING);
    this.raise(isRemoved);
  }

  element(multiset: Place, index: Term, scope: Scope): Place {
    const { element, isRemoved } = this.entryAt(multiset, index, scope);
    const isGone = this.holds(isRemoved);
    this.run.fail("range", isGone, `the element on line ${index.at.line} is still in its multiset`, index.at);
    return { ...element, isReadOnly: true };
  }

  count({ choice, condition }: TermOf<"count">, scope: Scope): Count {
    const found = this.filter(choice, condition, scope).filter(({ isThere }) => !make.isFalse(isThere));
    const only = found.length === 1 && !found[0].entry.slot.repeats ? found[0] : undefined;
    if (only?.keys.length === 1) return countOf((node) => substitute(only.isThere, binding(only.keys, [node])));
    if (only?.entry.slot.keys.length === 1)
      return countOf((node) => make.and([make.eq(node, only.entry.indices.at(-1)!), only.isThere]));
    const others = make.or(
      found.map(({ keys, isThere }) => keys.reduceRight((body, key) => someNode(key, body), isThere)),
    );
    const areFew = found.length <= MOST_SINGLES && found.every(({ entry }) => isSingle(entry.slot));
    const singles = areFew ? found.map(({ isThere }) => isThere) : undefined;
    return countOf(undefined, undefined, make.isFalse(others) ? { singles: [] } : { others, singles });
  }

  removeWhere(choice: Choice, condition: Term, scope: Scope): void {
    for (const { entry, keys, isThere } of this.filter(choice, condition, scope)) {
      const outer = entry.indices.slice(0, entry.indices.length - keys.length);
      for (const leaf of leavesOf(entry.slot)) {
        const place = leafAt(leaf, outer);
        const [before, blank] = [this.memory.read(place), leaf.blank ?? NOTHING];
        this.memory.writeLeaf(place, (rest) =>
          (leaf.blank ? make.either : make.ite)(substitute(isThere, binding(keys, rest)), blank(rest), before(rest)),
        );
      }
      this.noteChange(entry.container, "removal");
    }
  }

  remove(multiset: Place, index: Term, scope: Scope): void {
    this.element(multiset, index, scope);
    const entry = this.entryAt(multiset, index, scope);
    guessFails(
      this.run,
      this.holds(entry.mayBeReplaced),
      `the element that line ${index.at.line} removes is still there`,
      index.at,
    );
    this.elements.remove(entry, index.at);
    this.forget(entry);
    // Where a slot repeats, two choices may or may not be of the same element.
    for (const other of this.chosen.filter((one) => one !== entry && one.container === entry.container)) {
      if (other.slot === entry.slot && other.slot.repeats) this.raise(other.mayBeReplaced);
      else this.run.branch(make.not(this.elements.isFull(other.slot, other.indices)), () => this.forget(other));
    }
  }

  /** The slots whose element meets the condition. */
  private filter(choice: Choice, condition: Term, scope: Scope): Opened[] {
    const { run, memory, evaluator, elements } = this;
    const place = evaluator.place(choice.multiset, scope);
    return elements.slotsAt(place).map(([one, slot]) => {
      const test = (nodes?: readonly Expr[]): Opened =>
        this.tested(elements.open(place, one, slot, choice.name, undefined, nodes), choice, condition, scope);
      const { accesses } = memory;
      if (!accesses || slot.keys.length !== 1) return test();
      // A loop over the nodes can be summed up only if each round is seen to keep to the slot of its own node.
      const known = run.faults.length;
      memory.accesses = [];
      const { keys, isThere } = test();
      memory.accesses = accesses;
      const node = run.faults.splice(known).length === 0 && nodeNamed(keys[0], isThere);
      return test(node && node.op === "bound" ? [node] : undefined);
    });
  }

  private tested(opened: Opened, { name }: Choice, condition: Term, scope: Scope): Opened {
    const { run, evaluator, elements } = this;
    const { slot } = opened.entry;
    const { keys, isThere } = opened;
    const index = this.indexOf(opened.entry, name);
    const [before, known] = [this.memory.copyOfStore(), run.faults.length];
    const isMet = run.within(keys, () =>
      run.assuming(isThere, () => evaluator.condition(condition, scope.with(name, index))),
    );
    if ([...before].some(([leaf, contents]) => this.memory.store.get(leaf) !== contents))
      unsupported("a condition on elements that calls a function which assigns is not translated", condition.at);
    const faults = run.faults.splice(known);
    if (slot.repeats && [isMet, ...faults.map(({ when }): Expr => when)].some(isProvisional))
      unsupported(`${slot.name} repeats, so a condition on what its copies hold is not translated`, condition.at);
    for (const fault of faults)
      run.faults.push({ ...fault, when: keys.reduceRight((when, key) => forSome(key, when), fault.when) });
    for (const local of [index.element, index.isRemoved, index.mayBeReplaced]) elements.release(local);
    return { ...opened, isThere: make.and([isThere, isMet]) };
  }

  private entryAt({ leaves, cases }: Place, index: Term, scope: Scope): Index {
    const entry = this.evaluator.operand(index, scope) as Index;
    const { shapes } = this.run;
    const isOwn = ({ offset, indices }: Case): boolean =>
      leaves[offset] === entry.container && indices.every((one, i) => shapes.of(one) === shapes.of(entry.indices[i]));
    return cases.some(isOwn)
      ? entry
      : unsupported("an index into another multiset than its own is not translated", index.at);
  }
}
