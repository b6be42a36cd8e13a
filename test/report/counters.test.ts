import { expect, test } from "vitest";
import { withWholeCounters } from "../../src/report/counters.js";

test("a trace shows a counter as its number", () => {
  const set = (cell, to) => ({ cell, from: String(!to), to: String(to) });
  const { initial, steps, violation } = withWholeCounters({
    counters: ["acks"],
    initial: { "acks.plus[1]": "true", "acks.plus[2]": "false", "acks.minus[2]": "false", "other.plus[1]": "false" },
    steps: [
      { changes: [set("acks.plus[1]", false), set("acks.plus[2]", true)] },
      { changes: [set("acks.plus[2]", false), set("acks.minus[2]", true), set("other.plus[1]", true)] },
    ],
    violation: { cells: { "acks.minus[2]": "true" } },
  });
  expect(initial).toEqual({ acks: "1", "other.plus[1]": "false" });
  expect(steps.map(({ changes }) => changes)).toEqual([
    [],
    [set("other.plus[1]", true), { cell: "acks", from: "1", to: "-1" }],
  ]);
  expect(violation.cells).toEqual({ acks: "-1" });
});
