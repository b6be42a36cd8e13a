import fc from "fast-check";
import { expect, test } from "vitest";
import { neverExpr } from "../../src/cubes/phrase.js";
import { Vocabulary } from "../../src/cubes/vocabulary.js";
import { compileCondition } from "../../src/finite/compile.js";
import { searchExplicitly } from "../../src/finite/search/explicit.js";
import { Instance } from "../../src/finite/instance.js";
import { uniformSizes } from "../../src/model/trace.js";
import { replay } from "../../src/verdict/trace/replay.js";
import { traceOf } from "../../src/finite/run.js";
import { formatInvariant } from "../../src/model/print.js";
import { CubeSets } from "../../src/symbolic/cube-sets.js";
import { projectAndGeneralize } from "../../src/symbolic/generalize.js";
import { Reachability } from "../../src/symbolic/reachability.js";
import { bundled } from "../support/proving.js";
import { randomModel } from "../support/random-model.js";

function bothWays(model, size) {
  const instance = new Instance(model, uniformSizes(model, size, 2));
  const explicit = searchExplicitly(instance, model.properties, { states: 3000 });
  fc.pre(explicit.complete);
  const symbolic = new Reachability(instance);
  // In small helpings, so that stopping and going on is tested too.
  for (let work = 50; !symbolic.advance(work);) work *= 2;
  const saturated = new Reachability(instance);
  for (let work = 50; !saturated.complete; work *= 2) saturated.within(work, () => saturated.saturate());
  expect(saturated.count()).toBe(symbolic.count());
  return { instance, tree: explicit.tree, symbolic };
}

test("BDDs reach the states that explicit search does, and find runs as short", () => {
  let longRuns = 0;
  fc.assert(
    fc.property(fc.nat(), fc.integer({ min: 1, max: 3 }), (seed, size) => {
      const model = randomModel(seed, { finite: true });
      const { tree, symbolic } = bothWays(model, size);
      const { encoding } = symbolic;
      expect(symbolic.count()).toBe(BigInt(tree.states.size));
      for (let index = 0; index < tree.states.size; index += 7) {
        expect(encoding.manager.intersects(symbolic.states, encoding.singleton(tree.states.get(index)))).toBe(true);
      }
      for (const property of model.properties) {
        expect(symbolic.breaks(property)).toBe(tree.violations.has(property));
        if (!tree.violations.has(property)) continue;
        const run = symbolic.shortestRunBreaking(property);
        expect(run.firings.length).toBe(tree.runTo(tree.violations.get(property)).firings.length);
        expect(replay(model, traceOf(run), property)).toHaveProperty("states");
        longRuns += Number(run.firings.length > 1);
      }
    }),
    { numRuns: 400 },
  );
  expect(longRuns).toBeGreaterThan(10);
});

function candidatesOf(model, symbolic) {
  const vocabulary = new Vocabulary(model);
  return [...projectAndGeneralize(new CubeSets(vocabulary, symbolic), 2)].map((cube) => neverExpr(vocabulary, cube));
}

test("every generalized candidate holds in every reachable state of its instance", () => {
  let candidates = 0;
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const model = randomModel(seed, { finite: true });
      const { instance, tree, symbolic } = bothWays(model, 3);
      for (const candidate of candidatesOf(model, symbolic)) {
        const holds = compileCondition(instance.ground(candidate));
        expect(Array.from({ length: tree.states.size }, (_, index) => holds(tree.states.get(index)))).not.toContain(
          false,
        );
        candidates++;
      }
    }),
    { numRuns: 120 },
  );
  expect(candidates).toBeGreaterThan(200);
});

test("the mutex generalizes to the invariant that proves it", async () => {
  const model = await bundled("mutex.ts");
  expect(candidatesOf(model, bothWays(model, 3).symbolic).map(formatInvariant)).toContain(
    "for all i in Client: phase[i] = Critical => holder = i",
  );
});
