// ABC, as Debian's yosys-abc, on an and-inverter graph that Yosys writes: bounded search from reset, and PDR.
import { readFileSync } from "node:fs";
import { readFrom, writeTo, type Bench } from "./bench.js";
import { mustRun } from "./programs.js";
import { checksOfCells, elaborate, yosys } from "./yosys.js";

export interface Reached {
  readonly name: string;
  readonly cycle: number;
}

interface Search {
  readonly reached: readonly Reached[];
  readonly output: string;
  readonly seconds: number;
}

interface Pdr {
  readonly verdict: "refuted" | "proved" | "out of time" | undefined;
  readonly assertions: number;
  readonly seconds: number;
}

const KEEP_ASSERTIONS = ["chformal -cover -remove"];
const KEEP_COVERS = ["chformal -assert -remove", "techmap -map cover-as-assert.v"];
const SHALLOW_CYCLES = 8;

/** Writes graph.aig, and gives the check behind each of its outputs. */
async function writeGraph(bench: Bench, netlist: readonly string[]): Promise<string[]> {
  await yosys(bench, [
    ...netlist,
    "delete -output",
    // ABC simplifies the graph far faster than Yosys would, and `aigmap` is the quick way for the cells that it knows.
    "opt_merge",
    "opt_clean",
    "aigmap",
    "techmap",
    "setundef -anyseq",
    "dffunmap",
    "aigmap",
    "write_aiger -zinit -ywmap graph.json graph.aig",
  ]);
  const { asserts } = JSON.parse(readFrom(bench, "graph.json")) as { asserts: string[][] };
  const cells = asserts.map((path) => path.join("."));
  return checksOfCells(bench, cells);
}

/** `fold` applies the assumptions. `reached` has the outputs that some run sets. */
async function abc(bench: Bench, outputs: readonly string[], engine: string): Promise<Search> {
  const script = `read graph.aig; fold; strash; ${engine}`;
  const { output, seconds } = await mustRun(bench.folder, ["yosys-abc", "-c", script]);
  const reached = [...output.matchAll(/Output +(\d+) .*was asserted in frame +(\d+)/g)].map(([, index, cycle]) => ({
    name: outputs[Number(index)],
    cycle: Number(cycle),
  }));
  return { reached, output, seconds };
}

/** The covers that some run within the assumptions reaches. */
export async function reachCovers(bench: Bench): Promise<Search> {
  const { sizes, searchCycles } = bench.example;
  writeTo(bench, "cover-as-assert.v", readFileSync(new URL("cover-as-assert.v", import.meta.url), "utf8"));
  const outputs = await writeGraph(bench, [
    ...elaborate(bench, { size: sizes.covers ?? sizes.search }),
    ...KEEP_COVERS,
  ]);
  // Without -x, which keeps the runs, ABC crashes on German's graph.
  return abc(bench, outputs, `bmc3 -a -x -F ${searchCycles}`);
}

/**
 * An assertion that a run from reset breaks, if there is a short one. Ruling out every assertion in every cycle is
 * what takes the time, so the longer runs are searched for a broken guard only.
 */
export async function findFailure(bench: Bench, shallowCycles = SHALLOW_CYCLES): Promise<Reached | undefined> {
  const { sizes, searchCycles } = bench.example;
  const graphWith = (edits: readonly string[]): Promise<string[]> =>
    writeGraph(bench, [...elaborate(bench, { size: sizes.search, edits }), ...KEEP_ASSERTIONS]);
  const [shallow] = (await abc(bench, await graphWith([]), `bmc3 -F ${shallowCycles}`)).reached;
  if (shallow) return shallow;
  // An assumption that is waived in a wrong state would bring every assertion back in. Without the waiver a run is still a run.
  const outputs = await graphWith(["connect -set brab.brab_checks.state_is_right 1'b1"]);
  const isGuard = (output: string): boolean =>
    bench.checks.some(({ name, kind }) => name === output && kind === "guard");
  const first = outputs.findIndex(isGuard);
  const guards = outputs.slice(first, outputs.findLastIndex(isGuard) + 1);
  const engine = `cone -s -O ${first} -R ${guards.length}; scleanup; dc2; bmc3 -F ${searchCycles}`;
  return (await abc(bench, guards, engine)).reached[0];
}

export async function pdr(bench: Bench, size: number, limitSeconds: number): Promise<Pdr> {
  const outputs = await writeGraph(bench, [...elaborate(bench, { size, propertiesOnly: true }), ...KEEP_ASSERTIONS]);
  const { reached, output, seconds } = await abc(bench, outputs, `pdr -T ${limitSeconds}`);
  const verdicts = [
    ["refuted", reached.length > 0],
    ["proved", output.includes("Property proved")],
    ["out of time", output.includes("Reached timeout")],
  ] as const;
  return { verdict: verdicts.find(([, holds]) => holds)?.[0], assertions: outputs.length, seconds };
}
