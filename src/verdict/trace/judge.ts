// What a trace shows: on the model, and then on the file that the model was translated from.
import type { Model, Property } from "../../model/model.js";
import type { Original } from "../../model/original.js";
import type { Sizes, Trace, Valuation } from "../../model/trace.js";
import { followInFile } from "../original/follow.js";
import { renamings } from "../original/renamings.js";
import { mismatch, replayOriginal } from "../original/replay.js";
import { replay } from "./replay.js";

export interface Breach {
  readonly property: Property;
  readonly trace: Trace;
  readonly states: readonly Valuation[];
}

export interface Rejection {
  readonly text: string;
  /** The trace is one of the model, but not of its file. */
  readonly byFile: boolean;
  /** For a trace of an approximation, how far the file can follow it. */
  readonly lead?: { readonly sizes: Sizes; readonly keys: readonly string[] };
}

const byFile = (text: string): Rejection => ({ text, byFile: true });

/** `rejected` is why the claim itself is not among the `broken`. */
export function judgeTrace(
  model: Model,
  original: Original | undefined,
  offered: Trace,
  claim: Property,
): { broken: Breach[]; rejected?: Rejection } {
  const exact = model.exact ?? model;
  const first = replay(exact, offered, claim);
  if ("rejected" in first) return { broken: [], rejected: { text: first.rejected, byFile: false } };
  if (!original) return { broken: [{ property: claim, trace: offered, states: first.states }] };
  if (model.provenance!.approximation) {
    const lead = { sizes: offered.sizes, keys: followInFile(model, original, offered, first.states) };
    return { broken: [], rejected: { ...byFile("the translation allows more than the file does"), lead } };
  }
  const untied = model.tiedSizes?.find(
    ({ sorts, choices }) => !choices.some((sizes) => sorts.every((sort, i) => offered.sizes.get(sort) === sizes[i])),
  );
  if (untied) return { broken: [], rejected: byFile(`no value of ${untied.constant} gives the sizes of that run`) };

  for (const trace of renamings(model, offered)) {
    const replayed = trace === offered ? first : replay(exact, trace, claim);
    if ("rejected" in replayed) continue;
    const { length, broken, end } = replayOriginal(model, original, trace, replayed.states);
    const breach = (property: Property): Breach => ({
      property,
      trace: { ...trace, steps: trace.steps.slice(0, length) },
      states: replayed.states.slice(0, length + 1),
    });
    if (broken.includes(claim)) return { broken: [breach(claim)] };
    const errors = broken.filter(({ name }) => model.provenance!.errors.has(name));
    if (errors.length > 0)
      return {
        broken: errors.map(breach),
        rejected: byFile(`the file stops first, at the error that breaks "${errors[0].name}"`),
      };
    if (end && !model.provenance!.errors.has(claim.name))
      mismatch(`a trace breaks ${claim.name} in it, but not in the file`);
  }
  return {
    broken: [],
    rejected: byFile("in the file, a search ends before it gets to the node on which it would fail"),
  };
}
