// A model with no initial state satisfies every property, so it must be refused before anything is proved of it.
import { Instance } from "../finite/instance.js";
import { traceOf } from "../finite/run.js";
import { StateSolver } from "../finite/solve.js";
import { InputError } from "../model/errors.js";
import { and, conjuncts, FALSE, forall } from "../model/expressions.js";
import type { Expr, Model } from "../model/model.js";
import { formatInvariant } from "../model/print.js";
import type { Random } from "../model/random.js";
import { uniformSizes } from "../model/trace.js";
import { solveRun } from "../smt/runs.js";
import type { Solver } from "../smt/solver.js";
import { checkProof, hasNoInitialState } from "../verdict/proof/checker.js";
import { Verdicts } from "../verdict/verdicts.js";

const SIZES_TRIED = [2, 1, 3, 4, 6];

function partsOf(expr: Expr): Expr[] {
  return conjuncts(expr).flatMap((part) =>
    part.op === "forall" ? partsOf(part.body).map((body) => forall(part.binders, body)) : [part],
  );
}

/** A smallest group of the initial condition's parts that contradict each other. */
async function contradiction(solver: Solver, model: Model): Promise<Expr[]> {
  let parts = partsOf(model.initial);
  for (let chunk = Math.ceil(parts.length / 2); chunk >= 1; chunk = chunk === 1 ? 0 : Math.ceil(chunk / 2)) {
    for (let start = 0; start < parts.length;) {
      const fewer = parts.toSpliced(start, chunk);
      if (await hasNoInitialState(solver, { ...model, initial: and(fewer) })) parts = fewer;
      else start += chunk;
    }
  }
  return parts;
}

/** Shows `verdicts` an initial state. Says no if there may be one but none was found. */
export async function admitInitialState(
  solver: Solver,
  model: Model,
  verdicts: Verdicts,
  random: Random,
): Promise<boolean> {
  const sizes = SIZES_TRIED.map((size) => uniformSizes(model, size, Math.max(size, 3)));
  for (const some of sizes.slice(0, 3)) {
    const instance = new Instance(model, some);
    const initial = new StateSolver(instance, instance.ground(model.initial)).any(random);
    const trace = initial && traceOf({ instance, initial, firings: [] });
    if (trace && verdicts.admitInitialState(trace)) return true;
  }
  if (await hasNoInitialState(solver, model)) {
    const parts = (await contradiction(solver, model)).map((part) => `\n  ${formatInvariant(part)}`);
    throw new InputError(
      `the model has no initial state, because nothing satisfies:${parts.join("")}`,
      model.initialAt,
    );
  }
  for (const some of sizes) {
    const trace = await solveRun(solver, model, some, [], FALSE);
    if (typeof trace !== "string" && verdicts.admitInitialState(trace)) return true;
  }
  return false;
}

/** A lemma that an initial state breaks is not to be assumed. The checker would accept no proof that assumes it. */
export async function refuteAssumptionsAtStart(solver: Solver, model: Model, verdicts: Verdicts): Promise<void> {
  for (const lemma of verdicts.assumed) {
    if ((await checkProof(solver, { ...model, rules: [] }, [lemma])).accepted) continue;
    for (const size of SIZES_TRIED) {
      const trace = await solveRun(solver, model, uniformSizes(model, size, size + 2), [], lemma.holds);
      if (typeof trace !== "string" && verdicts.refute(lemma, trace)) break;
    }
  }
}
