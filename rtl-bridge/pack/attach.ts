// Icarus and open Yosys have no `bind`. For a design that does not include the checker, the pack has a script that
// copies it with that line added. It runs at each build, so no copy goes stale. It is Python, which SymbiYosys needs too.
import { readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { codeOf, inserted } from "../design/probe.js";
import { packName } from "./checker.js";
import type { Vectors } from "./vectors.js";

/** The position among `design.files` of the one that has the module, unless that already includes the checker. */
export function fileToAttachTo(vectors: Vectors): number | undefined {
  const { design, file } = vectors.map;
  const sources = design.files.map((name) => {
    try {
      return readFileSync(resolve(dirname(file), name), "latin1");
    } catch {
      return "";
    }
  });
  const position = sources.findIndex((source) => inserted(source, design.module, "") !== undefined);
  const includes = (source: string): boolean =>
    source.includes(packName(vectors, "_include.svh")) && codeOf(source).includes("`include");
  return position < 0 || sources.some(includes) ? undefined : position;
}

export function attachScript(vectors: Vectors): string {
  const [script, include] = ["_attach.py", "_include.svh"].map((part) => packName(vectors, part));
  const module = vectors.map.design.module.trim().replace(/^\\/, "");
  return String.raw`# Written by brab. python3 ${script} SOURCE COPY writes a copy of SOURCE that includes the checker.
import os, re, sys

MODULE = ${JSON.stringify(module)}
if len(sys.argv) != 3:
    sys.exit("usage: python3 ${script} SOURCE COPY")
source, copy = sys.argv[1:]
try:
    if os.path.exists(copy) and os.path.samefile(source, copy):
        sys.exit("the copy needs a name of its own")
    with open(source, encoding="latin1", newline="") as file:
        text = file.read()
    blank = lambda found: re.sub(r"[^\n]", " ", found.group())
    code = re.sub(r'//[^\n]*|/\*.*?\*/|"(?:[^"\\\n]|\\.)*"', blank, text, flags=re.S)
    head = r"\bmodule\s+(?:(?:automatic|static)\s+)?\\?" + re.escape(MODULE) + r"(?![\w$]).*?(?=\bendmodule\b)"
    ends = [found.end() for found in re.finditer(head, code, flags=re.S)]
    if not ends:
        sys.exit(source + " has no module " + MODULE)
    for end in reversed(ends):
        text = text[:end] + '\n${"`"}include "${include}"\n' + text[end:]
    with open(copy + ".part", "w", encoding="latin1", newline="") as file:
        file.write(text)
    os.replace(copy + ".part", copy)
except OSError as error:
    sys.exit(str(error))
`;
}
