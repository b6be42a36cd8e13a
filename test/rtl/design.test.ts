// The check of a map against the elaborated design.
import { spawnSync } from "node:child_process";
import { existsSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { checkDesign } from "../../rtl-bridge/index.js";
import { needs, scratchFolder } from "../support/environment.js";
import { brab } from "../support/proving.js";
import { copyOfCase, mapOf } from "./case-support.js";

async function checked(name, change, edits) {
  const map = await mapOf(copyOfCase(name, { change, edits }));
  return (await checkDesign(map, map.design.parameters)).check;
}

/** For the rest of the test, these are the only programs there are. */
function installOnly(...programs) {
  const folder = scratchFolder();
  for (const program of programs)
    symlinkSync(
      spawnSync("sh", ["-c", `command -v ${program}`], { encoding: "utf8" }).stdout.trim(),
      join(folder, program),
    );
  vi.stubEnv("PATH", folder);
  onTestFinished(() => vi.unstubAllEnvs());
}

for (const [program, tool] of Object.entries({ verilator: "Verilator", iverilog: "Icarus Verilog", yosys: "Yosys" }))
  needs(program)(`${tool} finds a wrong name, select or width`, async () => {
    if (program !== "verilator") installOnly(program);
    expect(await checked("hierarchical-names")).toEqual({ checked: true, tool, warnings: [] });
    const refused = (name, change, message) => expect(checked(name, change)).rejects.toThrow(message);
    await refused(
      "data-not-reset",
      (map) => (map.variables.memory = "memry_q"),
      `variables.memory: ${tool} finds no memry_q in the module line; did you mean "memory_q"?`,
    );
    await refused(
      "hierarchical-names",
      (map) => (map.variables["state[i]"].signal = "u_slot${i}.stat_q"),
      /finds no \S*stat_q/,
    );
    await refused("data-not-reset", (map) => (map.types.Node.size = 3), "selects beyond the end");
    await refused(
      "data-not-reset",
      (map) => (map.types.Value.width = 4),
      "memory_q has 8 bits, but the width of Value is 4",
    );
  });

needs("iverilog")("a signal that is too narrow is refused, or draws a warning where it may be meant", async () => {
  installOnly("iverilog");
  const code = (map) => (map.variables.kind.encoding.Write = "2'b10");
  await expect(checked("undefined-field", code)).rejects.toThrow("kind_q has 1 bit, but the code 2 needs 2");
  const hot = (map) => (map.variables.asker = { signal: "asker_q", encoding: "one-hot" });
  await expect(checked("undefined-field", hot)).rejects.toThrow("one of 2 nodes in one-hot needs 2");
  const { warnings } = await checked("data-not-reset", (map) => (map.types.Value.width = 9));
  expect(warnings[0]).toMatch(/map\.json:\d+:\d+: memory_q has 8 bits, but the width of Value is 9/);
});

needs("iverilog")("a check that could not be run says why", async () => {
  installOnly("iverilog");
  const reason = async (...args) => (await checked("timescale", ...args)).reason;
  expect(await reason((map) => delete map.design.files)).toBe("design.files names no file");
  expect(await reason((map) => (map.design.files = ["gone.sv"]))).toBe("there is no file gone.sv");
  expect(await reason((map) => (map.design.module = "lin"))).toBe("no file of design.files has a module lin");
  expect(await reason(undefined, { "design.sv": ["wire [1:0]", "wire [1:0"] })).toMatch(
    /could not elaborate it \(design\.sv:4/,
  );
  const debug = { "design.sv": ["  always_ff", "`ifdef DEBUG\nwire idle = 1;\n`endif\nalways_ff"] };
  expect(await reason((map) => (map.design.matches = "idle"), debug)).toMatch(/^idle is there only under an `ifdef/);
  installOnly();
  expect(await reason()).toBe("none of verilator, iverilog and yosys is installed");
});

test.each([
  [{ defines: { A: "1; shell" } }, "design.defines.A: expected true, a number"],
  [{ defines: { "A B": 1 } }, "expected the name of a macro"],
  [{ timescale: "1ns" }, "expected a unit and a precision"],
  [{ timescale: "1ps/10ps" }, "the precision cannot be coarser"],
  [{ includes: ["a\nb"] }, "design.includes[0]: expected the name of a file"],
])("a wrong option of the build is refused (%#)", async (fields, message) => {
  await expect(checked("timescale", (map) => Object.assign(map.design, fields))).rejects.toThrow(message);
});

needs("verilator")("sva writes nothing for a wrong name, and says when it could not look", () => {
  const run = (change) => {
    const folder = copyOfCase("timescale", { change });
    const out = join(folder, "pack");
    return {
      ...brab("sva", join(folder, "model.m"), "--map", join(folder, "map.json"), "--out", out),
      wrote: existsSync(out),
    };
  };
  expect(run((map) => (map.rules.Take.fires = "taken[${n}]"))).toMatchObject({
    code: 2,
    wrote: false,
    err: expect.stringMatching(/map\.json:\d+:\d+: error: rules\.Take\.fires: Verilator finds no taken/),
  });
  expect(run((map) => delete map.design.files)).toMatchObject({
    code: 0,
    wrote: true,
    out: expect.stringContaining("The map was NOT checked against the design: design.files names no file."),
  });
});
