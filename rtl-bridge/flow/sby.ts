// The pack's SymbiYosys file, run as far as Yosys alone can: neither Debian 12 nor npm has `sby`.
import { cpSync, mkdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { readFrom, type Bench } from "./bench.js";
import { induction, LOWER, type Induction } from "./yosys.js";

/** The lines of each [section] that apply to the task. A line `other: ...` is for another task. */
function sections(text: string, task: string): Record<string, string[]> {
  const found: Record<string, string[]> = {};
  let lines: string[] = [];
  for (const line of text.split("\n").map((raw) => raw.trim())) {
    const [, section] = /^\[(.*)\]$/.exec(line) ?? [];
    const [, only, rest] = /^(?:(\w+):\s+)?(.*)$/.exec(line)!;
    if (section) lines = found[section] = [];
    else if (rest && !rest.startsWith("#") && (only ?? task) === task) lines.push(rest);
  }
  return found;
}

/** As in sby, the script sees nothing but copies of the listed files. */
export function proveBySbyScript(bench: Bench): Promise<Induction> {
  const { options, script, files } = sections(readFrom(bench, `${bench.module}.sby`), "prove");
  const folder = join(bench.folder, "sby");
  mkdirSync(folder, { recursive: true });
  for (const [name, path = name] of files.map((line) => line.split(" ")))
    cpSync(resolve(bench.folder, path), join(folder, name), { recursive: true });
  const depth = Number(options.find((option) => option.startsWith("depth "))?.split(" ")[1] ?? 20);
  return induction({ ...bench, folder }, [...script, ...LOWER], depth);
}
