// The first guesses about a model's networks and counters: the coarsest that some random runs do not break.
// The runs have a seed of their own, so that every command sees the same variables.
import { compileCondition, compileOnUse } from "../finite/compile.js";
import { Instance, InstanceTooLarge } from "../finite/instance.js";
import { StateSolver } from "../finite/solve.js";
import { and } from "../model/expressions.js";
import type { Model } from "../model/model.js";
import { Random } from "../model/random.js";
import { uniformSizes } from "../model/trace.js";
import { lower, refined } from "../translate/networks/lower.js";

export { refined, withGuesses } from "../translate/networks/lower.js";

const SIZES = [3, 2];
const RUN_LENGTH = 150;
/** In guards tested, for each layout and size. */
const EFFORT = 1.5e6;

/** A run ends at a wrong guess, after which it means nothing, and at a bug, after which anything may happen. */
function wrongGuesses(model: Model, size: number): string[] {
  const random = new Random(1);
  const instance = new Instance(model, uniformSizes(model, size, 2));
  const moves = compileOnUse(instance);
  const starts = new StateSolver(instance, instance.ground(model.initial));
  const isGuess = ({ name }: { name: string }): boolean => model.lowering!.guesses.some((one) => one.name === name);
  const guesses = model.properties
    .filter(isGuess)
    .map(({ name, holds }) => ({ name, holds: compileCondition(instance.ground(holds)) }));
  const isFine = compileCondition(instance.ground(and(model.properties.map(({ holds }) => holds))));
  const inputs = moves.map((move) => new Float64Array(move.inputs.length));
  const firings = model.rules.map(() => 0);
  const wrong = new Set<string>();
  for (let effort = 0; effort < EFFORT && moves.length > 0; effort += RUN_LENGTH) {
    const state = starts.any(random);
    if (!state) break;
    for (let step = 0; step < RUN_LENGTH && isFine(state); step++, effort += moves.length) {
      const enabled: number[] = [];
      moves.forEach((move, i) => {
        move.choices.forEach((values, k) => (inputs[i][k] = random.pick(values)));
        if (move.enabled(state, inputs[i])) enabled.push(i);
      });
      if (enabled.length === 0) continue;
      const [a, b] = [random.pick(enabled), random.pick(enabled)];
      const rarer = firings[moves[a].rule] <= firings[moves[b].rule] ? a : b;
      firings[moves[rarer].rule]++;
      moves[rarer].fire(state, inputs[rarer]);
    }
    for (const { name, holds } of guesses) if (!holds(state)) wrong.add(name);
  }
  return [...wrong];
}

export function firstGuess(source: Model): Model {
  let model = lower(source);
  try {
    for (const size of SIZES) {
      while (model.lowering!.guesses.some(({ isLast }) => !isLast)) {
        const finer = refined(model.lowering!, wrongGuesses(model, size));
        if (!finer) break;
        model = finer;
      }
    }
  } catch (error) {
    if (!(error instanceof InstanceTooLarge)) throw error;
  }
  return model;
}
