// Runs other programs under a time limit, and says what to install where one is missing.
import { spawn, spawnSync } from "node:child_process";

const DEBIAN_PACKAGE = {
  verilator: "verilator",
  "g++": "g++",
  make: "make",
  iverilog: "iverilog",
  "yosys-abc": "yosys",
};
const DEFAULT_LIMIT_SECONDS = 600;

/** A sentence on what to install, or nothing if all these programs are there. */
export function installAdvice(programs) {
  const missing = [...new Set(programs)].filter((program) => spawnSync(program, ["-h"]).error);
  if (missing.length === 0) return undefined;
  const packages = missing.map((program) => DEBIAN_PACKAGE[program]).join(" ");
  return `Cannot find ${missing.join(", ")}. On Debian or Ubuntu: sudo apt-get install ${packages}`;
}

/** `output` has both streams. A run that was stopped has `timedOut`, and is not `ok`. */
export function run(folder, [program, ...args], limitSeconds = DEFAULT_LIMIT_SECONDS) {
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
      stream.setEncoding("utf8").on("data", (text) => (output += text));
    child.on("error", reject);
    child.on("close", (status) =>
      resolve({ ok: status === 0, timedOut: child.killed, output, seconds: (performance.now() - start) / 1000 }),
    );
  });
}

export const tail = (output) => output.trimEnd().split("\n").slice(-25).join("\n");

/** For steps that have to work, so that a fault which does not even compile never counts as caught. */
export async function mustRun(folder, command) {
  const result = await run(folder, command);
  if (result.ok) return result;
  throw new Error(`${command.join(" ")} ${result.timedOut ? "ran out of time" : "failed"}:\n${tail(result.output)}`);
}
