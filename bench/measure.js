// Runs whole processes, and gives the median time and the peak memory.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";

const GNU_TIME = "/usr/bin/time";
const MARK = "peak-kilobytes";

export const canMeasureMemory = process.platform === "linux" && existsSync(GNU_TIME);

function runOnce(command, limitSeconds) {
  const limited = limitSeconds ? ["timeout", String(limitSeconds), ...command] : command;
  const [program, ...args] = canMeasureMemory ? [GNU_TIME, "-f", `${MARK} %M`, ...limited] : limited;
  const start = performance.now();
  const run = spawnSync(program, args, { encoding: "utf8", maxBuffer: 2 ** 30 });
  const seconds = (performance.now() - start) / 1000;
  if (run.error) throw run.error;
  const megabytes = Number(new RegExp(`${MARK} (\\d+)`).exec(run.stderr)?.[1]) / 1024;
  return { seconds, megabytes, output: run.stdout, timedOut: run.status === 124 };
}

/** The run of median time, with the highest memory of all. A run of over a minute is not repeated. */
export function measure(command, { repeats, limitSeconds }) {
  const runs = [runOnce(command, limitSeconds)];
  while (runs.length < repeats && runs[0].seconds < 60) runs.push(runOnce(command, limitSeconds));
  const median = runs.toSorted((a, b) => a.seconds - b.seconds)[runs.length >> 1];
  return { ...median, megabytes: Math.max(...runs.map(({ megabytes }) => megabytes)) };
}
