// Reads a saved result against a model, for checking it or for starting from it.
import type { Entry } from "../formats/json.js";
import type { Source } from "../formats/load.js";
import { readEvidence, reusableInvariants, type Evidence } from "../formats/result/evidence.js";
import { InvariantReader, type BlockReader } from "../formats/result/invariants.js";
import type { Expr, Model } from "../model/model.js";
import type { SizedType } from "../model/original.js";
import { counted } from "../report/style.js";

async function blockReader(model: Model, source: Source | undefined): Promise<BlockReader | undefined> {
  if (source?.format !== "cub") return undefined;
  const { readInvariantBlocks } = await import("../formats/cub/read/read.js");
  return (blocks) => readInvariantBlocks(model, source.text, blocks);
}

/** Whether brab saved the result with types at their declared sizes that the model now has as parameters. */
export function predatesUnnamed(saved: Entry, model: Model): boolean {
  const scope = model.provenance && !saved.optionalField("states") ? saved.optionalField("scope") : undefined;
  const covered = scope
    ?.optionalField("everySize")
    ?.items()
    .map(({ value }) => value);
  const isSpeltOut = ({ name, places }: SizedType): boolean => name.includes("..") || places.length > 1;
  const parameters = model.provenance?.types.filter(({ name }) => model.sorts.some((sort) => sort.name === name)) ?? [];
  return covered !== undefined && parameters.some((type) => isSpeltOut(type) && !covered.includes(type.name));
}

export async function evidenceIn(
  saved: Entry,
  model: Model,
  source: Source | undefined,
  assumesLemmas: boolean,
): Promise<{ evidence: Evidence; warnings: string[] }> {
  const reader = new InvariantReader(model, await blockReader(model, source));
  const evidence = readEvidence(model, saved, reader, assumesLemmas);
  const warning = `the "cub" of ${counted(reader.unreadBlocks, "saved invariant")} is not what brab writes for its "text", and only the "text" is checked`;
  return { evidence, warnings: reader.unreadBlocks > 0 ? [warning] : [] };
}

export async function candidatesIn(
  saved: Entry,
  model: Model,
  source?: Source,
): Promise<{ candidates: Expr[]; warnings: string[] }> {
  const { invariants, stale } = reusableInvariants(saved, new InvariantReader(model, await blockReader(model, source)));
  const warning = `${counted(stale, "saved invariant")} cannot be read against this model, and ${stale === 1 ? "is" : "are"} left out`;
  return { candidates: invariants, warnings: stale > 0 ? [warning] : [] };
}
