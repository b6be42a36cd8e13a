// npm run rtl -- [EXAMPLE...] [FLOW...] [--measure] [--keep]: the real tools on the bundled controllers.
import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { createBench } from "./bench.js";
import { EXAMPLES } from "./examples.js";
import { FLOWS } from "./flows.js";
import { installAdvice } from "./programs.js";

const FLAGS = {
  "--measure": "adds the slow comparison with PDR",
  "--keep": "keeps the folder in which the tools ran",
};
const words = process.argv.slice(2);
const measure = words.includes("--measure");
const namesOf = (items) => items.map(({ name }) => name);

function stop(message) {
  console.error(message);
  process.exit(2);
}

function chosen(items, byDefault) {
  const named = items.filter(({ name }) => words.includes(name));
  return named.length > 0 ? named : byDefault;
}

const unknown = words.find((word) => ![...namesOf(EXAMPLES), ...namesOf(FLOWS), ...Object.keys(FLAGS)].includes(word));
if (unknown)
  stop(
    [
      `${unknown} is no example, flow or flag. Usage: npm run rtl -- [EXAMPLE...] [FLOW...] [FLAG...]`,
      `Examples: ${namesOf(EXAMPLES).join(", ")}`,
      `Flows: ${namesOf(FLOWS).join(", ")}`,
      ...Object.entries(FLAGS).map(([flag, meaning]) => `${flag} ${meaning}`),
    ].join("\n"),
  );

const flows = chosen(
  FLOWS,
  FLOWS.filter(({ slow }) => measure || !slow),
);
const advice = installAdvice(flows.flatMap(({ programs }) => programs));
if (advice) stop(advice);

let passed = 0;
let failed = 0;

function report(label, { ok, claim, detail, log }) {
  console.log(`${ok ? "ok  " : "FAIL"} ${label}: ${claim}${detail ? ` (${detail})` : ""}`);
  if (!ok && log) console.log(log.replace(/^/gm, "       "));
  if (ok) passed++;
  else failed++;
}

async function attempt(label, work) {
  try {
    await work();
  } catch (error) {
    report(label, { ok: false, claim: "the tools run", log: error.message });
  }
}

const folder = mkdtempSync(join(tmpdir(), "brab-rtl-"));
console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}.`);
for (const example of chosen(EXAMPLES, EXAMPLES)) {
  await attempt(example.name, async () => {
    const bench = await createBench(example, join(folder, example.name));
    console.log(`\n${example.name}: proof, pack and witnesses took ${bench.seconds.toFixed(1)} s.`);
    for (const flow of flows) {
      const label = `${example.name} ${flow.name}`;
      await attempt(label, async () => {
        for await (const finding of flow.findings(bench, { showFault: true })) report(label, finding);
      });
    }
  });
}
if (words.includes("--keep")) console.log(`\nThe files are in ${folder}.`);
else rmSync(folder, { recursive: true });
console.log(`\n${passed} passed, ${failed} failed`);
process.exitCode = failed > 0 ? 1 : 0;
