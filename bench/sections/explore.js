// `brab explore` beside rumur, with symmetry off in both.
import { readFileSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { isInstalled, measure, runOnce } from "../measure.js";
import { murphi } from "../models.js";
import { runBrab } from "../provers.js";
import { memory, ratio, table, target, time } from "../table.js";

const FLASH = murphi("flash.ctc2.m");
const GERMAN = murphi("german.ctc.m");
const FLASH_NODES = 3;
const FLASH_STATES = "16200606";
const RUMUR_LIMIT_SECONDS = 900;
/** The optimizations that rumur-run asks for. */
const C_FLAGS = ["-std=c11", "-O3", "-march=native", "-flto", "-fwhole-program"];

/** rumur has no unions, and the model never uses the other member of its one union. */
const forRumur = (text) =>
  text.replace(/union \{NODE, enum\{Other\}\}/, "NODE").replace(/NODE_NUM : \d+/, `NODE_NUM : ${FLASH_NODES}`);

function runRumur({ scratch, repeats }) {
  const [model, source, checker] = ["flash.m", "flash.c", "flash"].map((name) => join(scratch, name));
  writeFileSync(model, forRumur(readFileSync(FLASH.file, "utf8")));
  const options = ["--symmetry-reduction", "off", "--deadlock-detection", "off", "--threads", availableParallelism()];
  const wideAtomics = process.arch === "x64" ? ["-mcx16"] : [];
  let building = 0;
  for (const command of [
    ["rumur", ...options.map(String), "--output", source, model],
    ["cc", ...C_FLAGS, ...wideAtomics, "-o", checker, source, "-lpthread", "-latomic"],
  ]) {
    const step = runOnce(command);
    if (step.status !== 0) return { verdict: `${command[0]} failed` };
    building += step.seconds;
  }
  const run = measure([checker], { repeats, limitSeconds: RUMUR_LIMIT_SECONDS });
  if (!/No error found/.test(run.output)) return { verdict: "no verdict" };
  return { ...run, building, verdict: "safe", states: /(\d+) states, \d+ rules fired/.exec(run.output)?.[1] };
}

export function explore(settings) {
  const print = table("Instance", "Tool", "Verdict", "States", "Time (s)", "MB", "Times rumur's search");
  const show = (model, nodes, tool, { verdict, states, seconds, megabytes }, gain) =>
    print(
      `${model.name}, ${nodes} nodes`,
      tool,
      verdict,
      states,
      time(seconds),
      memory(megabytes),
      gain && ratio(gain),
    );
  const ours = (model, nodes, flags, peer) => {
    const run = runBrab(["explore", model.file, "-n", String(nodes), ...flags], settings);
    const { states, method } = run.result;
    const tool = flags.length ? `brab ${flags.join(" ")}` : `brab, which chose ${method}`;
    const gain = peer?.seconds && run.verdict === "safe" ? peer.seconds / run.seconds : undefined;
    show(model, nodes, tool, { ...run, states }, gain);
    return { ...run, states, gain };
  };

  const german = settings.only.test(GERMAN.name) ? ours(GERMAN, 10, ["--method", "bdd"]) : undefined;
  if (settings.only.test(FLASH.name)) {
    const rumur = isInstalled("rumur") ? runRumur(settings) : { verdict: "not installed" };
    show(FLASH, FLASH_NODES, `rumur on ${availableParallelism()} threads, search alone`, rumur);
    if (rumur.seconds) {
      const whole = { ...rumur, seconds: rumur.seconds + rumur.building, megabytes: undefined };
      show(FLASH, FLASH_NODES, "rumur, with generating and compiling its C", whole);
    }
    const { states, gain, verdict } = ours(FLASH, FLASH_NODES, [], rumur);
    target(
      "FLASH twice as fast as rumur's search alone, with the same count",
      rumur.seconds && verdict === "safe" && gain >= 2 && [states, rumur.states].every((n) => n === FLASH_STATES),
      gain && `${ratio(gain)} times`,
    );
  }
  if (german) {
    const isFast = german.verdict === "safe" && german.seconds < 10;
    target("German at 10 nodes under 10 s with BDDs", isFast, `${time(german.seconds)} s`);
  }
}
