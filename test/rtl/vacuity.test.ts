// Faulty designs that a careless checker would pass: by an assumption that hides the fault, or by bits that it drops.
import { expect, test } from "vitest";
import { fromData } from "brab";
import { verilate } from "../../rtl-bridge/flow/simulators.js";
import { buildPack, mapIn, Vectors } from "../../rtl-bridge/index.js";
import { entryOf } from "../../src/formats/json.js";
import { contentsOf } from "../../src/library/model.js";
import { needs, scratchFolder } from "../support/environment.js";
import { save, shell } from "./support.js";

function packed(model, map, body) {
  const core = contentsOf(fromData({ version: 1, name: "M", ...model })).general();
  const whole = { version: 1, design: { module: "top", clock: "clk", reset: "rst" }, ...map };
  const folder = scratchFolder();
  const design = `module top(input logic clk, rst, go, input logic [15:0] word);\n${body}
\`ifdef BRAB_INCLUDE\n\`include "top_include.svh"\n\`endif\nendmodule\n`;
  save(folder, {
    ...buildPack(new Vectors(mapIn(core, entryOf(whole, "the map"))), [], folder).files,
    "top.sv": design,
  });
  return folder;
}

/** Whether Yosys finds a run of four cycles that breaks an assertion. */
function isCaught(folder) {
  const read = "read_verilog -sv -formal -DBRAB_INCLUDE -I . top_checker.sv top.sv; prep -flatten -top top";
  const search = "chformal -cover -remove; async2sync; sat -seq 4 -prove-asserts -set-assumes";
  const { output } = shell(folder, "yosys", "-p", `${read}; ${search}`);
  expect(output).toMatch(/SAT proof finished/);
  return output.includes("FAIL!");
}

needs("yosys")("an assumed guard does not hide a wrong step in the same cycle", () => {
  const model = {
    variables: { asked: "bool", served: "bool" },
    initial: ["!asked", "!served"],
    rules: [
      { name: "Serve", guard: "asked", updates: { served: true } },
      { name: "Ask", guard: "!served", updates: { asked: true } },
    ],
  };
  const map = {
    variables: { asked: "asked", served: "served" },
    rules: { Serve: { fires: "serve" }, Ask: { fires: "go", environment: true } },
  };
  const design = (serve) => `logic asked, served; wire serve = ${serve};
    always @(posedge clk) {asked, served} <= rst ? 2'b00 : {asked | go, served | serve};`;
  expect(["asked", "asked | go"].map((serve) => isCaught(packed(model, map, design(serve))))).toEqual([false, true]);
});

const RING = { types: { Node: "nodes" }, variables: { "has[Node]": "bool", token: "Node" }, rules: [] };
const RING_MAP = { types: { Node: { size: 3 } }, variables: { "has[i]": "has[${i}]", token: "ghost" } };

needs("yosys")("a wrong reset is not assumed away by the choice of a ghost", () => {
  const model = { ...RING, initial: "has[i] = (token = i)" };
  const caught = (value) => isCaught(packed(model, RING_MAP, `wire [2:0] has = ${value};`));
  expect(["3'b010", "3'b111"].map(caught)).toEqual([false, true]);
});

test("a reset that cannot be checked is refused", () => {
  const model = { ...RING, variables: { "has[Node]": "bool", token: "int" }, initial: "has[i] = (token > 0)" };
  expect(() => packed(model, RING_MAP, "")).toThrow("ties the ghost token to has[] without giving it a value");
});

needs("yosys")("a signal that is wider than the map says fails", () => {
  const model = {
    types: { Data: "data" },
    variables: { word: "Data" },
    rules: [{ name: "Store", parameters: { d: "Data" }, updates: { word: "d" } }],
  };
  const caught = (width) => isCaught(packed(model, { types: { Data: { width } }, variables: { word: "word" } }, ""));
  expect([16, 8].map(caught)).toEqual([false, true]);
});

needs("yosys")("a message that is sent twice fails", () => {
  const model = {
    variables: { done: "bool", message: "bool" },
    initial: ["!done", "!message"],
    rules: [{ name: "Send", guard: "!done", updates: { done: true, message: true } }],
  };
  const map = {
    variables: { done: "done", message: "ghost" },
    outputs: { message: { when: "valid", is: true } },
    rules: { Send: { fires: "go && !done" } },
  };
  const design = (valid) => `logic done; wire valid = ${valid}; always @(posedge clk) done <= !rst && (done || go);`;
  expect(["go && !done", "go"].map((valid) => isCaught(packed(model, map, design(valid))))).toEqual([false, true]);
});

needs("verilator")("a signed signal keeps its sign through the bind file", async () => {
  const map = { variables: { on: "go" }, assert: { solvent: "state == Idle || credits >= FLOOR" } };
  const body = "typedef enum {Idle, Busy} state_e; localparam int FLOOR = 0; state_e state = Busy; int credits = -1;";
  const folder = packed({ variables: { on: "bool" }, rules: [{ name: "Flip", updates: { on: "!on" } }] }, map, body);
  save(folder, {
    "tb.sv":
      "module tb; logic clk = 0, rst = 1; top dut(clk, rst, 1'b0, '0); initial begin #1 clk = 1; #1 {clk, rst} = 0; #1 clk = 1; #1 $finish; end endmodule",
  });
  const program = await verilate(folder, "tb", ["top.sv", "top_checker.sv", "top_bind.sv", "tb.sv"]);
  expect(shell(folder, program).output).toContain("brab: design_solvent failed");
});
