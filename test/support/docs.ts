// Runs a page of the manual. A block marked `file=NAME`, `append=NAME` or `patch=NAME` is saved so. Each `$` line of a
// `console` block is run and must print what follows it, where `...` stands for anything. `exit=N` gives the exit code
// of a block's last command.
import { spawnSync } from "node:child_process";
import { appendFileSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { root, scratchFolder } from "./environment.js";

export function blocksOf(page) {
  return [...readFileSync(join(root, page), "utf8").matchAll(/^```(\w*)(.*)\n([^]*?)^```$/gm)].map((match) => ({
    language: match[1],
    text: match[3],
    ...Object.fromEntries([...match[2].matchAll(/(\w+)=(\S+)/g)].map(([, key, value]) => [key, value])),
  }));
}

/** A folder in which brab is installed. */
export function userFolder() {
  const folder = scratchFolder();
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(root, join(folder, "node_modules", "brab"));
  return folder;
}

/** `npx` would look for brab on the network if it were not installed. */
export const withBrab = (command) =>
  command.replaceAll("npx brab", `node ${JSON.stringify(join(root, "bin", "brab.js"))}`);

function patternOf(shown) {
  const escape = (text) => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  const lines = shown.split("\n").filter((line) => line !== "");
  const source = lines.map((line) => {
    if (line === "...") return "(?:.*\\n)*?";
    return line.startsWith("Time: ") ? "Time: .*\\n" : `${line.split("...").map(escape).join(".*")}\\n`;
  });
  return new RegExp(`^${source.join("")}$`);
}

function applyPatch(path, diff) {
  const without = (sign) => diff.replace(new RegExp(`^\\${sign}.*\\n`, "gm"), "").replace(/^./gm, "");
  const text = readFileSync(path, "utf8");
  expect(text).toContain(without("+"));
  writeFileSync(
    path,
    text.replace(without("+"), () => without("-")),
  );
}

/** Gives the number of commands that it ran. */
export function followPage(page, folder = userFolder()) {
  let count = 0;
  for (const { language, text, file, append, patch, exit = "0" } of blocksOf(page)) {
    if (file) writeFileSync(join(folder, file), text);
    if (append) appendFileSync(join(folder, append), text);
    if (patch) applyPatch(join(folder, patch), text);
    if (language !== "console") continue;
    const commands = text.split(/^\$ /m).slice(1);
    for (const [i, command] of commands.entries()) {
      const [line, ...shown] = command.split("\n");
      const script = `exec 2>&1; ${withBrab(line)}`;
      const run = spawnSync("sh", ["-c", script], { cwd: folder, encoding: "utf8" });
      expect(run.stdout.replace(/\n+/g, "\n").replace(/^\n/, ""), line).toMatch(patternOf(shown.join("\n")));
      expect(run.status, line).toBe(i === commands.length - 1 ? Number(exit) : 0);
      count++;
    }
  }
  return count;
}
