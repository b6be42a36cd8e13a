import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ESLint } from "eslint";
import { expect, test } from "vitest";
import { root } from "./support/environment.js";

const eslint = new ESLint({ cwd: root });
const complaints = async (filePath, code) =>
  (await eslint.lintText(code, { filePath }))[0].messages.map(({ message }) => message);

test.each([
  ["src/verdict/trace/new.ts", 'export { Brab } from "../../brab/brab.js";', /verdict may import only: model, smt/],
  ["src/cli/new.ts", 'export const late = import("../prove/attempt.js");', /cli may import only: library, report/],
  ["src/report/new.ts", 'export { Verdicts } from "../verdict/verdicts.js";', /report may import only/],
  ["src/elsewhere/new.ts", 'export { TRUE } from "../model/expressions.js";', /not in the table/],
  ["src/prove/new.ts", 'export const result = { verdict: "safe" };', /Only src\/verdict makes/],
  [
    "src/explore/new.ts",
    'export const result = { verdict: Math.PI ? "unsafe" : "unknown" };',
    /Only src\/verdict makes/,
  ],
])("the linter refuses in %s: %s", async (file, code, message) => {
  expect(await complaints(file, code)).toEqual([expect.stringMatching(message)]);
});

test("no module needs itself at run time", () => {
  const files = readdirSync(join(root, "src"), { recursive: true }).filter((file) => file.endsWith(".ts"));
  const importsOf = (file) =>
    [
      ...readFileSync(join(root, "src", file), "utf8").matchAll(
        /^(?:import|export) (?!type )[^;]* from "(\..*)\.js";/gm,
      ),
    ]
      .map(([, path]) => join(dirname(file), `${path}.ts`))
      .filter((path) => files.includes(path));
  const done = new Set();
  const visit = (file, path) => {
    expect(path, `a cycle through ${file}`).not.toContain(file);
    if (!done.has(file)) for (const next of importsOf(file)) visit(next, [...path, file]);
    done.add(file);
  };
  for (const file of files) visit(file, []);
  expect(done.size).toBeGreaterThan(100);
});
