// Is a cube inside the union of some others? Each way to place another cube on its processes gives a clause, "not all
// of these literals", and the cube is covered if no state of it satisfies them all. That is decided without a solver,
// by unit propagation with case splits. When in doubt the answer is no, which is always safe.
import { memo } from "../model/combinatorics.js";
import { Assignment } from "./assignment.js";
import { impliedEqualities, type Cube } from "./cube.js";
import type { Atom, Literal, Process } from "./literals.js";
import type { Vocabulary } from "./vocabulary.js";

interface Holder {
  readonly cube: Cube;
}

/** A cube laid out for placing: each literal comes right after the last process that it needs. */
interface Pattern {
  readonly processes: readonly Process[];
  /** `stages[k]` can be renamed once `k` processes are placed. */
  readonly stages: readonly (readonly Literal[])[];
  readonly summary: Summary;
  /** A bit for each independent part of the model that it speaks of. Cubes of other parts cannot help to cover it. */
  readonly parts: number;
  /** For each process, an earlier one that the cube says just the same of, or -1. Only one order of those is placed. */
  readonly twins: readonly number[];
}

/**
 * What a cube rules out of the values of its variables, whatever the process, hashed into a few words.
 * A cube can only subsume one that rules out at least as much, which is far quicker to test than to place it.
 */
type Summary = Int32Array;

const SUMMARY_WORDS = 8;

/** The patterns of a list of cubes that only ever grows, with their summaries side by side. */
interface Listing {
  readonly patterns: Pattern[];
  summaries: Int32Array;
}

interface Clause<T> {
  readonly source: T;
  /** Kept only for `explain`. */
  readonly placing?: readonly Process[];
  /** They cannot all hold. */
  readonly literals: readonly Literal[];
}

/** Why a branch is contradictory: the atoms whose values it relied on, and the clauses. */
interface Conflict<T> {
  readonly atoms: Set<Atom>;
  readonly sources: Set<Clause<T>>;
}

const MOST_EFFORT_SPLITTING = 1_000_000;
const MOST_PLACINGS = 100_000;

export class Coverage {
  private readonly assignment: Assignment;
  private readonly patterns = new WeakMap<Cube, Pattern>();
  private readonly listings = new WeakMap<readonly Holder[], Listing>();
  private readonly firstBits = new Map<string, number>();
  private readonly comparisons = new Map<Literal, boolean | undefined>();
  private readonly partBits: ReadonlyMap<string, number>;
  private bitsUsed = 0;
  private deadline = 0;
  private placings = 0;
  private renaming: Process[] = [];
  private keepsPlacings = false;

  constructor(private readonly vocabulary: Vocabulary) {
    this.assignment = new Assignment(vocabulary);
    this.partBits = new Map(
      vocabulary.parts.flatMap(({ variables }, i) => [...variables].map((name) => [name, 1 << i])),
    );
  }

  /** Some of `known` whose cubes together cover `cube`, if they do. Between calls, `known` may only grow. */
  find<T extends Holder>(cube: Cube, known: readonly T[]): T[] | undefined {
    const clauses = this.cover(cube, known);
    return clauses && [...new Set(clauses.map(({ source }) => source))];
  }

  /** The same, with where the processes of each go. */
  explain<T extends Holder>(cube: Cube, known: readonly T[]): { source: T; placing: readonly Process[] }[] {
    this.keepsPlacings = true;
    const clauses = this.cover(cube, known) ?? [];
    this.keepsPlacings = false;
    return clauses.map(({ source, placing = this.renaming }) => ({ source, placing }));
  }

  private cover<T extends Holder>(cube: Cube, known: readonly T[]): Clause<T>[] | undefined {
    const clauses: Clause<T>[] = [];
    const subsumes = this.enter(cube, clauses);
    const [summary, parts] = [this.summarize(cube), this.partsIn(cube)];
    const { patterns, summaries } = this.listingOf(known);
    for (let i = 0; i < known.length; i++)
      if (isWithin(summaries, summary, i * SUMMARY_WORDS) && patterns[i].parts & parts && subsumes(known[i]))
        return [{ source: known[i], literals: [] }];
    const others = known.filter(
      (_, i) => patterns[i].parts & parts && !isWithin(summaries, summary, i * SUMMARY_WORDS),
    );
    this.vocabulary.effort.spent += others.length;
    others.forEach(subsumes);
    this.deadline = this.vocabulary.effort.spent + MOST_EFFORT_SPLITTING;
    const conflict = this.refute(clauses);
    return conflict && [...conflict.sources];
  }

  /** Those of `known` that cover `cube` each by itself. */
  subsumers<T extends Holder>(cube: Cube, known: readonly T[]): T[] {
    const { summary } = this.patternOf(cube);
    const possible = known.filter((source) => isWithin(this.patternOf(source.cube).summary, summary));
    return possible.length ? possible.filter(this.enter<T>(cube, [])) : [];
  }

