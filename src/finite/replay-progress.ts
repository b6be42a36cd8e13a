// The judge of traces that show a lack of progress. Like `replay`, it uses the typed model with exact numbers.
import { interval, product } from "../model/combinatorics.js";
import type { Expr, Model, ProgressClaim } from "../model/model.js";
import { FALSE } from "../model/expressions.js";
import { tuplesOf, type Sizes, type Trace, type Valuation } from "../model/trace.js";
import { bind, compareValues, holds } from "./evaluate.js";
import type { Instance } from "./instance.js";
import { replay, scopeOf, takeStep, type Replay } from "./replay.js";
import { valuation } from "./run.js";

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

/** Each rule with each choice of processes, and what it can make of a state. The instance only lists the inputs. */
function actionsOf(
  model: Model,
  sizes: Sizes,
  { moves }: Instance,
): { rule: number; args: number[]; outcomes: (state: Valuation) => Valuation[] }[] {
  return model.rules.flatMap(({ parameters }, rule) => {
    const slots = moves.find((move) => move.rule === rule)?.inputs ?? [];
    const choices = product(slots.map(({ low, high }) => interval(low, high))).map((values) =>
      valuation(slots, Float64Array.from(values)),
    );
    return tuplesOf(
      parameters.map(({ sort }) => sort),
      sizes,
    ).map((args) => ({
      rule,
      args,
      outcomes: (state) => choices.flatMap((inputs) => takeStep(model, sizes, state, { rule, args, inputs }) ?? []),
    }));
  });
}

/** That no run leaves a trap is more than one trace can show, and rests on the search. */
export function replayLack(instance: Instance, trace: Trace, lack: Lack): Replay {
  const { model } = instance;
  const replayed = replay(model, trace, { name: "false", holds: FALSE, at: model.initialAt });
  if ("rejected" in replayed) return replayed;
  const { states } = replayed;
  const last = states.at(-1)!;
  const actions = actionsOf(model, trace.sizes, instance);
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
  const isTreatedFairly = ({ rule, args, outcomes }: (typeof actions)[number]): boolean =>
    loopSteps.some((step) => step.rule === rule && String(step.args) === String(args)) ||
    loopStates.some((state) => outcomes(state).length === 0);
  return unless((!fair && loopSteps.length > 0) || actions.every(isTreatedFairly), "the loop is not fair");
}
