// From what a search suspects to traces worth replaying.
import type { Path } from "../cubes/oracle.js";
import { traceOf, type Run } from "../finite/run.js";
import { shorten } from "../finite/shorten.js";
import type { Property } from "../model/model.js";
import type { Trace } from "../model/trace.js";
import { solveRun } from "../smt/runs.js";
import type { Solver } from "../smt/solver.js";
import type { Samples } from "./samples.js";

/** A trace from doubles can fail the exact replay, and then Z3 looks for exact values along the same steps. */
export async function* tracesOfRun(solver: Solver, run: Run, property: Property): AsyncGenerator<Trace> {
  const short = traceOf(shorten(run, property));
  yield short;
  const solved = await solveRun(solver, run.instance.model, short.sizes, short.steps, property.holds);
  if (typeof solved !== "string") yield solved;
}

/** A path leaves open what no cube mentions: the numbers, how many values there are, the order of the processes. */
export async function* tracesOfPath(
  solver: Solver,
  samples: Samples,
  path: Path,
  property: Property,
): AsyncGenerator<Trace> {
  const { vocabulary } = samples;
  samples.follow(path);
  const run = samples.counterexample(property);
  if (run) yield* tracesOfRun(solver, run, property);

  const terms = [path.start, ...path.steps.map(({ target }) => target)].flatMap(({ literals }) =>
    literals.flatMap(({ atom }) => atom.terms),
  );
  const values = 1 + terms.filter(({ sort }) => sort.kind === "data").length;
  const pointers = new Set(terms.filter(({ kind, sort }) => kind === "cell" && sort.kind === "index" && !sort.open))
    .size;
  const steps = path.steps.map(({ action }) => ({
    rule: action.rule,
    args: action.args.map((one) => vocabulary.positionOf(one) + 1),
  }));
  for (const spare of new Set([0, Math.min(1, pointers), pointers])) {
    const sizes = samples.sizesFor(
      path.start.census.map((count) => count + spare),
      values,
    );
    const trace = await solveRun(solver, vocabulary.model, sizes, steps, property.holds);
    if (typeof trace !== "string") yield trace;
  }
}
