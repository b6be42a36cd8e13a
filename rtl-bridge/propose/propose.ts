// Proposes a signal map from a design's names and widths. docs/propose.md says what it goes by.
import { InputError } from "../../src/model/errors.js";
import type { Model } from "../../src/model/model.js";
import { mappable, mapText } from "../map/starter.js";
import { Encodings } from "./encodings.js";
import { designLines, proposed, typeEncoding, typeLines, variableLines } from "./entries.js";
import { chooseExtents, merit } from "./extents.js";
import { Matcher } from "./matcher.js";
import { gather, type DesignRequest } from "./sources.js";
import { survey } from "./survey.js";

export type { DesignRequest };

export interface Proposal {
  readonly text: string;
  readonly module: string;
  readonly variables: number;
  readonly proposed: number;
  readonly warnings: readonly string[];
}

/** The paths in the map are relative to `folder`. */
export async function proposeMap(model: Model, request: DesignRequest, folder: string): Promise<Proposal> {
  const sized = model.sorts.filter((sort) => sort.kind !== "enum");
  const design = await survey(gather(request), (name) => Math.max(0, ...sized.map((sort) => merit(name, sort))));
  if (!design.clock)
    throw new InputError(`the module ${design.module} has no clock; name the one that holds the state with --top`);

  const encodings = new Encodings(design);
  const isNodeCount = (name: string): boolean => sized.some((sort) => sort.kind === "index" && merit(name, sort) > 0);
  const matcher = new Matcher(mappable(model), design, encodings, isNodeCount);
  const extents = chooseExtents(model, design, matcher);
  const unsized = sized.map(({ name }) => name).filter((name) => !extents.has(name));
  // The map holds a stand-in for such a size, which no signal is known to fit.
  const choices = matcher.choose(extents).map((choice) => {
    const { indices, sort } = choice.variable;
    const isUnsized = [...indices, sort].some((one) => "name" in one && unsized.includes(one.name));
    return isUnsized ? { ...choice, best: undefined } : choice;
  });
  const defaults = new Map(
    model.sorts.flatMap((sort) => (sort.kind === "enum" ? [[sort.name, typeEncoding(sort, choices, encodings)]] : [])),
  );

  const proposals = choices.flatMap((choice) => proposed(choice) ?? []);
  const assumed = choices.flatMap((choice) => {
    const { sort } = choice.variable;
    return sort.kind === "enum" && proposed(choice)?.reading.isAssumed ? [sort.name] : [];
  });
  return {
    text: mapText(model, {
      design: designLines(design, design.clock, extents, folder),
      types: typeLines(model, extents, defaults),
      variables: variableLines(choices, defaults),
    }),
    module: design.module,
    variables: choices.length,
    proposed: proposals.length,
    warnings: [
      ...(design.reset ? [] : ["no reset was found, and no check runs until design.reset names one"]),
      ...unsized.map((name) => `the size of ${name} was not found, so the map has a stand-in`),
      ...[...new Set(assumed)].map((name) => `the design names no codes for ${name}, so the model's order is assumed`),
    ],
  };
}
