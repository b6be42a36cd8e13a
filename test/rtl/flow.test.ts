import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { seed } from "../../rtl-bridge/flow/bench.js";
import { mustRun, run } from "../../rtl-bridge/flow/programs.js";
import { YosysProcess } from "../../rtl-bridge/flow/yosys-process.js";
import { root, scratchFolder } from "../support/environment.js";

const SCRIPT = ["--import", "./scripts/run-typescript.js", "rtl-bridge/flow/run.ts"];
const rtl = (args, env = process.env) =>
  spawnSync(process.execPath, [...SCRIPT, ...args], { cwd: root, env, encoding: "utf8" });

test("npm run rtl says what to install, for the chosen flows only", () => {
  const { status, stderr } = rtl(["german", "icarus", "covers"], { PATH: scratchFolder() });
  expect(status).toBe(2);
  expect(stderr).toMatch(/Cannot find iverilog, yosys-abc\..* apt-get install iverilog yosys\n/);
});

test("npm run rtl lists its examples and flows after a wrong name", () => {
  const { status, stderr } = rtl(["flash"]);
  expect(status).toBe(2);
  expect(stderr).toMatch(/^flash is no example[^]*Examples: german, eci, msi\nFlows: lint, /);
});

test("a fault is seeded in exactly one place, or not at all", () => {
  const fault = { name: "f", file: "a.sv", find: "a & b", replace: "$&" };
  expect(seed("x = a & b;", fault)).toBe("x = $&;");
  expect(() => seed("x = a | b;", fault)).toThrow("0 times");
  expect(() => seed("x = a & b; y = a & b;", fault)).toThrow("2 times");
});

test("a program that fails or hangs is not taken for one that worked", async () => {
  const node = (script) => [process.execPath, "-e", script];
  await expect(mustRun(root, node("console.error(6 * 7); process.exit(1)"))).rejects.toThrow("failed:\n42");
  expect(await run(root, node("setTimeout(() => {}, 20000)"), 0.2)).toMatchObject({ ok: false, timedOut: true });
});

test("Yosys starts each run afresh, also after one that failed or was stopped", async () => {
  const [yosys, folder] = [new YosysProcess(), scratchFolder()];
  const ask = (script, limit) => yosys.run({ folder, args: ["-p", script] }, limit);
  expect(await ask("ls", 0.001)).toMatchObject({ ok: false, timedOut: true });
  expect(await ask("add -mod kept; select -assert-any kept")).toMatchObject({ ok: true });
  expect(await ask("hierarchy -top kept")).toMatchObject({ ok: false, output: expect.stringContaining("not found") });
  expect(await ask("ls")).toMatchObject({ ok: true });
});
