import { extname } from "node:path";
import { InputError } from "../model/errors.js";
import type { Model } from "../model/model.js";
import { readSource } from "./source.js";

export interface LoadOptions {
  /** For a TypeScript model's own code. */
  readonly timeoutMs?: number;
  /** The types of a Murphi model that are to hold at every size. */
  readonly params?: string[];
  /** Reads a Murphi model for one instance, in which it may also count nodes or depend on their order. */
  readonly instance?: { readonly n?: number; readonly sizes?: ReadonlyMap<string, number> };
}

export function isMurphi(file: string): boolean {
  return [".m", ".mur", ".murphi"].includes(extname(file).toLowerCase());
}

/** Reads a model in the format that its extension names. Each reader is imported only when it is needed. */
export async function loadModel(file: string, options: LoadOptions = {}): Promise<Model> {
  const text = readSource(file);
  if (isMurphi(file)) return (await import("./murphi/read.js")).readMurphi(text, file, options);
  if (options.params?.length) throw new InputError("--param is for Murphi models; this one declares its own", { file });
  switch (extname(file).toLowerCase()) {
    case ".cub":
      return (await import("./cub/read.js")).readCub(text, file);
    case ".ts":
    case ".mts":
      return (await import("./typescript/load.js")).loadTypeScript(file, text, options);
    default:
      throw new InputError("a model's name must end in .ts, .cub or .m", { file });
  }
}
