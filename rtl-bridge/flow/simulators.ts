// Verilator and Icarus. Verilator takes the checker through `bind`; Icarus has none, and takes the include file.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readFrom, type Bench } from "./bench.js";
import { mustRun, run, type Run } from "./programs.js";

export interface Simulation {
  readonly passed: boolean;
  /** The checks that failed, the covers that were hit, and the checks that were compiled in. */
  readonly failed: readonly string[];
  readonly hit: readonly string[];
  readonly present: readonly string[];
  /** Where the testbench says that the design departs from the model. */
  readonly complaint: string | undefined;
  readonly output: string;
  readonly seconds: number;
}

export type Simulator = (bench: Bench) => Promise<Simulation>;

const SIMULATION_LIMIT_SECONDS = 120;
/** The runs are short, so the time of the C++ compiler is what counts: one file, not optimized. */
const QUICK_BUILD = ["OPT_FAST=-O0", "OPT_SLOW=-O0", "OPT_GLOBAL=-O0", "VM_PARALLEL_BUILDS=0"];

/** The object files of Verilator's own library, which take longer to compile than most designs. */
const runtime = new Map<string, Buffer>();

const names = (text: string, pattern: RegExp): string[] => [
  ...new Set([...text.matchAll(pattern)].map(([, name]) => name)),
];

/** `compiled` is the text of what the simulator runs: an assertion that was dropped leaves no message in it. */
async function simulate(bench: Bench, command: readonly string[], compiled: string): Promise<Simulation> {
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

export function lint(bench: Bench, size: number, defines: readonly string[]): Promise<Run> {
  const { module, sources, example } = bench;
  const options = ["--lint-only", "-Wall", "--assert", "--top-module", module, `-G${example.sizeParameter}=${size}`];
  return run(bench.folder, ["verilator", ...options, ...defines, ...sources, `${module}_bind.sv`]);
}

/** Builds a testbench in the folder's obj_dir, and gives the path of the program. */
export async function verilate(folder: string, top: string, files: readonly string[]): Promise<string> {
  const options = ["--cc", "--exe", "--main", "--timing", "--assert", "-fno-expand", "--top-module", top];
  await mustRun(folder, ["verilator", ...options, ...files]);
  const objects = join(folder, "obj_dir");
  // They are newer than the makefile, so make takes them as they are.
  for (const [file, content] of runtime) writeFileSync(join(objects, file), content);
  await mustRun(objects, ["make", "-f", `V${top}.mk`, ...QUICK_BUILD]);
  for (const file of readdirSync(objects))
    if (/^verilated.*\.o$/.test(file)) runtime.set(file, readFileSync(join(objects, file)));
  return join(objects, `V${top}`);
}

export async function verilator(bench: Bench): Promise<Simulation> {
  const { module, sources, folder } = bench;
  const program = await verilate(folder, `${module}_tb`, [...sources, `${module}_bind.sv`, `${module}_tb.sv`]);
  const generated = readdirSync(join(folder, "obj_dir")).filter((file) => file.endsWith(".cpp"));
  const compiled = generated.map((file) => readFrom(bench, join("obj_dir", file))).join("\n");
  return simulate(bench, [program], compiled);
}

export async function icarus(bench: Bench): Promise<Simulation> {
  const { module, sources, folder } = bench;
  const options = ["-g2012", "-DBRAB_INCLUDE", "-I", ".", "-s", `${module}_tb`, "-o", "witness.vvp"];
  await mustRun(folder, ["iverilog", ...options, ...sources, `${module}_tb.sv`]);
  return simulate(bench, ["vvp", "-n", "witness.vvp"], readFrom(bench, "witness.vvp"));
}
