// Covers a cube with guesses about a few of its processes each. It splits the cube into cases until each case has a view
// that was never seen, and forgets the splits that no guess relies on. A case that is left with nothing to split on is
// a state whose views have all been seen.
import type { Assignment } from "../cubes/assignment.js";
import { compact, placings, type Cube } from "../cubes/cube.js";
import { Node } from "../cubes/graph.js";
import type { Atom, Literal, Process } from "../cubes/literals.js";
import type { Witness } from "../cubes/oracle.js";
import type { Renaming, Vocabulary } from "../cubes/vocabulary.js";
import { memo, subsets } from "../model/combinatorics.js";
import type { Describer, Questions } from "./describe.js";
import type { SeenViews } from "./seen.js";

/** Guesses that cover a case, and the atoms whose values that takes. */
interface Cover {
  readonly guesses: ReadonlySet<Node>;
  readonly atoms: ReadonlySet<Atom>;
}

export type Split = Cover | { readonly state: Cube };

interface View {
  readonly processes: readonly Process[];
  readonly atoms: ReadonlySet<Atom>;
}

/** A literal that the cube did not bring means more cases, and so more guesses. */
const COST_OF_A_SPLIT = 4;

export class Splitter {
  private readonly vocabulary: Vocabulary;
  private readonly assignment: Assignment;
  private readonly questions: Questions;
  private readonly views: readonly View[];
  private readonly guesses: Node[];
  private readonly placings = new Map<string, Renaming[]>();

  constructor(
    private readonly cube: Cube,
    width: number,
    known: readonly Node[],
    private readonly seen: SeenViews,
    private readonly describer: Describer,
  ) {
    this.vocabulary = describer.vocabulary;
    this.assignment = describer.assuming(cube.literals);
    this.questions = describer.questionsOf(cube.census);
    this.guesses = [...known];
    const free = this.vocabulary.freeProcesses(cube.census);
    this.views = subsets(free, Math.min(width, free.length)).map((processes) => {
      const isShown = (atom: Atom): boolean =>
        atom.processes.every((one) => processes.includes(one) || !free.includes(one));
      return { processes, atoms: new Set([...this.questions.keys()].filter(isShown)) };
    });
  }

  /** `earlier` has, for each view, what showed it to be seen before the last split. */
  run(earlier: readonly (Witness | undefined)[] = []): Split {
    const literals = this.assignment.literals();
    this.vocabulary.effort.spend(this.questions.size * 10 + literals.length * this.views.length * 10);
    const shown = this.views.map(({ atoms }) => literals.filter(({ atom }) => atoms.has(atom)));
    const witnesses = shown.map((some, i) =>
      earlier[i] && some.every(earlier[i]) ? earlier[i] : this.seen.witness(some),
    );
    if (witnesses.includes(undefined))
      return (
        this.knownCover() ??
        this.newCover(shown.flatMap((some, i) => (witnesses[i] ? [] : [this.shrink(some, this.views[i])])))
      );

    const votes = (outcome: Literal): number =>
      witnesses.filter((holds, i) => this.views[i].atoms.has(outcome.atom) && holds!(outcome)).length;
    const open = [...this.questions.values()].filter((outcomes) => !outcomes.some((one) => this.assignment.value(one)));
    if (open.length === 0) return { state: { census: this.cube.census, literals } };
    // Where the witnesses agree they already fit together.
    const outcomes = open.find((some) => some.filter(votes).length > 1) ?? open[0];
    return this.cases(
      outcomes.toSorted((a, b) => votes(b) - votes(a)),
      witnesses,
    );
  }

  private cases(outcomes: readonly Literal[], witnesses: readonly (Witness | undefined)[]): Split {
    const { assignment } = this;
    const all = { guesses: new Set<Node>(), atoms: new Set<Atom>() };
    for (const outcome of outcomes.filter((one) => assignment.value(one) !== false)) {
      const mark = assignment.trail.length;
      const possible = assignment.assume(outcome.atom, outcome.mask) && this.run(witnesses);
      assignment.undo(mark);
      const split = possible || this.contradiction(outcome);
      if ("state" in split || !split.atoms.has(outcome.atom)) return split;
      for (const guess of split.guesses) all.guesses.add(guess);
      for (const atom of split.atoms) all.atoms.add(atom);
    }
    return all;
  }

  /** A few relations that leave no room for this outcome. */
  private contradiction({ atom, mask }: Literal): Cover {
    const relations = this.assignment.literals().filter((one) => one.atom.kind === atom.kind);
    const needed = fewest(relations, (some) => !this.describer.assuming(some).allows(atom, mask));
    return { guesses: new Set(), atoms: new Set([atom, ...needed.map((one) => one.atom)]) };
  }

  private knownCover(): Cover | undefined {
    const { vocabulary, assignment } = this;
    for (const guess of this.guesses) {
      for (const placing of memo(this.placings, String(guess.cube.census), () =>
        placings(vocabulary, guess.cube.census, this.cube.census),
      )) {
        vocabulary.effort.spent += 10;
        const placed = (literal: Literal): Literal => vocabulary.rename(literal, placing);
        if (guess.cube.literals.every((literal) => assignment.value(placed(literal))))
          return { guesses: new Set([guess]), atoms: new Set(guess.cube.literals.map((one) => placed(one).atom)) };
      }
    }
    return undefined;
  }

  private newCover(parts: readonly (readonly Literal[])[]): Cover {
    const given = new Set(this.cube.literals.map(({ atom }) => atom));
    const costOf = (part: readonly Literal[]): number =>
      part.reduce((cost, { atom }) => cost + (given.has(atom) ? 1 : COST_OF_A_SPLIT), 0);
    const [best] = parts.toSorted((a, b) => costOf(a) - costOf(b));
    const guess = new Node(compact(this.vocabulary, best).cube);
    this.guesses.push(guess);
    return { guesses: new Set([guess]), atoms: new Set(best.map(({ atom }) => atom)) };
  }

  /** Without the processes and literals that it can spare and stay unseen, and with each literal as wide as can be. */
  private shrink(literals: readonly Literal[], { processes }: View): readonly Literal[] {
    const isUnseen = (some: readonly Literal[]): boolean => !this.seen.witness(some);
    for (const process of processes) {
      const others = literals.filter(({ atom }) => !atom.processes.includes(process));
      if (isUnseen(others)) literals = others;
    }
    literals = fewest(literals, isUnseen);
    for (const [i, { atom }] of literals.entries()) {
      for (const { mask } of this.questions.get(atom)!) {
        const wider = this.vocabulary.literal(atom, literals[i].mask | mask);
        if (typeof wider !== "boolean" && wider !== literals[i] && isUnseen(literals.with(i, wider)))
          literals = literals.with(i, wider);
      }
    }
    return literals;
  }
}

/** A minimal part that still suffices. Later literals go first, so that splits do before the cube's own. */
function fewest(literals: readonly Literal[], suffices: (some: readonly Literal[]) => boolean): readonly Literal[] {
  for (let i = literals.length - 1; i >= 0; i--)
    if (suffices(literals.toSpliced(i, 1))) literals = literals.toSpliced(i, 1);
  return literals;
}
