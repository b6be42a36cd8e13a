// Variables during symbolic execution. Records and arrays of a fixed size are flattened into leaves, and what a leaf
// holds is a function from its parametric indices to an expression over the state before the rule.
import { memo } from "../../../model/combinatorics.js";
import type { Position } from "../../../model/errors.js";
import { and, bound, eq, isFalse, isTrue, ite, TRUE } from "../../../model/expressions.js";
import type { Expr } from "../../../model/model.js";
import type { Shapes } from "../../../model/shapes.js";
import type { IndexSort } from "../../../model/sorts.js";
import { MOST_INDICES } from "../../../model/typecheck.js";
import { positionOf, unsupported } from "../../cursor.js";
import type { Token } from "../syntax/lexer.js";
import type { Plan } from "./plan.js";
import { UNDEFINED } from "./terms.js";
import { BOOLEAN, isSimple, sizeOf, valueNames, type Simple, type Type } from "./types.js";

export interface Leaf {
  readonly name: string;
  readonly type: Simple;
  readonly indices: readonly IndexSort[];
  readonly at: Position;
  /** What it holds in place of an undefined value, if it cannot hold that. */
  readonly blank?: Contents;
  /** What `clear` stores, if that is not the first value of its type. */
  readonly cleared?: Contents;
}

export type Contents = (indices: readonly Expr[]) => Expr;

export type Store = Map<Leaf, Contents>;

/** Where among the leaves a place starts, and the parametric indices that lead to it. */
export interface Case {
  readonly when: Expr;
  readonly offset: number;
  readonly indices: readonly Expr[];
}

/** A variable or a part of one. */
export interface Place {
  readonly kind: "place";
  readonly type: Type;
  readonly leaves: readonly Leaf[];
  /** There are several after an index that depends on the state. */
  readonly cases: readonly Case[];
  readonly isReadOnly?: boolean;
  /** Its declaration spells out a subrange. To CMurphi that is a type of its own, though here it may share a parameter. */
  readonly isUnnamed?: boolean;
  /** Set within a routine that got this place without `var`. */
  readonly passed?: Passing;
}

/** CMurphi passes a variable by reference even without `var`, and rumur copies it. */
export interface Passing {
  /** What rumur's copy holds. */
  readonly atCall: Store;
  /** Called where a read would find something else there. */
  onChange(): void;
}

export interface Access {
  readonly leaf: Leaf;
  readonly indices: readonly Expr[];
  readonly isWrite: boolean;
}

const MOST_LEAVES = 20_000;

export const NOTHING: Contents = () => UNDEFINED;

export class Memory {
  store: Store = new Map();
  /** Set while a loop over processes is looked at. */
  accesses?: Access[];
  private readonly widths = new Map<Type, number>();

  constructor(
    protected readonly plan: Plan,
    private readonly shapes: Shapes,
    private readonly spend: (work: number) => void,
  ) {}

  /** How many leaves a value of this type has. */
  width(type: Type): number {
    if (isSimple(type)) return 1;
    return memo(this.widths, type, () => {
      if (type.kind === "multiset") unsupported("a multiset is not translated", type.at);
      if (type.kind === "record") return [...type.fields.values()].reduce((sum, field) => sum + this.width(field), 0);
      return this.width(type.element) * (this.plan.parameterOf(type.index) ? 1 : sizeOf(type.index));
    });
  }

  /** A new variable, undefined throughout. */
  allocate(word: Token, whole: Type, isUnnamed?: boolean): Place {
    if (this.width(whole) > MOST_LEAVES) unsupported(`"${word.text}" has over ${MOST_LEAVES} parts`, word);
    const leaves: Leaf[] = [];
    this.addLeaves(leaves, word.text, whole, [], positionOf(word));
    for (const leaf of this.stored(leaves)) this.store.set(leaf, leaf.blank ?? NOTHING);
    return { kind: "place", type: whole, leaves, cases: [{ when: TRUE, offset: 0, indices: [] }], isUnnamed };
  }

  /** The leaves that hold what these stand for. */
  stored(leaves: readonly Leaf[]): readonly Leaf[] {
    return leaves;
  }

