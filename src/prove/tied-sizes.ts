// A proof lets every sort have any size, but a counterexample must have sizes that the file's constants can give.
import type { Model, Property } from "../model/model.js";
import type { Sizes, Trace } from "../model/trace.js";
import { solveRun } from "../smt/runs.js";
import type { Solver } from "../smt/solver.js";
import { Verdicts } from "../verdict/verdicts.js";

/** The least such sizes that are no smaller. */
export function tiedUp({ tiedSizes = [] }: Model, sizes: Sizes): Sizes {
  const tied = new Map(sizes);
  for (const { sorts, choices } of tiedSizes) {
    const least = choices.find((choice) => sorts.every((sort, i) => choice[i] >= sizes.get(sort)!));
    least?.forEach((size, i) => tied.set(sorts[i], size));
  }
  return tied;
}

/** Where the trace's own sizes will not do, Z3 looks for the same steps at the next that will. */
export async function refuteAtTiedSizes(
  solver: Solver,
  model: Model,
  verdicts: Verdicts,
  claim: Property,
  trace: Trace,
): Promise<boolean> {
  if (verdicts.refute(claim, trace)) return true;
  const sizes = tiedUp(model, trace.sizes);
  if ([...sizes].every(([sort, size]) => trace.sizes.get(sort) === size)) return false;
  const solved = await solveRun(solver, model.exact ?? model, sizes, trace.steps, claim.holds);
  return typeof solved !== "string" && verdicts.refute(claim, solved);
}
