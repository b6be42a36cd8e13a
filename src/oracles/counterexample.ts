// From what a search suspects to runs worth replaying.
import type { Path } from "../cubes/oracle.js";
import { traceOf, type Run } from "../finite/run.js";
import { shorten } from "../finite/search/shorten.js";
import type { Property } from "../model/model.js";
import type { Sizes, Step, Trace } from "../model/trace.js";
import type { SamplePool } from "./sample-pool.js";

/** Steps for which Z3 may find a start and inputs. */
export interface Outline {
  readonly sizes: Sizes;
  readonly steps: readonly Omit<Step, "inputs">[];
}

/** A trace to try first, and outlines for when there is none or its doubles fail the exact replay. */
export interface Suspicion {
  readonly trace?: Trace;
  readonly outlines: readonly Outline[];
}

export function suspicionOfRun(run: Run, property: Property): Suspicion {
  // No run of an approximation is shown to the user.
  const trace = traceOf(run.instance.model.provenance?.approximation ? run : shorten(run, property));
  return { trace, outlines: [trace] };
}

/** A path leaves open what no cube mentions: the numbers, how many values there are, the processes nobody names. */
export function suspicionOfPath(pool: SamplePool, path: Path, property: Property): Suspicion {
  const { vocabulary } = pool;
  const followed = pool.follow(path);
  // A path may end one step short, where the goal was that the property is preserved.
  if (followed && !pool.counterexample(property)) pool.lookAround(followed.sample, followed.states.at(-1)!, path);
  const run = pool.counterexample(property);

  const terms = new Set(
    [path.start, ...path.steps.map(({ target }) => target)].flatMap(({ literals }) =>
      literals.flatMap(({ atom }) => atom.terms),
    ),
  );
  const choices = path.steps.flatMap(({ action }) => vocabulary.model.rules[action.rule].inputs);
  const sorts = [...[...terms].filter(({ kind }) => kind === "cell"), ...choices].map(({ sort }) => sort);
  const values = 1 + sorts.filter(({ kind }) => kind === "data").length;
  const pointers = sorts.filter((sort) => sort.kind === "index" && !sort.open).length;
  const steps = path.steps.map(({ action }) => ({
    rule: action.rule,
    args: action.args.map((one) => vocabulary.positionOf(one) + 1),
  }));
  const outlines = [...new Set([0, 1, Math.min(2, pointers), Math.min(8, pointers)])].map((spare) => ({
    sizes: pool.sizesFor(
      path.start.census.map((count) => count + spare),
      values,
    ),
    steps,
  }));
  return { trace: run && suspicionOfRun(run, property).trace, outlines };
}
