// Writing a model in another language.
import { writeCub } from "../formats/cub/write/write.js";
import { writeMurphi } from "../formats/murphi/write/write.js";
import { InputError } from "../model/errors.js";
import type { Contents } from "./contents.js";
import { loadForExport, type SizeOptions } from "./instance.js";

export interface Conversion {
  readonly text: string;
  readonly warnings: readonly string[];
}

export async function convert(contents: Contents, to: "cub" | "murphi", asked: SizeOptions): Promise<Conversion> {
  if (to === "murphi") {
    const { model, sizes } = await loadForExport(contents, asked);
    return { text: writeMurphi(model, sizes), warnings: model.warnings ?? [] };
  }
  if (asked.n !== undefined || Object.keys(asked.sizes ?? {}).length > 0)
    throw new InputError("a .cub model has no size; -n and --size are for --to murphi");
  const model = await contents.general();
  const fixed = [...(model.fixedTypes ?? [])].map(([type, size]) => `${type} = ${size}`);
  const warnings = [
    ...(model.warnings ?? []),
    ...(fixed.length > 0 ? [`the export has these sizes only: ${fixed.join(", ")}`] : []),
    ...(model.exact ? ["where a loop's result depends on the order of the nodes, the export allows any order"] : []),
    ...(model.progress?.length ? [".cub has no progress claims, so those are left out"] : []),
  ];
  return { text: writeCub(model), warnings };
}
