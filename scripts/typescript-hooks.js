// Node's module hooks for run-typescript.js.
import { existsSync, readFileSync } from "node:fs";
import { transform } from "sucrase";

/** TypeScript names a module by its compiled file. */
export function resolve(name, context, next) {
  const source = name.replace(/\.js$/, ".ts");
  return next(name.startsWith(".") && existsSync(new URL(source, context.parentURL)) ? source : name, context);
}

export function load(url, context, next) {
  if (!url.endsWith(".ts")) return next(url, context);
  const options = { transforms: ["typescript"], disableESTransforms: true, filePath: url };
  return { format: "module", source: transform(readFileSync(new URL(url), "utf8"), options).code, shortCircuit: true };
}
