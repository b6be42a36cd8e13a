// Installs what `npm pack` makes into an empty folder, and uses it as a stranger would.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { readJson } from "../rtl/support.js";
import { root } from "../support/environment.js";

const folder = mkdtempSync(join(tmpdir(), "brab "));
const installed = join(folder, "node_modules", "brab");
// `npm test` passes its own settings down, and with them the project's folder.
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^npm_/i.test(name)));

function run(program, ...args) {
  const { status, stdout, stderr } = spawnSync(program, args, { cwd: folder, env, encoding: "utf8" });
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

beforeAll(() => {
  const tarball = run("npm", "pack", root, "--silent", "--offline").trim().split("\n").at(-1);
  // With the dependencies in place, and none of the project's tools, npm needs no network.
  for (const [path, { dev }] of Object.entries(readJson(join(root, "package-lock.json")).packages)) {
    if (path && !dev) cpSync(join(root, path), join(folder, path), { recursive: true });
  }
  writeFileSync(join(folder, "package.json"), "{}");
  run("npm", "install", "--offline", "--no-audit", "--no-fund", `./${tarball}`);
  cpSync(join(root, "test", "package", "fixtures"), folder, { recursive: true });
}, 120_000);
afterAll(() => rmSync(folder, { recursive: true, force: true }));

test("it holds the manual, the schema and the examples, and only declarations that have a source", () => {
  const files = readdirSync(installed, { recursive: true });
  expect(files).toEqual(
    expect.arrayContaining(["docs/limits.md", "rtl-bridge/map.schema.json", "rtl-bridge/examples/eci/map.json"]),
  );
  expect(files).toContain("dist/bundle/LICENSES.txt");
  const sources = files.flatMap((file) => /^dist\/(.*)\.d\.ts$/.exec(file)?.[1] ?? []);
  expect(sources).toContain("src/index");
  expect(sources.filter((name) => !existsSync(join(root, `${name}.ts`)))).toEqual([]);
});

test("npx brab proves FLASH from inside node_modules, and writes a first model", () => {
  expect(run("npx", "--offline", "brab", "node_modules/brab/systems/flash.ts")).toMatch(/^\w+: safe for every size/);
  expect(run("npx", "--offline", "brab", "init")).toMatch(/^Wrote model\.ts/);
});

test("a plain script uses the library", () => {
  expect(run(process.execPath, "script.mjs")).toBe("safe safe german_home_checker.sv\n");
});

test("strict TypeScript uses the library and checks a bundled model, without Node's types", () => {
  cpSync(join(installed, "systems", "german.ts"), join(folder, "german.mts"));
  const compilerOptions = { strict: true, module: "NodeNext", target: "ES2022", skipLibCheck: false, types: [] };
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions, include: ["*.mts"] }));
  run(process.execPath, join(root, "node_modules", "typescript", "bin", "tsc"));
  expect(run(process.execPath, "typed.mjs")).toBe("safe safe german_home_checker.sv\ntrue\n");
});
