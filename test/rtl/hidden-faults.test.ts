// Wrong designs that an assumption could hide, and right ones that a check could blame.
import { expect, test } from "vitest";
import { needs } from "../support/environment.js";
import { inDesign, judged, packed } from "./case-support.js";

const formally = async (name, { variant, ...options } = {}) =>
  judged(await packed(name, options), { variant, cycles: 10 });

needs("yosys")("an event that a handshake forces does not assume a wrong state away", async () => {
  expect(await formally("forced-event")).toBe("refuted");
  expect(await formally("forced-event", { variant: "_symbolic" })).toBe("refuted");
  expect(await formally("forced-event", inDesign("(on | valid)", "(on | valid & {2{ready}})"))).toBe("proved");
});

needs("yosys")("room in a FIFO is asserted, even where a rule's guard is assumed", async () => {
  expect(await formally("two-sends")).toBe("refuted");
  expect(await formally("two-sends", { change: (map) => (map.assume = { one: "tell != 3" }) })).toBe("proved");
});

needs("yosys")("a message that is lost while the design does not match is missed afterwards", async () => {
  expect(await formally("busy-inbox")).toBe("refuted");
  expect(await formally("busy-inbox", inDesign("in_ready = 1'b1", "in_ready = !busy"))).toBe("proved");
});

needs("yosys")("a value that is not shown after reset may be any", async () => {
  expect(await formally("unshown-start")).toBe("refuted");
});

needs("yosys")("a helper with no width is true if any bit is", async () => {
  const change = (map) => Object.assign(map, { helpers: { any: "owns" }, assert: { low: "${any} || owns == 0" } });
  expect(await formally("timescale", { change })).toBe("proved");
});

needs("yosys")("the symbolic checker lets rules fire while it waits for a match", async () => {
  expect(await formally("busy-after-reset", { variant: "_symbolic" })).toBe("proved");
});

needs("yosys")("a rule stores a field of the message that it takes", async () => {
  expect(await formally("stored-field")).toBe("proved");
  expect(await formally("stored-field", inDesign("mem <= in_data", "mem <= ~in_data"))).toBe("refuted");
});

needs("yosys")("a design can choose among the rules that receive a message", async () => {
  const change = (map) =>
    (map.rules = { "Acc*": { fires: "in_valid && !refuse" }, "Ref*": { fires: "in_valid && refuse" }, "*": "free" });
  expect(await formally("two-receivers", { change })).toBe("proved");
  expect(await formally("two-receivers", { change, ...inDesign(" && !refuse", "") })).toBe("refuted");
});

needs("yosys")("each node's line is read in that node's own way", async () => {
  const change = (map) => {
    map.helpers = { "owns[i: Node]": "v[2*${i}+${way}]" };
    map.assert = { "one_owner[i: Node, j: Node]": "${i} == ${j} || !(${owns}[${i}] && ${owns}[${j}])" };
  };
  expect(await formally("two-ways", { change })).toBe("refuted");
  const exclusive = inDesign("{set[1], 2'b00, set[0]}", "(v != 0 ? 4'd0 : {set == 2, 2'b00, set[0]})");
  expect(await formally("two-ways", { change, ...exclusive })).toBe("proved");
});

test.each([
  ["two-ways", () => {}, "needs exactly one such index"],
  ["timescale", (m) => (m.helpers = { a: "${b}", b: "!${a}" }), "a wire that depends on itself"],
  ["ways", (m) => (m.helpers.set = "${resident}"), "a wire that depends on itself"],
  ["timescale", (m) => (m.variables = { "owns[self]": "owns[0]" }), 'does not say which Node is "self"'],
])("a map that would check something else is refused (%s, %#)", async (name, change, message) => {
  await expect(packed(name, { change })).rejects.toThrow(message);
});

test("a guard's sentence keeps the rule's node apart from a quantified one, and calls the design self", async () => {
  const wordsOf = async (name, check, options) =>
    (await packed(name, options)).pack.checks.find((one) => one.name === check);
  const edits = {
    "model.m": [
      "ruleset n : Node do",
      'ruleset i : Node do rule "Both" exists j : Node do j != i & owns[j] end ==> owns[i] := false end end;\nruleset n : Node do',
    ],
  };
  const both = await wordsOf("timescale", "guard_Both", {
    edits,
    change: (map) => (map.rules.Both = { fires: "want[${i}]" }),
  });
  expect(`${both.meaning} ${both.words}`).not.toMatch(/\b(\w+) (!=|is not) \1\b/);
  expect((await wordsOf("ways", "guard_Drop_n_self")).words).toBe("Its guard: owns[self] is true.");
});
