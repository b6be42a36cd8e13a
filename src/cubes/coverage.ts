// Is a cube inside the union of some others? Each way to place another cube on its processes gives a clause, "not all
// of these literals", and the cube is covered if no state of it satisfies them all. That is decided without a solver,
// by unit propagation with case splits. When in doubt the answer is no, which is always safe.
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
}

interface Clause<T> {
  readonly source: T;
  /** They cannot all hold. */
  readonly literals: readonly Literal[];
}

/** Why a branch is contradictory: the atoms whose values it relied on, and the cubes. */
interface Conflict<T> {
  readonly atoms: Set<Atom>;
  readonly sources: Set<T>;
}

const MOST_SPLITS = 2000;
const MOST_PLACINGS = 200_000;

export class Coverage {
  private readonly assignment: Assignment;
  private readonly patterns = new WeakMap<Cube, Pattern>();
  private splits = 0;
  private placings = 0;

  constructor(private readonly vocabulary: Vocabulary) {
    this.assignment = new Assignment(vocabulary);
  }

  /** Some of `known` whose cubes together cover `cube`, if they do. */
  find<T extends Holder>(cube: Cube, known: Iterable<T>): T[] | undefined {
    const clauses: Clause<T>[] = [];
    const subsumes = this.enter(cube, clauses);
    for (const source of known) if (subsumes(source)) return [source];
    const conflict = this.refute(clauses);
    return conflict && [...conflict.sources];
  }

  /** Those of `known` that cover `cube` each by itself. */
  subsumers<T extends Holder>(cube: Cube, known: readonly T[]): T[] {
    return known.filter(this.enter<T>(cube, []));
  }

  /** Assumes the cube, and returns a test of whether another subsumes it, which also collects the other's clauses. */
  private enter<T extends Holder>(cube: Cube, clauses: Clause<T>[]): (source: T) => boolean {
    this.assignment.undo(0);
    for (const { atom, mask } of [...cube.literals, ...impliedEqualities(this.vocabulary, cube)])
      this.assignment.record(atom, mask);
    const targets = cube.census.map((_, sort) => this.vocabulary.processesOf(cube.census, sort));
    const renaming: Process[] = [];
    for (const process of targets.flat()) renaming[process] = process;
    this.splits = this.placings = 0;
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
      this.patterns.set(cube, (pattern = { processes, stages }));
    }
    return pattern;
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
      const value = assignment.value(literal);
      if (value === undefined) open.push(literal);
      else if (!(alive = value)) break;
    }
    if (alive && placed === pattern.processes.length) {
      if (open.length === 0) return true;
      clauses.push({ source, literals: open.slice() });
    } else if (alive && this.placings++ < MOST_PLACINGS) {
      const process = pattern.processes[placed];
      for (const target of targets[vocabulary.sortOf(process)]) {
        let taken = false;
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
          conflict = { atoms: new Set(clause.literals.map(({ atom }) => atom)), sources: new Set([clause.source]) };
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
      conflict.sources.add(clause.source);
      for (const literal of clause.literals) conflict.atoms.add(literal.atom);
    }
    return conflict;
  }

  private split<T>({ atom, mask }: Literal, clauses: readonly Clause<T>[]): Conflict<T> | undefined {
    if (this.splits++ > MOST_SPLITS) return undefined;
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

function fitsIn(small: Cube, large: Cube): boolean {
  for (let sort = 0; sort < small.census.length; sort++) if (small.census[sort] > large.census[sort]) return false;
  return true;
}
