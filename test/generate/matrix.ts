// npm run generated -- [-n N] [--check NAME]... [MODEL]...: every check on the design generated from each model.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { benchOf, CHECKS } from "./flows.js";

const MODELS = ["systems/german.ts", "systems/eci.ts", "systems/msi.ts", "../shared/corpus/murphi/german_baukus.m"];

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { n: { type: "string", short: "n", default: "2" }, check: { type: "string", multiple: true } },
});
const checks = (values.check ?? Object.keys(CHECKS)) as (keyof typeof CHECKS)[];
const stray = checks.find((name) => !Object.hasOwn(CHECKS, name));
if (stray) throw new Error(`There is no check ${stray}; the checks are ${Object.keys(CHECKS).join(", ")}.`);
const bundled = MODELS.map((path) => fileURLToPath(new URL(`../../${path}`, import.meta.url)));

for (const model of positionals.length > 0 ? positionals.map((path) => resolve(path)) : bundled) {
  const folder = mkdtempSync(join(tmpdir(), "brab-"));
  const bench = benchOf(model, Number(values.n), folder);
  for (const name of checks) {
    const failure = await bench.then(CHECKS[name]).catch((error: Error) => error.message);
    console.log(`${failure ? "FAIL" : "ok  "} ${basename(model)}: ${name}${failure ? `\n${failure}` : ""}`);
    if (failure) process.exitCode = 1;
  }
  rmSync(folder, { recursive: true, force: true });
}
