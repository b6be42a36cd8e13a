// npm run rtl -- [EXAMPLE...] [FLOW...] [--measure] [--keep]: the real tools on the bundled controllers.
import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { createBench } from "./bench.js";
import { EXAMPLES } from "./examples.js";
import { FLOWS, type Finding } from "./flows.js";
import { installAdvice } from "./programs.js";

interface Named {
  readonly name: string;
}

const FLAGS = {
  "--measure": "adds the slow flows: PDR, and every fault under the symbolic checker",
  "--keep": "keeps the folder in which the tools ran",
};
const words = process.argv.slice(2);
const measure = words.includes("--measure");
const namesOf = (items: readonly Named[]): string[] => items.map(({ name }) => name);

function stop(message: string): never {
  console.error(message);
  process.exit(2);
}

function chosen<T extends Named>(items: readonly T[], byDefault: readonly T[]): readonly T[] {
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

const count = { passed: 0, failed: 0 };

function report(label: string, { ok, claim, detail, log }: Finding): void {
  console.log(`${ok ? "ok  " : "FAIL"} ${label}: ${claim}${detail ? ` (${detail})` : ""}`);
  if (!ok && log) console.log(log.replace(/^/gm, "       "));
  count[ok ? "passed" : "failed"]++;
}

async function attempt(label: string, work: () => Promise<void>): Promise<void> {
  try {
    await work();
  } catch (error) {
    report(label, { ok: false, claim: "the tools run", log: (error as Error).message });
  }
}

const folder = mkdtempSync(join(tmpdir(), "brab-rtl-"));
console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}.`);
for (const example of chosen(EXAMPLES, EXAMPLES)) {
  await attempt(example.name, async () => {
    const bench = await createBench(example, join(folder, example.name));
    console.log(`\n${example.name}: proof, pack and witnesses took ${bench.seconds.toFixed(1)} s.`);
    for (const flow of flows.filter(({ appliesTo }) => appliesTo?.(example) ?? true)) {
      const label = `${example.name} ${flow.name}`;
      await attempt(label, async () => {
        for await (const finding of flow.findings(bench, { showFault: true })) report(label, finding);
      });
    }
  });
}
if (words.includes("--keep")) console.log(`\nThe files are in ${folder}.`);
else rmSync(folder, { recursive: true });
console.log(`\n${count.passed} passed, ${count.failed} failed`);
process.exitCode = count.failed > 0 ? 1 : 0;
