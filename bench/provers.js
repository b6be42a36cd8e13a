// Runs brab and Cubicle, and prints them side by side.
import { measure } from "./measure.js";
import { inProject } from "./models.js";
import { memory, phases, ratio, table, time } from "./table.js";

const CUBICLE_LIMIT_SECONDS = 900;

function resultOf({ output, status }) {
  try {
    return JSON.parse(output);
  } catch {
    return { verdict: `failed with code ${status}` };
  }
}

export function runBrab(args, { repeats, timeout }) {
  const command = [process.execPath, inProject("bin/brab.js"), ...args, "--json", "--timeout", String(timeout)];
  const run = measure(command, { repeats });
  const results = run.runs.map(resultOf);
  const result = resultOf(run);
  const verdict = [...new Set(results.map((one) => one.verdict))].join(" or ");
  const invariants = result.invariants?.filter(({ origin }) => origin === "inferred").length;
  return { ...run, result, results, verdict, invariants };
}

function cubicleSays({ output, timedOut }) {
  if (timedOut) return "timeout";
  if (/The system is SAFE/.test(output)) return "safe";
  return /^UNSAFE/m.test(output) ? "unsafe" : "no verdict";
}

/** A run that failed or was wrong has no time. One that was stopped has a lower bound. */
function baseline({ expected }, { says, seconds, ...rest }) {
  const isAnswer = says === expected || (expected === "open" && ["safe", "unsafe"].includes(says));
  return { ...rest, says, seconds: isAnswer || says === "timeout" ? seconds : undefined };
}

function runCubicle(model, { cubicle, repeats, rerunTimeouts, cubicleRuns }, useRecord) {
  const isHopeless = ["timeout", "not run"].includes(model.record.says);
  if (!cubicle || ((isHopeless || useRecord) && !rerunTimeouts))
    return baseline(model, { ...model.record, recorded: true });
  if (!cubicleRuns.has(model.name)) {
    const command = [cubicle, "-quiet", "-nocolor", ...model.flags, model.file];
    const run = measure(command, { repeats, limitSeconds: CUBICLE_LIMIT_SECONDS });
    cubicleRuns.set(model.name, { says: cubicleSays(run), seconds: run.seconds, megabytes: run.megabytes });
  }
  return baseline(model, cubicleRuns.get(model.name));
}

function peerCells({ says, seconds, megabytes, recorded }, ours) {
  const bound = says === "timeout" ? ">" : "";
  const verdict = `${says}${recorded ? " (recorded)" : ""}`;
  if (seconds === undefined) return [verdict, "", "", ""];
  const isDecided = ["safe", "unsafe"].includes(ours.verdict);
  return [verdict, bound + time(seconds), memory(megabytes), isDecided ? bound + ratio(seconds / ours.seconds) : ""];
}

const OUR_COLUMNS = ["Model", "Verdict", "Invariants", "brab (s)", "MB"];
const PEER_COLUMNS = ["Cubicle says", "Cubicle (s)", "MB", "Ratio"];

/** Prints a row for each model, and returns the rows. `confirm` adds a column for a second opinion on the verdict. */
export function compare(models, settings, { useRecord = false, confirm } = {}) {
  const print = table(...OUR_COLUMNS, ...PEER_COLUMNS, "brab's phases (s)", ...(confirm ? ["Referee"] : []));
  return models
    .filter(({ name }) => settings.only.test(name))
    .map((model) => {
      const ours = runBrab([model.file], settings);
      const peer = model.record && runCubicle(model, settings, useRecord);
      const opinion = confirm?.(model, ours);
      print(
        ...[model.name, ours.verdict, ours.invariants, time(ours.seconds), memory(ours.megabytes)],
        ...(peer ? peerCells(peer, ours) : PEER_COLUMNS.map(() => "")),
        phases(ours.result),
        opinion,
      );
      return { ...model, ...ours, peer, opinion };
    });
}
