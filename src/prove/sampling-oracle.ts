// The oracle that knows the states of random runs. It learns where it was wrong, and grows when that keeps happening.
import { compact, type Cube } from "../cubes/cube.js";
import type { Literal } from "../cubes/literals.js";
import type { Oracle, Path, Witness } from "../cubes/oracle.js";
import type { Vocabulary } from "../cubes/vocabulary.js";
import { uniformSizes } from "../finite/instance.js";
import { DATA_VALUES, type Samples } from "./samples.js";

const STEPS_PER_MOVE = 500;
const MOST_STEPS = 40_000;
const WALKS_AFTER_A_MISS = 100;
const SHORT_WALK = 20;
const FIRST_PATIENCE = 16;
const MOST_PROCESSES = 6;

/** Whether some process is set apart for good, as a home node is, by a pointer that no rule writes. */
function hasSpecialProcess(vocabulary: Vocabulary, oracle: Oracle): boolean {
  const { variables, rules } = vocabulary.model;
  const written = new Set(rules.flatMap(({ updates }) => updates.map(({ variable }) => variable.name)));
  return variables.some((variable) => {
    if (variable.sort.kind !== "index" || variable.indices.length > 0 || written.has(variable.name)) return false;
    const process = vocabulary.processTerm(vocabulary.process(vocabulary.sortNumber(variable.sort), 0));
    const pointsToIt = vocabulary.equal(vocabulary.cell("cell", variable, []), process, true) as Literal;
    return oracle.witness(compact(vocabulary, [pointsToIt]).cube) !== undefined;
  });
}

export class SamplingOracle implements Oracle {
  readonly candidates = [];
  private processes = 0;
  private misses = 0;
  private patience = FIRST_PATIENCE;
  private mostProcessesInAMiss = 0;

  constructor(private readonly samples: Samples) {
    this.sample(1, 1 / 8);
    // Two processes for a guess to speak of, and a third to disturb them.
    const largest = 3 + Number(hasSpecialProcess(samples.vocabulary, this));
    for (let processes = 2; processes <= largest; processes++) this.sample(processes, processes < largest ? 1 / 8 : 1);
  }

  get mostProcesses(): number {
    return Math.max(2, this.processes - 1);
  }

  get version(): number {
    return this.samples.states;
  }

  witness(cube: Cube, literals?: readonly Literal[]): Witness | undefined {
    for (const sample of this.samples.all) {
      const witness =
        literals || sample.placer.fits(cube) ? sample.witness(cube, literals ?? cube.literals) : undefined;
      if (witness) return witness;
    }
    return undefined;
  }

  /** The states that refute one guess lie in a corner that the runs missed, so their neighbours refute others. */
  learn(path: Path): void {
    const processes = Math.max(0, ...path.start.census);
    const followed = processes <= MOST_PROCESSES ? this.samples.follow(path) : undefined;
    if (followed) {
      const { sample, states } = followed;
      this.samples.exercise(sample, () => {
        for (let walk = 0; walk < WALKS_AFTER_A_MISS; walk++) sample.sampler.walk(states.at(-1)!, SHORT_WALK);
      });
    }
    // A path that does not run may have been pieced together from guesses that only a larger instance refutes.
    this.mostProcessesInAMiss = Math.max(this.mostProcessesInAMiss, processes + Number(!followed));
    if (++this.misses === this.patience) this.grow();
  }

  private grow(): void {
    const needsMore = this.mostProcessesInAMiss > this.processes && this.processes < MOST_PROCESSES;
    this.sample(this.processes + Number(needsMore), this.patience / FIRST_PATIENCE);
    this.patience *= 2;
    this.mostProcessesInAMiss = 0;
  }

  /** `amount` is relative to the usual number of steps for an instance with so many moves. */
  private sample(processes: number, amount: number): void {
    const sample = this.samples.at(uniformSizes(this.samples.vocabulary.model, processes, DATA_VALUES));
    if (!sample) return;
    this.processes = processes;
    const steps = amount * Math.min(MOST_STEPS, STEPS_PER_MOVE * (1 + sample.instance.moves.length));
    this.samples.exercise(sample, () => sample.sampler.sample(steps));
  }
}
