// Yosys, from npm or else the one that BRAB_YOSYS names: the netlist of a controller with its checker, and k-induction on it.
import { readFrom, type Bench } from "./bench.js";
import { mustRun, mustWork, type Run } from "./programs.js";
import { YosysProcess } from "./yosys-process.js";

export type Verdict = "proved" | "refuted" | "not inductive";

export interface Induction {
  /** `refuted` is a run from reset that breaks an assertion. */
  readonly verdict: Verdict | undefined;
  readonly length: number;
  readonly cells: number;
  /** The checks that were in the netlist. */
  readonly present: readonly string[];
  readonly seconds: number;
}

const YOSYS = new YosysProcess();

export async function yosys(bench: Bench, commands: readonly string[]): Promise<Run> {
  const args = ["-p", commands.join("; ")];
  const native = process.env.BRAB_YOSYS;
  if (native) return mustRun(bench.folder, [native, ...args]);
  return mustWork(["yosys", ...args], await YOSYS.run({ folder: bench.folder, args }));
}

/** Commands that leave plain $assert, $assume and $cover cells in one flat, synchronous module. */
export const LOWER = [
  "flatten",
  "memory_map",
  "delete t:$print",
  "async2sync",
  "chformal -lower",
  "opt_clean",
  // `sat` would read an x as 0, and prove too much.
  "setundef -undriven -anyseq",
];

export function elaborate(
  bench: Bench,
  { size, propertiesOnly, edits = [] }: { size: number; propertiesOnly?: boolean; edits?: readonly string[] },
): string[] {
  const values = Object.entries({ ...bench.parameters, [bench.example.sizeParameter]: size });
  const isSymbolic = bench.sources.includes(`${bench.module}_symbolic.sv`);
  const defines = `-DBRAB_INCLUDE${propertiesOnly ? " -DBRAB_PROPERTIES_ONLY" : ""}${isSymbolic ? " -DBRAB_SYMBOLIC" : ""}`;
  return [
    `read_verilog -sv -formal -defer ${defines} -I . ${bench.sources.join(" ")}`,
    `hierarchy -top ${bench.module} ${values.map(([name, value]) => `-chparam ${name} ${value}`).join(" ")}`,
    ...(edits.length > 0 ? ["proc -noopt", "flatten", ...edits] : ["proc"]),
    ...LOWER,
  ];
}

/** Yosys names a cell after its label or else its source line, and either names the check. */
export function checksOfCells(bench: Bench, cells: readonly string[]): string[] {
  const lines = readFrom(bench, `${bench.module}_checker.sv`).split("\n");
  const known = new Set(bench.checks.map(({ name }) => name));
  return cells.map((cell) => {
    const line = lines[Number(/_checker\.sv:(\d+)/.exec(cell)?.[1]) - 1] ?? cell;
    return line.match(/\w+/g)?.find((word) => known.has(word)) ?? cell;
  });
}

const VERDICTS: Readonly<Record<Verdict, string>> = {
  proved: "Induction step proven: SUCCESS!",
  refuted: "model found for base case: FAIL!",
  "not inductive": "Reached maximum number of time steps -> proof failed.",
};

export async function induction(bench: Bench, netlist: readonly string[], depth: number): Promise<Induction> {
  const { output, seconds } = await yosys(bench, [
    ...netlist,
    "chformal -cover -remove",
    "tee -q -o cells.txt select -list t:$assert t:$assume",
    "opt -keepdc -fast",
    `sat -tempinduct -prove-asserts -set-assumes -maxsteps ${depth}`,
  ]);
  const verdict = (Object.keys(VERDICTS) as Verdict[]).find((key) => output.includes(VERDICTS[key]));
  const length = Number([...output.matchAll(/Trying induction with length (\d+)/g)].at(-1)?.[1]);
  const cells = readFrom(bench, "cells.txt").split("\n").filter(Boolean);
  return { verdict, length, cells: cells.length, present: [...new Set(checksOfCells(bench, cells))], seconds };
}
