// Runs other programs under a time limit, and says what to install where one is missing.
import { spawn, spawnSync } from "node:child_process";

export interface Run {
  readonly ok: boolean;
  /** A run that was stopped is not `ok`. */
  readonly timedOut: boolean;
  /** Both streams. */
  readonly output: string;
  readonly seconds: number;
}

const DEBIAN_PACKAGE: Readonly<Record<string, string>> = {
  verilator: "verilator",
  "g++": "g++",
  make: "make",
  iverilog: "iverilog",
  "yosys-abc": "yosys",
};
export const DEFAULT_LIMIT_SECONDS = 600;

/** A sentence on what to install, or nothing if all these programs are there. */
export function installAdvice(programs: readonly string[]): string | undefined {
  const missing = [...new Set(programs)].filter((program) => spawnSync(program, ["-h"]).error);
  if (missing.length === 0) return undefined;
  const packages = missing.map((program) => DEBIAN_PACKAGE[program]).join(" ");
  return `Cannot find ${missing.join(", ")}. On Debian or Ubuntu: sudo apt-get install ${packages}`;
}

export function run(
  folder: string,
  [program, ...args]: readonly string[],
  limitSeconds = DEFAULT_LIMIT_SECONDS,
): Promise<Run> {
  return new Promise((resolve, reject) => {
    const start = performance.now();
    const child = spawn(program, args, {
      cwd: folder,
      stdio: ["ignore", "pipe", "pipe"],
      timeout: limitSeconds * 1000,
      killSignal: "SIGKILL",
    });
    let output = "";
    for (const stream of [child.stdout, child.stderr])
      stream.setEncoding("utf8").on("data", (text: string) => (output += text));
    child.on("error", reject);
    child.on("close", (status) =>
      resolve({ ok: status === 0, timedOut: child.killed, output, seconds: (performance.now() - start) / 1000 }),
    );
  });
}

export const tail = (output: string): string => output.trimEnd().split("\n").slice(-25).join("\n");

/** For steps that have to work, so that a fault which does not even compile never counts as caught. */
export function mustWork(command: readonly string[], result: Run): Run {
  if (result.ok) return result;
  throw new Error(`${command.join(" ")} ${result.timedOut ? "ran out of time" : "failed"}:\n${tail(result.output)}`);
}

export const mustRun = async (folder: string, command: readonly string[]): Promise<Run> =>
  mustWork(command, await run(folder, command));
