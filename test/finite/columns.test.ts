import fc from "fast-check";
import { expect, test } from "vitest";
import { Columns } from "../../src/finite/sampling/columns.js";
import { constant, valueIn } from "../../src/finite/ground.js";
import { StateSet } from "../../src/finite/state-set.js";

const SLOTS = [
  { low: 0, high: 1 },
  { low: -1, high: 2 },
  { low: -100, high: 100 },
  { low: -Infinity, high: Infinity },
];
const small = fc.integer({ min: -1, max: 2 });
const state = fc.tuple(
  fc.constantFrom(0, 1),
  small,
  fc.integer({ min: -4, max: 4 }),
  fc.integer({ min: -8, max: 8 }).map((n) => n / 2),
);

const node = (ops, ...operands) => fc.record({ op: fc.constantFrom(...ops), operands: fc.tuple(...operands) });
const slot = (...indices) => fc.constantFrom(...indices).map((index) => ({ op: "slot", index }));
const shallow = { maxDepth: 2, depthIdentifier: "ground" };
const { condition } = fc.letrec((tie) => ({
  number: fc.oneof(
    shallow,
    slot(1, 2, 3),
    small.map(constant),
    node(["add", "sub", "mul"], tie("number"), tie("number")),
    node(["ite"], slot(0), tie("number"), tie("number")),
  ),
  condition: fc.oneof(
    shallow,
    slot(0),
    node(["eq", "lt", "le"], tie("number"), tie("number")),
    node(["not"], tie("condition")),
    node(["and", "or", "eq"], tie("condition"), tie("condition")),
    node(["ite"], tie("condition"), tie("condition"), tie("condition")),
  ),
}));

test("a column agrees with evaluating its condition state by state, while states keep coming", () => {
  const batches = fc.array(fc.array(state, { maxLength: 50, size: "max" }), { minLength: 2, maxLength: 4 });
  fc.assert(
    fc.property(condition, batches, (ground, all) => {
      const states = new StateSet(SLOTS);
      const columns = new Columns(states, SLOTS);
      const column = columns.column(ground);
      for (const batch of all) {
        for (const values of batch) states.add(Float64Array.from(values));
        const expected = Array.from({ length: states.size }, (_, i) => valueIn(ground, states.get(i)) === 1);
        expect(expected.map((_, i) => columns.holdsIn(column, i))).toEqual(expected);
        expect(columns.findState([column])).toBe(expected.indexOf(true));
      }
    }),
    { numRuns: 400 },
  );
});
