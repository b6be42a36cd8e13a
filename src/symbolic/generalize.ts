// Project and generalize (Pnueli, Ruah and Zuck, "Automatic Deductive Verification with Invisible Invariants", 2001).
// The reachable states are projected onto the scalars and the cells of a few processes. What that view never shows of
// those processes is presumed never to happen to any. The unseen part is given as prime cubes, which read as clauses.
// Pointers, data and order appear only as relations within the view, so the cubes make sense at any size.
import { atomsOf, outcomesOf } from "../cubes/atoms.js";
import { compact, placings, type Cube } from "../cubes/cube.js";
import { canBeNone, type Atom, type Literal, type Term } from "../cubes/literals.js";
import type { Census, Vocabulary } from "../cubes/vocabulary.js";
import type { State } from "../finite/instance.js";
import { interval } from "../model/combinatorics.js";
import { FALSE } from "./bdd/manager.js";
import type { CubeSets } from "./cube-sets.js";
import type { Bdd } from "./encoding.js";
import type { Meter, Work } from "./meter.js";

const EFFORT_PER_PICK = 5000;

/** Where an outside id lies in the order depends on the instance, so it too is only equal or not. */
function outcomesInView(vocabulary: Vocabulary, atom: Atom): Literal[] {
  const mayBeNoProcess = (term: Term): boolean =>
    canBeNone(term) || ("variable" in term && term.sort.kind === "index" && term.sort.open);
  return outcomesOf(vocabulary, atom, mayBeNoProcess);
}

class Projection {
  private readonly outcomes: Literal[][];
  /** For each way to place the view on the instance, the states with the other processes' cells forgotten. */
  private readonly views: { placing: ArrayLike<number>; seen: Bdd; valid: Bdd }[];

  constructor(
    private readonly sets: CubeSets,
    states: Bdd,
    private readonly view: Census,
  ) {
    const { vocabulary, placer } = sets;
    this.outcomes = atomsOf(vocabulary, view).map((atom) => outcomesInView(vocabulary, atom));
    const everyone = view.flatMap((_, sort) => vocabulary.processesOf(view, sort));
    const isPlain = (placing: ArrayLike<number>): boolean =>
      everyone.every((one) => vocabulary.sorts[vocabulary.sortOf(one)].ordered || placing[one] === one);
    this.views = placings(vocabulary, view, placer.census)
      .filter(isPlain)
      .map((placing) => ({
        placing,
        ...sets.project(
          states,
          everyone.map((process) => placing[process]),
        ),
      }));
  }

  /** Cubes that cover, with `known`, all that the view never shows. It yields nothing after a fruitless try. */
  *unseen(known: readonly Cube[]): Generator<Cube | undefined> {
    const { vocabulary, reachability } = this.sets;
    const { manager } = reachability.encoding;
    for (const { placing, seen, valid } of this.views) {
      let rest = manager.and(valid, manager.not(seen));
      const remove = ({ census, literals }: Cube): void => {
        for (const inView of census.every((count, sort) => count <= this.view[sort])
          ? placings(vocabulary, census, this.view)
          : []) {
          rest = manager.and(
            rest,
            manager.not(
              this.sets.placed(
                literals.map((literal) => vocabulary.rename(literal, inView)),
                placing,
              ),
            ),
          );
        }
      };
      known.forEach(remove);
      while (rest !== FALSE) {
        const described = this.describe(reachability.encoding.pick(rest), placing);
        const literals = this.isSeen(described) ? undefined : this.widen(this.shrink(described));
        if (literals) {
          const { cube } = compact(vocabulary, literals);
          known = [...known, cube];
          remove(cube);
          yield cube;
        } else {
          // Seen at another placing, or unseen only in a way that the view's relations cannot tell.
          rest = manager.and(rest, manager.not(this.sets.placed(described, placing)));
          yield;
        }
        reachability.tidy([rest]);
      }
    }
  }

  private describe(state: State, placing: ArrayLike<number>): Literal[] {
    return this.outcomes.map((literals) =>
      literals.find((literal) => this.sets.holdsIn(this.sets.vocabulary.rename(literal, placing), state))!,
    );
  }

  private isSeen(literals: readonly Literal[]): boolean {
    const { manager } = this.sets.reachability.encoding;
    return this.views.some(({ placing, seen }) => manager.intersects(seen, this.sets.placed(literals, placing)));
  }

  /** A minimal part that is still unseen. It takes from the end of the list until nothing seen is left, and repeats. */
  private shrink(literals: readonly Literal[]): Literal[] {
    const { manager } = this.sets.reachability.encoding;
    const needed: Literal[] = [];
    const restrict = (sets: readonly Bdd[], literal: Literal): Bdd[] =>
      sets.map((set, i) => manager.and(set, this.sets.placed([literal], this.views[i].placing)));
    let base = this.views.map(({ seen }) => seen);
    while (base.some((set) => set !== FALSE)) {
      let position = literals.length;
      for (let left = base; left.some((set) => set !== FALSE);) left = restrict(left, literals[--position]);
      needed.push(literals[position]);
      base = restrict(base, literals[position]);
      literals = literals.slice(position + 1);
    }
    return needed;
  }

  /** Lets each literal allow as many values as stay unseen. */
  private widen(literals: Literal[]): Literal[] {
    for (const [i, { atom }] of literals.entries()) {
      for (const { mask } of outcomesInView(this.sets.vocabulary, atom)) {
        const wider = this.sets.vocabulary.literal(atom, literals[i].mask | mask);
        if (typeof wider !== "boolean" && wider !== literals[i] && !this.isSeen(literals.with(i, wider)))
          literals[i] = wider;
      }
    }
    return literals;
  }
}

function* cubesOutside(
  sets: CubeSets,
  states: Bdd,
  processes: number,
  known: readonly Cube[],
): Generator<Cube | undefined> {
  const found = [...known];
  for (const count of interval(0, processes)) {
    const view = sets.placer.census.map((size, sort) => (sets.vocabulary.pinned[sort] ? size : Math.min(size, count)));
    for (const cube of new Projection(sets, states, view).unseen([...found])) {
      if (cube) found.push(cube);
      yield cube;
    }
  }
}

/** Cubes of up to `processes` processes of each sort that no reachable state is in. Those of fewer come first. */
export function* projectAndGeneralize(sets: CubeSets, processes: number): Generator<Cube> {
  for (const cube of cubesOutside(sets, sets.reachability.states, processes, [])) if (cube) yield cube;
}

/** The same for any kept set of states that is as symmetric as the model, leaving out what `known` covers. */
export function* generalizeSet(
  sets: CubeSets,
  meter: Meter,
  states: Bdd,
  processes: number,
  known: readonly Cube[] = [],
): Work<Cube[]> {
  const cubes: Cube[] = [];
  const source = cubesOutside(sets, states, processes, known);
  for (;;) {
    const next = yield* meter.runOnce(sets.reachability.encoding.manager, () => source.next());
    if (next.done) return cubes;
    meter.charge(EFFORT_PER_PICK);
    if (next.value) cubes.push(next.value);
  }
}
