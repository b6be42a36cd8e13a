import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { parse } from "jsonc-parser";
import { buildPack, buildTestbench, checkDesign, readMap, Vectors } from "../../rtl-bridge/index.js";
import { fileContents } from "../../src/library/contents.js";
import { uniformSizes } from "../../src/model/trace.js";
import { scratchFolder } from "../support/environment.js";
import { fixture, save, shell } from "./support.js";
import { runProof } from "../../src/library/prove.js";

/** A copy of a case. `edits` has, for a file, a text and what to put in its place; `change` edits the map. */
export function copyOfCase(name, { edits = {}, change } = {}) {
  const folder = scratchFolder();
  cpSync(fixture(join("cases", name)), folder, { recursive: true });
  const text = (file) => readFileSync(join(folder, file), "utf8");
  for (const [file, [find, replace]] of Object.entries(edits)) {
    if (!text(file).includes(find)) throw new Error(`${file} has no ${find}`);
    save(folder, { [file]: text(file).replace(find, () => replace) });
  }
  if (change) {
    const map = parse(text("map.json"));
    change(map);
    save(folder, { "map.json": JSON.stringify(map, null, 1) });
  }
  return folder;
}

export const modelIn = (folder) => ["model.m", "model.ts"].map((name) => join(folder, name)).find(existsSync);

export async function mapOf(folder) {
  const model = await fileContents(modelIn(folder)).general();
  return readMap(model, readFileSync(join(folder, "map.json"), "utf8"), join(folder, "map.json"));
}

const proofs = new Map();

async function proofOf(folder) {
  const text = readFileSync(modelIn(folder), "utf8");
  if (!proofs.has(text)) proofs.set(text, (await runProof(fileContents(modelIn(folder)), {})).proof);
  return proofs.get(text);
}

/** Writes a case's pack into its folder, with no proof unless `invariants` asks for one: most of these models need none. */
export async function packed(name, { nodes, elaborate, invariants, ...changes } = {}) {
  const folder = copyOfCase(name, changes);
  const map = await mapOf(folder);
  const vectors = new Vectors(map);
  const design = elaborate ? await checkDesign(map, map.design.parameters) : undefined;
  const proof = invariants ? await proofOf(folder) : [];
  const pack = buildPack(vectors, proof, folder, undefined, design);
  const testbench = nodes && buildTestbench(vectors, uniformSizes(map.model, nodes, 2), 1);
  save(folder, { ...pack.files, ...(testbench && { [testbench.file]: testbench.text }) });
  return { folder, pack, testbench, module: map.design.module };
}

/** What Icarus prints, under the witness testbench if there is one, and else under the case's own. */
export async function simulated(name, options) {
  const { folder, module, testbench } = await packed(name, options);
  const attach = `${module}_attach.py`;
  if (existsSync(join(folder, attach))) shell(folder, "python3", attach, "design.sv", "copy.sv");
  const files = [
    existsSync(join(folder, attach)) ? "copy.sv" : "design.sv",
    `${module}_checker.sv`,
    testbench?.file ?? "tb.sv",
  ];
  const compiled = shell(folder, "iverilog", "-g2012", "-DBRAB_INCLUDE", "-I.", "-o", "sim.vvp", ...files);
  if (compiled.code !== 0) throw new Error(compiled.output);
  return shell(folder, "vvp", "-n", "sim.vvp", ...(options?.plusargs ?? [])).output;
}

/** Runs the script of the SymbiYosys file on copies of its files, as sby does, and then these commands. */
export function bySbyScript({ folder, module }, commands, variant = "") {
  const text = readFileSync(join(folder, `${module}${variant}.sby`), "utf8");
  const [script, files] = text.split("[script]\n")[1].split("[files]\n");
  const inside = join(folder, "task", "src");
  mkdirSync(inside, { recursive: true });
  for (const [name, path = name] of files
    .trim()
    .split("\n")
    .map((line) => line.split(" ")))
    cpSync(resolve(folder, path), join(inside, name), { recursive: true });
  writeFileSync(join(inside, "run.ys"), `${script}\n${commands}\n`);
  return shell(inside, "yosys", "run.ys").output;
}

/** "fails" or "passes" for a search of six cycles, or else the error with which Yosys stops. */
export function searched(written) {
  const output = bySbyScript(written, "chformal -cover -remove; async2sync; sat -seq 6 -prove-asserts -set-assumes");
  if (!output.includes("SAT proof finished")) return output.slice(output.indexOf("ERROR"));
  return output.includes("FAIL!") ? "fails" : "passes";
}

/** "proved", "refuted" by a run from reset, "open" after so many cycles, or else the error with which Yosys stops. */
export function judged(written, { cycles = 8, variant } = {}) {
  const lower = "chformal -cover -remove; memory_map; async2sync; setundef -undriven -anyseq; opt -keepdc -fast";
  const output = bySbyScript(
    written,
    `${lower}; sat -tempinduct -prove-asserts -set-assumes -maxsteps ${cycles}`,
    variant,
  );
  if (output.includes("Induction step proven")) return "proved";
  if (output.includes("model found for base case")) return "refuted";
  return output.includes("Reached maximum number") ? "open" : output.slice(output.indexOf("ERROR"));
}

/** Verilator's warnings about the pack, bound to the design. */
export function linted({ folder, module }) {
  const files = ["design.sv", `${module}_checker.sv`, `${module}_bind.sv`];
  const { output } = shell(
    folder,
    "verilator",
    "--lint-only",
    "-Wall",
    "-Wno-fatal",
    "--assert",
    "--top-module",
    module,
    ...files,
  );
  return output.split("\n").filter((line) => /^%Error|^%Warning.*(_checker|_bind)\.sv/.test(line));
}

export const inDesign = (find, replace) => ({ edits: { "design.sv": [find, replace] } });
