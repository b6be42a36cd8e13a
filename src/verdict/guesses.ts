// A lowered model stands for its source only until a guess fails. So a trace counts up to there, and no further.
import { holds, scopeOf } from "../model/evaluate.js";
import type { Model, Property } from "../model/model.js";
import type { Sizes, Valuation } from "../model/trace.js";

export function guessesOf({ properties, lowering }: Model): Property[] {
  return properties.filter(({ name }) => lowering?.guesses.some((guess) => guess.name === name));
}

/** The position of the first state that breaks a guess, and those that it breaks. */
export function firstWrongGuess(
  model: Model,
  states: readonly Valuation[],
  sizes: Sizes,
): { position: number; guesses: Property[] } | undefined {
  const all = guessesOf(model);
  for (const [position, state] of states.entries()) {
    const guesses = all.filter((guess) => !holds(guess.holds, scopeOf(state, sizes)));
    if (guesses.length > 0) return { position, guesses };
  }
  return undefined;
}

/** Why nothing else is decided, while this guess is not proved. */
export function restsOn({ name }: Property, isWrong: boolean): string {
  return `it rests on a guess that ${isWrong ? "some run breaks" : "is not proved"} (${name})`;
}
