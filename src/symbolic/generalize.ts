// Project and generalize (Pnueli, Ruah and Zuck, "Automatic Deductive Verification with Invisible Invariants", 2001).
// The reachable states are projected onto the scalars and the cells of a few processes. What that view never shows of
// those processes is presumed never to happen to any. The unseen part is given as prime cubes, which read as clauses.
// Pointers, data and order appear only as relations within the view, so the cubes make sense at any size.
import { compact, placings, type Cube } from "../cubes/cube.js";
import { ABOVE, AT, BELOW, combine, lone, maskWidth, type Atom, type Literal, type Term } from "../cubes/literals.js";
import type { Census, Vocabulary } from "../cubes/vocabulary.js";
import type { State } from "../finite/instance.js";
import { interval, product, subsets } from "../model/combinatorics.js";
import { isNumeric, sameSort } from "../model/sorts.js";
import { FALSE } from "./bdd/manager.js";
import type { CubeSets } from "./cube-sets.js";
import type { Bdd } from "./encoding.js";
import type { Meter, Work } from "./meter.js";

const EFFORT_PER_PICK = 5000;

/** Everything that can be asked about the scalars and the processes of `view`, the relations first. */
function atomsOf(vocabulary: Vocabulary, view: Census): Atom[] {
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

/** The literals that tell an atom's outcomes apart. What may be `none` or an outside id is equal or not, but has no order. */
function outcomesOf(vocabulary: Vocabulary, atom: Atom): Literal[] {
  const mayBeNoProcess = (term: Term): boolean =>
    term.kind === "none" ||
    ("variable" in term && (term.variable.optional || (term.sort.kind === "index" && term.sort.open)));
  const isUnordered = atom.kind === "comparison" && atom.terms.some(mayBeNoProcess);
  const masks = isUnordered ? [AT, BELOW | ABOVE] : interval(0, 30).map((bit) => 1 << bit);
  return masks.map((mask) => vocabulary.literal(atom, mask)).filter((literal) => typeof literal !== "boolean");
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
    const { vocabulary, reachability, placer } = sets;
    const { encoding, instance } = reachability;
    this.outcomes = atomsOf(vocabulary, view).map((atom) => outcomesOf(vocabulary, atom));
    const everyone = view.flatMap((_, sort) => vocabulary.processesOf(view, sort));
    const isPlain = (placing: ArrayLike<number>): boolean =>
      everyone.every((one) => vocabulary.sorts[vocabulary.sortOf(one)].ordered || placing[one] === one);
    this.views = placings(vocabulary, view, placer.census)
      .filter(isPlain)
      .map((placing) => {
        const targets = everyone.map((process) => placing[process]);
        const isShown = (slot: number): boolean => {
          const { variable, indices } = instance.slots[slot];
          return indices.every((id, i) =>
            targets.includes(vocabulary.process(vocabulary.sortNumber(variable.indices[i]), id - 1)),
          );
        };
        const slots = [...instance.slots.keys()];
        const seen = encoding.manager.exists(states, encoding.variablesOf(slots.filter((slot) => !isShown(slot))));
        const valid = encoding.valid(slots.filter(isShown));
        return { placing, seen: reachability.keep(seen), valid: reachability.keep(valid) };
      });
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
      for (const { mask } of outcomesOf(this.sets.vocabulary, atom)) {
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
