// Which of the model's properties stands for a violation in the file.
import { isSamePosition } from "../../model/errors.js";
import { holds, type Scope } from "../../model/evaluate.js";
import type { Model, Property } from "../../model/model.js";
import type { ErrorSite, Violation } from "../../model/original.js";

/** It must be false in the model's state. A translation runs on after an error, so several may be: the nearest counts. */
export function propertyFor(
  { properties, provenance }: Model,
  { kind, at }: Violation,
  state: Scope,
): Property | undefined {
  const sitesOf = ({ name }: Property): ErrorSite[] =>
    (provenance!.errors.get(name) ?? []).filter((site) => site.kind === kind);
  const fits = (property: Property): boolean =>
    kind === "invariant"
      ? !provenance!.errors.has(property.name) && isSamePosition(property.at, at)
      : sitesOf(property).length > 0;
  const broken = properties.filter((property) => fits(property) && !holds(property.holds, state));
  return (
    broken.find((property) => sitesOf(property).some((site) => isSamePosition(site.at, at))) ??
    broken.find((property) => sitesOf(property).some((site) => site.at.line === at.line)) ??
    broken.at(0)
  );
}
