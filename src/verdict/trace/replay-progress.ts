// The judge of traces that show a lack of progress. Like `replay`, it uses the typed model with exact numbers.
import { bind, compareValues, holds, scopeOf } from "../../model/evaluate.js";
import { FALSE, isFalse } from "../../model/expressions.js";
import type { Expr, Model, ProgressClaim } from "../../model/model.js";
import { inputChoices, takeStep } from "../../model/step.js";
import { tuplesOf, type Sizes, type Trace, type Valuation } from "../../model/trace.js";
import { replay, type Replay } from "./replay.js";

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

interface Action {
  readonly rule: number;
  readonly args: readonly number[];
  outcomes(state: Valuation): Valuation[];
}

/** Each rule with each choice of processes, and what it can make of a state. */
function actionsOf(model: Model, sizes: Sizes): Action[] {
  return model.rules.flatMap((declared, rule) => {
    if (isFalse(declared.guard)) return [];
    let choices: Valuation[] | undefined;
    const sorts = declared.parameters.map(({ sort }) => sort);
    return tuplesOf(sorts, sizes).map((args) => ({
      rule,
      args,
      outcomes: (state) =>
        (choices ??= inputChoices(declared, sizes, OUTSIDERS)).flatMap(
          (inputs) => takeStep(model, sizes, state, { rule, args, inputs }) ?? [],
        ),
    }));
  });
}

/** That no run leaves a trap is more than one trace can show, and rests on the search. */
export function replayLack(model: Model, trace: Trace, lack: Lack): Replay {
  const replayed = replay(model, trace, { name: "false", holds: FALSE, at: model.initialAt });
  if ("rejected" in replayed) return replayed;
  const { states } = replayed;
  const last = states.at(-1)!;
  const actions = actionsOf(model, trace.sizes);
  const unless = (isSo: boolean, rejected: string): Replay => (isSo ? replayed : { rejected });
  if (lack.kind === "deadlock") {
    return unless(
      actions.every(({ outcomes }) => outcomes(last).every((next) => isSame(next, last))),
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
  const isTreatedFairly = ({ rule, args, outcomes }: Action): boolean =>
    loopSteps.some((step) => step.rule === rule && String(step.args) === String(args)) ||
    loopStates.some((state) => outcomes(state).length === 0);
  return unless((!fair && loopSteps.length > 0) || actions.every(isTreatedFairly), "the loop is not fair");
}
