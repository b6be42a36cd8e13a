// States that no run reaches, but that no cube can rule out. A universal guard binds only the processes that a cube
// names, as if the others had left the system. When a guess is refuted along a path that such processes block, this
// oracle lets them leave: it marks them absent in a reachable state, and samples on from there among those who stay.
// Otherwise the search would make one variant of that guess after another.
import type { Cube } from "../cubes/cube.js";
import type { Literal } from "../cubes/literals.js";
import type { Oracle, Path, Witness } from "../cubes/oracle.js";
import { withPresence } from "./presence.js";
import { Samples } from "./samples.js";

export class Survivors implements Oracle {
  readonly mostProcesses = 0;
  readonly candidates = [];
  private samples: Samples | undefined;

  constructor(private readonly reachable: Samples) {}

  get version(): number {
    return this.samples?.states ?? 0;
  }

  witness(cube: Cube, literals?: readonly Literal[]): Witness | undefined {
    return this.samples?.witness(cube, literals);
  }

  learn(path: Path): void {
    const { vocabulary, random } = this.reachable;
    const samples = (this.samples ??= new Samples(vocabulary, [], random, withPresence(vocabulary.model)));
    const { flags } = samples.variant!;
    for (const source of [...this.reachable.all, ...samples.all]) {
      const found = source.placer.fits(path.start) ? source.locate(path.start) : undefined;
      const sample = found && samples.at(source.instance.sizes);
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
      return samples.lookAround(sample, sample.followFrom(start, path, found.placing)?.at(-1) ?? start, path);
    }
  }
}
