// The checker that follows a few freely chosen nodes.
import { expect, test } from "vitest";
import { needs } from "../support/environment.js";
import { inDesign, judged, packed } from "./case-support.js";
import { shell } from "./support.js";

const symbolically = async (options) => judged(await packed("many-nodes", options), { variant: "_symbolic" });

needs("yosys")("a right design is proved, also with fewer nodes than are followed", async () => {
  expect(await symbolically()).toBe("proved");
  expect(await symbolically({ change: (map) => (map.design.parameters.N = 1) })).toBe("proved");
});

for (const [fault, find, replace] of [
  ["a guard that misses one far node", "owns == 0 ?", "owns[N-2:0] == 0 ?"],
  ["a guard that is wrong for one pair of nodes", "owns == 0 ?", "(owns == 0 || who == 3 && owns == 64) ?"],
  ["a pointer that names another node which is not followed", "last <= who", "last <= who == 7 ? 5 : who"],
  ["a pointer that moves by itself", "last <= who;", "last <= who; else if (last == 7) last <= 6;"],
  ["a step at one node that changes another", "(owns | take)", "(owns | take | N'(take[4]) << 8)"],
  ["three nodes that act at once", "N'(1) << who :", "(who == 0 ? N'(7) : N'(1) << who) :"],
  ["a wrong reset of one node", "{owns, last} <= '0", "{owns, last} <= {N'(32), 4'd0}"],
])
  needs("yosys")(`it finds ${fault}`, async () => {
    expect(await symbolically(inDesign(find, replace))).toBe("refuted");
  });

test("its text does not grow with the nodes", async () => {
  const textAt = async (count) => {
    const { pack } = await packed("many-nodes", { change: (map) => (map.design.parameters.N = count) });
    expect(pack.symbolic).toEqual({ nodes: 2 });
    return pack.files["line_symbolic.sv"].replaceAll(`N = ${count}`, "");
  };
  expect(await textAt(900)).toBe(await textAt(9));
});

test("it follows a node for each witness of a guard", async () => {
  const guard = "forall m : Node do !owns[m] end";
  const edits = { "model.m": [guard, "forall m : Node do forall k : Node do !owns[m] & (m = k | !owns[k]) end end"] };
  expect((await packed("many-nodes", { edits })).pack.symbolic).toEqual({ nodes: 3 });
});

test.each([
  [
    { edits: { "model.m": ['"Drop" owns[n]', '"Drop" exists m : Node do owns[m] end'] } },
    "the rule Drop depends on a node",
  ],
  [{ change: (map) => delete map.rules.Drop }, "the map leaves out the rule Drop"],
  [{ change: (map) => (map.rules.Drop = { tries: "drop[${n}]" }) }, '"tries"'],
])("there is none where it would not be sound (%#)", async (options, reason) => {
  const { pack } = await packed("many-nodes", options);
  expect(pack.symbolic.obstacle).toContain(reason);
  expect(pack.files["index.md"]).toContain(reason);
  expect(Object.keys(pack.files).filter((name) => name.includes("symbolic"))).toEqual([]);
});

needs("verilator")("every .sv file of a pack can be compiled together", async () => {
  const { folder, pack } = await packed("many-nodes");
  const files = Object.keys(pack.files).filter((name) => name.endsWith(".sv"));
  expect(files).toContain("line_symbolic.sv");
  for (const defines of [[], ["-DFORMAL", "-DBRAB_SYMBOLIC"]]) {
    const options = ["--lint-only", "-Wno-WIDTH", "--assert", "--top-module", "line", ...defines];
    expect(shell(folder, "verilator", ...options, "design.sv", ...files)).toEqual({ code: 0, output: "" });
  }
});
