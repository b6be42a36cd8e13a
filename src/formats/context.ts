// What the trusted core needs to know of a model's language.
import type { Model } from "../model/model.js";
import type { Notation } from "../model/notation.js";
import { cubNotation } from "./cub/write/write.js";

export function contextOf(model: Model): { notation: Notation | undefined } {
  return { notation: cubNotation(model) };
}
