// npm run generated -- [-n N] [--check NAME]... [--width NAME=BITS]... [--keep] [MODEL]...
// Every check on the design generated from each model, with its time.
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { installAdvice } from "../../rtl-bridge/flow/programs.js";
import { benchOf, CHECKS, PROGRAMS, type CheckName } from "./flows.js";

const MODELS = ["systems/german.ts", "systems/eci.ts", "systems/msi.ts", "../shared/corpus/murphi/german_baukus.m"];

function stop(message: string): never {
  console.error(message);
  process.exit(2);
}

/** `work` gives the reason why it fails, or nothing. */
async function passes(label: string, work: () => Promise<string | undefined>): Promise<boolean> {
  const start = performance.now();
  const failure = await work().catch((error: Error) => error.message);
  const seconds = ((performance.now() - start) / 1000).toFixed(1);
  console.log(`${failure ? "FAIL" : "ok  "} ${label} (${seconds} s)${failure ? `\n${failure}` : ""}`);
  if (failure) process.exitCode = 1;
  return !failure;
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    n: { type: "string", short: "n", default: "2" },
    check: { type: "string", multiple: true, default: Object.keys(CHECKS) },
    width: { type: "string", multiple: true, default: [] },
    keep: { type: "boolean" },
  },
});
const checks = values.check as CheckName[];
const stray = checks.find((name) => !Object.hasOwn(CHECKS, name));
if (stray) stop(`There is no check ${stray}; the checks are ${Object.keys(CHECKS).join(", ")}.`);
const advice = installAdvice(checks.flatMap((name) => PROGRAMS[name]));
if (advice) stop(advice);
const bundled = MODELS.map((path) => fileURLToPath(new URL(`../../${path}`, import.meta.url)));
const flags = values.width.flatMap((width) => ["--width", width]);

for (const model of positionals.length > 0 ? positionals.map((path) => resolve(path)) : bundled) {
  if (positionals.length === 0 && !existsSync(model)) {
    console.log(`skip ${basename(model)}: needs ../shared`);
    continue;
  }
  const folder = mkdtempSync(join(tmpdir(), "brab-"));
  const bench = benchOf(model, Number(values.n), folder, flags);
  if (await passes(`${basename(model)}: design, proof and testbench`, () => bench.then(() => undefined)))
    for (const name of checks) await passes(`${basename(model)}: ${name}`, () => bench.then(CHECKS[name]));
  if (values.keep) console.log(`The files are in ${folder}.`);
  else rmSync(folder, { recursive: true, force: true });
}
