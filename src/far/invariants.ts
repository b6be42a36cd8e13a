// From a finished unwinding to invariants. The paper's is the disjunction of the live worlds. Here no edge leads into a
// stronger world, so the worlds furthest from the root are inductive by themselves, and a list of clauses will do.
import type { Coverage } from "../cubes/coverage.js";
import { compareSize } from "../cubes/cube.js";
import { neverExpr } from "../cubes/phrase.js";
import { and, implies, or } from "../model/expressions.js";
import type { Expr } from "../model/model.js";
import type { Unwinding } from "./graph.js";
import type { Region, Regions } from "./regions.js";
import { ClausalWorld } from "./worlds.js";

export function invariantsOf(graph: Unwinding, regions: Regions, coverage: Coverage): Expr[] {
  const { model, vocabulary } = regions.system;
  const never = ({ cube }: Region): Expr => neverExpr(vocabulary, cube);
  const goals = graph.unsafe.bad.map(({ region }) => region);
  // A goal that speaks of some process rules out only a part of its regions, and cannot stand in for them.
  const stated = graph.unsafe.bad
    .filter(({ goal, region }) => regions.system.violationsOf(implies(goal!.holds, never(region))).length === 0)
    .map(({ region }) => region);
  const worlds = graph.live().map(({ world }) => world);
  for (const world of worlds.toReversed()) {
    const needed = neededFor(goals, world, regions);
    if (needed) return withoutRedundant(needed, stated, regions, coverage).map(never);
  }
  // No rule fires in an initial state, or coverage could not see what it saw piece by piece.
  return [or([model.initial, ...worlds.map(({ excluded }) => and(excluded.map(never)))])];
}

/** The regions of a world that keep the goals' regions and each other from being entered, if it has such. */
function neededFor(goals: readonly Region[], world: ClausalWorld, regions: Regions): Region[] | undefined {
  const needed = new Set<Region>();
  const exclude = (region: Region): boolean => {
    const reasons = world.reasonsToExclude(region);
    for (const reason of reasons ?? []) needed.add(reason);
    return reasons !== undefined;
  };
  if (!goals.every(exclude)) return undefined;
  for (const target of needed) {
    for (const rule of regions.system.model.rules.keys())
      if (!regions.preImage(rule, target).every(({ region }) => exclude(region))) return undefined;
  }
  return [...needed];
}

/** Leaves out, largest first, what follows from what the goals state and the rest. */
function withoutRedundant(needed: Region[], stated: Region[], regions: Regions, coverage: Coverage): Region[] {
  let kept = needed;
  for (const region of needed.toSorted((a, b) => compareSize(b.cube, a.cube))) {
    const others = kept.filter((other) => other !== region);
    if (new ClausalWorld(regions, coverage, [...stated, ...others]).excludes(region)) kept = others;
  }
  return kept;
}
