// The oracle that knows sampled states. It learns where it was wrong, and grows when that keeps happening.
import { canonicalKey, processCount, type Cube } from "../cubes/cube.js";
import type { Literal } from "../cubes/literals.js";
import type { Oracle, Path, Witness } from "../cubes/oracle.js";
import { uniformSizes } from "../model/trace.js";
import { DATA_VALUES, type SamplePool } from "./sample-pool.js";

const STEPS_PER_MOVE = 500;
const MOST_STEPS = 12_000;
/** Two processes for a guess to speak of, and two to disturb them. Small instances can do what no larger one can. */
const FIRST_SAMPLES = [
  { processes: 1, amount: 0.05 },
  { processes: 2, amount: 0.2 },
  { processes: 4, amount: 1 },
];
const STEPS_PER_WIRING = 3000;
const FIRST_PATIENCE = 16;
const MOST_PROCESSES = 6;

export class SamplingOracle implements Oracle {
  readonly candidates = [];
  private readonly wirings = new Set<string>();
  private processes = 0;
  private misses = 0;
  private patience = FIRST_PATIENCE;
  private mostProcessesInAMiss = 0;

  constructor(private readonly pool: SamplePool) {
    for (const { processes, amount } of FIRST_SAMPLES) {
      if (!pool.hasBrokenAll) this.sample(processes, amount);
    }
    // Where four were too many to lay out.
    if (this.processes === 2 && !pool.hasBrokenAll) this.sample(3, 1);
  }

  get mostProcesses(): number {
    return Math.max(2, this.processes - 1);
  }

  /** Whether sampling came to the end of what two processes can show, so that BDDs stand a chance. */
  get isSmall(): boolean {
    return this.pool.all.every(({ placer, sampler }) => Math.max(...placer.census) !== 2 || sampler.isExhausted);
  }

  get version(): number {
    return this.pool.states;
  }

  witness(cube: Cube, literals?: readonly Literal[]): Witness | undefined {
    return this.pool.witness(cube, literals);
  }

  /** Random initial states are hardly ever wired so. One spare process gives the others something to happen around them. */
  prepare(wiring: Cube): void {
    const { pool } = this;
    const processes = 1 + Math.max(processCount(wiring), this.processes);
    if (wiring.literals.length === 0 || processes > MOST_PROCESSES + 1) return;
    const key = canonicalKey(pool.vocabulary, wiring);
    if (this.wirings.has(key)) return;
    this.wirings.add(key);
    const sample = pool.at(uniformSizes(pool.vocabulary.model, processes, DATA_VALUES));
    if (sample) pool.exercise(sample, () => sample.startFrom(wiring, STEPS_PER_WIRING));
  }

  learn(path: Path): void {
    const processes = Math.max(0, ...path.start.census);
    const followed = processes <= MOST_PROCESSES ? this.pool.follow(path) : undefined;
    if (followed) this.pool.lookAround(followed.sample, followed.states.at(-1)!, path);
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
    const sample = this.pool.at(uniformSizes(this.pool.vocabulary.model, processes, DATA_VALUES));
    if (!sample) return;
    this.processes = processes;
    const steps = amount * Math.min(MOST_STEPS, STEPS_PER_MOVE * (1 + sample.instance.moves.length));
    this.pool.exercise(sample, () => sample.sampler.sample(steps));
  }
}