  /** Those of `known` that `holder` covers by itself. */
  subsumedBy<T extends Holder>(holder: Holder, known: readonly T[]): T[] {
    const { summary } = this.patternOf(holder.cube);
    this.vocabulary.effort.spent += known.length;
    const { patterns } = this.listingOf(known);
    return known.filter(({ cube }, i) => isWithin(summary, patterns[i].summary) && this.enter(cube, [])(holder));
  }

  private listingOf(known: readonly Holder[]): Listing {
    let listing = this.listings.get(known);
    if (!listing)
      this.listings.set(known, (listing = { patterns: [], summaries: new Int32Array(known.length * SUMMARY_WORDS) }));
    for (let i = listing.patterns.length; i < known.length; i++) {
      listing.patterns.push(this.patternOf(known[i].cube));
      if (listing.summaries.length === i * SUMMARY_WORDS) {
        const larger = new Int32Array(2 * (i + 1) * SUMMARY_WORDS);
        larger.set(listing.summaries);
        listing.summaries = larger;
      }
      listing.summaries.set(listing.patterns[i].summary, i * SUMMARY_WORDS);
    }
    return listing;
  }

  private partsIn({ literals }: Cube): number {
    let parts = 0;
    for (const { atom } of literals)
      for (const term of atom.terms) if (term.kind === "cell") parts |= this.partBits.get(term.variable.name) ?? -1;
    return parts || -1;
  }

  private summarize({ literals }: Cube): Summary {
    const summary = new Int32Array(SUMMARY_WORDS);
    for (const { atom, mask } of literals) {
      const [term] = atom.terms;
      if (atom.kind !== "finite" || term.kind !== "cell") continue;
      const first = memo(
        this.firstBits,
        term.variable.name,
        () => (this.bitsUsed += 32 - Math.clz32(atom.full)) - (32 - Math.clz32(atom.full)),
      );
      for (let excluded = atom.full & ~mask, bit = first; excluded !== 0; excluded >>= 1, bit++) {
        summary[(bit >> 5) % SUMMARY_WORDS] |= (excluded & 1) << bit;
      }
    }
    return summary;
  }

  /** Assumes the cube, and returns a test of whether another subsumes it, which also collects the other's clauses. */
  private enter<T extends Holder>(cube: Cube, clauses: Clause<T>[]): (source: T) => boolean {
    this.assignment.undo(0);
    for (const { atom, mask } of [...cube.literals, ...impliedEqualities(this.vocabulary, cube)])
      this.assignment.record(atom, mask);
    const targets = cube.census.map((_, sort) => this.vocabulary.processesOf(cube.census, sort));
    const renaming: Process[] = (this.renaming = []);
    for (const process of targets.flat()) renaming[process] = process;
    this.placings = 0;
    this.comparisons.clear();
    return (source) =>
      fitsIn(source.cube, cube) && this.place(source, this.patternOf(source.cube), 0, targets, renaming, [], clauses);
  }

  private patternOf(cube: Cube): Pattern {
    let pattern = this.patterns.get(cube);
    if (!pattern) {
      const mentioned = new Set(cube.literals.flatMap(({ atom }) => atom.processes));
      const processes = this.vocabulary.freeProcesses(cube.census).filter((process) => mentioned.has(process));
      const stages: Literal[][] = [[], ...processes.map(() => [])];
      for (const literal of cube.literals) {
        stages[Math.max(-1, ...literal.atom.processes.map((process) => processes.indexOf(process))) + 1].push(literal);
      }
      this.patterns.set(
        cube,
        (pattern = {
          processes,
          stages,
          summary: this.summarize(cube),
          parts: this.partsIn(cube),
          twins: this.twinsAmong(processes, cube),
        }),
      );
    }
    return pattern;
  }

  /** What the cube's own comparisons say of another. Most known cubes are ruled out so, before any case split. */
  private decided(literal: Literal): boolean | undefined {
    if (!this.comparisons.has(literal)) {
      const allows = (mask: number): boolean => this.assignment.allows(literal.atom, mask);
      this.comparisons.set(literal, !allows(literal.mask) ? false : !allows(~literal.mask) ? true : undefined);
    }
    return this.comparisons.get(literal);
  }

  private twinsAmong(processes: readonly Process[], { census, literals }: Cube): number[] {
    const { vocabulary } = this;
    const areTwins = (a: Process, b: Process): boolean => {
      const swap: Process[] = [];
      for (const sort of census.keys())
        for (const process of vocabulary.processesOf(census, sort)) swap[process] = process;
      [swap[a], swap[b]] = [b, a];
      return (
        vocabulary.sortOf(a) === vocabulary.sortOf(b) &&
        literals.every((literal) => literals.includes(vocabulary.rename(literal, swap)))
      );
    };
    return processes.map((process, i) => processes.slice(0, i).findLastIndex((earlier) => areTwins(earlier, process)));
  }

