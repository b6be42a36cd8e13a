// Small designs on which a pack could pass in silence though they are wrong, or fail though they are right.
import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { needs, root } from "../support/environment.js";
import { bySbyScript, inDesign, packed, searched, simulated } from "./case-support.js";
import { save, shell } from "./support.js";

const PASS = "witness: PASS";
const FAILURE = /brab: \w+ failed/;

needs("yosys")("Yosys follows a path into an instance, or else stops", async () => {
  const mended = inDesign("!want[0] && !busy[1]", "!want[0] && busy == 0");
  expect(searched(await packed("hierarchical-names", { elaborate: true }))).toBe("fails");
  const right = await packed("hierarchical-names", { elaborate: true, ...mended });
  expect(searched(right)).toBe("passes");
  expect(searched(await packed("hierarchical-names"))).toMatch(/^ERROR[^]*u_slot0\.state_q/);

  const alias = {
    ...inDesign("  logic [1:0] take;", "  logic [1:0] take; wire [3:0] both = {u_slot1.state_q, u_slot0.state_q};"),
    change: (map) => (map.variables["state[i]"].signal = "both[2*${i} +: 2]"),
  };
  expect(searched(await packed("hierarchical-names", alias))).toMatch(/^ERROR.*u_slot\d\.state_q/);

  const design = readFileSync(join(right.folder, "design.sv"), "utf8");
  save(right.folder, { "design.sv": design.replaceAll("state_q", "renamed_q") });
  expect(searched(right)).toMatch(/^ERROR[^]*u_slot0\.state_q/);
  save(right.folder, { "design.sv": design.replace("[1:0] state_q", "[2:0] state_q") });
  expect(searched(right)).toMatch(/^ERROR: Widening/);
});

needs("yosys", "verilator")("a name that the design lacks never becomes a wire", async () => {
  const written = await packed("timescale", { change: (map) => (map.design.matches = "redy") });
  expect(searched(written)).toMatch(/^ERROR[^]*redy/);
  const inLoop = await packed("timescale", { change: (map) => (map.rules.Take.fires = "redy && take[${n}]") });
  expect(searched(inLoop)).toMatch(/^ERROR[^]*redy/);
  const files = ["design.sv", "line_checker.sv", "line_bind.sv"];
  expect(shell(written.folder, "verilator", "--lint-only", "-Wno-fatal", ...files).output).toMatch(/%Error.*redy/);
});

needs("iverilog")("a reset that no clock edge sees starts the checks", async () => {
  expect(await simulated("reset-without-clock")).toContain("brab: property_OneOwner failed");
});

needs("iverilog")("a later pulse of reset counts only for a design that obeys it", async () => {
  const run = (sensitivity) => {
    const steps = "want = 1; #1 rst_n = 0; #1 clk = 1; #1 clk = 0; #1 rst_n = 1; repeat (4) #5 clk = !clk;";
    const pulse = "#1 rst_n = 0; #1 rst_n = 1; repeat (6) #5 clk = !clk;";
    return simulated("reset-without-clock", {
      edits: {
        "tb.sv": ["#1 rst_n = 0;", `${steps} ${pulse} $finish;`],
        "design.sv": [" or negedge rst_n", sensitivity],
      },
      change: (map) => (map.rules = { Take: { fires: "take[${n}]" }, Drop: { fires: "drop[${n}]" } }),
    });
  };
  const [obeys, ignores] = [await run(" or negedge rst_n"), await run("")];
  expect(obeys + ignores).not.toMatch(FAILURE);
  expect(obeys).toContain("initial_1 evaluated in 2 cycles");
  expect(ignores).toContain("initial_1 evaluated in 1 cycle");
});

