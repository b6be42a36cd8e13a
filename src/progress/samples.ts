// Reachable states of a few small instances, and steps from them.
import { compileOnUse } from "../finite/compile.js";
import { Instance, type State } from "../finite/instance.js";
import { Sampler } from "../finite/sampling/sampler.js";
import { interval, memo, product } from "../model/combinatorics.js";
import type { Model } from "../model/model.js";
import type { Random } from "../model/random.js";
import { toNumber } from "../model/rational.js";
import { cellOffset, uniformSizes, type Sizes, type Valuation } from "../model/trace.js";
import { Columns } from "./columns.js";

export const MOST_NODES = 4;
/** The sampler's steps for each number of nodes, from 1. */
const STEPS = [1000, 4000, 8000, 10_000];
const MOST_SOURCES = 3000;
const MOST_INPUT_CHOICES = 6;

/** Position i of `before` and of `after` are the two ends of one step. */
export interface Steps {
  readonly before: Columns;
  readonly after: Columns;
  readonly rules: readonly number[];
}

interface Pool {
  readonly sampler: Sampler;
  /** The states from this number on were found because a guess was wrong. */
  readonly usual: number;
  states?: Columns;
  steps?: Steps;
}

export class Samples {
  private readonly pools = new Map<string, Pool>();

  constructor(
    private readonly model: Model,
    private readonly random: Random,
    share = 1,
  ) {
    STEPS.forEach((steps, i) => this.poolAt(uniformSizes(model, i + 1, 2), share * steps));
  }

  get states(): Columns[] {
    return [...this.pools.values()].map((pool) => {
      const { instance, tree } = pool.sampler;
      return (pool.states ??= new Columns(
        instance,
        interval(0, tree.states.size - 1).map((i) => tree.states.get(i)),
      ));
    });
  }

  get steps(): Steps[] {
    const { states } = this;
    return [...this.pools.values()].map((pool, i) => (pool.steps ??= stepsFrom(states[i], pool.usual)));
  }

  /** Takes in a reachable state that it had missed, and what lies around that. */
  learn(sizes: Sizes, values: Valuation): void {
    const pool = this.poolAt(sizes, 0);
    const { instance, tree } = pool.sampler;
    const state = Float64Array.from(instance.slots, ({ variable, indices }) => {
      const value = values.get(variable.name)![cellOffset(variable, indices, sizes)];
      return typeof value === "number" ? value : toNumber(value);
    });
    pool.sampler.lookAround(tree.addInitial(state), undefined);
    pool.states = pool.steps = undefined;
  }

  private poolAt(sizes: Sizes, steps: number): Pool {
    return memo(this.pools, JSON.stringify([...sizes].sort()), () => {
      const sampler = new Sampler(new Instance(this.model.exact ?? this.model, sizes), [], this.random);
      sampler.sample(steps);
      return { sampler, usual: sampler.tree.states.size };
    });
  }
}

function stepsFrom({ instance, states }: Columns, usual: number): Steps {
  const stride = Math.ceil(usual / MOST_SOURCES);
  const moves = compileOnUse(instance).map((move) => {
    const choices = move.choices.reduce<number[][]>(
      (heads, values) =>
        product<number | number[]>([heads, [...values]])
          .slice(0, MOST_INPUT_CHOICES)
          .map((parts) => parts.flat()),
      [[]],
    );
    return { move, choices: choices.map((choice) => Float64Array.from(choice)) };
  });
  const [before, after, rules] = [[] as State[], [] as State[], [] as number[]];
  for (const state of states.filter((_, i) => i >= usual || i % stride === 0))
    for (const { move, choices } of moves)
      for (const inputs of choices) {
        if (!move.enabled(state, inputs)) continue;
        const next = state.slice();
        move.fire(next, inputs);
        before.push(state);
        after.push(next);
        rules.push(move.rule);
      }
  return { before: new Columns(instance, before), after: new Columns(instance, after), rules };
}