  /** Adds a clause for each placing that the cube does not contradict. True if the cube implies one outright. */
  private place<T>(
    source: T,
    pattern: Pattern,
    placed: number,
    targets: Process[][],
    renaming: Process[],
    open: Literal[],
    clauses: Clause<T>[],
  ): boolean {
    const { vocabulary, assignment } = this;
    const mark = open.length;
    let alive = true;
    vocabulary.effort.spent += 4;
    for (const general of pattern.stages[placed]) {
      const literal = vocabulary.rename(general, renaming);
      const value =
        assignment.value(literal) ?? (literal.atom.kind === "comparison" ? this.decided(literal) : undefined);
      if (value === undefined) open.push(literal);
      else if (!(alive = value)) break;
    }
    if (alive && placed === pattern.processes.length) {
      if (open.length === 0) return true;
      clauses.push({ source, literals: open.slice(), placing: this.keepsPlacings ? renaming.slice() : undefined });
    } else if (alive && this.placings++ < MOST_PLACINGS) {
      const [process, twin] = [pattern.processes[placed], pattern.twins[placed]];
      for (const target of targets[vocabulary.sortOf(process)]) {
        let taken = twin >= 0 && target < renaming[pattern.processes[twin]];
        for (let i = 0; i < placed; i++) taken ||= renaming[pattern.processes[i]] === target;
        if (taken) continue;
        renaming[process] = target;
        if (this.place(source, pattern, placed + 1, targets, renaming, open, clauses)) return true;
      }
    }
    while (open.length > mark) open.pop();
    return false;
  }

  /** Shows that the assignment cannot satisfy the clauses. It leaves its propagations for the caller to undo. */
  private refute<T>(given: readonly Clause<T>[]): Conflict<T> | undefined {
    const reasons: { atom: Atom; clause: Clause<T> }[] = [];
    let clauses = given;
    let conflict: Conflict<T> | undefined;
    let shortest: { literal: Literal; length: number } | undefined;
    for (let known = -1; known < reasons.length && !conflict;) {
      [known, shortest] = [reasons.length, undefined];
      const unsatisfied: Clause<T>[] = [];
      this.vocabulary.effort.spent += 2 * clauses.length;
      for (const clause of clauses) {
        let last: Literal | undefined;
        let length = 0;
        for (const literal of clause.literals) {
          const value = this.assignment.value(literal);
          if (value === false) length = -Infinity;
          else if (value === undefined) [last, length] = [literal, length + 1];
          if (length < 0) break;
        }
        if (length > 1) {
          unsatisfied.push(clause);
          if (!shortest || length < shortest.length) shortest = { literal: last!, length };
        } else if (length === 0) {
          conflict = { atoms: new Set(clause.literals.map(({ atom }) => atom)), sources: new Set([clause]) };
        } else if (length === 1) {
          reasons.push({ atom: last!.atom, clause });
          if (!this.assignment.assume(last!.atom, ~last!.mask)) conflict = this.theoryConflict(last!.atom);
        }
        if (conflict) break;
      }
      clauses = unsatisfied;
    }
    conflict ??= shortest && this.split(shortest.literal, clauses);
    if (!conflict) return undefined;
    for (const { atom, clause } of reasons.reverse()) {
      if (!conflict.atoms.has(atom)) continue;
      conflict.sources.add(clause);
      for (const literal of clause.literals) conflict.atoms.add(literal.atom);
    }
    return conflict;
  }

  private split<T>({ atom, mask }: Literal, clauses: readonly Clause<T>[]): Conflict<T> | undefined {
    if (this.vocabulary.effort.spent > this.deadline) return undefined;
    const attempt = (side: number): Conflict<T> | undefined => {
      const mark = this.assignment.trail.length;
      const conflict = this.assignment.assume(atom, side) ? this.refute(clauses) : this.theoryConflict<T>(atom);
      this.assignment.undo(mark);
      return conflict;
    };
    const first = attempt(~mask);
    if (!first?.atoms.has(atom)) return first;
    const second = attempt(mask);
    if (!second?.atoms.has(atom)) return second;
    return {
      atoms: new Set([...first.atoms, ...second.atoms]),
      sources: new Set([...first.sources, ...second.sources]),
    };
  }

  private theoryConflict<T>(culprit: Atom): Conflict<T> {
    return { atoms: new Set(this.assignment.trail.filter(({ kind }) => kind === culprit.kind)), sources: new Set() };
  }
}

function isWithin(a: Summary, b: Summary, start = 0): boolean {
  for (let i = 0; i < SUMMARY_WORDS; i++) if (a[start + i] & ~b[i]) return false;
  return true;
}

function fitsIn(small: Cube, large: Cube): boolean {
  for (let sort = 0; sort < small.census.length; sort++) if (small.census[sort] > large.census[sort]) return false;
  return true;
}
