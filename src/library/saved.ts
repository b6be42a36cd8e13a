// Reads a saved result against a model, for checking it or for starting from it.
import type { Entry } from "../formats/json.js";
import type { Source } from "../formats/load.js";
import { readEvidence, reusableInvariants, type BlockReader, type Evidence } from "../formats/result/evidence.js";
import type { Expr, Model } from "../model/model.js";
import { counted } from "../report/style.js";

async function blockReader(model: Model, source: Source | undefined): Promise<BlockReader | undefined> {
  if (source?.format !== "cub") return undefined;
  const { readInvariantBlocks } = await import("../formats/cub/read/read.js");
  return (blocks) => readInvariantBlocks(model, source.text, blocks);
}

export async function evidenceIn(saved: Entry, model: Model, source?: Source): Promise<Evidence> {
  return readEvidence(model, saved, await blockReader(model, source));
}

export async function candidatesIn(
  saved: Entry,
  model: Model,
  source?: Source,
): Promise<{ candidates: Expr[]; warnings: string[] }> {
  const { invariants, stale } = reusableInvariants(model, saved, await blockReader(model, source));
  const warning = `${counted(stale, "saved invariant")} cannot be read against this model, and ${stale === 1 ? "is" : "are"} left out`;
  return { candidates: invariants, warnings: stale > 0 ? [warning] : [] };
}