  protected addLeaves(leaves: Leaf[], name: string, type: Type, indices: readonly IndexSort[], at: Position): void {
    const { plan } = this;
    this.spend(1);
    const walk = isSimple(type) && indices.length < MOST_INDICES ? plan.walkOf(type) : undefined;
    if (walk) leaves.push({ name: `${name} has passed[]`, type: BOOLEAN, indices: [...indices, walk.binder.sort], at });
    else if (isSimple(type)) {
      if (!plan.parameterOf(type)) plan.useFixed(type, "at" in type ? type.at : at);
      leaves.push({ name, type, indices, at });
    } else if (type.kind === "record") {
      for (const [field, part] of type.fields) this.addLeaves(leaves, `${name}.${field}`, part, indices, at);
    } else if (type.kind === "array") {
      if (indices.length === MOST_INDICES) plan.fix(type.index, `it is a third index of ${name}`, at);
      const sort = plan.indexSort(type.index, at);
      if (sort) return this.addLeaves(leaves, `${name}[]`, type.element, [...indices, sort], at);
      plan.rangeOver(type.index, at);
      if (this.width(type) === 0) return;
      for (const value of valueNames(type.index))
        this.addLeaves(leaves, `${name}[${value}]`, type.element, indices, at);
    }
  }

  /** Contents that give the very same expression whenever they are asked about the same cell. */
  remembered(contents: Contents): Contents {
    let known: Map<string, Expr> | undefined;
    return (indices) =>
      memo((known ??= new Map()), this.shapes.ofAll(indices), () => {
        this.spend(1);
        return contents(indices);
      });
  }

  /** What one leaf of a place holds now, as a function of the indices that the place leaves open. */
  read({ leaves, cases, passed }: Place, position = 0): Contents {
    const sources = cases.map(({ offset, indices }) => {
      const leaf = leaves[offset + position];
      this.accesses?.push({ leaf, indices, isWrite: false });
      const contents = this.store.get(leaf) ?? NOTHING;
      if (passed && this.differ(leaf, indices, contents, passed.atCall.get(leaf) ?? NOTHING)) passed.onChange();
      return contents;
    });
    if (sources.length === 1 && cases[0].indices.length === 0) return sources[0];
    return (rest) =>
      sources
        .map((source, i) => source([...cases[i].indices, ...rest]))
        .reduceRight((otherwise, value, i) => ite(cases[i].when, value, otherwise));
  }

  /** Whether two contents may differ in some cell that starts with these indices. */
  private differ(leaf: Leaf, indices: readonly Expr[], a: Contents, b: Contents): boolean {
    if (a === b) return false;
    const cell = leaf.indices.map((sort, i) => indices[i] ?? bound({ name: "k", sort }));
    return this.shapes.of(a(cell)) !== this.shapes.of(b(cell));
  }

  /** `contentsOf` says what each leaf of the place is to hold. */
  write({ type, leaves, cases }: Place, contentsOf: (position: number, leaf: Leaf) => Contents): void {
    const width = this.width(type);
    this.spend(width * cases.length);
    const fresh = Array.from({ length: width }, (_, i) => contentsOf(i, leaves[cases[0].offset + i]));
    for (const { when, offset, indices } of cases) {
      fresh.forEach((contents, position) => {
        const leaf = leaves[offset + position];
        const before = this.store.get(leaf) ?? NOTHING;
        const patched: Contents = (cell) => {
          const isHit = and([when, ...indices.map((index, i) => eq(cell[i], index))]);
          if (isFalse(isHit)) return before(cell);
          const value = contents(cell.slice(indices.length));
          return isTrue(isHit) ? value : ite(isHit, value, before(cell));
        };
        this.accesses?.push({ leaf, indices, isWrite: true });
        this.store.set(leaf, isTrue(when) && indices.length === 0 ? contents : this.remembered(patched));
      });
    }
  }

  copyOfStore(): Store {
    this.spend(this.store.size / 16);
    return new Map(this.store);
  }

  /** Makes the store `then` where the condition holds, and leaves it as it is elsewhere. */
  merge(condition: Expr, then: Store): void {
    for (const [leaf, otherwise] of this.store) {
      const contents = then.get(leaf);
      if (!contents || contents === otherwise) continue;
      this.store.set(
        leaf,
        this.remembered((cell) => ite(condition, contents(cell), otherwise(cell))),
      );
    }
  }
}
