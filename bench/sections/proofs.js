// The sections that prove public models for every size.
import { existsSync } from "node:fs";
import { median, runOnce } from "../measure.js";
import { bundled, cubicleModel, cubicleModels, inShared, murphi } from "../models.js";
import { compare, runBrab } from "../provers.js";
import { memory, phases, ratio, table, target, targetOfEach, time } from "../table.js";

const FLASH = "flash_abstr.cub";
const REFEREE_LIMIT_SECONDS = 120;

const withTime = ({ name, seconds }) => `${name} at ${time(seconds)} s`;

export function flash(settings) {
  const rows = compare([cubicleModel(FLASH), bundled("flash.ts"), murphi("flash.ctc2.m")], settings);
  const main = rows.find(({ name }) => name === FLASH);
  const proved = (holds) => (row) => row.verdict === "safe" && holds(row);
  if (main) {
    const gain = main.peer.seconds && main.peer.seconds / main.seconds;
    target(`${FLASH} at 100 times Cubicle`, gain && proved(() => gain >= 100)(main), gain && `${ratio(gain)} times`);
    target(`${FLASH} under 600 MB`, main.megabytes ? main.megabytes < 600 : undefined, `${memory(main.megabytes)} MB`);
    const isClose = proved(({ seconds }) => seconds <= 2 * main.seconds);
    targetOfEach("the other two within twice its time", rows.slice(1), isClose, withTime);
  }
  const isShort = proved(({ invariants }) => invariants <= 150);
  targetOfEach("at most 150 invariants", rows, isShort);
}

export function core(settings) {
  const models = cubicleModels().filter(({ tier, expected }) => tier === "core" && expected !== "error");
  const rows = compare(models, settings);
  targetOfEach("the known verdict", rows, ({ verdict, expected }) => verdict === expected);
  targetOfEach(
    "5 times Cubicle where it needs over 5 s",
    rows.filter(({ peer }) => peer.seconds > 5),
    ({ verdict, expected, seconds, peer }) => verdict === expected && peer.seconds >= 5 * seconds,
    withTime,
  );
  targetOfEach(
    "under 1.2 s where Cubicle needs under 1 s",
    rows.filter(({ peer }) => peer.seconds < 1),
    ({ verdict, expected, seconds }) => verdict === expected && seconds < 1.2,
    withTime,
  );
}

export function seeds(settings) {
  const print = table(`Seed on ${FLASH}`, "Verdict", "Invariants", "brab (s)", "MB", "brab's phases (s)");
  const runs = Array.from({ length: 10 }, (_, i) => {
    const run = runBrab([cubicleModel(FLASH).file, "--seed", String(i + 1)], { ...settings, repeats: 1 });
    print(i + 1, run.verdict, run.invariants, time(run.seconds), memory(run.megabytes), phases(run.result));
    return run;
  });
  const times = runs.map(({ seconds }) => seconds);
  const [slowest, middle] = [Math.max(...times), median(times)];
  target(
    "all proved, the slowest within twice the median",
    runs.every(({ verdict }) => verdict === "safe") && slowest <= 2 * middle,
    `slowest ${time(slowest)} s, median ${time(middle)} s`,
  );
}

function askReferee({ file }, { verdict, output }) {
  const referee = inShared("referee/referee.mjs");
  if (!["safe", "unsafe"].includes(verdict)) return "";
  if (!existsSync(referee)) return "missing";
  const run = runOnce([process.execPath, referee, file, "-"], { input: output, limitSeconds: REFEREE_LIMIT_SECONDS });
  if (run.output.includes(`confirmed: ${verdict}`)) return "confirmed";
  return run.timedOut ? "timeout" : run.status === 3 ? "cannot tell" : "REJECTED";
}

export function hard(settings) {
  const models = cubicleModels().filter(({ tier }) => tier === "hard");
  const rows = compare(models, { ...settings, repeats: 1 }, { useRecord: true, confirm: askReferee });
  const isSettled = ({ seconds, opinion }) => seconds <= 120 && opinion === "confirmed";
  targetOfEach("decided within 120 s and confirmed by the referee", rows, isSettled);
}
