import { extname } from "node:path";
import { InputError } from "../model/errors.js";
import type { Model } from "../model/model.js";
import { readSource } from "./source.js";

/** Reads a model in the format that its extension names. Each reader is imported only when it is needed. */
export async function loadModel(file: string, options: { timeoutMs?: number } = {}): Promise<Model> {
  const text = readSource(file);
  switch (extname(file).toLowerCase()) {
    case ".cub":
      return (await import("./cub/read.js")).readCub(text, file);
    case ".ts":
    case ".mts":
      return (await import("./typescript/load.js")).loadTypeScript(file, text, options);
    default:
      throw new InputError("a model's name must end in .ts or .cub", { file });
  }
}
