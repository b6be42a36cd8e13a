import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished, test } from "vitest";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const shared = (...parts) => join(root, "..", "shared", ...parts);
export const cubicleModel = (name) => shared("corpus", "cubicle", name);

const isPresent = (need) => (need === "shared" ? existsSync(shared("corpus")) : !spawnSync(need, ["--version"]).error);

/** `needs("shared", "z3")(name, body)` is a test that is skipped, saying why, where one of those is missing. */
export function needs(...requirements) {
  const missing = requirements.filter((need) => !isPresent(need));
  const reason = `skipped: needs ${missing.map((need) => (need === "shared" ? "../shared" : need)).join(" and ")}`;
  return (name, ...rest) => (missing.length ? test.skip(`${name} (${reason})`, ...rest) : test(name, ...rest));
}

/** The rows of a table of the corpus, or none where the corpus is missing. */
export function corpusTable(name) {
  if (!isPresent("shared")) return [];
  const lines = readFileSync(shared("corpus", name), "utf8").trimEnd().split("\n");
  const [header, ...rows] = lines.map((line) => line.split("\t"));
  return rows.map((row) => Object.fromEntries(header.map((column, i) => [column, row[i]])));
}

/** A folder outside the project that is removed when the running test ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "brab-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function scratchFile(name, content) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content);
  return path;
}

const ONE_Z3 = new URL("one-z3.mjs", import.meta.url).href;

/** Turns off a heuristic of z3's search. Long proofs are confirmed up to thirty times as fast, but a few others never. */
export const NO_RELEVANCY = "smt.relevancy=0";

/** What the independent referee says of a result for a .cub file: "confirmed: ...", or why not. */
export function referee(modelPath, result, z3Option = "") {
  const script = shared("referee", "referee.mjs");
  const run = spawnSync(process.execPath, ["--import", ONE_Z3, script, modelPath, "-"], {
    env: { ...process.env, BRAB_Z3_OPTION: z3Option },
    input: JSON.stringify(result),
    encoding: "utf8",
  });
  return run.stdout + run.stderr;
}

/** `BRAB_LONG=1 npm test` adds the tests that take longest. */
export const IS_LONG = Boolean(process.env.BRAB_LONG);
