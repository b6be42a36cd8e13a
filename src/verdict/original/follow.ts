// Follows a run of an approximation in its file. That gives no verdict, only a run of the file that is worth a look.
import { isSamePosition } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import { isViolation, type Original, type OriginalState, type Violation } from "../../model/original.js";
import type { Trace, Valuation } from "../../model/trace.js";

/** The keys of the states that the file goes through, for as long as it can take like steps. */
export function followInFile(
  model: Model,
  original: Original,
  { sizes, steps }: Trace,
  states: readonly Valuation[],
): string[] {
  const like = (outcomes: Iterable<OriginalState | Violation>, state: Valuation): OriginalState | undefined =>
    [...outcomes].find((one): one is OriginalState => !isViolation(one) && !one.difference(state));
  const start = like(original.starts(sizes), states[0]);
  const run = start ? [start] : [];
  for (let taken = 0; start && taken < steps.length && run.at(-1)!.violations().length === 0;) {
    const { at } = model.rules[steps[taken].rule];
    const enabled = run
      .at(-1)!
      .steps()
      .filter((step) => step.guard === true && isSamePosition(step.at, at));
    const outcomes = enabled.map((step) => step.take());
    if (outcomes.some(isViolation)) break;
    const ahead = states
      .slice(taken + 1, taken + 1 + model.provenance!.approximation!.mostSteps)
      .map((state) => like(outcomes, state));
    const next = ahead.find(Boolean);
    if (!next) break;
    run.push(next);
    taken += 1 + ahead.indexOf(next);
  }
  return run.map(({ key }) => key);
}
