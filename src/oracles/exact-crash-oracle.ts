// Every state of three processes that may crash at any time, found with BDDs. No invariant made of cubes rules
// out any of them. Samples would do as well for short guesses, but they miss long conjunctions by chance.
import type { Cube } from "../cubes/cube.js";
import type { Oracle, Witness } from "../cubes/oracle.js";
import type { Renaming, Vocabulary } from "../cubes/vocabulary.js";
import { Instance, InstanceTooLarge } from "../finite/instance.js";
import { memo } from "../model/combinatorics.js";
import type { Variable } from "../model/model.js";
import { uniformSizes } from "../model/trace.js";
import { CubeSets } from "../symbolic/cube-sets.js";
import { tooWideSlot, type Bdd } from "../symbolic/encoding.js";
import { Reachability } from "../symbolic/reachability.js";
import { amongAlive, withCrashes } from "./crash-failures.js";

const PROCESSES = 3;
const DATA_VALUES = 2;
const MOST_WORK = 4_000_000;

export class ExactCrashOracle implements Pick<Oracle, "witness"> {
  private readonly projections = new Map<string, Bdd>();

  private constructor(
    private readonly sets: CubeSets,
    private readonly flags: readonly Variable[],
  ) {}

  /** Nothing if the BDDs cannot take the model, or outgrow their budget. */
  static of(vocabulary: Vocabulary): ExactCrashOracle | undefined {
    const { model, flags } = withCrashes(vocabulary);
    try {
      const instance = new Instance(model, uniformSizes(model, PROCESSES, DATA_VALUES));
      if (tooWideSlot(instance)) return undefined;
      const reachability = new Reachability(instance);
      const sets = new CubeSets(vocabulary, reachability);
      sets.counted(() => reachability.within(MOST_WORK, () => reachability.saturate()));
      return reachability.complete ? new ExactCrashOracle(sets, flags) : undefined;
    } catch (error) {
      if (error instanceof InstanceTooLarge) return undefined;
      throw error;
    }
  }

  witness(cube: Cube): Witness | undefined {
    const { sets } = this;
    const { vocabulary, reachability } = sets;
    const processes = cube.census.flatMap((_, sort) => vocabulary.processesOf(cube.census, sort));
    const viewAt = (placing: Renaming): Bdd => {
      const shown = processes.map((process) => placing[process]).sort();
      return memo(this.projections, String(shown), () => sets.project(reachability.states, shown).seen);
    };
    return sets.counted(() => sets.witness(cube, amongAlive(vocabulary, this.flags, cube.literals), viewAt));
  }
}
