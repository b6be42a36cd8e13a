// What the comparisons of a cube imply of each other.
import { subsets } from "../model/combinatorics.js";
import { sameSort } from "../model/sorts.js";
import type { Cube } from "./cube.js";
import { areSatisfiable, connectedTo } from "./linear.js";
import { ABOVE, AT, BELOW, canBeNone, combine, lone, type Literal, type Sum } from "./literals.js";
import type { Vocabulary } from "./vocabulary.js";

const MOST_TERMS = 10;

function canHoldWith(vocabulary: Vocabulary, literal: Literal | boolean, others: readonly Literal[]): boolean {
  return typeof literal === "boolean"
    ? literal
    : areSatisfiable([literal, ...connectedTo(literal, others)], vocabulary.effort);
}

/** A comparison of one term with a number, or of two terms with each other. Invariants tend to be made of these. */
export function isPlain({ atom: { kind, sum } }: Literal): boolean {
  if (kind !== "comparison" || sum.parts.length === 1) return true;
  return sum.parts.length === 2 && sum.constant === 0 && sum.parts[0][1] === -sum.parts[1][1];
}

/** The plain comparisons that follow from a cube without being in it: `x < y` from `x + d = y` and `0 < d`. */
export function impliedComparisons(vocabulary: Vocabulary, { literals }: Cube): Literal[] {
  const comparisons = literals.filter(({ atom }) => atom.kind === "comparison");
  if (comparisons.length < 2 && comparisons.every(isPlain)) return [];
  const terms = [...new Set(comparisons.flatMap(({ atom }) => atom.terms))]
    .filter((term) => !canBeNone(term))
    .slice(0, MOST_TERMS);
  const sums: Sum[] = [
    ...subsets(terms, 2).flatMap(([a, b]) => (sameSort(a.sort, b.sort) ? [combine(lone(a), 1, lone(b), -1)] : [])),
    ...terms.filter(({ sort }) => sort.kind !== "index").map(lone),
  ];
  return sums.flatMap((sum) => {
    const possible = [BELOW, AT, ABOVE].filter((sign) =>
      canHoldWith(vocabulary, vocabulary.compare(sum, sign), comparisons),
    );
    const implied = vocabulary.compare(
      sum,
      possible.reduce((mask, sign) => mask | sign, 0),
    );
    return typeof implied === "boolean" || literals.some(({ atom }) => atom === implied.atom) ? [] : [implied];
  });
}

/** The same states, without the comparisons that the others imply. */
export function withoutRedundancy(vocabulary: Vocabulary, cube: Cube): Cube {
  let { literals } = cube;
  for (const literal of cube.literals) {
    if (literal.atom.kind !== "comparison") continue;
    const others = literals.filter((other) => other !== literal);
    if (!canHoldWith(vocabulary, vocabulary.negate(literal), others)) literals = others;
  }
  return literals === cube.literals ? cube : { census: cube.census, literals };
}
