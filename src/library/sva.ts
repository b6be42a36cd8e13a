import type { Pack } from "../../rtl-bridge/pack/contents.js";
import { entryOf, parseJson } from "../formats/json.js";
import { readSource } from "../formats/source.js";
import type { System } from "../model/api/types.js";
import type { Result } from "../prove/result.js";
import { search, SEARCH_OPTIONS, type SearchOptions } from "./calls.js";
import { contentsOf, type Model } from "./model.js";
import { checkOptions, is, pathOf } from "./options.js";
import { checkFolder, writeAll } from "./output-file.js";

export interface SvaOptions extends SearchOptions {
  /** The folder to write the pack to. Without it, nothing is written. */
  readonly out?: string;
}

/** Proves the model, and compiles the proof into assertions. `map` is a signal map, or its path. */
export async function emitSva(
  model: Model | System,
  map: string | URL | object,
  options: SvaOptions = {},
): Promise<Result & { readonly pack?: Pack }> {
  checkOptions(options, { ...SEARCH_OPTIONS, out: is.string });
  const { buildPack, mapIn, Vectors } = await import("../../rtl-bridge/index.js");
  const contents = contentsOf(model);
  const file = typeof map === "string" || map instanceof URL ? pathOf(map) : undefined;
  const entry = file === undefined ? entryOf(map, "the map") : parseJson(readSource(file), file, "the map");
  const vectors = new Vectors(mapIn(contents.general(), entry));
  const { out } = options;
  if (out !== undefined) checkFolder(out);
  const { result, proof } = await search(contents, options);
  if (result.verdict !== "safe") return result;
  const pack = buildPack(vectors, proof!, out ?? ".");
  if (out !== undefined) writeAll(out, pack.files);
  return { ...result, pack };
}
