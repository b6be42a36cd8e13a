// Memory in which a union of nodes and constants is two leaves, a count is a mark and two sets of nodes, and a multiset
// is one leaf that stands for those of its slots.
import { interval } from "../../../model/combinatorics.js";
import type { Position } from "../../../model/errors.js";
import { FALSE } from "../../../model/expressions.js";
import { SUFFIX, type SlotKind, type Slots } from "../../../model/slots.js";
import type { IndexSort } from "../../../model/sorts.js";
import { MOST_INDICES } from "../../../model/typecheck.js";
import { unsupported } from "../../cursor.js";
import { Memory, NOTHING, type Case, type Contents, type Leaf, type Place } from "../read/memory.js";
import type { Run } from "../read/run.js";
import { BOOLEAN, sizeOf, type Type } from "../read/types.js";
import { fieldsOf, type NodeShapes } from "./shapes.js";

export interface Slot extends SlotKind {
  readonly isFull: Leaf;
  /** By path. */
  readonly held: ReadonlyMap<string, { readonly type: Type; readonly leaves: readonly Leaf[] }>;
}

const EMPTY: Contents = () => FALSE;

export class TranslatingMemory extends Memory {
  private readonly slotsByLeaf = new Map<Leaf, Slot[]>();

  constructor(
    private readonly run: Run,
    private readonly nodeShapes: NodeShapes,
    private readonly slots: Slots,
  ) {
    super(run.plan, run.shapes, (work) => run.spend(work));
  }

  get nodeSort(): IndexSort {
    const { nodes } = this.nodeShapes;
    return this.plan.indexSort(nodes, nodes.at)!;
  }

  slotsOf(multiset: Leaf): readonly Slot[] {
    return this.slotsByLeaf.get(multiset)!;
  }

  override width(type: Type): number {
    const { nodeShapes } = this;
    if (type.kind === "multiset") return 1;
    if (nodeShapes.isCount(type)) return type.low < 0 ? 3 : 2;
    if (nodeShapes.constantsOf(type)) return 2;
    const constants = type.kind === "array" && nodeShapes.constantsOf(type.index);
    return constants ? (1 + sizeOf(constants)) * this.width(type.element) : super.width(type);
  }

  override stored(leaves: readonly Leaf[]): readonly Leaf[] {
    return leaves.flatMap((leaf) => this.slotsByLeaf.get(leaf)?.flatMap(leavesOf) ?? leaf);
  }

  override read(place: Place, position = 0): Contents {
    const isMultiset = this.slotsByLeaf.has(place.leaves[place.cases[0].offset + position]);
    return isMultiset
      ? unsupported("the copying of a multiset is not translated", this.run.at)
      : super.read(place, position);
  }

  override write(place: Place, contentsOf: (position: number, leaf: Leaf) => Contents): void {
    const { type, leaves, cases } = place;
    const fresh = interval(0, this.width(type) - 1).map((position) =>
      contentsOf(position, leaves[cases[0].offset + position]),
    );
    const writeLeaf = (leaf: Leaf, one: Case, contents: Contents): void =>
      super.write({ kind: "place", type: BOOLEAN, leaves: [leaf], cases: [{ ...one, offset: 0 }] }, () =>
        contents === NOTHING ? (leaf.blank ?? NOTHING) : contents,
      );
    for (const one of cases) {
      fresh.forEach((contents, position) => {
        const leaf = leaves[one.offset + position];
        if (this.slotsByLeaf.has(leaf) && contents !== NOTHING)
          unsupported("this way to empty a multiset is not translated", this.run.at);
        for (const part of this.stored([leaf])) writeLeaf(part, one, contents);
      });
    }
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
    if (type.kind === "multiset") {
      const kinds = this.slots.get(name) ?? unsupported("a local multiset is not translated", at);
      leaves.push({ name, type: BOOLEAN, indices, at });
      this.slotsByLeaf.set(
        leaves.at(-1)!,
        kinds.map((kind) => this.slotOf(kind, type.element, indices, at)),
      );
    } else if (nodeShapes.isCount(type)) {
      leaves.push(
        { name: name + SUFFIX.defined, type: BOOLEAN, indices, at, blank: EMPTY },
        set(SUFFIX.plus),
        ...(type.low < 0 ? [set(SUFFIX.minus)] : []),
      );
    } else if (constants && type.kind === "array") {
      for (const index of [nodeShapes.nodes, constants]) super.addLeaves(leaves, name, { ...type, index }, indices, at);
    } else if (constants) {
      super.addLeaves(leaves, name, nodeShapes.nodes, indices, at);
      super.addLeaves(leaves, name + SUFFIX.constant, constants, indices, at);
    } else super.addLeaves(leaves, name, type, indices, at);
  }

  private slotOf(kind: SlotKind, element: Type, outer: readonly IndexSort[], at: Position): Slot {
    const indices = [...outer, ...kind.keys.map(() => this.nodeSort)];
    const held = new Map<string, { type: Type; leaves: Leaf[] }>();
    for (const { path, type: declared } of fieldsOf(element)!) {
      const role = kind.fields.get(path)!;
      if (role.role !== "held") continue;
      held.set(path, { type: role.isNode ? this.nodeShapes.nodes : declared, leaves: [] });
      this.addLeaves(held.get(path)!.leaves, kind.name + path, held.get(path)!.type, indices, at);
    }
    return { ...kind, held, isFull: { name: kind.name, type: BOOLEAN, indices, at, blank: EMPTY } };
  }
}

export function leavesOf({ isFull, held }: Slot): Leaf[] {
  return [isFull, ...[...held.values()].flatMap(({ leaves }) => leaves)];
}
