// The Murphi reader with one fault put in on purpose, to show that what guards against such faults can see them.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { build } from "esbuild";
import { root } from "../support/environment.js";

const FAULTS = {
  "a pointer that is none spoils the whole condition": [
    "pointers.ts",
    "this.whereUnused(inner, pointer);",
    "undefined;",
  ],
  "a write hits every cell": ["memory.ts", "eq(cell[i], index))", "TRUE)"],
  "an early return is lost": ["run.ts", "this.exits.reverse())", "[])"],
  "an assertion is skipped": ["execute.ts", 'run.fail("assertion", not(', "void (not("],
  "a start state is lost": ["initial.ts", "or(rests)", "rests[0]"],
  "a guard is ignored": ["lower.ts", "this.observe(item.guard, around, state)", "TRUE"],
};

function withFault(fault, text) {
  const [file, find, replace] = FAULTS[fault];
  if (text.split(find).length !== 2) throw new Error(`${file} does not have ${find} exactly once`);
  return text.replace(find, replace);
}

export async function faultyReader(fault) {
  const folder = join(root, "src", "formats", "murphi", "read");
  const seeding = ({ onLoad }) =>
    onLoad({ filter: /\.ts$/ }, ({ path }) =>
      path === join(folder, FAULTS[fault][0])
        ? { contents: withFault(fault, readFileSync(path, "utf8")), loader: "ts" }
        : undefined,
    );
  const { outputFiles } = await build({
    entryPoints: [join(folder, "read.ts")],
    bundle: true,
    write: false,
    platform: "node",
    plugins: [{ name: "fault", setup: seeding }],
  });
  const module = {};
  new Function("module", "require", outputFiles[0].text)(module, createRequire(import.meta.url));
  return module.exports.readMurphi;
}
