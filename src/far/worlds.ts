// A world is the set of states that a vertex stands for: the initial ones, or all those outside some regions.
// Every question about it comes down to whether it excludes a region. When in doubt the answer is no.
import type { Coverage } from "../cubes/coverage.js";
import { memo } from "../model/combinatorics.js";
import type { Region, Regions } from "./regions.js";

export abstract class World {
  private readonly answers = new Map<Region, boolean>();

  constructor(protected readonly regions: Regions) {}

  protected abstract decide(region: Region): boolean;

  excludes(region: Region): boolean {
    this.regions.system.vocabulary.effort.spent += 5;
    return memo(this.answers, region, () => this.decide(region));
  }

  /** `W ⊨τ ⊥` in the paper. */
  disables(rule: number): boolean {
    return this.regions.enabling(rule).every((region) => this.excludes(region));
  }

  /** `W ⊨τ ¬target`. A step may leave the target's literals alone, so the world must exclude the target too. */
  avoids(rule: number, target: Region): boolean {
    return this.excludes(target) && this.regions.preImage(rule, target).every(({ region }) => this.excludes(region));
  }
}

export class InitialWorld extends World {
  protected decide({ cube }: Region): boolean {
    return this.regions.system.initialPart(cube) === undefined;
  }
}

export class ClausalWorld extends World {
  private readonly members: ReadonlySet<Region>;

  /** The world is the conjunction of the negations of `excluded`. */
  constructor(
    regions: Regions,
    private readonly coverage: Coverage,
    readonly excluded: readonly Region[],
  ) {
    super(regions);
    this.members = new Set(excluded);
  }

  /** This world less the states of some more regions. */
  without(more: readonly Region[]): ClausalWorld {
    const fresh = [...new Set(more)].filter((region) => !this.members.has(region));
    const kept = this.excluded.filter(({ cube }) => this.coverage.subsumers(cube, fresh).length === 0);
    return new ClausalWorld(this.regions, this.coverage, [...kept, ...fresh]);
  }

  /** Those of the world's own regions that cover this one, if they do. */
  reasonsToExclude(region: Region): readonly Region[] | undefined {
    if (this.members.has(region)) return [region];
    if (region.coveredBy?.every((one) => this.members.has(one))) return region.coveredBy;
    const found = this.coverage.find(region.cube, this.excluded);
    if (found) region.coveredBy = found;
    return found;
  }

  protected decide(region: Region): boolean {
    return this.reasonsToExclude(region) !== undefined;
  }
}
