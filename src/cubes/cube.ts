// A cube is a set of states: those in which some different processes satisfy a conjunction of literals.
import { arrangements, product } from "../model/combinatorics.js";
import { sameSort } from "../model/sorts.js";
import { Equalities } from "./equalities.js";
import type { Literal, Process } from "./literals.js";
import type { Census, Renaming, Vocabulary } from "./vocabulary.js";

export interface Cube {
  readonly census: Census;
  /** At most one for each atom. */
  readonly literals: readonly Literal[];
}

export function processCount({ census }: Cube): number {
  return census.length === 1 ? census[0] : census.reduce((total, count) => total + count, 0);
}

/** Fewest processes first, then fewest literals. */
export function compareSize(a: Cube, b: Cube): number {
  return processCount(a) - processCount(b) || a.literals.length - b.literals.length;
}

/** Every way to put the processes of one census onto different processes of another. */
export function placings(vocabulary: Vocabulary, from: Census, onto: Census): Renaming[] {
  const bySort = from.map((count, sort) => {
    const targets = vocabulary.processesOf(onto, sort);
    return vocabulary.pinned[sort] ? [targets] : arrangements(targets, count);
  });
  return product(bySort).map((choice) => {
    const renaming: Process[] = [];
    choice.forEach((targets, sort) => targets.forEach((target, i) => (renaming[vocabulary.process(sort, i)] = target)));
    return renaming;
  });
}

/** The cube of these literals over just the processes that they mention, and where each of those went. */
export function compact(vocabulary: Vocabulary, literals: readonly Literal[]): { cube: Cube; renaming: Renaming } {
  const census = [...vocabulary.emptyCensus()];
  const renaming: Process[] = [];
  for (const process of [...new Set(literals.flatMap(({ atom }) => atom.processes))].sort((a, b) => a - b)) {
    const sort = vocabulary.sortOf(process);
    renaming[process] = vocabulary.pinned[sort] ? process : vocabulary.process(sort, census[sort]++);
  }
  return { cube: { census, literals: literals.map((literal) => vocabulary.rename(literal, renaming)) }, renaming };
}

/** Equal for two cubes that differ only in the names of their processes. Meant for cubes of few processes. */
export function canonicalKey(vocabulary: Vocabulary, { census, literals }: Cube): string {
  const keys = placings(vocabulary, census, census).map((renaming) =>
    literals
      .map((literal) => vocabulary.rename(literal, renaming).id)
      .sort((a, b) => a - b)
      .join(),
  );
  return `${census}:${keys.sort()[0]}`;
}

/** The equalities and disequalities of pointers and data that follow from a cube without being in it. */
export function impliedEqualities(vocabulary: Vocabulary, { census, literals }: Cube): Literal[] {
  const equalities = new Equalities(literals);
  if (equalities.terms.length === 0) return [];
  const terms = new Set(equalities.terms);
  for (const term of equalities.terms) {
    if ("variable" in term && term.variable.optional) terms.add(vocabulary.noneTerm(term.sort));
    if (term.sort.kind !== "index") continue;
    for (const process of vocabulary.processesOf(census, vocabulary.sortNumber(term.sort)))
      terms.add(vocabulary.processTerm(process));
  }
  const all = [...terms];
  const implied: Literal[] = [];
  vocabulary.effort.spent += all.length * all.length * 4;
  for (const [i, a] of all.entries()) {
    for (let j = i + 1; j < all.length; j++) {
      const same = sameSort(a.sort, all[j].sort) ? equalities.decide(a, all[j]) : undefined;
      const literal = same === undefined || vocabulary.equal(a, all[j], same);
      if (typeof literal !== "boolean" && !literals.includes(literal)) implied.push(literal);
    }
  }
  return implied;
}
