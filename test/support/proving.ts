import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { afterAll } from "vitest";
import { readCub } from "../../src/formats/cub/read/read.js";
import { loadModel } from "../../src/formats/load.js";
import { lowered } from "../../src/library/guesses.js";
import { attempt } from "../../src/prove/attempt.js";
import { DEFAULT_SETTINGS } from "../../src/prove/options.js";
import { solverAt } from "../../src/smt/solver.js";
import { startZ3 } from "../../src/smt/start.js";
import { root } from "./environment.js";

/** One Z3 for a test file, and a way to prove with it on the test's own thread. */
export function withZ3() {
  const { worker, port } = startZ3();
  afterAll(() => worker.terminate());
  const solver = solverAt(port);
  const prove = async (model, settings = {}) =>
    (await attempt(model, { ...DEFAULT_SETTINGS, ...settings }, solver)).result;
  return { solver, prove };
}

export const bundled = (name) => loadModel(join(root, "systems", name)).then(lowered);
export const cub = (text) => readCub(text, "test.cub");
export const executable = join(root, "bin", "brab.js");

/** Runs the command line from the project's root. */
export function brab(...args) {
  const run = spawnSync(process.execPath, [executable, ...args], { cwd: root, encoding: "utf8", maxBuffer: 2 ** 28 });
  return { code: run.status, out: run.stdout, err: run.stderr, json: () => JSON.parse(run.stdout) };
}
