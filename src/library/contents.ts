// A model as the calls take it, whether from a file, from `load` or from `system`.
import { openModel, readModel, type Source } from "../formats/load.js";
import { InputError } from "../model/errors.js";
import type { Model } from "../model/model.js";

export interface Contents {
  readonly file: string;
  readonly source?: Source;
  readonly params?: readonly string[];
  /** The model for every size. It fails where a Murphi file can be read only at one. */
  general(timeoutMs?: number): Model | Promise<Model>;
}

/** The model is not read until a call knows which reading it needs. */
export function fileContents(file: string, params?: readonly string[]): Contents {
  const source = openModel(file);
  return { file, source, params, general: (timeoutMs) => readModel(source, { timeoutMs, params }) };
}

/** The parameters of a Murphi model that are subranges with no name. Maps and results of version 1 may have them fixed. */
export function unnamedParameters({ provenance, sorts }: Model): string[] {
  return provenance ? sorts.flatMap(({ kind, name }) => (kind !== "enum" && name.includes("..") ? [name] : [])) : [];
}

export function withUnnamedFixed({ source, params }: Contents, timeoutMs?: number): Promise<Model> {
  return readModel(source!, { timeoutMs, params, fixesUnnamed: true });
}

/** The model for every size or, if `inspect` takes only that, with its unnamed subranges fixed. */
export async function readingThatFits(
  contents: Contents,
  timeoutMs: number | undefined,
  inspect: (model: Model) => void,
): Promise<Model> {
  const model = await contents.general(timeoutMs);
  try {
    inspect(model);
    return model;
  } catch (refusal) {
    if (!(refusal instanceof InputError) || unnamedParameters(model).length === 0) throw refusal;
    const fixed = await withUnnamedFixed(contents, timeoutMs);
    try {
      inspect(fixed);
    } catch {
      throw refusal;
    }
    return fixed;
  }
}
