// Names that would end a string, a comment or a tag stay text. test/report has the same for the page and the waveform.
import { expect, test } from "vitest";
import { check, emitSva, explore, fromData, prove } from "brab";
import { readCub } from "../../src/formats/cub/read/read.js";
import { writeCub } from "../../src/formats/cub/write/write.js";
import { readMurphi } from "../../src/formats/murphi/read/read.js";
import { writeMurphi } from "../../src/formats/murphi/write/write.js";
import { contentsOf } from "../../src/library/model.js";
import { save, shell } from "../rtl/support.js";
import { needs, scratchFolder } from "../support/environment.js";
import { withZ3 } from "../support/proving.js";

const ODD = `"'</script>*/(*|\\;$finish(%d *) -- `;
const [busy, lock, enter] = ["busy", "lock", "enter"].map((name) => `${name}${ODD}x`);
const [Busy, Lock] = [`\`${busy}[]\``, `\`${lock}\``];
const modelWith = (guard) =>
  fromData({
    version: 1,
    name: ODD,
    types: { [`Node${ODD}x`]: "nodes" },
    variables: { [`${busy}[Node${ODD}x]`]: "bool", [lock]: "bool" },
    initial: [`!${Busy}[i]`, `!${Lock}`],
    rules: [
      { name: enter, parameters: { n: `Node${ODD}x` }, guard, updates: { [`${Busy}[n]`]: true, [Lock]: true } },
      {
        name: "leave",
        parameters: { n: `Node${ODD}x` },
        guard: `${Busy}[n]`,
        updates: { [`${Busy}[n]`]: false, [Lock]: false },
      },
    ],
    properties: { [ODD]: `${Busy}[i] && ${Busy}[j] => i = j` },
  });
const [good, bad] = [modelWith(`!${Lock}`), modelWith("true")];
const z3 = withZ3();

test("in a result, which reads back", async () => {
  const [proof, bug] = await Promise.all([prove(good), prove(bad)]);
  expect(bug.trace.steps[0]).toMatchObject({
    rule: enter,
    changes: [{ cell: expect.stringContaining(busy) }, { cell: lock }],
  });
  const checked = await Promise.all([check(good, proof), check(bad, bug)]);
  expect(checked.map(({ verdict }) => verdict)).toEqual(["safe", "unsafe"]);
  expect((await explore(good, { n: 2 })).firings).toEqual({ [enter]: "2", leave: "2" });
});

test("in the exports", async () => {
  for (const [model, verdict] of [
    [good, "safe"],
    [bad, "unsafe"],
  ]) {
    const core = contentsOf(model).general();
    const murphi = writeMurphi(core, new Map([[core.sorts[0].name, 2]]));
    for (const copy of [readCub(writeCub(core), "copy.cub"), readMurphi(murphi, "copy.m", {})])
      expect((await z3.prove(copy)).verdict).toBe(verdict);
  }
});

needs("z3")("in a certificate", async () => {
  const folder = scratchFolder();
  save(folder, { "proof.smt2": (await prove(good, { certificate: true })).certificate });
  expect(shell(folder, "z3", "proof.smt2").output).toBe("unsat\n".repeat(6));
});

needs("iverilog", "verilator")("in assertions", async () => {
  const folder = scratchFolder();
  const map = {
    version: 1,
    design: { module: "top", clock: "clk", reset: "rst" },
    types: { [`Node${ODD}x`]: { size: 2 } },
    variables: { [`${busy}[i]`]: "on[${i}]", [lock]: "1'b1" },
    rules: { [enter]: { fires: "1'b0" } },
  };
  await emitSva(good, map, { out: folder });
  const top = `module top; logic clk = 0, rst = 1; wire [1:0] on = 3;
    initial begin #1 clk = 1; #1 {clk, rst} = 0; #1 clk = 1; end
    \`ifdef __ICARUS__ \`include "top_include.svh"\n\`endif\nendmodule\n`;
  save(folder, { "top.sv": top.replace(" `include", "\n`include") });
  expect(shell(folder, "iverilog", "-g2012", "-I", ".", "-o", "sim", "top.sv", "top_checker.sv").output).toBe("");
  expect(shell(folder, "vvp", "sim").output).toContain(`after reset, !${Lock}\n`);
  expect(
    shell(folder, "verilator", "--lint-only", "--timing", "--assert", "top.sv", "top_checker.sv", "top_bind.sv").output,
  ).toBe("");
});
