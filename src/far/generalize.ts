// Plain FAR's choice of φ for the Refine rule, which knows nothing of the reachable states.
import { compact } from "../cubes/cube.js";
import type { Region, Regions } from "./regions.js";
import type { World } from "./worlds.js";

/**
 * Drops literals from `bad` while the world still avoids it. That is asked of every rule by which the world avoids
 * `bad` itself, so that their edges can share one vertex.
 */
export function generalize(regions: Regions, world: World, bad: Region): Region {
  const { model, vocabulary } = regions.system;
  const rules = [...model.rules.keys()].filter((rule) => world.avoids(rule, bad));
  let [general, kept] = [bad, bad.cube.literals];
  for (const literal of bad.cube.literals) {
    const fewer = kept.filter((other) => other !== literal);
    const wider = regions.of(compact(vocabulary, fewer).cube);
    if (rules.every((rule) => world.avoids(rule, wider))) [general, kept] = [wider, fewer];
  }
  return general;
}
