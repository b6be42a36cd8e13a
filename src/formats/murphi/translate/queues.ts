// Queues as slots. A rule that looks at the head of a queue is translated once for each kind that can be there, and once
// for the empty queue. The order of the elements is kept for some pairs of slots; the others may overtake each other.
import { Unsupported } from "../../../model/errors.js";
import * as make from "../../../model/expressions.js";
import type { Binder, Expr } from "../../../model/model.js";
import { SUFFIX, withoutIndices } from "../../../model/slots.js";
import { freeBinders } from "../../../model/traverse.js";
import { positionOf, unsupported } from "../../cursor.js";
import { NOTHING, type Case, type Leaf, type Place } from "../read/memory.js";
import type { Chosen } from "../read/rulesets.js";
import type { Run } from "../read/run.js";
import type { Scope } from "../read/scope.js";
import { UNDEFINED } from "../read/terms.js";
import { BOOLEAN, type Interval, type Simple, type Type } from "../read/types.js";
import { valueOf, type Value } from "../read/value.js";
import type { Token } from "../syntax/lexer.js";
import type { Item } from "../syntax/syntax.js";
import { countOf, guessFails, MOST_SINGLES, type Count } from "./counts.js";
import type { Elements, Entry } from "./elements.js";
import type { TranslatingEvaluator } from "./evaluate.js";
import { isSingle, leafAt, type TranslatingMemory } from "./memory.js";
import type { QueueOperation } from "./queue-code.js";

type Queue = Place & { readonly type: Type & { readonly kind: "array" } };

/** What the variable of a loop over a queue stands for. No operator takes it. */
type Position = Value & { readonly entry: Entry };
const POSITION: Simple = { kind: "enum", name: "a position in a queue", values: [] };

/** The first element of a queue before the rule. */
interface Head {
  readonly leaf: Leaf;
  readonly indices: readonly Expr[];
  /** Absent where the queue is empty. */
  readonly entry?: Entry;
  readonly element: Place;
  /** Whether the rule may have changed what is at the head. */
  readonly hasMoved: Place;
}

/** The rule has to be translated for each head that this queue can have. */
class HeadNeeded extends Error {
  constructor(
    readonly queue: Queue,
    readonly at: Token,
  ) {
    super();
  }
}

/** A rule goes on to the element that has moved up, so it can be translated only as several steps. */
export class HeadMoved extends Unsupported {
  constructor(
    readonly item: Item,
    at: Token,
  ) {
    super("a rule that looks at the head of a queue again after changing it is not translated", positionOf(at));
  }
}

export class Queues {
  private readonly memory: TranslatingMemory;
  private heads: readonly Head[] = [];
  private item!: Item;
  /** The queues that the start state has pushed to. */
  private readonly started = new Set<Leaf>();

  /** `untidy` has the queues that leave old values behind their last element. It grows as they are met. */
  constructor(
    private readonly run: Run,
    private readonly evaluator: TranslatingEvaluator,
    private readonly elements: Elements,
    private readonly untidy: Set<string>,
  ) {
    this.memory = run.memory as TranslatingMemory;
    this.memory.onQueueWrite = (leaf, isBlank) => {
      if (this.item.kind !== "startstate" || this.hasStarted(leaf))
        unsupported(`this change to ${leaf.name} is no push and no pop`, run.at);
      if (!isBlank) this.noteUntidy(leaf);
    };
  }

  forEachHead(item: Item, parameters: readonly Binder[], visit: (chosen: Chosen) => void): void {
    this.item = item;
    this.started.clear();
    if (!this.memory.hasQueues) return visit({ keys: [], inputs: [] });
    const attempt = (chosen: Chosen): void => {
      const [restore, { heads }] = [this.run.checkpoint(), this];
      try {
        visit(chosen);
      } catch (error) {
        if (!(error instanceof HeadNeeded)) throw error;
        const { queue, at } = error;
        const [one] = queue.cases;
        const known = [...parameters, ...chosen.keys];
        if (queue.cases.length > 1 || one.indices.flatMap(freeBinders).some((binder) => !known.includes(binder)))
          unsupported("the head of a queue that a loop or the state picks is not translated", at);
        for (const slot of [undefined, ...this.memory.containerAt(queue)!.slots]) {
          restore();
          const opened = slot && this.elements.open(queue, { ...one, when: make.TRUE }, slot, at, item);
          const [keys, inputs] = [opened?.keys ?? [], opened?.inputs ?? []];
          const condition = opened
            ? make.and([opened.isThere, this.elements.isFirst(opened.entry)])
            : make.not(this.elements.someIn(queue, one));
          this.heads = [...heads, this.headOf(queue, opened?.entry, at)];
          this.run.assuming(condition, () =>
            attempt({ keys: [...chosen.keys, ...keys], inputs: [...chosen.inputs, ...inputs] }),
          );
        }
      } finally {
        this.heads = heads;
      }
    };
    attempt({ keys: [], inputs: [] });
  }

