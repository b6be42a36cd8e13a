// A pre-image speaks of the rule's inputs, which may be anything. This removes them and keeps what they imply.
import { boundsOf, eliminate } from "./linear.js";
import { AT, BELOW, canBeNone, coefficientOf, combine, SAME, type Literal, type Term } from "./literals.js";
import type { Vocabulary } from "./vocabulary.js";

function eliminateTerm(vocabulary: Vocabulary, input: Term, about: readonly Literal[]): (Literal | boolean)[] {
  const { kind } = about[0].atom;
  if (kind === "finite") return [];
  const definition = about.find(({ mask }) => mask === (kind === "equality" ? SAME : AT));
  if (definition && (kind === "equality" || input.sort.kind === "index")) {
    const other = definition.atom.terms.find((term) => term !== input)!;
    const replaced = about.map((literal) => vocabulary.mapTerms(literal, (term) => (term === input ? other : term)));
    return canBeNone(input) ? replaced : [...replaced, vocabulary.equal(other, vocabulary.noneTerm(other.sort), false)];
  }
  // Nothing follows from disequalities alone, since a sort can always have one more value.
  if (kind === "equality") return [];
  if (!definition) {
    return eliminate(about.flatMap(boundsOf), input).map(({ sum, strict }) =>
      vocabulary.compare(sum, strict ? BELOW : BELOW | AT),
    );
  }
  const pivot = coefficientOf(definition.atom.sum, input);
  return about.map(({ atom: { sum }, mask }) =>
    vocabulary.compare(
      combine(sum, Math.abs(pivot), definition.atom.sum, -Math.sign(pivot) * coefficientOf(sum, input)),
      mask,
    ),
  );
}

export function inputIn(literals: readonly Literal[]): Term | undefined {
  for (const { atom } of literals) for (const term of atom.terms) if (term.kind === "input") return term;
  return undefined;
}

/** What follows for the state, or nothing if the literals contradict each other. Two may share an atom. */
export function withoutInputs(vocabulary: Vocabulary, literals: readonly Literal[]): readonly Literal[] | undefined {
  const input = inputIn(literals);
  if (!input) return literals;
  const about = literals.filter(({ atom }) => atom.terms.includes(input));
  const rest = [...literals.filter((literal) => !about.includes(literal)), ...eliminateTerm(vocabulary, input, about)];
  return rest.includes(false)
    ? undefined
    : withoutInputs(
        vocabulary,
        rest.filter((literal) => typeof literal !== "boolean"),
      );
}
