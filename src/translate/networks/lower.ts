// From a model with networks and counters to an ordinary one, with the same rules and the same parameters.
// Each guess is a property. Up to the first state that breaks one, the two models have the same runs.
import type { Model } from "../../model/model.js";
import { flagOverflows } from "../../model/overflow.js";
import type { Choices, Lowering } from "../../model/protocol.js";
import { checkModel } from "../../model/typecheck.js";
import { withoutCounters } from "./counts.js";
import { COUNT_GUESSES, COUNTS, guessNames, slotGuessesFor, subjectOf } from "./guesses.js";
import { withSlots } from "./messages.js";
import { reshuffling } from "./reshuffling.js";
import { layOutSlots, shownSlot } from "./slots.js";

export function lower(source: Model, choices: Choices = new Map()): Model {
  const protocol = source.protocol!;
  const choice = (subject: string): number => choices.get(subject) ?? 0;
  const slots = layOutSlots(protocol, (kind) => slotGuessesFor(kind, protocol)[choice(subjectOf(kind))]);
  const slotted = withSlots(source, slots);
  const { model, messages } = withoutCounters(slotted.model, slotted.traffic, COUNT_GUESSES[choice(COUNTS)]);
  const guesses = [...guessNames(protocol)]
    .map(([subject, names]) => ({
      subject,
      name: names[choice(subject)],
      isLast: choice(subject) === names.length - 1,
    }))
    .filter(({ name }) => model.properties.some((property) => property.name === name));
  const hiddenDeadlock = reshuffling(source, slots, COUNT_GUESSES[choice(COUNTS)].unit !== "integer");
  const lowering = { source, choices, guesses, messages, hiddenDeadlock, slots: slots.map(shownSlot) };
  return checkModel(flagOverflows({ ...model, protocol: undefined, lowering }));
}

/** With the next guess in place of each of these, or nothing if none has a next. */
export function refined({ source, choices, guesses }: Lowering, wrong: readonly string[]): Model | undefined {
  const next = guesses
    .filter(({ name, isLast }) => wrong.includes(name) && !isLast)
    .map(({ subject }) => [subject, (choices.get(subject) ?? 0) + 1] as const);
  return next.length > 0 ? lower(source, new Map([...choices, ...next])) : undefined;
}

/** With the guesses that are among these names, such as those of a saved result's properties, and otherwise as it is. */
export function withGuesses({ source, choices }: Lowering, names: readonly string[]): Model {
  const named = [...guessNames(source.protocol!)]
    .map(([subject, all]) => [subject, all.findIndex((name) => names.includes(name))] as const)
    .filter(([, position]) => position >= 0);
  return lower(source, new Map([...choices, ...named]));
}