  private headOf(queue: Queue, entry: Entry | undefined, at: Token): Head {
    const { memory, run, item } = this;
    const [{ offset, indices }] = queue.cases;
    const leaf = queue.leaves[offset];
    const element = entry?.element ?? memory.allocate({ ...at, text: "the element" }, queue.type.element);
    const hasMoved = memory.allocate({ ...at, text: "the head of a queue" }, BOOLEAN);
    memory.write(hasMoved, () => () => make.FALSE);
    const head = { leaf, indices, entry, element, hasMoved };
    memory.watch(element, (isWrite) => {
      if (isWrite) unsupported("a change to the head of a queue is not translated", at);
      if (!this.isInPlace(head)) throw new HeadMoved(item, at);
      if (!entry && this.isUntidy(leaf)) guessFails(run, make.TRUE, `${leaf.name} has a head when that is read`, at);
    });
    return head;
  }

  private isInPlace({ hasMoved }: Head): boolean {
    const { run } = this;
    return make.isFalse(run.shapes.given([...run.path, ...run.stillRunning], this.memory.read(hasMoved)([])));
  }

  private knownHead({ leaves }: Place, { offset, indices }: Case): Head | undefined {
    const { shapes } = this.run;
    return this.heads.find(
      (head) => head.leaf === leaves[offset] && shapes.ofAll(head.indices) === shapes.ofAll(indices),
    );
  }

  private head(queue: Queue, at: Token): Head {
    if (this.item.kind === "startstate") unsupported("a start state that pops a queue is not translated", at);
    const head = queue.cases.length === 1 && this.knownHead(queue, queue.cases[0]);
    if (!head) throw new HeadNeeded(queue, at);
    return head;
  }

  /** Only the head can be named, and the element that a loop is at. What a start state writes to any cell lies behind the end. */
  cell(place: Place, index: Value, at: Token): Place {
    const [queue, { expr }] = [place as Queue, index];
    if (index.type === POSITION) {
      const { entry } = index as Position;
      const [{ offset, indices }, ...others] = queue.cases;
      const isOwn =
        queue.leaves[offset] === entry.container &&
        this.run.shapes.ofAll(indices) === this.run.shapes.ofAll(entry.indices);
      return isOwn && others.length === 0
        ? { ...entry.element, isReadOnly: true }
        : unsupported("a position in another queue is not translated", at);
    }
    if (this.item.kind === "startstate") {
      if (queue.cases.some(({ offset }) => this.started.has(queue.leaves[offset])))
        unsupported("a start state that goes back to an element of a queue is not translated", at);
      const scratch = this.memory.allocate({ ...at, text: "the element" }, queue.type.element);
      this.memory.watch(scratch, (isWrite, isBlank) => {
        if (!isWrite) unsupported("a start state that reads a queue is not translated", at);
        if (!isBlank) this.noteUntidy(queue.leaves[queue.cases[0].offset]);
      });
      return scratch;
    }
    if (!make.sameTerm(expr, make.numeral((queue.type.index as Interval).low)))
      unsupported("an element of a queue other than its head is not translated", at);
    return this.head(queue, at).element;
  }

  length(length: Place, queue: Place): Count {
    const someIn = (one: Case): Expr => {
      const head = this.knownHead(queue, one);
      return head && this.isInPlace(head) ? make.truth(head.entry !== undefined) : this.elements.someIn(queue, one);
    };
    const [{ slots }, [one, ...others]] = [this.memory.containerAt(queue)!, queue.cases];
    const areFew = others.length === 0 && slots.length <= MOST_SINGLES && slots.every(isSingle);
    return countOf(undefined, undefined, {
      ...this.definedness(length, queue),
      singles: areFew ? slots.map((slot) => this.elements.isFull(slot, one.indices)) : undefined,
      others: make.or(queue.cases.map((one) => make.and([one.when, someIn(one)]))),
    });
  }

  private definedness(length: Place, queue: Place): Pick<Count, "expr" | "source"> {
    const source = withoutIndices(this.memory.containerAt(queue)!.length!);
    return { expr: make.ite(this.memory.read(length)([]), make.TRUE, UNDEFINED), source };
  }

