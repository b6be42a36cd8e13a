// The two ways to find every state of one instance, behind one description of what was found.
import { computesExactly } from "../finite/exactness.js";
import type { Instance } from "../finite/instance.js";
import type { Run } from "../finite/run.js";
import { searchExplicitly, type ExplicitOptions } from "../finite/search/explicit.js";
import { PackedStates } from "../finite/search/packed-states.js";
import { ProgressCheck, type ProgressFailure } from "../finite/search/progress.js";
import { StateGraph } from "../finite/search/state-graph.js";
import { Symmetry } from "../finite/search/symmetry.js";
import type { ProgressClaim, Property } from "../model/model.js";
import { tuplesOf } from "../model/trace.js";
import { FALSE } from "../symbolic/bdd/manager.js";
import { deadlocks, firingCounts, traps } from "../symbolic/questions.js";
import type { Reachability } from "../symbolic/reachability.js";

export interface StateSpace {
  readonly method: "explicit" | "bdd";
  readonly states: bigint;
  /** Why some states may be missing. */
  readonly shortfall?: string;
  readonly symmetry?: { readonly sorts: readonly string[]; readonly statesInOrbits: bigint };
  readonly firings: readonly (number | bigint)[];
  /** The runs are shortest ones. */
  runBreaking(property: Property): Run | undefined;
  runToDeadlock(): Run | undefined;
  /** Only where there is no shortfall. */
  failureOf(claim: ProgressClaim): ProgressFailure | undefined;
}

export interface ExplicitSpace extends StateSpace {
  readonly found: PackedStates;
}

export interface ExplicitSpaceOptions {
  readonly mostStates: number;
  /** The sorts to reduce by. */
  readonly symmetry?: readonly string[];
  readonly fair: boolean;
  readonly onProgress?: (states: number) => void;
  readonly shouldStop?: ExplicitOptions["shouldStop"];
}

/** A model with a bug often has far more states than it should. */
const STATES_AFTER_A_BUG = 500_000;
const ROUNDED = "its numbers may have been rounded here; a proof, with plain brab, is exact";

export function explicitSpace(
  instance: Instance,
  { mostStates, onProgress, shouldStop, ...options }: ExplicitSpaceOptions,
): ExplicitSpace {
  const { properties, lemmas, progress = [] } = instance.model;
  const graph = progress.length > 0 ? new StateGraph() : undefined;
  const symmetry = options.symmetry ? new Symmetry(instance, options.symmetry) : undefined;
  const statesAfterABug = lemmas.length > 0 ? Infinity : STATES_AFTER_A_BUG;
  const search = searchExplicitly(instance, [...properties, ...lemmas], {
    states: mostStates,
    statesAfterABug,
    symmetry,
    graph,
    onProgress,
    shouldStop,
  });
  const { states, violations } = search.tree;
  const runTo = (state: number | undefined): Run | undefined =>
    state === undefined ? undefined : search.tree.runTo(state);
  const shortfall = (): string => {
    if (search.mayBeRounded) return ROUNDED;
    if (states.size >= mostStates) return `there are more than ${mostStates.toLocaleString("en-US")} states`;
    return search.isPartial
      ? "a number may have any value, and only a few were tried"
      : "the search stopped soon after the first bug";
  };
  return {
    method: "explicit",
    found: states,
    states: BigInt(states.size),
    shortfall: search.complete ? undefined : shortfall(),
    symmetry: symmetry && { sorts: symmetry.sorts, statesInOrbits: search.statesInOrbits },
    firings: search.firings,
    runBreaking: (property) => runTo(violations.get(property)),
    runToDeadlock: () => (search.isPartial ? undefined : runTo(search.deadlock)),
    failureOf: (claim) => new ProgressCheck(search, graph!, options.fair).failureOf(claim),
  };
}

/** The states must be complete. `explicitly` serves for "leads to", which needs the state graph. */
export function symbolicSpace(
  reachability: Reachability,
  explicitly: (claim: ProgressClaim) => ProgressFailure | undefined,
): StateSpace {
  const { instance } = reachability;
  const runInto = (states: number): Run | undefined =>
    states === FALSE ? undefined : reachability.shortestRunInto(states);
  return {
    method: "bdd",
    states: reachability.count(),
    shortfall: computesExactly(instance.model) ? undefined : ROUNDED,
    firings: firingCounts(reachability),
    runBreaking: (property) => (reachability.breaks(property) ? reachability.shortestRunBreaking(property) : undefined),
    runToDeadlock: () => runInto(deadlocks(reachability)),
    failureOf(claim) {
      if (claim.kind === "leadsTo") return explicitly(claim);
      for (const processes of tuplesOf(
        claim.binders.map(({ sort }) => sort),
        instance.sizes,
      )) {
        const run = runInto(traps(reachability, claim, processes));
        if (run) return { run, processes };
      }
      return undefined;
    },
  };
}
