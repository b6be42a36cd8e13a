// The questions that describe a few processes in a way that makes sense at any size.
import { interval, product, subsets } from "../model/combinatorics.js";
import { isNumeric, sameSort } from "../model/sorts.js";
import {
  ABOVE,
  AT,
  BELOW,
  canBeNone,
  combine,
  lone,
  maskWidth,
  type Atom,
  type Literal,
  type Term,
} from "./literals.js";
import type { Census, Vocabulary } from "./vocabulary.js";

/** Everything that can be asked about the scalars and the processes of `view`, the relations first. */
export function atomsOf(vocabulary: Vocabulary, view: Census): Atom[] {
  const cells = vocabulary.model.variables.flatMap((variable) =>
    product(variable.indices.map((sort) => vocabulary.processesOf(view, vocabulary.sortNumber(sort)))).map((indices) =>
      vocabulary.cell("cell", variable, indices),
    ),
  );
  const constantsOf = (cell: Term): Term[] => {
    if (cell.sort.kind === "enum") return cell.sort.values.map((_, value) => vocabulary.valueTerm(cell.sort, value));
    return "variable" in cell && cell.variable.optional ? [vocabulary.noneTerm(cell.sort)] : [];
  };
  const open = cells.filter(({ sort }) => !maskWidth(sort));
  const processes = view
    .flatMap((_, sort) => vocabulary.processesOf(view, sort))
    .map((process) => vocabulary.processTerm(process));
  const pairs = subsets([...new Set([...open, ...processes, ...open.flatMap(constantsOf)])], 2).filter(([a, b]) =>
    sameSort(a.sort, b.sort),
  );
  const relation = ([a, b]: Term[]): Literal | boolean => {
    const inOrder =
      isNumeric(a.sort) || (a.kind === "process" && b.kind === "process" && a.sort.kind === "index" && a.sort.ordered);
    return inOrder ? vocabulary.compare(combine(lone(a), 1, lone(b), -1), BELOW) : vocabulary.equal(a, b, true);
  };
  const literals = [
    ...pairs.map(relation),
    ...cells
      .filter(({ sort }) => maskWidth(sort))
      .reverse()
      .map((cell) => vocabulary.oneOf(cell, 1)),
  ];
  return literals.flatMap((literal) => (typeof literal === "boolean" ? [] : [literal.atom]));
}

/** The literals that tell an atom's outcomes apart. A term with no place in the order is only equal or not. */
export function outcomesOf(vocabulary: Vocabulary, atom: Atom, hasNoOrder = canBeNone): Literal[] {
  const isUnordered = atom.kind === "comparison" && atom.terms.some(hasNoOrder);
  const masks = isUnordered ? [AT, BELOW | ABOVE] : interval(0, 31 - Math.clz32(atom.full)).map((bit) => 1 << bit);
  return masks.map((mask) => vocabulary.literal(atom, mask)).filter((literal) => typeof literal !== "boolean");
}
