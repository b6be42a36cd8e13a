// A bench is one flat folder with a controller, its assertion pack and its testbench, in which every tool runs.
import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { mustRun } from "./programs.js";

const BRAB = fileURLToPath(new URL("../../bin/brab.js", import.meta.url));

const readJson = (...path) => JSON.parse(readFileSync(join(...path), "utf8"));
const filesOf = (folder) =>
  readdirSync(folder, { withFileTypes: true }).flatMap((entry) => (entry.isFile() ? [entry.name] : []));

function copy(files, from, to) {
  mkdirSync(to, { recursive: true });
  for (const file of files) copyFileSync(join(from, file), join(to, file));
}

export const readFaults = (example) => readJson(example.folder, "faults.json");

/** Proves the example's model. The pack is parametric, so this one proof serves every size. */
export async function createBench(example, folder) {
  copy(filesOf(example.folder), example.folder, folder);
  const options = ["--map", "map.json", "-n", String(example.sizes.witness), "--out", "."];
  const { seconds } = await mustRun(folder, [process.execPath, BRAB, "witness", example.model, ...options]);
  const { design } = readJson(folder, "map.json");
  const { checks, leftOut } = readJson(folder, "index.json");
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

export const readFrom = (bench, file) => readFileSync(join(bench.folder, file), "utf8");
export const writeTo = (bench, file, text) => writeFileSync(join(bench.folder, file), text);

export function seed(source, { name, file, find, replace }) {
  const parts = source.split(find);
  if (parts.length !== 2)
    throw new Error(`The text of fault ${name} is in ${file} ${parts.length - 1} times, not once.`);
  return parts.join(replace);
}

/** A copy of the bench whose controller has the fault. */
export function withFault(bench, fault) {
  const faulty = { ...bench, simulations: new Map(), folder: join(bench.folder, "faults", fault.name) };
  copy(bench.files, bench.folder, faulty.folder);
  writeTo(faulty, fault.file, seed(readFrom(bench, fault.file), fault));
  return faulty;
}
