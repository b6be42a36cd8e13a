// Invisible invariants (Pnueli, Ruah and Zuck, 2001). The reachable states of a small instance are projected onto a few
// processes and generalized to any. If that is inductive up to the small-model cutoff, it is so at every size.
import { compareSize, type Cube } from "../cubes/cube.js";
import { TooHard } from "../cubes/effort.js";
import type { Counts, Engine, Finding } from "../cubes/engine.js";
import { neverExpr } from "../cubes/phrase.js";
import type { CubeSystem } from "../cubes/system.js";
import type { Vocabulary } from "../cubes/vocabulary.js";
import { Instance, InstanceTooLarge } from "../finite/instance.js";
import { traceOf } from "../finite/run.js";
import { interval, memo } from "../model/combinatorics.js";
import { conjuncts } from "../model/expressions.js";
import type { Property } from "../model/model.js";
import { uniformSizes } from "../model/trace.js";
import { Combination } from "./combination.js";
import { CubeSets } from "./cube-sets.js";
import { cutoffsOf } from "./cutoff.js";
import { tooWideSlot } from "./encoding.js";
import { generalizeSet } from "./generalize.js";
import { Induction } from "./induction.js";
import { Meter, type Work } from "./meter.js";
import { Reachability } from "./reachability.js";

interface Attempt {
  readonly indices: number;
  readonly size: number;
  /** Whether to go beyond universal assertions. */
  readonly combines: boolean;
}

const MOST_INDICES = 3;
/** A view must leave a process out, or it shows accidents of the size. A second is for those that pointers set apart. */
const SPARE_PROCESSES = [1, 2];
const MOST_DATA_VALUES = 3;
const OUTSIDERS = 2;
const EFFORT_PER_STEP = 500_000;
const EFFORT_PER_ATTEMPT = 600_000_000;

/** Universal invariants come first, being easier to read and to check. */
function attemptsUpTo(mostIndices: number): Attempt[] {
  return [false, true].flatMap((combines) =>
    interval(1, mostIndices).flatMap((indices) =>
      SPARE_PROCESSES.map((spare) => ({ indices, size: indices + spare, combines })),
    ),
  );
}

function indicesText(count: number): string {
  return count === 1 ? "1 index" : `${count} indices`;
}

export class Invisible implements Engine {
  private readonly vocabulary: Vocabulary;
  private readonly attempts: readonly Attempt[];
  private readonly meter: Meter;
  private readonly induction: Induction;
  private readonly instances = new Map<number, CubeSets>();
  private readonly projections = new Map<string, Cube[]>();
  private work: Work<Finding> | undefined;
  private finding: Finding | undefined;
  private current: Attempt | undefined;
  private candidates = 0;
  private failures = 0;

  constructor(system: CubeSystem, { mostIndices = MOST_INDICES }: { mostIndices?: number } = {}) {
    this.vocabulary = system.vocabulary;
    this.attempts = attemptsUpTo(mostIndices);
    this.meter = new Meter(this.vocabulary.effort);
    this.induction = new Induction(this.vocabulary, this.meter);
  }

  get counts(): Counts {
    return { cubes: this.candidates, waiting: 0, refutedGuesses: this.failures };
  }

  aimAt(goals: readonly Property[]): void {
    this.work = this.search(goals);
    this.finding = undefined;
  }

  step(): Finding | undefined {
    const { effort } = this.vocabulary;
    const until = effort.spent + EFFORT_PER_STEP;
    while (!this.finding && effort.spent < until) this.finding = this.work!.next().value;
    return this.finding;
  }

  standing(): string {
    if (!this.current) return "it was exploring the smallest instance";
    return `it was generalizing from ${this.current.size} processes to invariants over ${indicesText(this.current.indices)}`;
  }

