// Verilator and Icarus. Verilator takes the checker through `bind`; Icarus has none, and takes the include file.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { readFrom } from "./bench.js";
import { mustRun, run } from "./programs.js";

const SIMULATION_LIMIT_SECONDS = 120;

const names = (text, pattern) => [...new Set([...text.matchAll(pattern)].map(([, name]) => name))];

/** `compiled` is the text of what the simulator runs: an assertion that was dropped leaves no message in it. */
async function simulate(bench, command, compiled) {
  const { ok, output, seconds } = await run(bench.folder, command, SIMULATION_LIMIT_SECONDS);
  const failed = names(output, /brab: (\S+) failed/g);
  return {
    passed: ok && failed.length === 0 && output.includes("witness: PASS"),
    failed,
    complaint: /witness: FAIL:? *(.*)/.exec(output)?.[1],
    hit: names(output, /brab: (\S+) hit/g),
    present: names(compiled, /brab: (\S+) failed/g),
    output,
    seconds,
  };
}

export function lint(bench, size, defines) {
  const { module, sources, example } = bench;
  const options = ["--lint-only", "-Wall", "--assert", "--top-module", module, `-G${example.sizeParameter}=${size}`];
  return run(bench.folder, ["verilator", ...options, ...defines, ...sources, `${module}_bind.sv`]);
}

export async function verilator(bench) {
  const { module, sources, folder } = bench;
  // The runs are short, so the time of the C++ compiler is what counts: one file, not optimized.
  const quickBuild = ["-fno-expand", "-MAKEFLAGS", "OPT_FAST=-O0 OPT_SLOW=-O0 OPT_GLOBAL=-O0 VM_PARALLEL_BUILDS=0"];
  const options = ["--binary", "--timing", "--assert", "--top-module", `${module}_tb`, "-o", "witness", ...quickBuild];
  await mustRun(folder, ["verilator", ...options, ...sources, `${module}_bind.sv`, `${module}_tb.sv`]);
  const generated = readdirSync(join(folder, "obj_dir")).filter((file) => file.endsWith(".cpp"));
  const compiled = generated.map((file) => readFrom(bench, join("obj_dir", file))).join("\n");
  return simulate(bench, [join(folder, "obj_dir", "witness")], compiled);
}

export async function icarus(bench) {
  const { module, sources, folder } = bench;
  const options = ["-g2012", "-DBRAB_INCLUDE", "-I", ".", "-s", `${module}_tb`, "-o", "witness.vvp"];
  await mustRun(folder, ["iverilog", ...options, ...sources, `${module}_tb.sv`]);
  return simulate(bench, ["vvp", "-n", "witness.vvp"], readFrom(bench, "witness.vvp"));
}