  perform(operation: QueueOperation, scope: Scope): void {
    const { run, memory, evaluator, elements } = this;
    const { kind, length, names, isTidy } = operation;
    const [{ at }, queue] = [operation.statements[0], memory.queueCountedBy(length) as Queue];
    const leaves = queue.cases.map(({ offset }) => queue.leaves[offset]);
    const disturb = (isAffected: (head: Head) => boolean): void => {
      for (const head of this.heads)
        if (leaves.includes(head.leaf) && isAffected(head)) memory.write(head.hasMoved, () => () => make.TRUE);
    };
    const isAtStart = this.item.kind === "startstate";
    if (!isTidy && (kind !== "empty" || !isAtStart || leaves.some((leaf) => this.started.has(leaf))))
      this.noteUntidy(leaves[0]);
    if (isAtStart && kind === "push") for (const leaf of leaves) this.started.add(leaf);
    if (operation.readsLength) evaluator.defined(countOf(undefined, undefined, this.definedness(length, queue)), at);
    if (kind === "push") {
      const element = this.filled(queue, operation, scope, () => disturb(({ entry }) => !entry));
      elements.add(queue, element, at);
      elements.release(element);
    } else if (kind === "pop") {
      const head = this.head(queue, at);
      if (!this.isInPlace(head)) throw new HeadMoved(this.item, at);
      if (head.entry) elements.remove(head.entry, at);
      else guessFails(run, make.TRUE, `${head.leaf.name} is not empty when it is popped`, at);
      disturb(() => true);
    } else {
      elements.removeAll(queue);
      for (const one of length.cases)
        memory.writeLeaf(leafAt(length.leaves[one.offset], one.indices, one.when), () => make.TRUE);
      disturb(() => true);
    }
    // The statements name the same queue throughout only if they do not find it by its own head.
    for (const name of names) evaluator.place(name, scope);
  }

  /** Calls `round` with each position in the queue, which it must leave as it is. */
  forEachElement(length: Place, at: Token, round: (position: Value) => void): void {
    const { run, memory, elements } = this;
    const queue = memory.queueCountedBy(length)!;
    const [{ slots, isSorted }, [one, ...others]] = [memory.containerAt(queue)!, queue.cases];
    if (!isSorted || !slots.every(isSingle) || others.length > 0)
      unsupported("this loop over a queue is not translated", at);
    this.evaluator.defined(countOf(undefined, undefined, this.definedness(length, queue)), at);
    const leaves = memory.stored([queue.leaves[one.offset]]);
    for (const head of this.heads)
      if (head.leaf === queue.leaves[one.offset]) memory.write(head.hasMoved, () => () => make.TRUE);
    for (const slot of slots) {
      if (run.isOver) return;
      const { entry, isThere } = elements.open(queue, one, slot, at);
      const before = memory.copyOfStore();
      run.branch(isThere, () => {
        round({ ...valueOf(POSITION, make.TRUE), entry } as Position);
        if (leaves.some((leaf) => memory.store.get(leaf) !== before.get(leaf)))
          unsupported("a loop that changes the queue that it goes through is not translated", at);
      });
      elements.release(entry.element);
    }
  }

  private filled(queue: Queue, { fills }: QueueOperation, scope: Scope, onWrite: () => void): Place {
    const { memory, evaluator, elements } = this;
    const { at } = fills[0].statement;
    const element = memory.allocate({ ...at, text: "the new element" }, queue.type.element);
    const given = fills.map(({ fields }) => fields.join("."));
    const isGiven = (names: readonly string[]): boolean =>
      [[], ...names.map((_, i) => names.slice(0, i + 1))].some((prefix) => given.includes(prefix.join(".")));
    if (
      this.isUntidy(queue.leaves[queue.cases[0].offset]) &&
      !elements.fieldsIn(queue).every(({ names }) => isGiven(names))
    )
      unsupported("a new element that keeps fields of an old one is not translated", at);
    for (const { statement, fields } of fills) {
      const target = evaluator.fieldAt(element, fields, at);
      if (statement.kind === "assign") elements.assignTerm(target, statement.value, scope);
      else memory.write(target, () => NOTHING);
      onWrite();
    }
    return element;
  }

  /** For a queue, or for its length. */
  private hasStarted(leaf: Leaf): boolean {
    return [...this.started].some(
      (queue) => queue === leaf || this.memory.containerOf(queue).length + SUFFIX.defined === leaf.name,
    );
  }

  private isUntidy({ name }: Leaf): boolean {
    return this.untidy.has(withoutIndices(name));
  }

  private noteUntidy({ name }: Leaf): void {
    this.run.plan.note(this.untidy, withoutIndices(name));
  }
}
