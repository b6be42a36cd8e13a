// Runs whole processes, and gives the median time and the peak memory.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";

const GNU_TIME = "/usr/bin/time";
const MARK = "peak-kilobytes";
/** Noise is a small part of a longer run. */
export const LONGEST_REPEATED_SECONDS = 20;

export const canMeasureMemory = process.platform === "linux" && existsSync(GNU_TIME);

export const isInstalled = (program) => !spawnSync(program, ["--version"]).error;

export const median = (items, key = (item) => item) => items.toSorted((a, b) => key(a) - key(b))[items.length >> 1];

export function runOnce(command, { limitSeconds, input } = {}) {
  const limited = limitSeconds ? ["timeout", String(limitSeconds), ...command] : command;
  const [program, ...args] = canMeasureMemory ? [GNU_TIME, "-f", `${MARK} %M`, ...limited] : limited;
  const start = performance.now();
  const run = spawnSync(program, args, { encoding: "utf8", maxBuffer: 2 ** 30, input });
  const seconds = (performance.now() - start) / 1000;
  if (run.error) throw run.error;
  const megabytes = Number(new RegExp(`${MARK} (\\d+)`).exec(run.stderr)?.[1]) / 1024;
  const { status, stdout: output, stderr: errors } = run;
  return { seconds, megabytes, output, errors, status, timedOut: status === 124 };
}

/** The run of median time, with the highest memory of all. */
export function measure(command, { repeats, limitSeconds }) {
  const runs = [runOnce(command, { limitSeconds })];
  while (runs.length < repeats && runs[0].seconds < LONGEST_REPEATED_SECONDS)
    runs.push(runOnce(command, { limitSeconds }));
  const megabytes = Math.max(...runs.map((run) => run.megabytes));
  return { ...median(runs, (run) => run.seconds), megabytes, runs };
}
