// What a backward search starts from: the properties, and the lemmas about "some process" that they turn out to need.
import { memo } from "../model/combinatorics.js";
import { isTrue } from "../model/expressions.js";
import type { Expr, Property } from "../model/model.js";
import type { Cube } from "./cube.js";
import type { Goal, Node } from "./graph.js";
import type { Oracle } from "./oracle.js";
import { neverExpr } from "./phrase.js";
import type { CubeSystem } from "./system.js";
import { unusedValues } from "./unused-values.js";
import { LemmaFinder, speaksOfSomeProcess, strengthened, threatsTo, type Lemma } from "./witnesses.js";

const MOST_LEMMAS_TRIED = 40;

export class Goals {
  /** The model with its guards strengthened by the lemmas. */
  system: CubeSystem;
  private properties: readonly Property[] = [];
  private lemmas: readonly Lemma[] = [];
  private lemmasTried = 0;
  /** The properties that are proved as lemmas are, by ruling out the steps that would break them. */
  private readonly byInduction = new Set<Property>();
  private readonly goals = new Map<Property | Lemma, Goal>();
  /** An oracle would show these too, and only where they are needed. */
  private readonly evident: Goal;
  private readonly finder?: LemmaFinder;

  constructor(
    private readonly original: CubeSystem,
    oracle: Oracle | undefined,
    private readonly trusted: readonly Property[],
  ) {
    this.system = original;
    this.evident = { cubes: oracle ? [] : unusedValues(original) };
    this.finder = oracle && new LemmaFinder(original, oracle);
  }

  aimAt(properties: readonly Property[]): void {
    this.properties = properties;
  }

  get all(): Goal[] {
    return [this.evident, ...[...this.properties, ...this.lemmas].map((claim) => this.goalOf(claim))];
  }

  /** The goals whose cubes the properties themselves rule out, so that a proof need not list them. */
  get stated(): Goal[] {
    return this.properties.filter(({ holds }) => !speaksOfSomeProcess(holds)).map((property) => this.goalOf(property));
  }

  /** Whether every claim of the proof is the negation of some cubes. */
  get areUniversal(): boolean {
    return this.stated.length === this.properties.length && this.lemmas.every(({ holds }) => isTrue(holds));
  }

  propertyOf(goal: Goal): Property {
    return this.properties.find((property) => this.goalOf(property) === goal)!;
  }

  invariants(cubes: readonly Cube[]): Expr[] {
    return [
      ...this.lemmas.flatMap(({ holds }) => (isTrue(holds) ? [] : [holds])),
      ...cubes.map((cube) => neverExpr(this.system.vocabulary, cube)),
    ];
  }

  /** A reachable node leads into a goal. If a universal may be to blame, this changes the goals, and says so. */
  revise({ cube, action, goal }: Node): boolean {
    const lemma = action && this.lemmasTried < MOST_LEMMAS_TRIED ? this.finder?.find(cube, action) : undefined;
    if (lemma) return this.use([...this.lemmas, lemma]);
    const others = this.lemmas.filter((one) => this.goalOf(one) !== goal);
    if (others.length < this.lemmas.length) return this.use(others);
    const property = this.propertyOf(goal!);
    const { holds } = property;
    if (this.byInduction.has(property) || !speaksOfSomeProcess(holds) || this.system.mayBreakInitially(holds))
      return false;
    this.byInduction.add(property);
    return this.use(this.lemmas);
  }

  private use(lemmas: readonly Lemma[]): true {
    this.lemmasTried += Number(lemmas.length > this.lemmas.length);
    this.lemmas = lemmas;
    this.system = strengthened(this.original, lemmas);
    this.goals.clear();
    return true;
  }

  private goalOf(claim: Property | Lemma): Goal {
    return memo(this.goals, claim, () => {
      if ("rule" in claim || this.byInduction.has(claim)) return { cubes: threatsTo(this.system, claim.holds) };
      return {
        cubes: this.system.violationsOf(claim.holds),
        trusted: this.trusted.includes(claim) && !speaksOfSomeProcess(claim.holds),
      };
    });
  }
}
