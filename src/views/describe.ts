// Descriptions: cubes that answer every question about their processes, and so stand for one state of them.
import { Assignment } from "../cubes/assignment.js";
import { atomsOf, outcomesOf } from "../cubes/atoms.js";
import type { Cube } from "../cubes/cube.js";
import { Expander } from "../cubes/expand.js";
import type { Formula } from "../cubes/formula.js";
import type { Atom, Literal } from "../cubes/literals.js";
import type { Action, CubeSystem } from "../cubes/system.js";
import type { Census, Vocabulary } from "../cubes/vocabulary.js";
import { memo } from "../model/combinatorics.js";

/** For each atom, its outcomes. */
export type Questions = ReadonlyMap<Atom, readonly Literal[]>;

export class Describer {
  readonly vocabulary: Vocabulary;
  private readonly expander: Expander;
  private readonly questions = new Map<string, Questions>();

  constructor(private readonly system: CubeSystem) {
    this.vocabulary = system.vocabulary;
    this.expander = new Expander(this.vocabulary);
  }

  /** Relations come last, since they take reasoning and matter less often. */
  questionsOf(census: Census): Questions {
    return memo(this.questions, String(census), () => {
      const atoms = atomsOf(this.vocabulary, census).reverse();
      return new Map(atoms.map((atom) => [atom, outcomesOf(this.vocabulary, atom)]));
    });
  }

  assuming(literals: readonly Literal[]): Assignment {
    const assignment = new Assignment(this.vocabulary);
    for (const { atom, mask } of literals) assignment.record(atom, mask);
    return assignment;
  }

  /** A description inside the cube. Where there is a choice, it takes the first outcome that `accept` does. */
  someStateOf({ census, literals }: Cube, accept: (outcome: Literal) => boolean = () => true): Cube {
    const state = this.assuming(literals);
    for (const [atom, outcomes] of this.questionsOf(census)) {
      const isPossible = ({ mask }: Literal): boolean => state.allows(atom, mask);
      const outcome = outcomes.find((one) => isPossible(one) && accept(one)) ?? outcomes.find(isPossible);
      if (outcome) state.record(atom, outcome.mask);
    }
    return { census, literals: state.literals() };
  }

  /** A description inside `target` that the action leads to from `state`. */
  successor(state: Cube, action: Action, target: Cube): Cube {
    const { system } = this;
    let known = this.assuming(state.literals);
    // What a description leaves open, such as the rule's inputs, is settled as the questions come.
    const settle = (formulas: readonly Formula[]): boolean => {
      const values = formulas.map((formula) => known.decide(formula));
      if (values.includes(false) || !values.includes(undefined)) return !values.includes(false);
      const found = this.expander.search([...known.literals(), ...formulas], state.census);
      if (found) known = this.assuming(found.literals);
      return found !== undefined;
    };
    settle([system.guardOf(action), ...target.literals.map((literal) => system.before(action, literal))]);
    return this.someStateOf({ census: state.census, literals: target.literals }, (outcome) =>
      settle([system.before(action, outcome)]),
    );
  }
}
