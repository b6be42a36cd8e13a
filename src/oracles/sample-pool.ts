// Every instance that has been run so far. Whatever the engine, concrete states and counterexamples come from here.
import type { Cube } from "../cubes/cube.js";
import type { Literal } from "../cubes/literals.js";
import type { Path, Witness } from "../cubes/oracle.js";
import type { Census, Vocabulary } from "../cubes/vocabulary.js";
import { Instance, InstanceTooLarge } from "../finite/instance.js";
import type { Run } from "../finite/run.js";
import type { Property } from "../model/model.js";
import type { Random } from "../model/random.js";
import type { Sizes } from "../model/trace.js";
import { uniformSizes } from "../model/trace.js";
import type { CrashModel } from "./crash-failures.js";
import { SampledInstance } from "./sampled-instance.js";

/** Enough to tell "the old value", "the new value" and "another" apart. */
export const DATA_VALUES = 3;
const EFFORT_PER_STEP = 150;

export class SamplePool {
  readonly all: SampledInstance[] = [];

  constructor(
    readonly vocabulary: Vocabulary,
    private readonly watched: readonly Property[],
    readonly random: Random,
    /** A variant of the model to run, in which processes can crash. */
    readonly variant?: CrashModel,
  ) {}

  get states(): number {
    return this.all.reduce((total, { size }) => total + size, 0);
  }

  get hasBrokenAll(): boolean {
    return this.vocabulary.model.properties.every((property) =>
      this.all.some(({ sampler }) => sampler.tree.violations.has(property)),
    );
  }

  sizesFor(census: Census, values = DATA_VALUES): Sizes {
    const sizes = uniformSizes(this.vocabulary.model, 1, values);
    this.vocabulary.sorts.forEach(({ name, size }, sort) => sizes.set(name, size ?? Math.max(1, census[sort])));
    return sizes;
  }

  /** The sample of the instance with these sizes, unless that is too large to lay out. */
  at(sizes: Sizes): SampledInstance | undefined {
    const known = this.all.find(({ instance }) =>
      [...sizes].every(([name, size]) => instance.sizes.get(name) === size),
    );
    if (known) return known;
    try {
      const instance = new Instance(this.variant?.model ?? this.vocabulary.model, sizes);
      this.vocabulary.effort.spent += 5000 * instance.moves.length;
      return this.all[
        this.all.push(new SampledInstance(this.vocabulary, instance, this.watched, this.random, this.variant?.flags)) -
          1
      ];
    } catch (error) {
      if (error instanceof InstanceTooLarge) return undefined;
      throw error;
    }
  }

  /** Lets `run` make random runs of a sample, and counts them as effort. */
  exercise({ sampler }: Pick<SampledInstance, "sampler">, run: () => void): void {
    const before = sampler.steps;
    run();
    this.vocabulary.effort.spent += EFFORT_PER_STEP * (sampler.steps - before);
  }

  /** Without `literals`, all of the cube's processes must have room, mentioned or not. */
  witness(cube: Cube, literals?: readonly Literal[]): Witness | undefined {
    for (const sample of this.all) {
      const witness =
        literals || sample.placer.fits(cube) ? sample.witness(cube, literals ?? cube.literals) : undefined;
      if (witness) return witness;
    }
    return undefined;
  }

  /** A state that refutes one guess lies in a corner that the sampling missed, so its neighbours refute others. */
  lookAround(sample: SampledInstance, state: number, after: Path): void {
    this.exercise(sample, () => sample.sampler.lookAround(state, after.steps.at(-1)?.action.rule));
  }

  /** Runs a path in an instance that has been laid out already, or else in the smallest that has its processes. */
  follow(path: Path): { sample: SampledInstance; states: number[] } | undefined {
    const known = this.all.filter(({ placer }) => placer.fits(path.start));
    for (const sample of known) {
      const states = sample.follow(path, path.isInitial);
      if (states) return { sample, states };
    }
    const sample = this.at(this.sizesFor(path.start.census));
    const states = sample && !known.includes(sample) ? sample.follow(path, path.isInitial) : undefined;
    return states && { sample: sample!, states };
  }

  /** A run that breaks the property, if one has turned up. */
  counterexample(property: Property): Run | undefined {
    for (const { sampler } of this.all) {
      const state = sampler.tree.violations.get(property);
      if (state !== undefined) return sampler.tree.runTo(state);
    }
    return undefined;
  }
}
