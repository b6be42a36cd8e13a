// Chooses the runs of a testbench. Abts, Scott and Lilja call a run that a model checker hands to a simulator a witness
// string. Theirs cover a whole depth-first search; here a search first finds which goals can be met, and a few runs
// then meet them all. Random runs follow, for the state that a design has and its model has not, such as an arbiter's.
import type { Instance, State } from "../../src/finite/instance.js";
import type { Firing } from "../../src/finite/run.js";
import { StateSet } from "../../src/finite/state-set.js";
import { interval } from "../../src/model/combinatorics.js";
import { Random } from "../../src/model/random.js";
import { Goals } from "./goals.js";
import type { Steering, Step } from "./steering.js";

/** It starts with a reset. */
export type Run = readonly Step[];

export interface Tour {
  readonly runs: readonly Run[];
  readonly goals: number;
  /** The search saw every state that the testbench can reach, so no other goal can be met. */
  readonly isComplete: boolean;
}

const MOST_STATES = 150_000;
const STATES_NEAR_A_RUN = 300;
const RANDOM_RUNS = 4;
const RANDOM_STEPS = 150;
const LARGEST_NUMBER = 2 ** 30;

/** Whether a state shows some node's control, together with that of the scalars, in a way not seen before. */
function noveltyTest({ slots, sizes }: Instance): (state: State) => boolean {
  const seen = new Set<number>();
  const isPointer = slots.map(({ variable }) => variable.sort.kind === "index");
  const views = interval(1, Math.max(1, ...sizes.values())).map((node) =>
    slots.flatMap(({ variable, indices }, slot) =>
      variable.sort.kind !== "data" && indices.every((index) => index === node) ? [slot] : [],
    ),
  );
  return (state) => {
    const known = seen.size;
    views.forEach((view, i) => {
      let hash = 0;
      for (const slot of view) {
        const value = isPointer[slot] ? Number(state[slot] === i + 1) : state[slot];
        hash = Math.imul(hash ^ (hash >>> 15) ^ value, 0x9e3779b1) + 1;
      }
      seen.add(hash >> 1);
    });
    return seen.size > known;
  };
}

/** States reached from some starts, each with the way there. */
class Search {
  private readonly states: StateSet;
  private readonly parents: number[] = [];
  private readonly via: (Firing | undefined)[] = [];
  private readonly queues: [first: number[], later: number[]] = [[], []];
  isComplete = false;

  constructor(
    private readonly steering: Steering,
    private readonly starts: readonly State[],
    private readonly comesFirst: (state: State) => boolean = () => true,
  ) {
    this.states = new StateSet(steering.instance.slots);
    starts.forEach((start) => this.add(start, -1, undefined));
  }

  /** Each step from each state, with a function that gives the start and the choices that lead up to it. */
  *steps(limit: number): Generator<[Step, () => { start: State; way: Firing[] }]> {
    const heads = [0, 0];
    while (this.states.size < limit) {
      const queue = heads[0] < this.queues[0].length ? 0 : 1;
      const current = this.queues[queue][heads[queue]++];
      if (current === undefined) return void (this.isComplete = true);
      const state = this.states.get(current);
      for (const firing of this.steering.choices) {
        const step = this.steering.take(firing, state);
        if (!step || step.after.some((value) => Math.abs(value) > LARGEST_NUMBER)) continue;
        this.add(step.after, current, firing);
        yield [step, () => this.wayTo(current, firing)];
      }
    }
  }

  private add(state: State, parent: number, firing: Firing | undefined): void {
    const index = this.states.add(state);
    if (index < this.parents.length) return;
    this.parents.push(parent);
    this.via.push(firing);
    this.queues[this.comesFirst(state) ? 0 : 1].push(index);
  }

  private wayTo(index: number, last: Firing): { start: State; way: Firing[] } {
    const way = [last];
    for (; this.parents[index] >= 0; index = this.parents[index]) way.unshift(this.via[index]!);
    const root = this.states.get(index);
    return { start: this.starts.find((start) => start.every((value, slot) => value === root[slot]))!, way };
  }
}

function follow(steering: Steering, from: State, way: readonly Firing[]): Step[] {
  const steps: Step[] = [];
  for (const firing of way) steps.push(steering.take(firing, steps.at(-1)?.after ?? from)!);
  return steps;
}

/** The shortest way to an unmet goal, if there is one close by. */
function nearby(steering: Steering, from: State, goals: Goals): Step[] | undefined {
  for (const [step, wayThere] of new Search(steering, [from]).steps(STATES_NEAR_A_RUN))
    if (goals.isNews(step)) return follow(steering, from, wayThere().way);
  return undefined;
}

/** Of two steps drawn, it takes the one whose rule has fired less. */
function randomRun(steering: Steering, reset: Step, random: Random): Run {
  const run = [reset];
  const firings = steering.map.model.rules.map(() => 0);
  while (run.length <= RANDOM_STEPS) {
    const steps = steering.choices
      .flatMap((firing) => steering.take(firing, run.at(-1)!.after) ?? [])
      .filter(({ after }) => after.every((value) => Math.abs(value) <= LARGEST_NUMBER));
    if (steps.length === 0) break;
    const [a, b] = [random.pick(steps), random.pick(steps)];
    run.push(firings[a.chosen!.move.rule] <= firings[b.chosen!.move.rule] ? a : b);
    firings[run.at(-1)!.chosen!.move.rule]++;
  }
  return run;
}

export function tour(steering: Steering, resets: readonly Step[], seed: number): Tour {
  const [found, met] = [new Goals(steering), new Goals(steering)];
  const starts = resets.map(({ after }) => after);
  const search = new Search(steering, starts, noveltyTest(steering.instance));
  const leads: { start: State; way: Firing[] }[] = [];
  for (const [step, wayThere] of search.steps(MOST_STATES)) {
    if (!found.isNews(step)) continue;
    found.record(step);
    leads.push(wayThere());
  }

  const runs: Run[] = [];
  // The long ways first, since they meet other goals as they go.
  for (const { start, way } of leads.sort((a, b) => b.way.length - a.way.length)) {
    let more: Step[] | undefined = follow(steering, start, way);
    if (!met.isNews(more.at(-1)!)) continue;
    const run = [resets[starts.indexOf(start)]];
    met.record(run[0]);
    for (; more; more = nearby(steering, run.at(-1)!.after, met)) {
      more.forEach((step) => met.record(step));
      run.push(...more);
    }
    runs.push(run);
  }
  const random = new Random(seed);
  for (let i = 0; i < RANDOM_RUNS; i++) runs.push(randomRun(steering, random.pick(resets), random));
  return { runs, goals: met.count, isComplete: search.isComplete };
}
