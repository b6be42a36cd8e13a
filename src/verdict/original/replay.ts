// Replays a run of the model on the file that the model was translated from.
import { formatPlace } from "../../model/errors.js";
import { scopeOf } from "../../model/evaluate.js";
import type { Model, Property } from "../../model/model.js";
import {
  isViolation,
  Mistranslation,
  type Original,
  type OriginalState,
  type Violation,
} from "../../model/original.js";
import { isFailureFlag } from "../../model/overflow.js";
import type { Trace, Valuation } from "../../model/trace.js";
import { propertyFor } from "./blame.js";

export interface OriginalRun {
  /** How many of the steps the file takes. They are fewer where it stops at an error. */
  readonly length: number;
  /** What the file itself breaks then. */
  readonly broken: readonly Property[];
  /** Its last state, if it took every step without an error. */
  readonly end?: OriginalState;
}

/** `states` are those that the model goes through. */
export function replayOriginal(
  model: Model,
  original: Original,
  { sizes, steps }: Trace,
  states: readonly Valuation[],
): OriginalRun {
  const blamed = (violation: Violation, length: number): Property | undefined =>
    propertyFor(model, violation, scopeOf(states[length], sizes));
  const stopped = (length: number, ...violations: Violation[]): OriginalRun | undefined => {
    const broken = violations.flatMap((violation) => blamed(violation, length) ?? []);
    return broken.length > 0 ? { length, broken } : undefined;
  };

  const starts = [...original.starts(sizes)];
  const failedStart = stopped(0, ...starts.filter(isViolation));
  if (failedStart) return failedStart;
  const start = starts.find((one): one is OriginalState => !isViolation(one) && !one.difference(states[0]));
  let state = start ?? mismatch("no start state of the file is the first state of a trace");

  for (const [i, step] of steps.entries()) {
    const same = state.stepFor(step);
    if (!same?.guard) {
      // A search in a guard may fail in the model on a process that the file never gets to.
      if (hasNewError(model, states[i], states[i + 1])) return { length: i, broken: [] };
      mismatch(`step ${i + 1} of a trace, ${same?.label ?? model.rules[step.rule].name}, cannot be taken in the file`);
    }
    if (isViolation(same.guard)) return stopped(i, same.guard) ?? stopped(i + 1, same.guard) ?? missed(same.guard);
    const next = same.take();
    if (isViolation(next)) return stopped(i + 1, next) ?? missed(next);
    const difference = next.difference(states[i + 1]);
    if (difference) mismatch(`after step ${i + 1} of a trace, ${same.label}, ${difference}`);
    state = next;
  }
  const inInvariants = state.violations().map((violation) => blamed(violation, steps.length) ?? missed(violation));
  const inGuards = state.steps().flatMap(({ guard }) => (isViolation(guard) && blamed(guard, steps.length)) || []);
  return { length: steps.length, broken: [...new Set([...inInvariants, ...inGuards])], end: state };
}

export function hasNewError({ variables }: Model, before: Valuation, after: Valuation): boolean {
  return variables.some((one) => isFailureFlag(one) && after.get(one.name)![0] !== before.get(one.name)![0]);
}

export function mismatch(detail: string): never {
  throw new Mistranslation(detail);
}

export function missed({ text, at }: Violation): never {
  return mismatch(`it misses that ${text}, at ${formatPlace(at)}`);
}
