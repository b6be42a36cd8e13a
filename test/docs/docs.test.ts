import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import * as flags from "../../src/cli/flags.js";
import { blocksOf, followPage, userFolder, withBrab } from "../support/docs.js";
import { root } from "../support/environment.js";

const PAGES = [
  "README.md",
  ...readdirSync(join(root, "docs")).flatMap((file) => (file.endsWith(".md") ? `docs/${file}` : [])),
];
const textOf = (page) => readFileSync(join(root, page), "utf8");

test("the tutorial leads from an empty folder to a proof", () => {
  expect(followPage("docs/tutorial.md")).toBe(5);
});

test("the library's examples print what the page shows", () => {
  expect(followPage("docs/library.md")).toBe(3);
});

test("the manual's model with messages is proved", () => {
  expect(followPage("docs/modelling.md")).toBe(1);
});

test("every other brab command in the manual gives a verdict, and the README's output is real", () => {
  const folder = userFolder();
  symlinkSync(join(root, "systems"), join(folder, "systems"));
  const scripts = PAGES.flatMap(blocksOf).filter(({ language }) => language === "sh");
  const commands = scripts.flatMap(({ text }) => text.match(/npx brab .*/g) ?? []);
  expect(commands.length).toBeGreaterThan(5);
  const outputs = commands.map((command) => {
    const { status, stdout, stderr } = spawnSync("sh", ["-c", withBrab(command)], { cwd: folder, encoding: "utf8" });
    expect([0, 1], `${command}\n${stderr}`).toContain(status);
    return stdout;
  });
  const untimed = (text) => text.replace(/^Time: .*$/m, "");
  expect(untimed(outputs[0])).toBe(untimed(blocksOf("README.md").find(({ language }) => language === "").text));
});

test("every link in the manual leads somewhere, and the README links every page", () => {
  const anchorsOf = (path) =>
    [...readFileSync(path, "utf8").matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = PAGES.flatMap((page) => {
    const prose = textOf(page).replace(/```[^]*?```|`[^`\n]*`/g, "x");
    return [...prose.matchAll(/\]\(([^)#]*)(?:#([^)]*))?\)/g)].flatMap(([link, file, anchor]) => {
      const path = file ? join(root, dirname(page), file) : join(root, page);
      return file.startsWith("https:") || (existsSync(path) && (!anchor || anchorsOf(path).includes(anchor)))
        ? []
        : `${page} ${link}`;
    });
  });
  expect(broken).toEqual([]);
  expect(PAGES.slice(1).filter((page) => !textOf("README.md").includes(`(${page})`))).toEqual([]);
});

test("every flag is in the manual", () => {
  const manual = PAGES.map(textOf).join("\n");
  const names = Object.entries(flags).flatMap(([group, options]) =>
    group.endsWith("_FLAGS") ? Object.keys(options) : [],
  );
  expect(names.filter((name) => !new RegExp(`-(no-)?${name}\\b`).test(manual))).toEqual([]);
});
