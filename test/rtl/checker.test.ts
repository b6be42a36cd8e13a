// The checker's copy of a model must step exactly as the model does. Here every variable is a ghost and every rule is
// free, so the testbench compares the generated SystemVerilog with the model's own runs.
import { expect } from "vitest";
import { buildPack, buildTestbench, readMap, Vectors } from "../../rtl-bridge/index.js";
import { ruleKey } from "../../rtl-bridge/map/map.js";
import { uniformSizes } from "../../src/model/trace.js";
import { cellName } from "../../src/model/model.js";
import { BOOL } from "../../src/model/sorts.js";
import { needs, scratchFolder } from "../support/environment.js";
import { bundled } from "../support/proving.js";
import { randomModel } from "../support/random-model.js";
import { icarus, save, shell } from "./support.js";

const SHELL = `module shell #(parameter int N = 2) (input logic clk, input logic rst);
\`ifdef BRAB_INCLUDE
\`include "shell_include.svh"
\`endif
endmodule
`;

function bench(original, nodes) {
  const anchor = { name: "anchor", indices: [], sort: BOOL, optional: false, at: original.initialAt };
  const model = { ...original, variables: [...original.variables, anchor], properties: [] };
  const types = model.sorts.flatMap(({ kind, name, size }) =>
    kind === "enum" ? [] : [[name, kind === "data" ? { width: 3 } : { size: size ?? "N" }]],
  );
  const map = {
    version: 1,
    design: { module: "shell", clock: "clk", reset: "rst" },
    types: Object.fromEntries(types),
    variables: Object.fromEntries(
      model.variables.map((one) => [cellName(one, ["i", "j"]), one === anchor ? "0" : "ghost"]),
    ),
    rules: Object.fromEntries(model.rules.map((rule) => [ruleKey(model, rule), "free"])),
  };
  const vectors = new Vectors(readMap(model, JSON.stringify(map), "map.json"));
  const testbench = buildTestbench(vectors, uniformSizes(model, nodes, 2), 1);
  const folder = scratchFolder();
  save(folder, { ...buildPack(vectors, [], folder).files, [testbench.file]: testbench.text, "shell.sv": SHELL });
  return folder;
}

const lint = (folder) =>
  shell(
    folder,
    "verilator",
    "--lint-only",
    "-Wall",
    "--assert",
    "--top-module",
    "shell",
    "shell.sv",
    "shell_checker.sv",
    "shell_bind.sv",
  ).output;

needs("iverilog", "verilator")("the checker steps as the model does, on random models", () => {
  const last = Number(process.env.BRAB_RTL_SEEDS ?? 25);
  let passed = 0;
  for (let seed = 1; seed <= last; seed++) {
    const model = randomModel(seed);
    if (model.variables.some(({ sort }) => sort.kind === "real")) continue;
    let folder;
    try {
      folder = bench(model, 1 + (seed % 3));
    } catch (error) {
      expect(error.message).toMatch(/^no initial state/);
      continue;
    }
    expect(icarus(folder, "shell", "shell.sv").output.replace(/.* hit\n/g, ""), `seed ${seed}`).toMatch(
      /^witness: PASS/,
    );
    expect(lint(folder).match(/%\w+.*checker.*/)?.[0], `seed ${seed}`).toBeUndefined();
    passed++;
  }
  expect(passed).toBeGreaterThan(last / 2);
});

needs("iverilog")("the checker steps as FLASH does", async () => {
  expect(icarus(bench(await bundled("flash.ts"), 2), "shell", "shell.sv").output).toContain("witness: PASS");
});
