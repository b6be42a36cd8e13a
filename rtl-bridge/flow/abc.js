// ABC, as Debian's yosys-abc, on an and-inverter graph that Yosys writes: bounded search from reset, and PDR.
import { readFileSync } from "node:fs";
import { readFrom, writeTo } from "./bench.js";
import { mustRun } from "./programs.js";
import { checksOfCells, elaborate, yosys } from "./yosys.js";

const KEEP_ASSERTIONS = ["chformal -cover -remove"];
const KEEP_COVERS = ["chformal -assert -remove", "techmap -map cover-as-assert.v"];

/** Runs one engine. `outputs` has the check behind each output of the graph, `reached` those that were set. */
async function abc(bench, netlist, engine) {
  await yosys(bench, [
    ...netlist,
    "delete -output",
    "opt -keepdc -fast",
    "techmap",
    "setundef -anyseq",
    "dffunmap",
    "aigmap",
    "opt_clean",
    "write_aiger -zinit -ywmap graph.json graph.aig",
  ]);
  const cells = JSON.parse(readFrom(bench, "graph.json")).asserts.map((path) => path.join("."));
  const outputs = checksOfCells(bench, cells);
  const { output, seconds } = await mustRun(bench.folder, [
    "yosys-abc",
    "-c",
    `read graph.aig; fold; strash; ${engine}`,
  ]);
  const reached = [...output.matchAll(/Output +(\d+) .*was asserted in frame +(\d+)/g)].map(([, index, cycle]) => ({
    name: outputs[index],
    cycle: Number(cycle),
  }));
  return { outputs, reached, output, seconds };
}

/** The covers that some run within the assumptions reaches. */
export function reachCovers(bench) {
  const { sizes, searchCycles } = bench.example;
  writeTo(bench, "cover-as-assert.v", readFileSync(new URL("cover-as-assert.v", import.meta.url)));
  // Without -x, which keeps the runs, ABC crashes on German's graph.
  return abc(bench, [...elaborate(bench, { size: sizes.search }), ...KEEP_COVERS], `bmc3 -a -x -F ${searchCycles}`);
}

/** The assertion that the shortest failing run breaks, if there is a short one. */
export async function firstFailure(bench, limitSeconds) {
  const { sizes, searchCycles } = bench.example;
  const netlist = [...elaborate(bench, { size: sizes.search }), ...KEEP_ASSERTIONS];
  return (await abc(bench, netlist, `bmc3 -F ${searchCycles} -T ${limitSeconds}`)).reached[0];
}

export async function pdr(bench, size, limitSeconds) {
  const netlist = [...elaborate(bench, { size, propertiesOnly: true }), ...KEEP_ASSERTIONS];
  const { outputs, reached, output, seconds } = await abc(bench, netlist, `pdr -T ${limitSeconds}`);
  const verdicts = [
    ["refuted", reached.length > 0],
    ["proved", output.includes("Property proved")],
    ["out of time", output.includes("Reached timeout")],
  ];
  return { verdict: verdicts.find(([, holds]) => holds)?.[0], assertions: outputs.length, seconds };
}