needs("iverilog")("a run says how often each check was evaluated, and why none was", async () => {
  const inBench = (find, replace) => simulated("matches-never", { edits: { "tb.sv": [find, replace] } });
  const never = await simulated("matches-never");
  expect(never).toMatch(/ERROR.*the checks never ran: design.matches was never true/);
  expect(never).toContain("brab: property_OneOwner never evaluated");
  expect(await inBench("rst = 1", "rst = 0")).toMatch(/ERROR.*never ran: no reset was seen/);
  expect(await inBench("#20 rst = 0", "#20 rst = 1")).toMatch(/ERROR.*never ran: the reset never ended/);
  expect(await inBench("clk = !clk", "clk = 0")).toMatch(/ERROR.*never ran: the clock never ticked/);
  const mended = await simulated("matches-never", { edits: { "map.json": ["SLEEP", "IDLE"] } });
  expect(mended).toContain("brab: property_OneOwner evaluated in 19 cycles");
  expect(mended).not.toContain("never ran");
});

needs("yosys")("a formal tool cannot reach the cover of a qualifier that never holds", async () => {
  const reaches = async (state) => {
    const written = await packed("matches-never", { edits: { "map.json": ["SLEEP", state] } });
    copyFileSync(join(root, "rtl-bridge", "flow", "cover-as-assert.v"), join(written.folder, "as.v"));
    const only = "chformal -assert -remove; chformal -cover -remove c:* c:*cover_matches* %d; techmap -map ../../as.v";
    const output = bySbyScript(written, `${only}; async2sync; sat -seq 6 -prove-asserts -set-assumes`);
    expect(output).toContain("SAT proof finished");
    return output.includes("FAIL!");
  };
  expect([await reaches("IDLE"), await reaches("SLEEP")]).toEqual([true, false]);
});

needs("iverilog")("an unknown value fails, also where it would only skip a check", async () => {
  expect(await simulated("matches-never", inDesign("rst ? BOOT : IDLE", "fsm_q"))).toContain("known_matches failed");
  const half = await simulated("reset-without-clock", inDesign("(owns | take) & ~drop", "2'bx0"));
  expect(half).toMatch(/known_owns failed for i = 1: the signal of owns\[1\]/);
  const change = (map) => (map.rules.Drop.fires = "drop[${n}] || 1'bx");
  expect(await simulated("timescale", { nodes: 2, change })).toContain("known_fires_Drop failed");
});

needs("iverilog")("data need not be reset, but must be right once it is written", async () => {
  const run = (changes) => simulated("data-not-reset", { nodes: 2, ...changes });
  expect(await run()).toContain(PASS);
  expect(await run(inDesign("[7:0] memory_q;", "[7:0] memory_q = 8'h5a;"))).toContain(PASS);
  expect(await run(inDesign("memory_q <= data", "memory_q <= memory_q"))).toContain("known_memory failed");
  expect(await run(inDesign("memory_q <= data", "memory_q <= data & 8'h7f"))).toContain("effect_Store_memory failed");
  expect(await run(inDesign("rst ? '0 : (owns", "(owns"))).toContain("known_owns failed");
});

needs("iverilog")("a flag that the model leaves free need not be reset", async () => {
  const start = "startstate for n : Node do valid[n] := false end; dirty := false end";
  const run = (first) =>
    simulated("effect-index", {
      nodes: 3,
      edits: {
        "model.m": [start, `ruleset b : boolean do ${start.replace("dirty := false", "dirty := b")} end`],
        "design.sv": [
          "{valid_q, dirty_q} <= '0;\n    else if (write) {valid_q, dirty_q} <= {(3'b001 << from) | (valid_q & 3'b100)",
          `{valid_q, dirty_q} <= {3'b0, ${first}};\n    else if (write) {valid_q, dirty_q} <= {3'b001 << from`,
        ],
      },
    });
  expect(await run("1'bx")).toContain(PASS);
  expect(await run("1'b1")).toContain(PASS);
});

needs("iverilog", "yosys")("bits are not compared while the model has no value there", async () => {
  const unreset = inDesign("{busy_q, kind_q, asker_q, served_q} <= '0", "{busy_q, served_q} <= '0");
  const wrong = inDesign("{1'b1, write, from,", "{1'b1, write | kind_q, from,");
  expect(await simulated("undefined-field", { nodes: 2 })).toContain(PASS);
  expect(await simulated("undefined-field", { nodes: 2, ...unreset })).toContain(PASS);
  expect(await simulated("undefined-field", { nodes: 2, ...wrong })).toContain("effect_AskRead_kind failed");
  expect(searched(await packed("undefined-field", unreset))).toBe("passes");
  expect(searched(await packed("undefined-field", wrong))).toBe("fails");
});

