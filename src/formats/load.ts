import { extname } from "node:path";
import { InputError } from "../model/errors.js";
import type { Model } from "../model/model.js";
import { withinTime } from "./budget.js";
import type { MurphiOptions } from "./murphi/read/read.js";
import { readSource } from "./source.js";

export type Format = "ts" | "cub" | "murphi";

export interface Source {
  readonly file: string;
  readonly text: string;
  readonly format: Format;
}

export interface LoadOptions extends MurphiOptions {
  readonly timeoutMs?: number;
}

const FORMATS: Readonly<Record<string, Format>> = {
  ".ts": "ts",
  ".mts": "ts",
  ".cub": "cub",
  ".m": "murphi",
  ".mur": "murphi",
  ".murphi": "murphi",
};

/** A model's file, in the format that its extension names. */
export function openModel(file: string): Source {
  const text = readSource(file);
  const format = FORMATS[extname(file).toLowerCase()];
  if (!format) throw new InputError("a model's name must end in .ts, .cub or .m", { file });
  return { file, text, format };
}

/** Each reader is imported only when it is needed. */
export async function readModel({ file, text, format }: Source, options: LoadOptions = {}): Promise<Model> {
  if (format === "murphi") {
    const { readMurphi } = await import("./murphi/read/read.js");
    return withinTime(options.timeoutMs, file, () => readMurphi(text, file, options));
  }
  if (options.params?.length) throw new InputError("--param is for Murphi models; this one declares its own", { file });
  if (format === "cub") {
    const { readCub } = await import("./cub/read/read.js");
    return withinTime(options.timeoutMs, file, () => readCub(text, file));
  }
  return (await import("./typescript/load.js")).loadTypeScript(file, text, options);
}

export async function loadModel(file: string, options: LoadOptions = {}): Promise<Model> {
  return readModel(openModel(file), options);
}
