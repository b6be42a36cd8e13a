// Controllers as they are built: each right one passes in every tool, and each fault in it is caught.
import { expect, test } from "vitest";
import { buildTestbench, Vectors } from "../../rtl-bridge/index.js";
import { fileContents } from "../../src/library/contents.js";
import { runProof } from "../../src/library/prove.js";
import { needs } from "../support/environment.js";
import { copyOfCase, inDesign, judged, linted, mapOf, modelIn, packed, simulated } from "./case-support.js";

const PASS = "witness: PASS";
const FAILURE = /brab: \w+ failed/;
const CASES = {
  ways: {},
  pipeline: {},
  tries: {},
  mailboxes: { invariants: true },
};

for (const [name, options] of Object.entries(CASES)) {
  needs("iverilog", "python3")(`${name} passes its witnesses, and every rule fires`, async () => {
    const output = await simulated(name, { ...options, nodes: 2 });
    expect(output).toContain(PASS);
    expect(output).not.toMatch(FAILURE);
    expect(output).not.toContain("never");
  });

  needs(
    "yosys",
    "verilator",
    "python3",
  )(`${name} is proved, and its bound pack is clean`, async () => {
    const written = await packed(name, options);
    expect(written.pack.leftOut).toEqual([]);
    expect(judged(written, { cycles: 12 })).toBe("proved");
    expect(linted(written)).toEqual([]);
  });
}

for (const [name, fault, find, replace] of [
  ["ways", "a victim that leaves in silence", " || takes && free == 0", ""],
  ["ways", "a line in two ways", "way == w && takes", "(way == w || free[w]) && takes"],
  ["ways", "a tag bit that is not compared", "tag == addr[3:1]", "tag[1:0] == addr[2:1]"],
  ["pipeline", "a write one stage early", "owns | take_2", "owns | take_1"],
  ["pipeline", "a decision on stale state", "!busy_q && !done_valid && take_2 == 0", "1'b1"],
  ["pipeline", "an offer that is withdrawn", "else if (done_ready) done_valid", "else done_valid"],
  ["pipeline", "a payload that changes", "if (decides) {done_valid", "done_node <= word; if (decides) {done_valid"],
  ["tries", "a rule that ignores its guard", " && owns == 0", ""],
  ["tries", "a rule that does nothing", "select[2:1] == 1)", "select == 2)"],
  ["mailboxes", "a request that is taken and not kept", "in_ready = !full_q", "in_ready = 1'b1"],
  ["mailboxes", "a request that does not stall", "(release_q || free_q)", "1'b1"],
  ["mailboxes", "a grant to the wrong client", "!release_q, from_q}", "!release_q, 1'b0}"],
  ["mailboxes", "a grant that no rule sends", "takes && !release_q", "takes"],
  ["mailboxes", "a state that the assumed invariants rule out", "{1'b0, release_q}", "2'b01"],
])
  needs("yosys", "python3")(`${name}: a formal run finds ${fault}`, async () => {
    expect(judged(await packed(name, { ...CASES[name], ...inDesign(find, replace) }), { cycles: 12 })).toBe("refuted");
  });

needs("iverilog", "python3")("a simulation follows the address that it is given", async () => {
  const fault = { nodes: 2, ...inDesign("flush && hit[w]", "flush && hit[w] && addr != 13") };
  expect(await simulated("ways", fault)).toContain(PASS);
  expect(await simulated("ways", { ...fault, plusargs: ["+brab_address=d"] })).toContain(
    "effect_Drop_n_self_owns_self failed",
  );
});

needs("iverilog", "python3")("a simulation in which the line is never resident is no pass", async () => {
  const change = (map) => (map.address.hit = "1'b0");
  expect(await simulated("ways", { nodes: 2, change })).toMatch(/ERROR.*the followed address was never resident/);
});

needs("iverilog")("a driver that waits in vain says so", async () => {
  const stuck = inDesign("ready = second_q ||", "ready = 1'b0 &&");
  expect(await simulated("pipeline", { nodes: 2, ...stuck })).toContain("its drive waits for a condition");
});

needs("yosys")("a signal that is not shown is kept, and compared again when it is", async () => {
  const shown = (map) => (map.variables.copy = { signal: "copy", shown: "owns != 0" });
  const wipes = inDesign("else if (select[2:1] == 1)", "else if (owns == 0) copy <= 0; else if (select[2:1] == 1)");
  const free = { "model.m": ["; copy := w end", " end"] };
  expect(judged(await packed("tries", { edits: { ...wipes.edits, ...free } }))).toBe("refuted");
  expect(judged(await packed("tries", { edits: { ...wipes.edits, ...free }, change: shown }))).toBe("proved");
  const wrong = inDesign("2'd2, word}", "2'd2, ~word}");
  expect(judged(await packed("tries", { edits: { ...wrong.edits, ...free }, change: shown }))).toBe("refuted");
});

