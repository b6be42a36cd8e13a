// A bench is one flat folder with a controller, its assertion pack and its testbench, in which every tool runs.
import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { LeftOut, Pack } from "../pack/contents.js";
import type { Example } from "./examples.js";
import { mustRun } from "./programs.js";
import type { Simulation, Simulator } from "./simulators.js";

/** One edit to the Verilog. */
export interface Fault {
  readonly name: string;
  readonly file: string;
  readonly find: string;
  readonly replace: string;
}

export type Check = Pack["checks"][number];

interface Design {
  readonly module: string;
  readonly parameters?: Readonly<Record<string, number | string>>;
  readonly files: readonly string[];
}

export interface Bench extends Pick<Design, "module" | "parameters"> {
  readonly example: Example;
  readonly folder: string;
  /** What the proof, the pack and the witnesses took. */
  readonly seconds: number;
  readonly files: readonly string[];
  readonly sources: readonly string[];
  readonly checks: readonly Check[];
  readonly leftOut: readonly LeftOut[];
  readonly faults: readonly Fault[];
  /** Each simulator's run, for the flows that share it. */
  readonly simulations: Map<Simulator, Promise<Simulation>>;
}

const BRAB = fileURLToPath(new URL("../../bin/brab.js", import.meta.url));

const readJson = <T>(...path: string[]): T => JSON.parse(readFileSync(join(...path), "utf8")) as T;
const filesOf = (folder: string): string[] =>
  readdirSync(folder, { withFileTypes: true }).flatMap((entry) => (entry.isFile() ? [entry.name] : []));

function copy(files: readonly string[], from: string, to: string): void {
  mkdirSync(to, { recursive: true });
  for (const file of files) copyFileSync(join(from, file), join(to, file));
}

export const readFaults = (example: Example): Fault[] => readJson(example.folder, "faults.json");

/** Proves the example's model. The pack is parametric, so this one proof serves every size. */
export async function createBench(example: Example, folder: string): Promise<Bench> {
  copy(filesOf(example.folder), example.folder, folder);
  const options = ["--map", "map.json", "-n", String(example.sizes.witness), "--out", "."];
  const { seconds } = await mustRun(folder, [process.execPath, BRAB, "witness", example.model, ...options]);
  const { design } = readJson<{ design: Design }>(folder, "map.json");
  const { checks, leftOut } = readJson<Pick<Bench, "checks" | "leftOut">>(folder, "index.json");
  return {
    example,
    folder,
    seconds,
    files: filesOf(folder),
    module: design.module,
    parameters: design.parameters,
    sources: [...design.files, `${design.module}_checker.sv`],
    checks,
    leftOut,
    faults: readFaults(example),
    simulations: new Map(),
  };
}

export const readFrom = (bench: Bench, file: string): string => readFileSync(join(bench.folder, file), "utf8");
export const writeTo = (bench: Bench, file: string, text: string): void =>
  writeFileSync(join(bench.folder, file), text);

export function seed(source: string, { name, file, find, replace }: Fault): string {
  const parts = source.split(find);
  if (parts.length !== 2)
    throw new Error(`The text of fault ${name} is in ${file} ${parts.length - 1} times, not once.`);
  return parts.join(replace);
}

/** A copy of the bench whose controller has the fault. */
export function withFault(bench: Bench, fault: Fault): Bench {
  const faulty: Bench = { ...bench, simulations: new Map(), folder: join(bench.folder, "faults", fault.name) };
  copy(bench.files, bench.folder, faulty.folder);
  writeTo(faulty, fault.file, seed(readFrom(bench, fault.file), fault));
  return faulty;
}
