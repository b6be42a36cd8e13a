// A model as the calls take it, whether from a file, from `load` or from `system`.
import { openModel, readModel, type Source } from "../formats/load.js";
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
