// From a formula to the cubes whose union it is. An existential is tried on each process named so far and on a new one.
// A universal is applied, last, to the named processes only: the cubes may therefore hold more states than the formula.
import { Assignment } from "./assignment.js";
import type { Cube } from "./cube.js";
import { TooHard } from "./effort.js";
import type { Formula, Junction, Quantifier } from "./formula.js";
import type { Census, Vocabulary } from "./vocabulary.js";

const MOST_BRANCHES = 50_000;

type Choice = Junction | Quantifier;

/** It holds more states than it stands for, until it is split by the disjunctions that were put off. */
export interface CoarseCube extends Cube {
  readonly putOff?: readonly Formula[];
}

export class Expander {
  private readonly assignment: Assignment;
  private branches = 0;
  private putsOff = false;

  constructor(private readonly vocabulary: Vocabulary) {
    this.assignment = new Assignment(vocabulary);
  }

  all(formulas: readonly Formula[], census: Census): Cube[] {
    const cubes: Cube[] = [];
    this.search(formulas, census, (cube) => cubes.push(cube) < 0);
    return cubes;
  }

  /** The same, but what the universals leave open of each process is put off. That would multiply the cases. */
  coarse(formulas: readonly Formula[], census: Census): CoarseCube[] {
    this.putsOff = true;
    try {
      return this.all(formulas, census);
    } finally {
      this.putsOff = false;
    }
  }

  /** By the first of the disjunctions that were put off. */
  split({ census, literals, putOff: [first, ...others] = [] }: CoarseCube): CoarseCube[] {
    return this.all([...literals, first], census).flatMap((cube) => {
      const settled: CoarseCube[] = [];
      this.descend([...cube.literals, ...others], [], [], cube.census, (one) => settled.push(one) < 0, true);
      return settled;
    });
  }

  /** The first cube that `accept` takes. */
  search(formulas: readonly Formula[], census: Census, accept: (cube: Cube) => boolean = () => true): Cube | undefined {
    this.branches = 0;
    this.assignment.undo(0);
    return this.descend(formulas, [], [], census, accept);
  }

  private descend(
    news: readonly Formula[],
    earlierChoices: readonly Choice[],
    earlierUniversals: readonly Quantifier[],
    census: Census,
    accept: (cube: CoarseCube) => boolean,
    putsOff = false,
  ): Cube | undefined {
    if (++this.branches > MOST_BRANCHES) throw new TooHard("one step backwards splits into too many cases");
    const mark = this.assignment.trail.length;
    const [choices, universals] = [[...earlierChoices], [...earlierUniversals]];
    const consistent =
      news.every((formula) => this.absorb(formula, choices, universals)) && this.propagate(choices, universals);
    let found: CoarseCube | undefined;
    if (consistent && putsOff && choices.length > 0 && universals.length === 0) {
      const cube = { census, literals: this.assignment.literals(), putOff: choices };
      found = accept(cube) ? cube : undefined;
    } else if (consistent) found = this.branch(choices, universals, census, accept);
    this.assignment.undo(mark);
    return found;
  }

  private branch(
    choices: Choice[],
    universals: Quantifier[],
    census: Census,
    accept: (cube: Cube) => boolean,
  ): Cube | undefined {
    const choice = choices.shift();
    if (choice) {
      const cases =
        "parts" in choice
          ? choice.parts.map((formula) => ({ formula, census }))
          : this.vocabulary
              .witnesses(census, choice.sort)
              .map((witness) => ({ formula: choice.body(witness.process), census: witness.census }));
      const settled = cases.some((one) => one.census === census && this.assignment.decide(one.formula) === true);
      for (const one of settled ? [{ formula: true, census }] : cases) {
        const found =
          this.assignment.decide(one.formula) !== false &&
          this.descend([one.formula], choices, universals, one.census, accept);
        if (found) return found;
      }
      return undefined;
    }
    if (universals.length === 0) {
      const cube = { census, literals: this.assignment.literals() };
      return accept(cube) ? cube : undefined;
    }
    const instances = universals.flatMap(({ sort, body }) => this.vocabulary.processesOf(census, sort).map(body));
    return this.descend(instances, [], [], census, accept, this.putsOff);
  }

  private absorb(formula: Formula, choices: Choice[], universals: Quantifier[]): boolean {
    this.vocabulary.effort.spent += 3;
    if (typeof formula === "boolean") return formula;
    if (formula.kind === "literal") return this.assignment.assume(formula.atom, formula.mask);
    if (formula.kind === "and") return formula.parts.every((part) => this.absorb(part, choices, universals));
    if (formula.kind === "forall") universals.push(formula);
    else choices.push(formula);
    return true;
  }

  /** Drops the disjunctions that already hold, and takes those with one case left. */
  private propagate(choices: Choice[], universals: Quantifier[]): boolean {
    for (let i = 0; i < choices.length; i++) {
      const choice = choices[i];
      if (!("parts" in choice)) continue;
      const open = choice.parts.filter((part) => this.assignment.decide(part) !== false);
      if (open.some((part) => this.assignment.decide(part) === true)) choices.splice(i--, 1);
      else if (open.length <= 1) {
        choices.splice(i, 1);
        if (!this.absorb(open[0] ?? false, choices, universals)) return false;
        i = -1;
      }
    }
    return true;
  }
}
