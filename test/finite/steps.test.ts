import fc from "fast-check";
import { expect, test } from "vitest";
import { compileMoves } from "../../src/finite/compile.js";
import { Instance } from "../../src/finite/instance.js";
import { uniformSizes } from "../../src/model/trace.js";
import { Random } from "../../src/model/random.js";
import { takeStep } from "../../src/model/step.js";
import { traceOf } from "../../src/finite/run.js";
import { StateSet } from "../../src/finite/state-set.js";
import { randomModel } from "../support/random-model.js";
import { exactly, randomInputs, randomState } from "../support/states.js";

test("a compiled move does what the exact interpreter does", () => {
  let fired = 0;
  fc.assert(
    fc.property(fc.nat(), fc.integer({ min: 1, max: 3 }), (seed, size) => {
      const [model, random] = [randomModel(seed), new Random(seed)];
      const instance = new Instance(model, uniformSizes(model, size, 2));
      for (const move of compileMoves(instance)) {
        const [state, inputs] = [randomState(instance, random), randomInputs(move, random)];
        const { initial, steps } = traceOf({ instance, initial: state, firings: [{ move, inputs }] });
        const expected = takeStep(model, instance.sizes, initial, steps[0]);
        expect(move.enabled(state, inputs)).toBe(expected !== undefined);
        if (!expected) continue;
        move.fire(state, inputs);
        expect(exactly(instance, state)).toEqual(expected);
        fired++;
      }
    }),
    { numRuns: 400 },
  );
  expect(fired).toBeGreaterThan(500);
});

test("a state set gives back what went in, and knows a state again", () => {
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const [model, random] = [randomModel(seed), new Random(seed)];
      const instance = new Instance(model, uniformSizes(model, 4, 3));
      const [set, numbers] = [new StateSet(instance.slots), new Map()];
      for (let i = 0; i < 1500; i++) {
        const state = randomState(instance, random);
        if (!numbers.has(state.join())) numbers.set(state.join(), numbers.size);
        if (set.add(state) !== numbers.get(state.join())) throw new Error(`${state} got a wrong number`);
      }
      expect([...numbers.values()].map((index) => set.get(index).join())).toEqual([...numbers.keys()]);
    }),
    { numRuns: 30 },
  );
});
