// Memory in which a union of nodes and constants is two leaves, a count is a mark and two sets of nodes, and a multiset
// or a queue is one leaf that stands for those of its slots.
import { interval } from "../../../model/combinatorics.js";
import type { Position } from "../../../model/errors.js";
import { FALSE, TRUE } from "../../../model/expressions.js";
import type { Expr } from "../../../model/model.js";
import { SUFFIX, type Container, type SlotKind, type Slots } from "../../../model/slots.js";
import type { IndexSort } from "../../../model/sorts.js";
import { MOST_INDICES } from "../../../model/typecheck.js";
import { unsupported } from "../../cursor.js";
import { Memory, NOTHING, type Contents, type Leaf, type Place } from "../read/memory.js";
import type { Run } from "../read/run.js";
import { BOOLEAN, sizeOf, type Multiset, type Type } from "../read/types.js";
import { fieldsOf, type NodeShapes } from "./shapes.js";

export interface Slot extends SlotKind {
  readonly isFull: Leaf;
  /** By path. */
  readonly held: ReadonlyMap<string, { readonly type: Type; readonly leaves: readonly Leaf[] }>;
}

export interface SlotOrder {
  readonly earlier: Slot;
  readonly later: Slot;
  readonly sharedKeys: number;
  readonly isBehind: Leaf;
}

export interface SlotContainer {
  readonly type: Type;
  readonly slots: readonly Slot[];
  readonly orders: readonly SlotOrder[];
  /** For a queue, the name of its length. */
  readonly length?: string;
  readonly isSorted?: boolean;
}

type Watcher = (isWrite: boolean, isBlank: boolean) => void;

const EMPTY: Contents = () => FALSE;

/** Some cells of one leaf. */
export function leafAt(leaf: Leaf, indices: readonly Expr[], when: Expr = TRUE): Place {
  return { kind: "place", type: BOOLEAN, leaves: [leaf], cases: [{ when, offset: 0, indices }] };
}

export class TranslatingMemory extends Memory {
  /** Told of a write to a queue or its length that is no push and no pop. */
  onQueueWrite!: (leaf: Leaf, isBlank: boolean) => void;
  /** Told when elements have left a multiset or a queue, and when one has joined it. */
  onChange!: (container: Leaf, change: "removal" | "addition") => void;
  private readonly unallocated: Map<string, Container>;
  private readonly lengthNames: Set<string>;
  private readonly containers = new Map<Leaf, SlotContainer>();
  /** By the name of its length. */
  private readonly queues = new Map<string, Leaf>();
  private readonly lengths = new Map<Leaf, string>();
  /** A queue and its length take up as many leaves as their types do elsewhere. These fill the gap. */
  private readonly padding = new Set<Leaf>();
  private readonly watchers = new Map<Leaf, Watcher>();

  constructor(
    private readonly run: Run,
    private readonly nodeShapes: NodeShapes,
    slots: Slots,
  ) {
    super(run.plan, run.shapes, (work) => run.spend(work));
    this.unallocated = new Map(slots);
    this.lengthNames = new Set([...slots.values()].flatMap(({ queue }) => queue?.length ?? []));
  }

  get nodeSort(): IndexSort {
    const { nodes } = this.nodeShapes;
    return this.plan.indexSort(nodes, nodes.at)!;
  }

  get hasQueues(): boolean {
    return this.queues.size > 0;
  }

  containerOf(leaf: Leaf): SlotContainer {
    return this.containers.get(leaf)!;
  }

  /** Set if the place is a multiset or a queue. */
  containerAt({ type, leaves, cases }: Place): SlotContainer | undefined {
    const container = this.containers.get(leaves[cases[0].offset]);
    return container?.type === type ? container : undefined;
  }

  /** The queue whose length this is, if it is one. */
  queueCountedBy({ type, leaves, cases }: Place): Place | undefined {
    if (type.kind !== "range" || !this.lengths.has(leaves[cases[0].offset])) return undefined;
    const queues = cases.map(({ offset }) => this.queues.get(this.lengths.get(leaves[offset])!)!);
    const { type: own } = this.containerOf(queues[0]);
    return { kind: "place", type: own, leaves: queues, cases: cases.map((one, offset) => ({ ...one, offset })) };
  }

  /** Equal for two places that are sure to be the same. */
  keyOf({ leaves, cases }: Place): string {
    return String(
      cases.map(({ when, offset, indices }) => `${leaves[offset].name} ${this.run.shapes.ofAll([when, ...indices])}`),
    );
  }

  watch({ leaves }: Place, watcher: Watcher): void {
    for (const leaf of leaves) this.watchers.set(leaf, watcher);
  }

  override width(type: Type): number {
    const { nodeShapes } = this;
    if (type.kind === "multiset") return 1;
    if (nodeShapes.isCount(type)) return nodeShapes.isSigned(type) ? 3 : 2;
    if (nodeShapes.constantsOf(type)) return 2;
    const constants = type.kind === "array" && nodeShapes.constantsOf(type.index);
    return constants ? (1 + sizeOf(constants)) * this.width(type.element) : super.width(type);
  }

  override stored(leaves: readonly Leaf[]): readonly Leaf[] {
    return leaves.flatMap((leaf) => {
      const container = this.containers.get(leaf);
      if (!container) return this.padding.has(leaf) ? [] : [leaf];
      return [...container.slots.flatMap(leavesOf), ...container.orders.map(({ isBehind }) => isBehind)];
    });
  }

  override read(place: Place, position = 0): Contents {
    const leaf = place.leaves[place.cases[0].offset + position];
    if (this.containers.has(leaf)) unsupported(`the copying of ${leaf.name} is not translated`, this.run.at);
    this.watchers.get(leaf)?.(false, false);
    return super.read(place, position);
  }

