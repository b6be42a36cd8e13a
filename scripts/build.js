// Compiles and bundles the source into dist/, unless dist/ is already made from this very source.
// `npx brab` runs `prepare` on every call inside a clone, so the common case has to be instant.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const stamp = join(root, "dist", "source.sha256");

function sourceHash() {
  const config = readFileSync(join(root, "tsconfig.json"), "utf8");
  const hash = createHash("sha256").update(config);
  const recipe = ["package.json", "package-lock.json", "scripts/bundle.js", "scripts/string-width.js"];
  for (const file of recipe.map((name) => join(root, name)).filter(existsSync)) hash.update(readFileSync(file));
  for (const folder of JSON.parse(config).include) {
    const files = readdirSync(join(root, folder), { recursive: true }).filter((file) => file.endsWith(".ts"));
    for (const file of files.sort()) hash.update(file).update(readFileSync(join(root, folder, file)));
  }
  return hash.digest("hex");
}

/** The compiler leaves the output of a deleted file behind, and `npm pack` would ship it. */
function removeStale() {
  const outputs = readdirSync(join(root, "dist"), { recursive: true }).filter((file) => /\.(js|d\.ts)$/.test(file));
  for (const file of outputs) {
    if (!existsSync(join(root, file.replace(/\.(js|d\.ts)$/, ".ts"))))
      rmSync(join(root, "dist", file), { force: true });
  }
}

export default async function build() {
  const hash = sourceHash();
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === hash) return;
  const compiler = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  const run = spawnSync(process.execPath, [compiler, "--noCheck"], { cwd: root, stdio: "inherit" });
  if (run.status !== 0) throw new Error("the TypeScript compiler failed");
  removeStale();
  (await import("./bundle.js")).bundle(root);
  writeFileSync(stamp, hash);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await build();
