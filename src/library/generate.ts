// Writing a model as a design.
import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { buildDesign, MARK, type Design } from "../../rtl-bridge/generate/design.js";
import { listed } from "../report/style.js";
import type { Contents } from "./contents.js";
import { idleSizes, sizesOf, type SizeOptions } from "./instance.js";
import { checkFolder, checkNew, writeAll } from "./output-file.js";

export interface GenerateRequest extends SizeOptions {
  readonly out: string;
  readonly widths: ReadonlyMap<string, number>;
}

export interface Generated extends Omit<Design, "files" | "elsewhere"> {
  readonly model: string;
  readonly files: readonly string[];
  readonly sizes: Readonly<Record<string, number>>;
  readonly warnings: readonly string[];
}

/** A team edits these files. The map has no mark of its own, so it goes by that of the top module. */
function checkReplaceable(folder: string, { module, files }: Pick<Design, "module" | "files">): void {
  const isMarked = (path: string): boolean =>
    existsSync(path) && statSync(path).isFile() && readFileSync(path, "utf8").startsWith(MARK);
  for (const name of Object.keys(files))
    if (!isMarked(join(folder, name.endsWith(".sv") ? name : `${module}.sv`)) && existsSync(join(folder, name)))
      checkNew(join(folder, name));
}

function resetWarnings({ rules, open }: Design["elsewhere"]): string[] {
  if (rules.length === 0) return [];
  const advice = `to choose another, make the initial condition give the value of ${listed(open)}`;
  return [`the reset is the model's first initial state, and only from another can ${listed(rules)} fire; ${advice}`];
}

export async function generate(contents: Contents, request: GenerateRequest): Promise<Generated> {
  checkFolder(request.out);
  const model = await contents.general();
  const declared = request.n === undefined ? model.declaredSizes : undefined;
  const known = model.sorts.flatMap(({ name }) => (declared?.has(name) ? [[name, declared.get(name)!] as const] : []));
  const sizes = sizesOf(model, { n: request.n, sizes: { ...Object.fromEntries(known), ...request.sizes } });
  const { elsewhere, ...design } = buildDesign(model, sizes, request.widths);
  checkReplaceable(request.out, design);
  writeAll(request.out, design.files);
  return {
    model: model.name,
    ...design,
    files: Object.keys(design.files),
    sizes: Object.fromEntries(sizes),
    warnings: [...(model.warnings ?? []), ...idleSizes(model, request), ...resetWarnings(elsewhere)],
  };
}
