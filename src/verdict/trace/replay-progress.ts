// The judge of traces that show a lack of progress. Like `replay`, it uses the typed model with exact numbers.
import { memo } from "../../model/combinatorics.js";
import { bind, compareValues, holds, scopeOf } from "../../model/evaluate.js";
import { isFalse } from "../../model/expressions.js";
import type { Expr, Model, ProgressClaim } from "../../model/model.js";
import { inputChoices, takeStep } from "../../model/step.js";
import { tuplesOf, type Sizes, type Step, type Trace, type Valuation } from "../../model/trace.js";
import { replayRun, type Replay } from "./replay.js";

/** How many ids that are no process an explored instance has. */
export const OUTSIDERS = 1;

export type Lack =
  | { readonly kind: "deadlock" }
  | {
      readonly kind: "claim";
      readonly claim: ProgressClaim;
      readonly processes: readonly number[];
      readonly loopStart?: number;
      readonly fair: boolean;
    };

function isSame(a: Valuation, b: Valuation): boolean {
  return [...a].every(([name, cells]) => cells.every((cell, i) => compareValues(cell, b.get(name)![i]) === 0));
}

/** Equal for the steps that count as one action, to which fairness is owed. */
function keyOf({ rules }: Model, { rule, args, inputs }: Step): string {
  const values = (rules[rule].ruleset ?? []).flatMap((where) => (typeof where === "string" ? inputs.get(where)! : []));
  return String([rule, ...args, ...values.map((value) => (typeof value === "number" ? value : value.numerator))]);
}

/** Each rule with each choice of processes, and of the other parameters of its ruleset. */
function actionsOf(model: Model, sizes: Sizes): Map<string, Step[]> {
  const actions = new Map<string, Step[]>();
  model.rules.forEach((declared, rule) => {
    if (isFalse(declared.guard)) return;
    const choices = inputChoices(declared, sizes, OUTSIDERS);
    for (const args of tuplesOf(
      declared.parameters.map(({ sort }) => sort),
      sizes,
    )) {
      for (const inputs of choices)
        memo(actions, keyOf(model, { rule, args, inputs }), () => []).push({ rule, args, inputs });
    }
  });
  return actions;
}

/** That no run leaves a trap is more than one trace can show, and rests on the search. */
export function replayLack(model: Model, trace: Trace, lack: Lack): Replay {
  const replayed = replayRun(model, trace);
  if ("rejected" in replayed) return replayed;
  const { states } = replayed;
  const last = states.at(-1)!;
  const actions = actionsOf(model, trace.sizes);
  const outcomes = (steps: readonly Step[], state: Valuation): Valuation[] =>
    steps.flatMap((step) => takeStep(model, trace.sizes, state, step) ?? []);
  const unless = (isSo: boolean, rejected: string): Replay => (isSo ? replayed : { rejected });
  if (lack.kind === "deadlock") {
    return unless(
      outcomes([...actions.values()].flat(), last).every((next) => isSame(next, last)),
      "a rule can change the last state",
    );
  }

  const { claim, processes, loopStart = trace.steps.length, fair } = lack;
  const holdsIn = (expr: Expr) => (state: Valuation) =>
    holds(expr, bind(scopeOf(state, trace.sizes), claim.binders, processes));
  const lastSuccess = states.findLastIndex(holdsIn(claim.to));
  if (lastSuccess >= loopStart || !states.slice(lastSuccess + 1).some(holdsIn(claim.from)))
    return { rejected: "the run does not wait in vain" };
  if (claim.kind === "canReach") return replayed;
  if (!isSame(states[loopStart], last)) return { rejected: "the loop does not close" };
  const [loopStates, loopSteps] = [states.slice(loopStart), trace.steps.slice(loopStart)];
  const taken = new Set(loopSteps.map((step) => keyOf(model, step)));
  const isTreatedFairly = ([key, steps]: [string, Step[]]): boolean =>
    taken.has(key) || loopStates.some((state) => outcomes(steps, state).length === 0);
  return unless((!fair && loopSteps.length > 0) || [...actions].every(isTreatedFairly), "the loop is not fair");
}
