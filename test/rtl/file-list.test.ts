import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { readFileList } from "../../rtl-bridge/map/file-list.js";
import { InputError } from "../../src/model/errors.js";
import { scratchFolder } from "../support/environment.js";

function folderWith(files) {
  const folder = scratchFolder();
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

function read(folder) {
  return readFileList(join(folder, "top.f"), (message) => {
    throw new RangeError(message);
  });
}

function errorOf(folder) {
  try {
    read(folder);
  } catch (error) {
    return error;
  }
}

test("reads files, folders and macros, each from the folder of its own list", () => {
  vi.stubEnv("IP_ROOT", "/ip");
  onTestFinished(() => vi.unstubAllEnvs());
  const top = [
    "\ufeff// the design",
    "-sv +libext+.v+.sv -timescale 1ns/1ps # idle",
    "+incdir+inc+more+ -Ione -I two",
    "+define+A=1+B -DC=4'hf -D D=",
    "pkg.sv /* not.sv",
    'nor.sv */ "my file.sv" \\',
    "-F sub/sub.f -v $IP_ROOT//cells.v ${IP_ROOT}/ram.v $(IP_ROOT)/rom.v pkg.sv",
  ];
  const folder = folderWith({ "top.f": top.join("\r\n"), "sub/sub.f": "core.sv +incdir+. +define+A=2" });
  const inFolder = (...names) => names.map((name) => join(folder, name));
  expect(read(folder)).toEqual({
    files: [...inFolder("pkg.sv", "my file.sv", "sub/core.sv"), "/ip/cells.v", "/ip/ram.v", "/ip/rom.v"],
    includes: inFolder("inc", "more", "one", "two", "sub"),
    defines: new Map(Object.entries({ A: "2", B: "1", C: "4'hf", D: "" })),
  });
});

test.each([
  ["a.sv\n  -y lib", 2, 3, "list its files"],
  ["/* a\n b */ --frobnicate", 2, 7, "does not know the option --frobnicate"],
  ["a.sv $BRAB_NOT_SET/b.sv", 1, 6, "BRAB_NOT_SET is not set"],
  ["${HOME/b.sv", 1, 1, "expected a variable"],
  ["a.sv -f", 1, 6, "-f needs a value"],
  ["+incdir+", 1, 1, "needs a value"],
  ["+define+1A", 1, 1, "expected NAME or NAME=VALUE"],
  ['a.sv "b.sv', 1, 6, "quote is not closed"],
  ["a.sv /* b.sv", 1, 6, "comment is not closed"],
  ["\n-f gone.f", 2, 1, "no such file"],
  ["-f top.f", 1, 1, "includes itself"],
])("refuses %j at its place", (text, line, column, message) => {
  const folder = folderWith({ "top.f": text });
  const error = errorOf(folder);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(message);
  expect(error.at).toEqual({ file: join(folder, "top.f"), line, column });
});

test("finds a cycle through a link, but lets two lists share a third", () => {
  const folder = folderWith({ "top.f": "-f a.f", "a.f": "-f link.f" });
  symlinkSync(join(folder, "top.f"), join(folder, "link.f"));
  expect(errorOf(folder).at.file).toBe(join(folder, "a.f"));
  expect(read(folderWith({ "top.f": "-f a.f -f b.f", "a.f": "-f b.f", "b.f": "b.sv" })).files).toHaveLength(1);
});

test("leaves a list that cannot be read to the caller", () => {
  expect(() => read(scratchFolder())).toThrow(RangeError);
});
