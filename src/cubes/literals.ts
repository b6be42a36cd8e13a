// The words that cubes are made of. A literal is an atom with a bit mask of the atom's allowed outcomes, so negation,
// conjunction and implication of two literals on one atom are single bit operations.
import type { Binder, Expr, Variable } from "../model/model.js";
import type { Sort } from "../model/sorts.js";

/** A process that a cube names. Two different ones are different processes. See `Vocabulary.process`. */
export type Process = number;

interface TermBase {
  readonly id: number;
  readonly sort: Sort;
  /** The processes that it mentions; for a cell, its indices. */
  readonly processes: readonly Process[];
}

export interface Condition {
  readonly id: number;
  readonly binders: readonly Binder[];
  readonly holds: Expr;
}

export type Term =
  | (TermBase & { readonly kind: "cell" | "input"; readonly variable: Variable })
  | (TermBase & { readonly kind: "process" | "none" })
  /** A quantified condition on some processes, which only an oracle can evaluate. */
  | (TermBase & { readonly kind: "condition"; readonly condition: Condition })
  /** A value of an enumeration that is too wide for a mask. */
  | (TermBase & { readonly kind: "value"; readonly value: number });

/** A linear combination of terms. A value that is not a number is a lone term or a lone constant. */
export interface Sum {
  readonly parts: readonly (readonly [term: Term, coefficient: number])[];
  readonly constant: number;
}

export const DIFFERENT = 1;
export const SAME = 2;
export const BELOW = 1;
export const AT = 2;
export const ABOVE = 4;

export interface Atom {
  /**
   * `finite`: which value its one term has. `equality`: whether its two terms are DIFFERENT or the SAME.
   * `comparison`: whether `sum` is BELOW, AT or ABOVE zero; this serves numbers and ordered processes.
   */
  readonly kind: "finite" | "equality" | "comparison";
  readonly id: number;
  readonly terms: readonly Term[];
  readonly sum: Sum;
  /** The mask of all outcomes. */
  readonly full: number;
  /** Without repeats. */
  readonly processes: readonly Process[];
  readonly literals: Map<number, Literal>;
}

export interface Literal {
  readonly kind: "literal";
  readonly id: number;
  readonly atom: Atom;
  readonly mask: number;
  /** This literal for other processes, as far as `Vocabulary.rename` has made them. */
  readonly renamed: Map<number, Literal>;
}

const WIDEST_MASK = 30;

/** How many values a sort has, if they fit a mask. */
export function maskWidth(sort: Sort): number | undefined {
  if (sort.kind === "bool") return 2;
  const width = sort.kind === "enum" ? sort.values.length : sort.kind === "range" ? sort.high - sort.low + 1 : Infinity;
  return width <= WIDEST_MASK ? width : undefined;
}

/** The value that the lowest bit of a mask stands for. */
export function lowestValue(sort: Sort): number {
  return sort.kind === "range" ? sort.low : 0;
}

export function valuesIn(mask: number, sort: Sort): number[] {
  const values: number[] = [];
  for (let bit = 0; mask >> bit !== 0; bit++) if ((mask >> bit) & 1) values.push(lowestValue(sort) + bit);
  return values;
}

export function isConstantTerm({ kind }: Term): boolean {
  return kind === "process" || kind === "none" || kind === "value";
}

export function canBeNone(term: Term): boolean {
  return term.kind === "none" || ("variable" in term && term.variable.optional);
}

export function lone(term: Term): Sum {
  return { parts: [[term, 1]], constant: 0 };
}

export function isLone(sum: Sum | null, term: Term): boolean {
  return sum?.constant === 0 && sum.parts.length === 1 && sum.parts[0][0] === term && sum.parts[0][1] === 1;
}

export function constantSum(constant: number): Sum {
  return { parts: [], constant };
}

/** `factorA * a + factorB * b`, with its terms in order. */
export function combine(a: Sum, factorA: number, b: Sum, factorB: number): Sum {
  const parts: [Term, number][] = a.parts.map(([term, coefficient]) => [term, coefficient * factorA]);
  for (const [term, coefficient] of b.parts) {
    const known = parts.find(([other]) => other === term);
    if (known) known[1] += coefficient * factorB;
    else parts.push([term, coefficient * factorB]);
  }
  return {
    parts: parts.filter(([, coefficient]) => coefficient !== 0).sort(([x], [y]) => x.id - y.id),
    constant: a.constant * factorA + b.constant * factorB,
  };
}

export function coefficientOf(sum: Sum, term: Term): number {
  return sum.parts.find(([other]) => other === term)?.[1] ?? 0;
}

/** The mask that says the same of the negated sum. */
export function mirrored(mask: number): number {
  return (mask & AT) | (mask & BELOW ? ABOVE : 0) | (mask & ABOVE ? BELOW : 0);
}

export function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? Math.abs(a) : greatestCommonDivisor(b, a % b);
}
