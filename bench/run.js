// npm run bench: brab beside its peers, each as a whole process. docs/performance.md has the method.
import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { canMeasureMemory, LONGEST_REPEATED_SECONDS } from "./measure.js";
import { hasCorpus } from "./models.js";
import { bdd } from "./sections/bdd.js";
import { copies } from "./sections/copies.js";
import { explore } from "./sections/explore.js";
import { networks } from "./sections/networks.js";
import { core, flash, hard, seeds } from "./sections/proofs.js";

const SECTIONS = { flash, core, seeds, copies, bdd, explore, hard, networks };
const WITHOUT_CORPUS = ["copies", "bdd", "networks"];
const USAGE = `Usage: npm run bench -- [${Object.keys(SECTIONS).join("|")}]... [flags]
  --repeats N       take the median of N runs (3)
  --only PATTERN    run just the models whose names match
  --timeout S       stop brab after S seconds (120)
  --rerun-timeouts  run Cubicle also on the hard models, and where the corpus records a timeout or no run`;

function readArguments() {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      repeats: { type: "string", default: "3" },
      only: { type: "string", default: "" },
      timeout: { type: "string", default: "120" },
      "rerun-timeouts": { type: "boolean", default: false },
    },
  });
  const unknown = positionals.find((name) => !Object.hasOwn(SECTIONS, name));
  if (unknown) throw new Error(`There is no section ${unknown}.`);
  const [repeats, timeout] = ["repeats", "timeout"].map((flag) => {
    if (!/^[1-9]\d*$/.test(values[flag])) throw new Error(`--${flag} takes a whole number from 1.`);
    return Number(values[flag]);
  });
  const sections = positionals.length ? positionals : Object.keys(SECTIONS);
  return { sections, repeats, timeout, only: new RegExp(values.only), rerunTimeouts: values["rerun-timeouts"] };
}

function describeSetting({ repeats, cubicle }) {
  console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}.`);
  console.log(`Each time is the median of ${repeats}; a run of over ${LONGEST_REPEATED_SECONDS} s is made once.`);
  console.log("A ratio is the peer's time over brab's.");
  if (!cubicle) console.log("CUBICLE is not set: Cubicle's times are those recorded in cubicle.tsv.");
  if (!canMeasureMemory) console.log("Peak memory needs GNU time (the Debian package time).");
}

let settings;
try {
  settings = { ...readArguments(), cubicle: process.env.CUBICLE, cubicleRuns: new Map() };
} catch (error) {
  console.error(`${error.message}\n${USAGE}`);
  process.exit(2);
}
describeSetting(settings);
const scratch = mkdtempSync(join(tmpdir(), "brab-bench-"));
try {
  for (const name of settings.sections) {
    console.log(`\n### ${name}\n`);
    if (hasCorpus || WITHOUT_CORPUS.includes(name)) SECTIONS[name]({ ...settings, scratch });
    else console.log("Skipped: ../shared/corpus is missing.");
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