test("only a map of the whole model has its invariants assumed", async () => {
  const names = async (options) =>
    (await packed("mailboxes", { invariants: true, ...options })).pack.checks.map(({ name }) => name);
  expect(await names()).toContain("proved_1");
  expect(await names()).not.toContain("invariant_1");
  expect(await names({ change: (map) => delete map.invariants })).toContain("invariant_1");
  const partial = (map) => ((map.invariants = "assumed"), delete map.rules.Drop);
  await expect(packed("timescale", { change: partial })).rejects.toThrow("the map leaves out the rule Drop");
});

test("a counterexample passes through the FIFOs", async () => {
  const folder = copyOfCase("mailboxes", {
    edits: { "model.ts": ['Ask: "stall"', "Ask: [({ from }) => Grant.send({ to: from })]"] },
  });
  const { trace } = await runProof(fileContents(modelIn(folder)), {});
  const map = await mapOf(folder);
  const steps = buildTestbench(new Vectors(map), trace, 1).runs[0];
  const fired = steps.flatMap(({ chosen, byItself }) => [chosen ?? [], byItself].flat());
  const names = fired.map(({ move }) => map.model.rules[move.rule].name);
  const at = names.indexOf("home: Ask in Taken");
  expect(names.slice(at - 1, at + 2)).toEqual(["inbox: Ask arrives", "home: Ask in Taken", "outbox: Grant leaves"]);
  expect(fired.every(({ move, before, inputs }) => move.enabled(before, inputs))).toBe(true);
});

test.each([
  ["ways", (m) => delete m.rules["Drop (n=self)"], 'say when "Drop (n=self)" fires'],
  ["ways", (m) => delete m.types.Node.self, '"types" does not say which Node is "self"'],
  ["ways", (m) => (m.types.Node.self = 2), "types.Node.self: expected a whole number from 0 to 1"],
  ["ways", (m) => delete m.address.hit, 'address.ways: this goes with "hit"'],
  ["ways", (m) => (m.helpers.way = "1"), "the name way is taken"],
  ["ways", (m) => (m.helpers.set = { is: "1", next: "0" }), 'expected either "is"'],
  ["ways", (m) => (m.helpers.set = "${sett}"), "${sett} is unknown"],
  ["ways", (m) => (m.variables["owns[self]"] = "way${way}_q"), "${way} cannot be part of a name"],
  ["ways", (m) => (m.variables["x*"] = "ghost"), "no variable has such a name"],
  ["ways", (m) => (m.variables["*"] = "x"), 'a key with a * takes "ghost" or null'],
  ["ways", (m) => (m.rules = { "X*": "free" }), "no rule that is still without an entry"],
  ["tries", (m) => (m.rules.Take.fires = "a"), 'a rule has "fires" or "tries", not both'],
  ["tries", (m) => (m.design.reset.drive = { selct: 7 }), "selct is not in design.ports"],
  ["tries", (m) => ((m.variables.mark = { signal: "mark", shown: "a" }), delete m.rules.Drop), 'needs "fires"'],
  ["tries", (m) => (m.fifos = { a: {} }), "this model has no networks"],
  ["mailboxes", (m) => (m.fifos.inbox.receives.Relase = 2), 'no such message; did you mean "Release"?'],
  ["mailboxes", (m) => (m.fifos.inbox.receives.Release = 0), "already the code of another message"],
  ["mailboxes", (m) => delete m.fifos.inbox.port.from, 'fifos.inbox.port: "from" is missing'],
  ["mailboxes", (m) => delete m.fifos.inbox.takes, '"takes" is missing'],
  ["mailboxes", (m) => delete m.fifos.inbox.depth, 'this needs a "depth"'],
  ["mailboxes", (m) => (m.fifos.inbox.holds.when = "a; b"), "fifos.inbox.holds.when: an expression cannot hold"],
  ["mailboxes", (m) => (m.fifos.inbox.receives = { Grant: 0 }), 'which Client is "self"'],
  ["mailboxes", (m) => (m.rules["home: Ask in Free"] = "free"), 'belongs to one of the "fifos"'],
])("a wrong entry is refused at its place (%s, %#)", async (name, change, message) => {
  const error = await packed(name, { change }).catch((thrown) => thrown);
  expect(error.message).toContain(message);
  expect(error.at).toMatchObject({ line: expect.any(Number), column: expect.any(Number) });
});
