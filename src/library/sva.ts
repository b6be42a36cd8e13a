import type { Pack } from "../../rtl-bridge/pack/contents.js";
import { entryOf } from "../formats/json.js";
import type { System } from "../model/api/types.js";
import type { Result } from "../verdict/result.js";
import { reusedEntry, SEARCH_OPTIONS } from "./calls.js";
import { readJson } from "./input-file.js";
import { contentsOf, type Model } from "./model.js";
import { checkOptions, is, pathOf } from "./options.js";
import type { SearchOptions } from "./prove.js";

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
  const contents = contentsOf(model);
  const entry =
    typeof map === "string" || map instanceof URL ? readJson(pathOf(map), "the map") : entryOf(map, "the map");
  const { runSva } = await import("./rtl.js");
  const { result, pack } = await runSva(contents, { ...options, map: entry, reuse: reusedEntry(options) });
  return pack ? { ...result, pack } : result;
}
