// A model as the calls take it, whether from a file, from `load` or from `system`.
import { openModel, readModel, type Source } from "../formats/load.js";
import type { AskedSizes } from "../formats/murphi/read/parameters.js";
import { formatPlace, InputError, Unsupported } from "../model/errors.js";
import type { Model } from "../model/model.js";
import type { WrittenFile } from "../model/written.js";
import { lowered } from "./guesses.js";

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
  return { file, source, params, general: (timeoutMs) => readModel(source, { timeoutMs, params }).then(lowered) };
}

/** Maps and results of version 1 may have been made with the unnamed subranges of a Murphi model fixed. */
export function withUnnamedFixed({ source, params }: Contents, timeoutMs?: number): Promise<Model> {
  return readModel(source!, { timeoutMs, params, fixesUnnamed: true });
}

/** The model for every size or, if `inspect` takes only that, with its unnamed subranges fixed. */
export async function readingThatFits(
  contents: Contents,
  timeoutMs: number | undefined,
  inspect: (model: Model) => unknown,
): Promise<Model> {
  const model = await contents.general(timeoutMs);
  try {
    await inspect(model);
    return model;
  } catch (refusal) {
    if (!(refusal instanceof InputError) || !model.provenance) throw refusal;
    try {
      const fixed = await withUnnamedFixed(contents, timeoutMs);
      await inspect(fixed);
      return fixed;
    } catch (error) {
      throw error instanceof InputError ? refusal : error;
    }
  }
}

/** The file as written, if `error` says only that no model can stand for it. Any other error is thrown again. */
export async function writtenInstead(
  { source, params }: Contents,
  error: unknown,
  asked?: AskedSizes,
): Promise<WrittenFile> {
  if (!(error instanceof Unsupported) || source?.format !== "murphi") throw error;
  const { readWritten } = await import("../formats/murphi/written.js");
  return readWritten(source.text, source.file, `${formatPlace(error.at!)}: ${error.message}`, params, asked);
}
