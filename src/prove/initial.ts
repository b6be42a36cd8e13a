// A model with no initial state satisfies every property, so it must be refused before anything is proved of it.
import { Instance } from "../finite/instance.js";
import type { Random } from "../finite/random.js";
import { traceOf } from "../finite/run.js";
import { StateSolver } from "../finite/solve.js";
import { InputError } from "../model/errors.js";
import { and, conjuncts, FALSE, forall } from "../model/expressions.js";
import type { Expr, Model } from "../model/model.js";
import { formatInvariant } from "../model/print.js";
import type { Trace } from "../model/trace.js";
import { uniformSizes } from "../model/trace.js";
import { solveRun } from "../smt/runs.js";
import type { Solver } from "../smt/solver.js";
import { hasNoInitialState } from "../verdict/proof/checker.js";
import { replay } from "../verdict/trace/replay.js";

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

/** An initial state, as a trace of no steps. Gives nothing if there may be one but none was found. */
export async function findInitialState(solver: Solver, model: Model, random: Random): Promise<Trace | undefined> {
  const isInitial = (trace: Trace): boolean =>
    "states" in replay(model, trace, { name: "false", holds: FALSE, at: model.initialAt });
  const sizes = SIZES_TRIED.map((size) => uniformSizes(model, size, Math.max(size, 3)));
  for (const some of sizes.slice(0, 3)) {
    const instance = new Instance(model, some);
    const initial = new StateSolver(instance, instance.ground(model.initial)).any(random);
    const trace = initial && traceOf({ instance, initial, firings: [] });
    if (trace && isInitial(trace)) return trace;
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
    if (typeof trace !== "string" && isInitial(trace)) return trace;
  }
  return undefined;
}
