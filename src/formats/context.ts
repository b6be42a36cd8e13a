// What the trusted core needs to know of a model's language.
import type { Model } from "../model/model.js";
import type { Notation } from "../model/notation.js";
import type { Original } from "../model/original.js";
import { cubNotation } from "./cub/write/write.js";
import { MurphiOriginal } from "./murphi/interpret/original.js";

export function contextOf(model: Model): { notation: Notation | undefined; original: Original | undefined } {
  return { notation: cubNotation(model), original: model.provenance && new MurphiOriginal(model, model.provenance) };
}
