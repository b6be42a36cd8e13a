import { statSync } from "node:fs";
import { parseJson, type Entry } from "../formats/json.js";
import { readSource } from "../formats/source.js";
import type { InputError } from "../model/errors.js";

/** `what` is how errors speak of the whole. */
export function readJson(file: string, what: string): Entry {
  return parseJson(readSource(file), file, what);
}

/** The text that an error points into, if it can be read again. A pipe cannot. */
export function sourceOf({ at }: InputError): string | undefined {
  try {
    return at && "line" in at && statSync(at.file).isFile() ? readSource(at.file) : undefined;
  } catch {
    return undefined;
  }
}
