// FAR asks about the same cubes from many vertices, so each cube is kept once, with what is known of it.
import type { Cube } from "../cubes/cube.js";
import type { Action, CubeSystem } from "../cubes/system.js";
import { memo } from "../model/combinatorics.js";
import { forall, not } from "../model/expressions.js";

export interface Region {
  readonly cube: Cube;
  /** The regions that last covered this one. The next world to be asked is likely to have them too. */
  coveredBy?: readonly Region[];
}

/** From `region` the action leads into the region whose pre-image this is. */
export interface Entrance {
  readonly region: Region;
  readonly action: Action;
}

export class Regions {
  private readonly known = new Map<string, Region>();
  private readonly preImages = new Map<Region, Entrance[][]>();
  private readonly guards: Region[][] = [];

  constructor(readonly system: CubeSystem) {}

  of(cube: Cube): Region {
    this.system.vocabulary.effort.spent += 20 + 5 * cube.literals.length;
    const ids = cube.literals.map(({ id }) => id).sort((a, b) => a - b);
    return memo(this.known, `${cube.census}:${ids}`, () => ({ cube }));
  }

  /** The ways into `target` by a rule, other than from `target` itself. */
  preImage(rule: number, target: Region): readonly Entrance[] {
    return (memo(this.preImages, target, () => [])[rule] ??= this.system
      .preImageBy(rule, target.cube)
      .map(({ cube, action }) => ({ region: this.of(cube), action })));
  }

  /** Where a rule may fire. */
  enabling(rule: number): readonly Region[] {
    const { parameters, guard } = this.system.model.rules[rule];
    return (this.guards[rule] ??= this.system
      .violationsOf(forall(parameters, not(guard)))
      .map((cube) => this.of(cube)));
  }
}
