import fc from "fast-check";
import { expect, test } from "vitest";
import { PackedStates } from "../../src/finite/search/packed-states.js";
import { Packing } from "../../src/finite/packing.js";

const bounded = fc
  .tuple(fc.integer({ min: -9, max: 9 }), fc.constantFrom(0, 1, 2, 200, 2 ** 30 - 1, 2 ** 30))
  .map(([low, span]) => ({ low, high: low + span }));
const slots = fc.array(fc.oneof(bounded, fc.constant({ low: -Infinity, high: Infinity })), { maxLength: 12 });
const valueOf = ({ low, high }) =>
  high === Infinity ? fc.integer().map((n) => n / 4) : fc.integer({ min: low, max: high });

test("storing some slots of a packed state leaves the others as they were", () => {
  const cases = slots.chain((all) =>
    fc.tuple(
      fc.constant(all),
      fc.tuple(...all.map(valueOf)),
      fc.tuple(...all.map(valueOf)),
      fc.subarray([...all.keys()]),
    ),
  );
  fc.assert(
    fc.property(cases, ([all, before, after, written]) => {
      const packing = new Packing(all);
      const words = new Int32Array(packing.width + 1).fill(-1);
      packing.pack(Float64Array.from(before), words, 1);
      packing.evaluate(`(s,w,a)=>{${packing.storeCode(written)}}`)(Float64Array.from(after), words, 1);
      const state = new Float64Array(all.length);
      packing.unpack(state, words, 1);
      expect([...state]).toEqual(before.map((value, slot) => (written.includes(slot) ? after[slot] : value)));
    }),
  );
});

test("states keep their numbers as the set grows", () => {
  const states = new PackedStates(new Packing([0, 1].map(() => ({ low: 0, high: 2 ** 20 }))));
  const add = (i) => {
    const words = Int32Array.of(i % 100, Math.floor(i / 100));
    return states.add(words, 0, states.hash(words, 0));
  };
  const numbers = Array.from({ length: 20_000 }, (_, i) => i);
  expect(numbers.map(add)).toEqual(numbers);
  expect(numbers.map(add)).toEqual(numbers);
  expect([...states.get(12_345)]).toEqual([45, 123]);
});
