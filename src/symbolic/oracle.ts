// The oracle that knows all the reachable states of the small instances that BDDs could finish.
import { compareSize, type Cube } from "../cubes/cube.js";
import type { Literal } from "../cubes/literals.js";
import type { Oracle, Witness } from "../cubes/oracle.js";
import type { Vocabulary } from "../cubes/vocabulary.js";
import { Instance, InstanceTooLarge } from "../finite/instance.js";
import type { Run } from "../finite/run.js";
import type { Property } from "../model/model.js";
import { uniformSizes } from "../model/trace.js";
import { CubeSets } from "./cube-sets.js";
import { tooWideSlot } from "./encoding.js";
import { projectAndGeneralize } from "./generalize.js";
import { EFFORT_PER_OPERATION } from "./meter.js";
import { Reachability } from "./reachability.js";

/** Limits on the work of the BDD kernel. */
export interface BddBudget {
  readonly reaching: number;
  readonly generalizing: number;
  /** Whether to work on a larger instance while guesses keep failing. */
  readonly grows: boolean;
}

const FIRST_SIZE = 2;
const DATA_VALUES = 2;
const OUTSIDERS = 1;
const LONGEST_CANDIDATE = 3;
const MISSES_BEFORE_GROWING = 2;

export class BddOracle implements Oracle {
  candidates: readonly { readonly cube: Cube }[] = [];
  /** Why there is no instance at all, if there is none. */
  obstacle: string | undefined;
  /** The finished instances, smallest first. */
  readonly exact: CubeSets[] = [];
  /** The next larger instance. The states found so far are reachable, and refute guesses as well as any. */
  private unfinished: CubeSets | undefined;
  version = 0;
  private misses = 0;
  private lastGrown = 0;

  constructor(
    private readonly vocabulary: Vocabulary,
    private readonly budget: BddBudget,
  ) {
    if (this.grow(budget.reaching)) this.generalize(this.exact[0]);
  }

  get mostProcesses(): number {
    return Math.max(FIRST_SIZE, this.exact.length);
  }

  witness(cube: Cube, literals?: readonly Literal[]): Witness | undefined {
    for (const sets of this.unfinished && this.budget.grows ? [...this.exact, this.unfinished] : this.exact) {
      if (!literals && !sets.placer.fits(cube)) continue;
      const witness = sets.counted(() => sets.witness(cube, literals ?? cube.literals));
      if (witness) return witness;
    }
    return undefined;
  }

  /** An exact oracle misses only what takes more processes or values than it has. */
  learn(): void {
    if (++this.misses % MISSES_BEFORE_GROWING !== 0 || !this.budget.grows) return;
    // The search may well finish first, so growing gets only as much effort as the search has had since last time.
    const { effort } = this.vocabulary;
    this.grow((effort.spent - this.lastGrown) / EFFORT_PER_OPERATION);
    this.lastGrown = effort.spent;
  }

  counterexample(property: Property): Run | undefined {
    const sets = this.exact.find(({ reachability }) => reachability.breaks(property));
    if (!sets) return undefined;
    const { reachability } = sets;
    return sets.counted(() =>
      reachability.within(this.budget.reaching * 4, () => reachability.shortestRunBreaking(property)),
    );
  }

  /** Works on the next larger instance, and says whether it is finished. */
  grow(work: number): boolean {
    const sets = (this.unfinished ??= this.nextInstance());
    if (!sets) return false;
    const { reachability } = sets;
    this.version++;
    if (!sets.counted(() => reachability.advance(work))) {
      if (this.exact.length === 0) this.obstacle = `the BDDs outgrew their budget at ${FIRST_SIZE} processes`;
      return false;
    }
    this.exact.push(sets);
    this.unfinished = this.obstacle = undefined;
    return true;
  }

  private nextInstance(): CubeSets | undefined {
    const { model } = this.vocabulary;
    const more = this.exact.length;
    try {
      const instance = new Instance(
        model,
        uniformSizes(model, FIRST_SIZE + more, DATA_VALUES + Math.min(more, 1)),
        OUTSIDERS,
      );
      const wide = tooWideSlot(instance);
      if (!wide) return new CubeSets(this.vocabulary, new Reachability(instance));
      this.obstacle = `${wide.variable.name} has too many values for a BDD`;
    } catch (error) {
      if (!(error instanceof InstanceTooLarge)) throw error;
      if (more === 0) this.obstacle = "even the smallest instance is too large to lay out";
    }
    return undefined;
  }

  /** Long cubes are mostly accidents of the small size, and the search finds the few that it needs by itself. */
  private generalize(sets: CubeSets): void {
    const found: Cube[] = [];
    const { reachability } = sets;
    sets.counted(() =>
      reachability.within(this.budget.generalizing, () => {
        for (const cube of projectAndGeneralize(sets, FIRST_SIZE))
          if (cube.literals.length <= LONGEST_CANDIDATE) found.push(cube);
      }),
    );
    this.candidates = found.sort(compareSize).map((cube) => ({ cube }));
  }
}
