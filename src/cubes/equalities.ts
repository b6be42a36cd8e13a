// Reasoning about pointers and data: union-find over the terms, with disequalities between the classes.
import { canBeNone, isConstantTerm, SAME, type Literal, type Term } from "./literals.js";

export class Equalities {
  readonly terms: Term[] = [];
  readonly consistent: boolean;
  private readonly leader: number[] = [];
  private readonly apart: [number, number][] = [];

  /** Literals of other kinds are passed over. */
  constructor(literals: readonly Literal[]) {
    for (const { atom, mask } of literals) {
      if (atom.kind !== "equality") continue;
      const [a, b] = [this.numberOf(atom.terms[0]), this.numberOf(atom.terms[1])];
      if (mask === SAME) this.leader[this.find(a)] = this.find(b);
      else this.apart.push([a, b]);
    }
    this.consistent = this.apart.every(([a, b]) => this.find(a) !== this.find(b)) && !this.classClashes();
  }

  /** Whether two terms are the same, or nothing if the literals leave that open. */
  decide(a: Term, b: Term): boolean | undefined {
    const [x, y] = [this.find(this.numberOf(a)), this.find(this.numberOf(b))];
    if (x === y) return true;
    for (const [p, q] of this.apart) {
      const [left, right] = [this.find(p), this.find(q)];
      if ((left === x && right === y) || (left === y && right === x)) return false;
    }
    const { terms } = this;
    for (let i = 0; i < terms.length; i++) {
      if (this.find(i) !== x) continue;
      for (let j = 0; j < terms.length; j++) if (this.find(j) === y && neverEqual(terms[i], terms[j])) return false;
    }
    return undefined;
  }

  private classClashes(): boolean {
    const { terms } = this;
    for (let i = 0; i < terms.length; i++) {
      if (!isConstantTerm(terms[i])) continue;
      for (let j = 0; j < terms.length; j++) {
        if (j !== i && this.find(j) === this.find(i) && neverEqual(terms[i], terms[j])) return true;
      }
    }
    return false;
  }

  private numberOf(term: Term): number {
    const known = this.terms.indexOf(term);
    if (known >= 0) return known;
    this.leader.push(this.terms.length);
    return this.terms.push(term) - 1;
  }

  private find(number: number): number {
    while (this.leader[number] !== number) number = this.leader[number];
    return number;
  }
}

function neverEqual(a: Term, b: Term): boolean {
  if (a.kind === "none" || b.kind === "none") return !(canBeNone(a) && canBeNone(b));
  return isConstantTerm(a) && isConstantTerm(b);
}
