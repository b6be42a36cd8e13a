// Small files on which a reader or explore once gave a wrong verdict, each with its command and the right answer.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { brab } from "../support/proving.js";

const folder = join(import.meta.dirname, "fixtures");
const rows = readFileSync(join(folder, "cases.tsv"), "utf8")
  .trimEnd()
  .split("\n")
  .slice(1)
  .map((line) => line.split("\t"));

test.each(rows)("%s, with [%s], is %s", (file, command, right) => {
  const run = brab(...command.split(" ").filter(Boolean), join(folder, file));
  expect(run.code).toBe({ safe: 0, unsafe: 1, error: 2 }[right]);
  if (right === "error") expect(run.err).toMatch(new RegExp(`${file}:1\\d:\\d+: error: `));
});