needs("yosys")("with no rules, what needs a variable to be undefined is left out and listed", async () => {
  const change = (map) => delete map.rules;
  const written = await packed("undefined-field", { change });
  expect(searched(written)).toBe("passes");
  expect(written.pack.leftOut.map(({ reason }) => reason)).toContain("no signal shows when asker is undefined");
  expect(
    searched(await packed("undefined-field", { change, ...inDesign("write, from, 2'b01", "write, !from, 2'b01") })),
  ).toBe("fails");
});

needs("iverilog")("a rule of the environment with no drive is not expected of the design", async () => {
  const output = await simulated("rule-without-drive", { nodes: 2 });
  expect(output).toContain(PASS);
  expect(output).toContain("guard_Drop never evaluated");
});

test("such a rule is still expected where an idle port fires it", async () => {
  const change = (map) => (map.design.ports.drop = { type: "logic [1:0]", idle: "owns" });
  expect((await packed("rule-without-drive", { nodes: 2 })).testbench.idleRules).toEqual(["Drop"]);
  expect((await packed("rule-without-drive", { nodes: 2, change })).testbench.idleRules).toEqual([]);
});

needs("verilator")("a pack builds beside a design with a timescale, in any order", async () => {
  const files = ["line_bind.sv", "line_checker.sv", "line_tb.sv", "design.sv"];
  const options = ["--lint-only", "--timing", "--assert", "--top-module", "line_tb"];
  const { folder } = await packed("timescale", { nodes: 2 });
  expect(shell(folder, "verilator", ...options, ...files)).toEqual({ code: 0, output: "" });
  const { pack, testbench } = await packed("timescale", {
    nodes: 2,
    change: (map) => (map.design.timescale = "1ns / 1ps"),
  });
  for (const text of [pack.files["line_bind.sv"], pack.files["line_checker.sv"], testbench.text])
    expect(text).toContain("\n`timescale 1ns/1ps\n");
});

needs("yosys")("a map names include folders and defines", async () => {
  const written = await packed("includes-and-defines", { elaborate: true });
  expect(written.pack.design.checked).toBe(true);
  expect(searched(written)).toBe("passes");
  const beside = { ...inDesign("line/macros", "inc/line/macros"), change: (map) => (map.design.includes = ".") };
  expect(searched(await packed("includes-and-defines", beside))).toBe("passes");
});

needs("yosys")("a node in a list can be a ghost", async () => {
  const bare = await packed("ghost-in-list", { elaborate: true });
  expect(bare.pack.files["cache_include.svh"] + bare.pack.files["cache_bind.sv"]).not.toContain("ghost");
  expect(bare.pack.leftOut.map(({ name }) => name)).toContain("property_OneOwner");
  expect(searched(bare)).toBe("passes");

  const change = (map) => {
    map.rules = {
      Take: { fires: ["take && !drop", "other_takes && !other_owns && !owns_q"] },
      Drop: { fires: ["drop && owns_q", "1'b0"] },
    };
    map.assume = { bus: "other_owns == took_q" };
  };
  const design = (take) => {
    const bus = "logic took_q; always_ff @(posedge clk) took_q <= !rst && (took_q || other_takes && !owns_q);";
    return { change, ...inDesign("wire take = want && !owns_q && !other_owns", `${bus} wire take = ${take}`) };
  };
  expect(searched(await packed("ghost-in-list", design("want && !owns_q && !other_owns")))).toBe("passes");
  expect(searched(await packed("ghost-in-list", design("want && !owns_q")))).toBe("fails");
  const half = (map) => (map.rules = { Take: { fires: ["take", "other_takes"] } });
  await expect(packed("ghost-in-list", { change: half })).rejects.toThrow(
    "the rule Drop writes the ghosts in this list",
  );
});

needs("iverilog")("a failure names the cell that is wrong", async () => {
  expect(await simulated("effect-index", { nodes: 3 })).toMatch(
    /effect_Write_valid failed .*after Write, valid\[2\] has/,
  );
});
