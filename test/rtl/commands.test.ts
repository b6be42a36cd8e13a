import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { verilate } from "../../rtl-bridge/flow/simulators.js";
import { followPage, userFolder } from "../support/docs.js";
import { needs, root, scratchFile, scratchFolder } from "../support/environment.js";
import { brab } from "../support/proving.js";
import { example, fixture, icarus, readJson, save, shell } from "./support.js";

const GERMAN_MAP = example("german", "map.json");
const germanSources = readJson(GERMAN_MAP).design.files.map((file) => example("german", file));

needs("iverilog")("the manual's walk from a model to a failing assertion works", () => {
  const folder = userFolder();
  copyFileSync(join(root, "systems", "mutex.ts"), join(folder, "mutex.ts"));
  expect(followPage("docs/rtl.md", folder)).toBe(4);
});

needs("iverilog", "verilator")("keywords, numbered instances, a falling edge and a qualifier all work", async () => {
  const folder = scratchFolder();
  const run = brab("witness", fixture("module.ts"), "--map", fixture("awkward.json"), "--out", folder, "--json");
  expect(run.json()).toMatchObject({ pack: { leftOut: [] }, witness: { idleRules: [], complete: true } });
  const design = readFileSync(fixture("awkward.sv"), "utf8");
  save(folder, {
    "good.sv": design,
    "bad.sv": design.replace("<= ~who", "<= 2'b10"),
  });
  expect(icarus(folder, "awkward", "good.sv")).toMatchObject({
    code: 0,
    output: expect.stringContaining("witness: PASS"),
  });
  const { code, output } = icarus(folder, "awkward", "bad.sv");
  expect(code).toBe(1);
  expect(output).toMatch(
    /brab: property_assert failed for n = [23]: for all n in wire: reg\[n\] = default \|\| input = n/,
  );

  const files = ["good.sv", ...["checker", "bind", "tb"].map((part) => `awkward_${part}.sv`)];
  expect(shell(folder, await verilate(folder, "awkward_tb", files)).output).toContain("witness: PASS");
});

test("sva writes nothing for a model that is not proved", () => {
  const out = join(scratchFolder(), "pack");
  const run = brab("sva", "systems/faulty/german.ts", "--map", GERMAN_MAP, "--out", out);
  expect([run.code, existsSync(out)]).toEqual([1, false]);
  expect(run.out).toContain("No assertions are written");
});

test("sva writes the whole pack or leaves the folder as it was", () => {
  const out = scratchFolder();
  writeFileSync(join(out, "german_home_checker.sv"), "old");
  mkdirSync(join(out, "index.md"));
  const run = brab("sva", "systems/german.ts", "--map", GERMAN_MAP, "--out", out);
  expect([run.code, readdirSync(out).sort()]).toEqual([2, ["german_home_checker.sv", "index.md"]]);
  expect(readFileSync(join(out, "german_home_checker.sv"), "utf8")).toBe("old");
});

test("map does not overwrite a file, and a map error shows its line", () => {
  const file = join(scratchFolder(), "map.json");
  expect(brab("map", "systems/mutex.ts", "--out", file).code).toBe(0);
  writeFileSync(file, readFileSync(file, "utf8").replace('"holder"', '"holdr"'));
  expect(brab("map", "systems/mutex.ts", "--out", file)).toMatchObject({
    code: 2,
    err: expect.stringContaining("exists already"),
  });
  const run = brab("sva", "systems/mutex.ts", "--map", file, "--out", scratchFolder());
  expect(run.code).toBe(2);
  expect(run.err).toMatch(
    /map\.json:\d+:5: error: variables\.holdr: there is no such variable; did you mean "holder"\?\n.*"holdr"/,
  );
});

needs("iverilog")("a counterexample runs to its end on a design with the same bug, and not on a right one", () => {
  const [folder, model] = [scratchFolder(), "systems/faulty/german.ts"];
  expect(brab("witness", model, "--map", GERMAN_MAP, "-n", "3", "--out", folder).code).toBe(1);
  const right = icarus(folder, "german_home", ...germanSources).output;
  expect(right).toMatch(/witness: FAIL in step \d+, SendGntE\(\d\): SendGntE does not fire/);
  expect(right).not.toMatch(/property_\w+ failed/);

  const home = readFileSync(germanSources.at(-1), "utf8");
  save(folder, { "hasty.sv": home.replace("excl_q && |sharers_q", "excl_q && |to_recall_q") });
  const hasty = icarus(folder, "german_home", ...germanSources.slice(0, -1), "hasty.sv").output;
  expect(hasty).toContain("brab: property_CntrlProp failed");
  expect(hasty).not.toContain("FAIL in step");
});

test("a saved trace is replayed before it becomes a testbench", () => {
  const result = brab("explore", "systems/faulty/german.ts", "-n", "2", "--no-progress", "--json").out;
  const flags = ["--map", GERMAN_MAP, "--out", scratchFolder(), "--trace", scratchFile("result.json", result)];
  expect(brab("witness", "systems/faulty/german.ts", ...flags).out).toMatch(/replays a counterexample in \d+ steps/);
  expect(brab("witness", "systems/german.ts", ...flags)).toMatchObject({
    code: 2,
    err: expect.stringContaining("it is no counterexample"),
  });
});
