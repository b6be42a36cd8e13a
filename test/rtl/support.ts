import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../support/environment.js";

export const fixture = (name) => join(root, "test", "rtl", "fixtures", name);
export const example = (...parts) => join(root, "rtl-bridge", "examples", ...parts);
export const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));

export function shell(folder, program, ...args) {
  const run = spawnSync(program, args, { cwd: folder, encoding: "utf8", maxBuffer: 2 ** 28 });
  return { code: run.status, output: run.stdout + run.stderr };
}

export function save(folder, files) {
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
}

/** Simulates the testbench that is in the folder. */
export function icarus(folder, module, ...sources) {
  const files = [...sources, `${module}_checker.sv`, `${module}_tb.sv`];
  const compiled = shell(folder, "iverilog", "-g2012", "-DBRAB_INCLUDE", "-I", ".", "-o", "sim.vvp", ...files);
  return compiled.code === 0 ? shell(folder, "vvp", "-n", "sim.vvp") : compiled;
}
