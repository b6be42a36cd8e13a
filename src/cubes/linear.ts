// Reasoning about numbers and ordered processes, by Fourier-Motzkin elimination with rounding for integers.
// It may call an integer problem feasible that is not, which costs the search time and never a verdict.
import type { Effort } from "./effort.js";
import {
  ABOVE,
  AT,
  BELOW,
  canBeNone,
  coefficientOf,
  combine,
  constantSum,
  greatestCommonDivisor,
  lone,
  type Literal,
  type Sum,
  type Term,
} from "./literals.js";

/** `sum < 0` or `sum <= 0`. */
export interface Bound {
  readonly sum: Sum;
  readonly strict: boolean;
}

const MOST_BOUNDS = 400;

function negated(sum: Sum): Sum {
  return combine(sum, -1, sum, 0);
}

/** The bounds that a comparison implies: none for a disequality. */
export function boundsOf({ atom: { sum }, mask }: Literal): Bound[] {
  const strict = !(mask & AT);
  return [...(mask & ABOVE ? [] : [{ sum, strict }]), ...(mask & BELOW ? [] : [{ sum: negated(sum), strict }])];
}

function tightened({ sum, strict }: Bound): Bound {
  if (sum.parts.length === 0) return { sum, strict };
  const { kind } = sum.parts[0][0].sort;
  const isInteger = kind === "int" || kind === "range";
  const divisor = sum.parts.reduce(
    (common, [, factor]) => greatestCommonDivisor(common, factor),
    isInteger ? 0 : sum.constant,
  );
  const parts = divisor === 1 ? sum.parts : sum.parts.map(([term, factor]) => [term, factor / divisor] as const);
  if (!isInteger) return { sum: { parts, constant: sum.constant / divisor }, strict };
  return { sum: { parts, constant: Math.ceil((sum.constant + Number(strict)) / divisor) }, strict: false };
}

/** What the bounds say of the other terms. */
export function eliminate(bounds: readonly Bound[], term: Term): Bound[] {
  const [rest, upper, lower]: Bound[][] = [[], [], []];
  for (const bound of bounds) {
    const coefficient = coefficientOf(bound.sum, term);
    (coefficient === 0 ? rest : coefficient > 0 ? upper : lower).push(bound);
  }
  for (const above of upper) {
    for (const below of lower) {
      const sum = combine(above.sum, -coefficientOf(below.sum, term), below.sum, coefficientOf(above.sum, term));
      rest.push(tightened({ sum, strict: above.strict || below.strict }));
    }
  }
  return rest;
}

function haveSameParts({ parts: a }: Sum, { parts: b }: Sum): boolean {
  return a.length === b.length && a.every(([term, factor], i) => term === b[i][0] && factor === b[i][1]);
}

/** Only the tightest of parallel bounds, or nothing if one of them is false outright. */
function essentials(bounds: readonly Bound[]): Bound[] | undefined {
  const kept: Bound[] = [];
  for (const bound of bounds) {
    const { parts, constant } = bound.sum;
    if (parts.length === 0) {
      if (constant > 0 || (constant === 0 && bound.strict)) return undefined;
      continue;
    }
    const twin = kept.findIndex(({ sum }) => haveSameParts(sum, bound.sum));
    if (twin < 0) kept.push(bound);
    else if (constant > kept[twin].sum.constant || (constant === kept[twin].sum.constant && bound.strict))
      kept[twin] = bound;
  }
  return kept;
}

function cheapestTerm(bounds: readonly Bound[]): Term {
  const signs = new Map<Term, [number, number]>();
  for (const { sum } of bounds) {
    for (const [term, coefficient] of sum.parts) {
      if (!signs.has(term)) signs.set(term, [0, 0]);
      signs.get(term)![Number(coefficient > 0)]++;
    }
  }
  let [best, least] = [bounds[0].sum.parts[0][0], Infinity];
  for (const [term, [lower, upper]] of signs) if (lower * upper < least) [best, least] = [term, lower * upper];
  return best;
}

function areFeasible(given: readonly Bound[], effort: Effort): boolean {
  effort.spent += 30 + 5 * given.length;
  for (let bounds = essentials(given); bounds; bounds = essentials(eliminate(bounds, cheapestTerm(bounds)))) {
    effort.spent += 20 * bounds.length;
    if (bounds.length === 0 || bounds.length > MOST_BOUNDS) return true;
  }
  return false;
}

/** What the declarations say of these terms: ranges have bounds, and different constants differ. */
function addBackground(terms: readonly Term[], bounds: Bound[], nonzero: Sum[]): void {
  for (const [i, term] of terms.entries()) {
    if (term.sort.kind === "range") {
      bounds.push({ sum: combine(lone(term), 1, constantSum(term.sort.high), -1), strict: false });
      bounds.push({ sum: combine(lone(term), -1, constantSum(term.sort.low), 1), strict: false });
    }
    if (term.kind !== "process" && term.kind !== "none") continue;
    for (const [j, other] of terms.entries()) {
      const differs = term.kind === "none" ? !canBeNone(other) : other.kind === "process" && j < i;
      if (differs && other.sort.kind === "index") nonzero.push(combine(lone(term), 1, lone(other), -1));
    }
  }
}

/** Whether these comparisons can hold together. */
export function areSatisfiable(comparisons: readonly Literal[], effort: Effort): boolean {
  const bounds = comparisons.flatMap(boundsOf).map(tightened);
  const nonzero = comparisons.filter(({ mask }) => mask === (BELOW | ABOVE)).map(({ atom }) => atom.sum);
  addBackground([...new Set(comparisons.flatMap(({ atom }) => atom.terms))], bounds, nonzero);
  if (!areFeasible(bounds, effort)) return false;
  // Only bounds that allow equality can force one.
  if (bounds.every(({ strict }) => strict)) return true;
  for (let open = nonzero, settled = true; settled;) {
    const before = open.length;
    const undecided: Sum[] = [];
    for (const sum of open) {
      const sides = [sum, negated(sum)].map((side) => tightened({ sum: side, strict: true }));
      const possible = sides.filter((side) => areFeasible([...bounds, side], effort));
      if (possible.length === 0) return false;
      if (possible.length === 1) bounds.push(possible[0]);
      else undecided.push(sum);
    }
    open = undecided;
    settled = open.length < before;
  }
  return true;
}

/** The comparisons that share terms with `seed`, directly or through others. */
export function connectedTo(seed: Literal, literals: readonly Literal[]): Literal[] {
  const terms = new Set(seed.atom.terms);
  const connected: Literal[] = [];
  let rest = literals.filter(({ atom }) => atom.kind === "comparison");
  for (let before = -1; before < connected.length;) {
    before = connected.length;
    rest = rest.filter((literal) => {
      if (!literal.atom.terms.some((term) => terms.has(term))) return true;
      for (const term of literal.atom.terms) terms.add(term);
      connected.push(literal);
      return false;
    });
  }
  return connected;
}
