// Why some claims are not inductive: a smallest state in which all of them hold, and a step after which one does not.
import { cubNotation } from "../formats/cub/write/write.js";
import { holds, scopeOf } from "../model/evaluate.js";
import { and } from "../model/expressions.js";
import type { Claim, Model, Rule } from "../model/model.js";
import type { Sizes } from "../model/trace.js";
import { uniformSizes } from "../model/trace.js";
import { solveRun } from "../smt/runs.js";
import type { Solver } from "../smt/solver.js";
import type { InductionFailure } from "../verdict/result.js";
import { describeTrace } from "../verdict/trace/describe.js";
import { replay } from "../verdict/trace/replay.js";

const MOST_PROCESSES = 6;

/** One choice of arguments for each way in which they can coincide. */
function argumentPatterns({ parameters }: Rule, sizes: Sizes): number[][] {
  return parameters.reduce<number[][]>(
    (patterns, { sort }) =>
      patterns.flatMap((args) => {
        const used = Math.max(0, ...args.filter((_, i) => parameters[i].sort.name === sort.name));
        const count = sort.size ?? Math.min(used + 1, sizes.get(sort.name)!);
        return Array.from({ length: count }, (_, i) => [...args, i + 1]);
      }),
    [[]],
  );
}

/** `rule` is the position of the rule that is to blame, or nothing for the initial states. */
export async function findInductionFailure(
  solver: Solver,
  model: Model,
  claims: readonly Claim[],
  assumed: readonly Claim[],
  rule: number | undefined,
): Promise<InductionFailure | undefined> {
  const all = and(claims.map((claim) => claim.holds));
  const premise = rule === undefined ? [model.initial] : [all, ...assumed.map((claim) => claim.holds)];
  const from = { ...model, initial: and(premise) };
  const at = model.initialAt;
  for (let processes = 1; processes <= MOST_PROCESSES; processes++) {
    const sizes = uniformSizes(model, processes, processes + 2);
    const ways = rule === undefined ? [[]] : argumentPatterns(model.rules[rule], sizes).map((args) => [{ rule, args }]);
    for (const steps of ways) {
      const trace = await solveRun(solver, from, sizes, steps, all);
      if (typeof trace === "string") continue;
      const replayed = replay(from, trace, { name: "", holds: all, at });
      if ("rejected" in replayed) continue;
      const end = scopeOf(replayed.states.at(-1)!, sizes);
      const broken = claims.find((claim) => !holds(claim.holds, end))!;
      const {
        initial,
        steps: [step],
        violation,
      } = describeTrace(model, trace, replayed.states, { ...broken, at }, cubNotation(model));
      const after = step && { ...initial, ...Object.fromEntries(step.changes.map(({ cell, to }) => [cell, to])) };
      return {
        invariant: broken.name,
        rule: step?.rule,
        sizes: Object.fromEntries(sizes),
        before: initial,
        step,
        after,
        violation,
      };
    }
  }
  return undefined;
}
