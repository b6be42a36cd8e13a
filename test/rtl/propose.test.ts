// `brab map --design`: what it proposes, and what it must leave open.
import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { buildPack, checkDesign, readMap, Vectors } from "../../rtl-bridge/index.js";
import { likeness, wordsOf } from "../../rtl-bridge/propose/names.js";
import { proposeMap } from "../../rtl-bridge/propose/propose.js";
import { parseArguments } from "../../src/cli/arguments.js";
import { fileContents } from "../../src/library/contents.js";
import { needs, root, scratchFolder } from "../support/environment.js";
import { brab } from "../support/proving.js";

const fixtures = join(root, "test/rtl/fixtures/propose");
const model = await fileContents(join(fixtures, "directory.m")).general();
const parsed = (text) => JSON.parse(text.replace(/(^| )\/\/ .*/gm, ""));
const request = (file) => ({ design: [join(fixtures, file)], includes: [], defines: new Map() });

/** The comment above an entry. */
function reason(text, key) {
  const before = text.slice(0, text.indexOf(`"${key}":`));
  return /(^ *\/\/ .*\n)+ *$(?![^])/m.exec(before)[0].replace(/\s*\/\/ /g, " ");
}

async function expectAccepted(text, folder) {
  const map = readMap(model, text, join(folder, "map.json"));
  expect(buildPack(new Vectors(map), [], folder).checks.length).toBeGreaterThan(0);
  expect((await checkDesign(map, map.design.parameters)).check).toMatchObject({ checked: true });
}

needs("verilator")("proposes from a file list, through instances, structures and flat vectors", async () => {
  const folder = join(scratchFolder(), "my design");
  cpSync(fixtures, folder, { recursive: true });
  const [source, list, out] = ["directory.m", "rtl.f", "map.json"].map((name) => join(folder, name));
  const flags = ["--top", "hub", "--include", join(folder, "inc"), "--define", "FAST", "--out", out];
  const run = brab("map", source, "--design", list, ...flags);
  expect(run.err).toContain("for 7 of 8 variables");
  expect([run.code, run.out]).toEqual([0, ""]);
  const text = readFileSync(out, "utf8");
  const { design, types, variables } = parsed(text);
  expect(design).toEqual({
    module: "hub",
    files: ["hub.sv"],
    includes: ["inc"],
    defines: { CORES: "2", FAST: "1" },
    timescale: "1ns/1ps",
    parameters: { NUM_CORES: 2, DW: 2 },
    clock: "clk_i",
    reset: { signal: "clear", active: "low" },
    ports: {
      req: "logic [NUM_CORES-1:0]",
      op: "logic [1:0]",
      lanes: "logic [NUM_CORES*DW-1:0]",
      words: { type: "logic signed [DW-1:0]", unpacked: "[NUM_CORES]" },
    },
  });
  expect(types).toEqual({
    Node: { size: "NUM_CORES" },
    Data: { width: "DW" },
    LineState: { encoding: { I: "hub_pkg::INVALID", S: "hub_pkg::SHARED", M: "hub_pkg::MODIFIED" } },
    Command: { encoding: { Idle: 3, Read: 0, Write: 1 } },
  });
  expect(variables).toEqual({
    "Cache[i].State": "g_core[${i}].u_cache.line_q.state",
    "Cache[i].Data": "g_core[${i}].u_cache.line_q.data",
    "Pending[i]": "pend_q[${i}*2 +: 2]",
    "ShrSet[i]": "sharers_q[${i}]",
    CurCmd: "command_r",
    Owner: { signal: "owner_q", encoding: "one-hot" },
    MemData: "memory_data_reg",
    Busy: null,
  });
  expect(reason(text, "Owner")).toMatch(/proposal: .*a bit for each node; runners-up: owner_d/);
  expect(reason(text, "Busy")).toMatch(/no proposal.*rd_busy_q, wr_busy_q/);
  await expectAccepted(text, folder);
});

needs("verilator")("follows numbered names whose node 0 is unused, and says what it assumes", async () => {
  const { text, warnings } = await proposeMap(model, request("numbered.v"), fixtures);
  const { design, types, variables } = parsed(text);
  expect([design.clock, design.reset]).toEqual([
    { signal: "clock", edge: "falling" },
    { signal: "reset", active: "high" },
  ]);
  expect([types.Node, types.Data]).toEqual([{ size: 2, base: 1 }, { width: 5 }]);
  expect(variables).toMatchObject({ "Cache[i].State": "Cache_reg_${i}_State", Owner: null, MemData: "MemData_reg" });
  expect(variables["ShrSet[i]"]).toBe("u_slot${i}.shr");
  expect(reason(text, "Owner")).toContain("one-hot or binary");
  expect(warnings).toEqual(["the design names no codes for LineState, so the model's order is assumed"]);
  await expectAccepted(text, fixtures);
});

needs("verilator")("takes neither the sets of a RAM for nodes, nor other codes for the model's", async () => {
  const { text, proposed } = await proposeMap(model, request("rams.v"), fixtures);
  expect(proposed).toBe(0);
  expect(reason(text, "Cache[i].State")).toMatch(/RAM line_state\[0\.\.1\]\[0\.\.3\], beside tag.*"address" in docs/);
  expect(reason(text, "Cache[i].Data")).toContain("RAM cache_data[0..3]");
  expect(reason(text, "CurCmd")).toMatch(/cur_cmd has the name, but .*no code was found for Write/);
  expect(parsed(text).types.LineState.encoding).toEqual({ I: "ST_I", S: "ST_S", M: "ST_M" });
});

needs("verilator")("refuses a design that it cannot read, at its place", async () => {
  const file = join(scratchFolder(), "not good.sv");
  const propose = (text) => (writeFileSync(file, text), proposeMap(model, { ...request(""), design: [file] }, "."));
  await expect(propose("module a;\n  assign x = ;\nendmodule\n")).rejects.toMatchObject({
    name: "InputError",
    at: { file, line: 2, column: 14 },
  });
  await expect(propose("module a; endmodule module b; endmodule\n")).rejects.toThrow("with --top: a, b");
  await expect(propose("module a; endmodule\n")).rejects.toThrow("has no clock");
});

test("says so when a file or Verilator is missing", async () => {
  await expect(proposeMap(model, request("gone.sv"), ".")).rejects.toThrow("no such file");
  const empty = scratchFolder();
  vi.stubEnv("PATH", empty);
  onTestFinished(() => vi.unstubAllEnvs());
  const out = join(empty, "map.json");
  const run = brab("map", model.file, "--design", join(fixtures, "rams.v"), "--out", out);
  expect([run.code, existsSync(out)]).toEqual([2, false]);
  expect(run.err).toContain("needs Verilator");
});

test.each([
  [["--top", "a"], "--top goes with --design"],
  [["--include", "a"], "--include goes with --design"],
  [["--design", "a.sv", "--define", "1=2"], "--define takes NAME"],
])("refuses the flags %j", (flags, message) => {
  expect(() => parseArguments(["map", "a.m", ...flags])).toThrow(message);
});

test.each([
  ["exGntd", "excl_granted_q", "excl_q"],
  ["chan1.cmd", "chan_1_cmd", "chan2_cmd"],
  ["invSet", "invset_r", "inv_valid"],
  ["read", "rd_q", "ready_q"],
])("%s is more like %s than %s", (name, near, far) => {
  const score = (other) => likeness(wordsOf(name), { own: wordsOf(other), path: [], context: [] });
  expect(score(near)).toBeGreaterThan(0.8);
  expect(score(far)).toBeLessThan(0.6);
});
