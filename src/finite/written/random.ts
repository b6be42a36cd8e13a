// Random runs of one instance of a file as written, for what lies too deep for breadth-first search. Half of them go on
// from a state in which some variable had a value for the first time, so a queue that has grown gets to grow further.
import type { Random } from "../../model/random.js";
import { BeyondLimit, type CompiledInstance } from "../../model/written.js";
import type { FailingRun } from "./search.js";

const STEPS_PER_RUN = [40, 150, 400];
const STEPS_FROM_A_LEAD = [10, 40];
/** Each run gives every rule one of these, so that some runs starve one kind of step while the others pile up. */
const WEIGHTS = [1, 40, 40, 320];
const NOVELTY_BITS = 20;
const MOST_KEPT_WORDS = 2 ** 25;

interface Visit {
  readonly state: Int32Array;
  readonly before?: Visit;
}

export class RandomSearch {
  /** In words of states that were made. */
  effort = 0;
  private readonly leads: Visit[] = [];
  private readonly seen = new Uint8Array(2 ** NOVELTY_BITS);
  private keptWords = 0;

  constructor(
    private readonly instance: CompiledInstance,
    private readonly random: Random,
    private readonly observe?: (state: Int32Array) => void,
  ) {}

  /** Goes on until a run fails, or it has spent this much effort in all. The run can be long. */
  advance(effort: number): FailingRun | undefined {
    try {
      while (this.effort < effort) {
        const failure = this.walk();
        if (failure) return failure;
      }
    } catch (error) {
      if (!(error instanceof BeyondLimit)) throw error;
    }
    return undefined;
  }

  private walk(): FailingRun | undefined {
    const { instance, random, leads } = this;
    const { width, rules } = instance;
    const weights = rules.map(() => random.pick(WEIGHTS));
    const chosen = new Int32Array(width);
    // The latest leads are the rarest.
    const lead =
      leads.length > 0 && random.below(2)
        ? leads.at(-1 - random.below(1 + random.below(1 + random.below(leads.length))))
        : undefined;
    let [here, total, unkept]: [Visit | undefined, number, number] = [lead, 0, 0];
    const offer = (state: Int32Array, rule?: number): void => {
      const weight = rule === undefined ? 1 : weights[rule];
      this.effort += width / 4 + 50;
      if (random.below(total + weight) >= weight) total += weight;
      else if (!here || differ(state, here.state)) {
        total += weight;
        chosen.set(state.subarray(0, width));
      }
    };
    this.effort += 1000;
    if (!(lead ? instance.expand(lead.state, offer) : instance.starts(offer))) return runTo(lead);
    for (let steps = random.pick(lead ? STEPS_FROM_A_LEAD : STEPS_PER_RUN); total > 0 && steps > 0; steps--) {
      const next: Visit = { state: chosen.slice(), before: here };
      [here, total, unkept] = [next, 0, unkept + width];
      this.effort += width + 20 * rules.length;
      this.observe?.(chosen);
      const isNew = this.isNew(next);
      if (!instance.expand(next.state, offer)) return runTo(next);
      if (!isNew || this.keptWords > MOST_KEPT_WORDS) continue;
      leads.push(next);
      [this.keptWords, unkept] = [this.keptWords + unkept, 0];
    }
    return undefined;
  }

  private isNew({ state, before }: Visit): boolean {
    let isNew = false;
    for (let i = 0; i < state.length; i++) {
      if (state[i] === before?.state[i]) continue;
      const hash = Math.imul(Math.imul(i + 1, 0x85ebca6b) ^ state[i], 0x9e3779b1) >>> (32 - NOVELTY_BITS);
      isNew ||= this.seen[hash] === 0;
      this.seen[hash] = 1;
    }
    return isNew;
  }
}

function differ(longer: Int32Array, state: Int32Array): boolean {
  for (let i = 0; i < state.length; i++) if (longer[i] !== state[i]) return true;
  return false;
}

function runTo(last: Visit | undefined): FailingRun {
  const run = [];
  for (let visit = last; visit; visit = visit.before) run.push(visit.state);
  return run.reverse();
}
