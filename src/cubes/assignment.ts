// A conjunction of literals that grows and shrinks as a search goes down and up.
import { Equalities } from "./equalities.js";
import type { Formula } from "./formula.js";
import { areSatisfiable, connectedTo } from "./linear.js";
import type { Atom, Literal } from "./literals.js";
import type { Vocabulary } from "./vocabulary.js";

export class Assignment {
  /** The atoms narrowed so far, in order. One can appear several times. */
  readonly trail: Atom[] = [];
  private readonly previous: number[] = [];
  /** By atom, the outcomes that are ruled out. */
  private excluded = new Int32Array(1024);
  /** The pointer, data and comparison atoms on the trail. */
  private readonly relations: Atom[] = [];
  private readonly verdicts = new Map<string, boolean>();

  constructor(private readonly vocabulary: Vocabulary) {}

  /** True or false if the masks alone decide the literal. */
  value({ atom, mask }: Literal): boolean | undefined {
    const allowed = atom.id < this.excluded.length ? atom.full & ~this.excluded[atom.id] : atom.full;
    return (allowed & mask) === 0 ? false : (allowed & ~mask) === 0 ? true : undefined;
  }

  /** The same for a formula. */
  decide(formula: Formula): boolean | undefined {
    this.vocabulary.effort.spent++;
    if (typeof formula === "boolean") return formula;
    if (formula.kind === "literal") return this.value(formula);
    if (!("parts" in formula)) return undefined;
    const decisive = formula.kind === "or";
    let result: boolean | undefined = !decisive;
    for (const part of formula.parts) {
      const value = this.decide(part);
      if (value === decisive) return decisive;
      if (value === undefined) result = undefined;
    }
    return result;
  }

  /** Narrows an atom to `mask`. False means a contradiction, after which the caller must `undo`. */
  assume(atom: Atom, mask: number): boolean {
    if (!this.record(atom, mask)) return this.excluded[atom.id] !== atom.full;
    if (this.excluded[atom.id] === atom.full) return false;
    return atom.kind === "finite" || this.isConsistentAround(atom);
  }

  allows(atom: Atom, mask: number): boolean {
    const mark = this.trail.length;
    const consistent = this.assume(atom, mask);
    this.undo(mark);
    return consistent;
  }

  /** Like `assume`, for a literal that is known not to contradict the rest. Returns whether it was news. */
  record(atom: Atom, mask: number): boolean {
    if (atom.id >= this.excluded.length) {
      const larger = new Int32Array(atom.id * 2);
      larger.set(this.excluded);
      this.excluded = larger;
    }
    const before = this.excluded[atom.id];
    const after = before | (atom.full & ~mask);
    if (after === before) return false;
    if (before === 0 && atom.kind !== "finite") this.relations.push(atom);
    this.trail.push(atom);
    this.previous.push(before);
    this.excluded[atom.id] = after;
    return true;
  }

  undo(length: number): void {
    while (this.trail.length > length) {
      const atom = this.trail.pop()!;
      this.excluded[atom.id] = this.previous.pop()!;
      if (this.excluded[atom.id] === 0 && atom.kind !== "finite") this.relations.pop();
    }
  }

  literals(): Literal[] {
    return this.trail.flatMap((atom, i) => (this.previous[i] === 0 ? [this.current(atom)] : []));
  }

  private current(atom: Atom): Literal {
    return this.vocabulary.literal(atom, ~this.excluded[atom.id]) as Literal;
  }

  private isConsistentAround(atom: Atom): boolean {
    const { effort } = this.vocabulary;
    const relations = this.relations.map((relation) => this.current(relation));
    effort.spent += (atom.kind === "equality" ? 8 : 20) * relations.length;
    if (atom.kind === "equality") return new Equalities(relations).consistent;
    const connected = connectedTo(this.current(atom), relations);
    const key = connected
      .map(({ id }) => id)
      .sort()
      .join();
    let verdict = this.verdicts.get(key);
    if (verdict === undefined) {
      if (this.verdicts.size > 200_000) this.verdicts.clear();
      this.verdicts.set(key, (verdict = areSatisfiable(connected, effort)));
    }
    return verdict;
  }
}