  private *search(goals: readonly Property[]): Work<Finding> {
    const reasons = new Set<string>();
    let failure: string | undefined;
    let tooLarge = Infinity;
    for (const attempt of [{ indices: 0, size: 1, combines: false }, ...this.attempts]) {
      if (attempt.size >= tooLarge) continue;
      this.current = attempt.indices ? attempt : undefined;
      this.meter.allow(EFFORT_PER_ATTEMPT);
      try {
        const trace = yield* this.explore(attempt.size, goals);
        if (trace) return trace;
        const outcome = attempt.indices ? yield* this.tryToProve(attempt, goals) : undefined;
        if (typeof outcome === "object") return outcome;
        if (!outcome) continue;
        this.failures++;
        if (!attempt.combines)
          failure = `no invariant generalized over up to ${indicesText(attempt.indices)} is inductive (${outcome} breaks it)`;
      } catch (error) {
        if (!(error instanceof TooHard || error instanceof InstanceTooLarge)) throw error;
        const reason = error instanceof TooHard ? error.message : "the instances grew too large to lay out";
        const isExplored = this.instances.get(attempt.size)?.reachability.complete;
        reasons.add(isExplored === false ? `${reason} at size ${attempt.size}` : reason);
        if (!isExplored) tooLarge = attempt.size;
      }
    }
    return { kind: "stuck", reason: [...(failure ? [failure] : []), ...reasons].join(", and ") };
  }

  /** Finds all the reachable states of a size, unless one of them breaks a goal. */
  private *explore(size: number, goals: readonly Property[]): Work<Finding | undefined> {
    const { reachability } = memo(this.instances, size, () => this.instanceOf(size));
    const { manager } = reachability.encoding;
    // A first piece of chaining finds shallow bugs even where the instance is too large to finish.
    yield* this.meter.resume(manager, () => reachability.chain());
    do {
      yield* this.meter.resume(manager, () => reachability.saturate());
      const goal = yield* this.meter.run(manager, () => goals.find((one) => reachability.breaks(one)));
      if (!goal) continue;
      const run = yield* this.meter.runOnce(manager, () => reachability.shortestRunBreaking(goal));
      return { kind: "trace", goal, trace: traceOf(run) };
    } while (!reachability.complete);
    return undefined;
  }

  /** A proof, or what broke the induction if it came to that. */
  private *tryToProve(
    { indices, size, combines }: Attempt,
    goals: readonly Property[],
  ): Work<Finding | string | undefined> {
    const claims = goals.map(({ holds }) => holds);
    // Where the theorem does not apply, this throws before any work is spent on candidates.
    cutoffsOf(this.vocabulary.model, claims);
    const sets = this.instances.get(size)!;
    const cubes = yield* this.unreachableCubes(size, indices);
    const candidates = cubes.map((cube) => neverExpr(this.vocabulary, cube));
    if (combines) {
      const combination = yield* new Combination(sets, this.meter, indices, cubes).strengthen(claims);
      if (!combination) return undefined;
      candidates.push(...conjuncts(combination));
    }
    this.candidates = candidates.length;
    const induced = yield* this.induction.prove(claims, candidates);
    if ("brokenBy" in induced) return induced.brokenBy;
    const { invariants, cutoff } = induced;
    return { kind: "proof", invariants, smallModel: { generalizedFrom: size, indices, cutoff } };
  }

  private *unreachableCubes(size: number, indices: number): Work<Cube[]> {
    const key = `${size} ${indices}`;
    if (!this.projections.has(key)) {
      const sets = this.instances.get(size)!;
      const cubes = yield* generalizeSet(sets, this.meter, sets.reachability.states, indices);
      this.projections.set(key, cubes.sort(compareSize));
    }
    return this.projections.get(key)!;
  }

  private instanceOf(size: number): CubeSets {
    const { model } = this.vocabulary;
    const values = Math.min(Math.max(size - 1, 2), MOST_DATA_VALUES);
    const instance = new Instance(model, uniformSizes(model, size, values), OUTSIDERS);
    const wide = tooWideSlot(instance);
    if (wide) throw new TooHard(`${wide.variable.name} has too many values for a BDD`);
    return new CubeSets(this.vocabulary, new Reachability(instance));
  }
}
