// States that no run reaches, but that no cube can rule out. A universal guard binds only the processes that a cube
// names, as if the others had crashed. When a guess is refuted along a path that such processes block, this
// oracle lets them crash: it marks them so in a reachable state, and samples on from there among those still alive.
// Otherwise the search would make one variant of that guess after another.
import type { Cube } from "../cubes/cube.js";
import type { Literal } from "../cubes/literals.js";
import type { Oracle, Path, Witness } from "../cubes/oracle.js";
import { withCrashFlags } from "./crash-failures.js";
import { SamplePool } from "./sample-pool.js";

export class CrashOracle implements Oracle {
  readonly mostProcesses = 0;
  readonly candidates = [];
  private pool: SamplePool | undefined;

  constructor(private readonly reachable: SamplePool) {}

  get version(): number {
    return this.pool?.states ?? 0;
  }

  witness(cube: Cube, literals?: readonly Literal[]): Witness | undefined {
    return this.pool?.witness(cube, literals);
  }

  learn(path: Path): void {
    const { vocabulary, random } = this.reachable;
    const pool = (this.pool ??= new SamplePool(vocabulary, [], random, withCrashFlags(vocabulary.model)));
    const { flags } = pool.variant!;
    for (const source of [...this.reachable.all, ...pool.all]) {
      const found = source.placer.fits(path.start) ? source.locate(path.start) : undefined;
      const sample = found && pool.at(source.instance.sizes);
      if (!sample) continue;
      const named = path.start.census.map((_, sort) =>
        vocabulary
          .processesOf(path.start.census, sort)
          .map((process) => vocabulary.positionOf(found.placing[process]) + 1),
      );
      const state = Float64Array.from(sample.instance.slots, ({ variable, indices }, slot) => {
        const sort = flags.findIndex(({ name }) => name === variable.name);
        return sort < 0 ? found.state[slot] : Number(named[sort].includes(indices[0]));
      });
      const start = sample.sampler.tree.addInitial(state);
      return pool.lookAround(sample, sample.followFrom(start, path, found.placing)?.at(-1) ?? start, path);
    }
  }
}
