// npm run bench -- [PATTERN]: brab beside Cubicle, each as a whole process. docs/performance.md has the method.
import { existsSync, readFileSync } from "node:fs";
import { cpus } from "node:os";
import { fileURLToPath } from "node:url";
import { canMeasureMemory, measure } from "./measure.js";

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const corpus = path("../../shared/corpus/");
const cubicle = process.env.CUBICLE;
const pattern = new RegExp(
  process.argv[2] ?? "^systems/|^(flash_abstr|flash_nodata|flash_buggy|german.ctc|german_pfs).cub",
);
const REPEATS = 5;
const PEER_LIMIT_SECONDS = 900;

function publicModels() {
  if (!existsSync(corpus)) return [];
  const rows = readFileSync(`${corpus}cubicle.tsv`, "utf8").trimEnd().split("\n").slice(1);
  return rows
    .map((row) => row.split("\t"))
    .filter(([, , verdict]) => verdict !== "error")
    .map(([name, tier, , flags, , seconds]) => ({
      name,
      tier,
      file: `${corpus}cubicle/${name}`,
      flags,
      recorded: seconds,
    }));
}

/** Cubicle's time as text, where `>` means that it was stopped. */
function peerTime({ file, flags, recorded }) {
  if (!cubicle || flags === undefined) return recorded ?? "";
  const run = measure([cubicle, "-quiet", ...flags.split(" ").filter(Boolean), file], {
    repeats: REPEATS,
    limitSeconds: PEER_LIMIT_SECONDS,
  });
  return run.timedOut ? `>${PEER_LIMIT_SECONDS}` : run.seconds.toFixed(2);
}

function row(model) {
  const { seconds, megabytes, output } = measure(
    [process.execPath, path("../bin/brab.js"), model.file, "--json", "--timeout", "120"],
    { repeats: REPEATS },
  );
  const result = JSON.parse(output);
  const peer = peerTime(model);
  const ratio =
    peer && `${peer.startsWith(">") ? ">" : ""}${Number((Number(peer.replace(">", "")) / seconds).toPrecision(2))}`;
  const phases = Object.entries(result.seconds)
    .filter(([, time]) => time >= 0.01)
    .map(([phase, time]) => `${phase} ${time.toFixed(2)}`);
  const invariants = result.invariants.filter(({ origin }) => origin === "inferred").length;
  return [
    model.name,
    result.verdict,
    invariants,
    seconds.toFixed(2),
    canMeasureMemory ? megabytes.toFixed(0) : "",
    peer,
    ratio,
    phases.join(", "),
  ];
}

const print = (cells) => console.log(`| ${cells.join(" | ")} |`);
const bundled = ["flash.ts", "german.ts"].map((name) => ({
  name: `systems/${name}`,
  tier: "bundled",
  file: path(`../systems/${name}`),
}));
const columns = ["Model", "Verdict", "Invariants", "brab (s)", "Peak MB", "Cubicle (s)", "Ratio", "brab's phases (s)"];

console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}, median of ${REPEATS} runs.`);
if (!existsSync(corpus)) console.log("../shared/corpus is missing, so only bundled models are run.");
if (!cubicle)
  console.log("CUBICLE is not set: Cubicle's times are those recorded in cubicle.tsv, not measured in this run.");
if (!canMeasureMemory) console.log("Peak memory needs GNU time (the Debian package time).");
console.log();
print(columns);
print(columns.map(() => "---"));
for (const model of [...bundled, ...publicModels()]) if (pattern.test(`${model.name} ${model.tier}`)) print(row(model));
