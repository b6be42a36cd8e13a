// Looks for the bugs that the oracle's small, shallow instances hide, and keeps count of the sizes that have none.
// It gives equal effort to exhausting ever larger instances, and to ever longer random runs with more processes and values.
import type { Effort } from "../cubes/effort.js";
import type { Engine, Finding } from "../cubes/engine.js";
import { computesExactly } from "../finite/exactness.js";
import { Instance, InstanceTooLarge } from "../finite/instance.js";
import { traceOf, type Run } from "../finite/run.js";
import type { RunTree } from "../finite/sampling/run-tree.js";
import { Sampler } from "../finite/sampling/sampler.js";
import { searchExplicitly } from "../finite/search/explicit.js";
import { shorten } from "../finite/search/shorten.js";
import { indexSorts, type Model, type Property } from "../model/model.js";
import type { Random } from "../model/random.js";
import { uniformSizes } from "../model/trace.js";
import { tooWideSlot } from "../symbolic/encoding.js";
import { Reachability } from "../symbolic/reachability.js";

export const EXHAUSTED_DATA_VALUES = 2;
const LARGEST_EXHAUSTED = 12;
const BDD_WORK = 1_000_000;
const FIRST_STATES = 20_000;
const MOST_STATES = 1_500_000;
const MOST_TURNS = 200;
const RANDOM_STEPS = 30_000;
const RANDOM_SIZES = [5, 2, 8, 4, 12, 3, 6, 1, 16];

export class FiniteSearch implements Engine {
  readonly counts = { cubes: 0, waiting: 0, refutedGuesses: 0 };
  /** No goal is broken in any instance of up to this many processes. */
  safeUpTo = 0;
  private goals: readonly Property[] = [];
  private turn = 0;
  private round = 0;
  /** The effort spent on exhausting, less that spent on random runs. */
  private balance = 0;
  private size = 1;
  private states = FIRST_STATES;
  private reachability: Reachability | undefined;

  constructor(
    private readonly model: Model,
    private readonly effort: Effort,
    private readonly random: Random,
  ) {}

  aimAt(goals: readonly Property[]): void {
    this.goals = goals;
  }

  step(): Finding | undefined {
    if (this.turn++ === MOST_TURNS) return { kind: "stuck", reason: "it found no bug" };
    const exhausting = this.balance <= 0 && this.size <= LARGEST_EXHAUSTED;
    const before = this.effort.spent;
    try {
      return exhausting ? this.exhaust() : this.wander();
    } catch (error) {
      if (!(error instanceof InstanceTooLarge)) throw error;
      if (exhausting) this.size = Infinity;
      this.effort.spent += 1e6;
      return undefined;
    } finally {
      this.balance += (exhausting ? 1 : -1) * (this.effort.spent - before);
    }
  }

  private exhaust(): Finding | undefined {
    const instance =
      this.reachability?.instance ??
      new Instance(this.model, uniformSizes(this.model, this.size, EXHAUSTED_DATA_VALUES));
    if (tooWideSlot(instance)) return this.exhaustExplicitly(instance);
    const reachability = (this.reachability ??= new Reachability(instance));
    const complete = reachability.advance(BDD_WORK);
    this.effort.spent += complete ? 1e5 : 6 * BDD_WORK;
    if (!complete) return undefined;
    const goal = this.goals.find((one) => reachability.breaks(one));
    if (!goal) return void this.moveOn(computesExactly(this.model));
    const run = reachability.within(100 * BDD_WORK, () => reachability.shortestRunBreaking(goal));
    if (!run) this.moveOn(false);
    return run && found(goal, run);
  }

  private exhaustExplicitly(instance: Instance): Finding | undefined {
    const { tree, complete } = searchExplicitly(instance, this.goals, { states: this.states, untilBroken: true });
    this.effort.spent += 1e5 + tree.states.size * (20 + tree.firings.moves.length);
    if (tree.violations.size > 0) return firstBug(tree);
    if (complete || tree.states.size < this.states || this.states * 4 > MOST_STATES) this.moveOn(complete);
    else this.states *= 4;
    return undefined;
  }

  private moveOn(isSafe: boolean): void {
    if (isSafe && this.safeUpTo === this.size - 1) this.safeUpTo = this.size;
    this.size += indexSorts(this.model).some(({ size }) => size === undefined) ? 1 : Infinity;
    this.states = FIRST_STATES;
    this.reachability = undefined;
  }

  private wander(): Finding | undefined {
    const round = this.round++;
    const size = RANDOM_SIZES[round % RANDOM_SIZES.length];
    const sampler = new Sampler(
      new Instance(this.model, uniformSizes(this.model, size, 3 + (round % 7))),
      this.goals,
      this.random,
    );
    // A bug can hide among states that all look alike to the sampler, so any new state is a reason to go on.
    for (let known = -1; sampler.steps < RANDOM_STEPS && sampler.tree.states.size > known;) {
      known = sampler.tree.states.size;
      sampler.sample(RANDOM_STEPS - sampler.steps, [1, 10, 150, 3][round % 4]);
    }
    this.effort.spent += 3000 * sampler.tree.moves.length + (100 + sampler.tree.moves.length / 4) * sampler.steps + 1e5;
    return firstBug(sampler.tree);
  }
}

function found(goal: Property, run: Run): Finding {
  return { kind: "trace", goal, trace: traceOf(shorten(run, goal)) };
}

function firstBug(tree: Pick<RunTree, "violations" | "runTo">): Finding | undefined {
  const [first] = tree.violations;
  return first && found(first[0], tree.runTo(first[1]));
}
