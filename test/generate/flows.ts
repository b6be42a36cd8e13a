// What a generated design has to pass. Each check gives the reason why it fails, or nothing.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { createBench, type Bench } from "../../rtl-bridge/flow/bench.js";
import { mustRun, run, tail } from "../../rtl-bridge/flow/programs.js";
import { verilate } from "../../rtl-bridge/flow/simulators.js";
import { induction, LOWER, yosys } from "../../rtl-bridge/flow/yosys.js";

const BRAB = fileURLToPath(new URL("../../bin/brab.js", import.meta.url));
const INDUCTION_DEPTH = 2;
/** A generated design maps every variable, so its witnesses can have tens of thousands of steps. */
const SIMULATION_LIMIT_SECONDS = 1200;

type Check = (bench: Bench) => Promise<string | undefined>;

/** Generates a design, then writes its pack and testbench from the map as it is. */
export async function benchOf(model: string, n: number, folder: string, flags: readonly string[] = []): Promise<Bench> {
  const command = [process.execPath, BRAB, "generate", model, "-n", String(n), "--out", "design", "--json", ...flags];
  const { output } = await mustRun(folder, command);
  const { module, parameters } = JSON.parse(output.slice(output.indexOf("{\n")));
  writeFileSync(join(folder, "design", "faults.json"), "[]");
  const example = {
    name: module,
    model,
    folder: join(folder, "design"),
    sizeParameter: Object.keys(parameters).find((name) => name.endsWith("_COUNT")) ?? "",
    sizes: { witness: n, search: n, induction: [n] },
    searchCycles: 0,
    shownFault: "",
    needFormal: [],
  };
  return createBench(example, join(folder, "bench"));
}

const designOf = ({ sources }: Bench): string[] => sources.filter((file) => !file.endsWith("_checker.sv"));

async function simulate(bench: Bench, command: readonly string[]): Promise<string | undefined> {
  if (bench.leftOut.length > 0) return `the map leaves out ${JSON.stringify(bench.leftOut)}`;
  const { ok, timedOut, output } = await run(bench.folder, command, SIMULATION_LIMIT_SECONDS);
  if (timedOut) return `the simulation ran for more than ${SIMULATION_LIMIT_SECONDS} s`;
  const failure = /^.*(witness: FAIL|brab: \S+ failed).*$/m.exec(output)?.[0];
  if (failure) return failure;
  // A cover that is hit shows that the checker was compiled in.
  return ok && output.includes("witness: PASS") && /brab: \S+ hit/.test(output) ? undefined : tail(output);
}

export const CHECKS = {
  async lint(bench) {
    const { ok, output } = await run(bench.folder, ["verilator", "--lint-only", "-Wall", ...designOf(bench)]);
    return ok && !output.includes("%Warning") ? undefined : tail(output);
  },
  async synthesis(bench) {
    const { output } = await yosys(bench, [
      `read_verilog -sv ${designOf(bench).join(" ")}`,
      `synth -flatten -noabc -top ${bench.module}`,
      "check -assert",
      "select -assert-none t:*LATCH*",
      "select -assert-min 1 t:*DFF*",
    ]);
    return /^.*Warning:.*$/m.exec(output)?.[0];
  },
  async icarus(bench) {
    const top = `${bench.module}_tb`;
    const options = ["-g2012", "-DBRAB_INCLUDE", "-I", ".", "-s", top, "-o", "witness.vvp"];
    await mustRun(bench.folder, ["iverilog", ...options, ...bench.sources, `${top}.sv`]);
    return simulate(bench, ["vvp", "-n", "witness.vvp"]);
  },
  async verilator(bench) {
    const { folder, module, sources } = bench;
    const files = [...sources, `${module}_bind.sv`, `${module}_tb.sv`];
    return simulate(bench, [await verilate(folder, `${module}_tb`, files)]);
  },
  async induction(bench) {
    // The design's own parameters give its size, and some designs have none.
    const read = `read_verilog -sv -formal -defer -DBRAB_INCLUDE -I . ${bench.sources.join(" ")}`;
    const netlist = [read, `hierarchy -top ${bench.module}`, "proc", ...LOWER];
    const { verdict, present } = await induction(bench, netlist, INDUCTION_DEPTH);
    if (verdict !== "proved") return `the pack is ${verdict}`;
    const missing = bench.checks.filter(({ kind, name }) => kind === "property" && !present.includes(name));
    return missing.length > 0 ? `the netlist lacks ${missing[0].name}` : undefined;
  },
} satisfies Record<string, Check>;

export type CheckName = keyof typeof CHECKS;

/** Yosys comes from npm. */
export const PROGRAMS: Readonly<Record<CheckName, readonly string[]>> = {
  lint: ["verilator"],
  synthesis: [],
  icarus: ["iverilog"],
  verilator: ["verilator", "g++", "make"],
  induction: [],
};