  /** `NOTHING` empties a container, and so does whatever `clear` stores there. */
  override write(place: Place, contentsOf: (position: number, leaf: Leaf) => Contents): void {
    const { type, leaves, cases } = place;
    const fresh = interval(0, this.width(type) - 1).map((position) =>
      contentsOf(position, leaves[cases[0].offset + position]),
    );
    for (const { when, offset, indices } of cases) {
      fresh.forEach((contents, position) => {
        const leaf = leaves[offset + position];
        const container = this.containers.get(leaf);
        const isBlank = contents === NOTHING;
        this.watchers.get(leaf)?.(true, isBlank);
        if (container?.length) this.onQueueWrite(leaf, isBlank);
        else if (this.lengths.has(leaf)) {
          if (!isBlank && contents !== leaf.cleared)
            unsupported(`this change to ${leaf.name} is no push and no pop`, this.run.at);
          this.onQueueWrite(leaf, true);
        }
        for (const part of this.stored([leaf]))
          this.writeLeaf(leafAt(part, indices, when), container ? NOTHING : contents);
        if (container) this.onChange(leaf, "removal");
      });
    }
  }

  writeLeaf(place: Place, contents: Contents): void {
    super.write(place, (_, leaf) => (contents === NOTHING ? (leaf.blank ?? NOTHING) : contents));
  }

  protected override addLeaves(
    leaves: Leaf[],
    name: string,
    type: Type,
    indices: readonly IndexSort[],
    at: Position,
  ): void {
    const { nodeShapes, nodeSort } = this;
    const set = (suffix: string): Leaf => {
      if (indices.length === MOST_INDICES)
        unsupported(`${name} counts nodes, and has two of them as indices already`, at);
      return { name: name + suffix, type: BOOLEAN, indices: [...indices, nodeSort], at, blank: EMPTY };
    };
    const constants = nodeShapes.constantsOf(type.kind === "array" ? type.index : type);
    const mark = (): Leaf => {
      const isZero = type.kind === "range" && type.low === 0 && !nodeShapes.dependsOnNodes(type.lowConstants);
      const cleared = isZero
        ? () => TRUE
        : () => unsupported(`"clear" makes ${name} negative, which is not translated`, this.run.at);
      return { name: name + SUFFIX.defined, type: BOOLEAN, indices, at, blank: EMPTY, cleared };
    };
    const pad = (leaf: Leaf): void => {
      leaves.push(leaf);
      for (let i = 1; i < this.width(type); i++) this.padding.add(leaves[leaves.push({ ...leaf }) - 1]);
    };
    // A local variable may have the name of a global one, which is allocated first.
    const container = this.unallocated.get(name);
    this.unallocated.delete(name);
    const isLength = this.lengthNames.delete(name);
    if (container) {
      const leaf = { name, type: BOOLEAN, indices, at };
      pad(leaf);
      this.containers.set(leaf, this.containerFor(container, type, indices, at));
      if (container.queue) this.queues.set(container.queue.length, leaf);
    } else if (type.kind === "multiset") unsupported("a local multiset is not translated", at);
    else if (isLength) {
      const leaf = mark();
      pad(leaf);
      this.lengths.set(leaf, name);
    } else if (nodeShapes.isCount(type)) {
      leaves.push(mark(), set(SUFFIX.plus), ...(nodeShapes.isSigned(type) ? [set(SUFFIX.minus)] : []));
    } else if (constants && type.kind === "array") {
      for (const index of [nodeShapes.nodes, constants]) super.addLeaves(leaves, name, { ...type, index }, indices, at);
    } else if (constants) {
      super.addLeaves(leaves, name, nodeShapes.nodes, indices, at);
      super.addLeaves(leaves, name + SUFFIX.constant, constants, indices, at);
    } else super.addLeaves(leaves, name, type, indices, at);
  }

  private containerFor(
    { kinds, queue }: Container,
    type: Type,
    outer: readonly IndexSort[],
    at: Position,
  ): SlotContainer {
    const slots = kinds.map((kind) => this.slotOf(kind, (type as Multiset).element, outer, at));
    const orders = (queue?.orders ?? []).map(({ name, sharedKeys, ...pair }) => {
      const [earlier, later] = [slots[pair.earlier], slots[pair.later]];
      const indices = [...later.isFull.indices, ...earlier.keys.slice(sharedKeys).map(() => this.nodeSort)];
      return { earlier, later, sharedKeys, isBehind: { name, type: BOOLEAN, indices, at, blank: EMPTY } };
    });
    return { type, slots, orders, length: queue?.length, isSorted: queue?.isSorted };
  }

  private slotOf(kind: SlotKind, element: Type, outer: readonly IndexSort[], at: Position): Slot {
    const indices = [...outer, ...kind.keys.map(() => this.nodeSort)];
    const held = new Map<string, { type: Type; leaves: Leaf[] }>();
    for (const { path, type: declared } of fieldsOf(element)!) {
      const role = kind.fields.get(path)!;
      if (role.role !== "held" || kind.repeats) continue;
      held.set(path, { type: role.isNode ? this.nodeShapes.nodes : declared, leaves: [] });
      this.addLeaves(held.get(path)!.leaves, kind.name + path, held.get(path)!.type, indices, at);
    }
    return { ...kind, held, isFull: { name: kind.name, type: BOOLEAN, indices, at, blank: EMPTY } };
  }
}

export function leavesOf({ isFull, held }: Slot): Leaf[] {
  return [isFull, ...[...held.values()].flatMap(({ leaves }) => leaves)];
}

/** Whether a container has at most one element of this kind. */
export function isSingle({ keys, repeats }: SlotKind): boolean {
  return keys.length === 0 && !repeats;
}
