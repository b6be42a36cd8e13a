// Joins the compiled modules and their dependencies into the few files that run. Node needs about a millisecond to
// load a module, and each thread would load hundreds.
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";

const FOLDER = "dist/bundle";

/** The command line shares its chunks with the library, so that a model's helpers see the same modelling API. */
const MAIN_THREAD = {
  entryPoints: { index: "dist/src/index.js", cli: "dist/src/cli/main.js" },
  format: "esm",
  splitting: true,
  alias: { "string-width": "./scripts/string-width.js" },
};

/** A thread starts sooner if it needs no loader for ES modules. */
const WORKERS = {
  entryPoints: ["dist/src/library/job-worker.js", "dist/src/prove/portfolio-worker.js", "dist/src/smt/z3-worker.js"],
  entryNames: "[name]",
  format: "cjs",
  outExtension: { ".js": ".cjs" },
  define: { "import.meta.url": "__filename" },
  banner: { js: '"use strict";' },
};

function licences(root, inputs) {
  const packages = new Set(inputs.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []));
  return [...packages].sort().map((folder) => {
    const file = readdirSync(join(root, folder)).find((name) => /^licen[cs]e/i.test(name));
    if (!file) throw new Error(`${folder} has no licence file to ship with the bundle`);
    return `${folder.split("node_modules/").at(-1)}\n\n${readFileSync(join(root, folder, file), "utf8")}`;
  });
}

export function bundle(root) {
  rmSync(join(root, FOLDER), { recursive: true, force: true });
  const common = { absWorkingDir: root, outdir: FOLDER, bundle: true, platform: "node", target: "node20.19" };
  const inputs = [MAIN_THREAD, WORKERS].flatMap((options) =>
    Object.keys(buildSync({ ...common, ...options, mainFields: ["module", "main"], metafile: true }).metafile.inputs),
  );
  writeFileSync(join(root, FOLDER, "LICENSES.txt"), licences(root, inputs).join("\n\n"));
}
