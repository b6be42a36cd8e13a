import type { Model } from "../model/model.js";
import { splitIntoCases } from "./cases.js";
import { withFlagsApart } from "./flags.js";
import { sliced } from "./slice.js";
import { withoutImpossibleValues } from "./values.js";

/** If its properties hold, so do this model's. Its steps and states are no longer the same, so it serves only for proofs. */
export function simplified(model: Model): Model {
  return withFlagsApart(sliced(splitIntoCases(sliced(withoutImpossibleValues(model)))));
}
