// What a saved result claims, in the model's terms. It may be one of brab's own, or the bare form that another tool writes.
import { InputError } from "../../model/errors.js";
import type { Claim, Expr, Model } from "../../model/model.js";
import type { ProgressProof } from "../../model/ranking.js";
import type { Trace } from "../../model/trace.js";
import { RESULT_VERSION } from "../../model/versions.js";
import type { Entry } from "../json.js";
import { InvariantReader, originOf } from "./invariants.js";
import { readProof } from "./progress.js";
import { readOutline, readTrace, type Outline } from "./trace.js";

export interface ClaimedTrace {
  /** It is to break one of these. */
  readonly properties: readonly string[];
  readonly trace: Trace | Outline;
}

export interface Evidence {
  /** The properties that the invariants are to prove. */
  readonly safe: readonly string[];
  readonly invariants: readonly Claim[];
  readonly traces: readonly ClaimedTrace[];
  readonly progress?: readonly ProgressProof[];
  /** The other claims that the result speaks of, proved or not. */
  readonly alsoNamed?: readonly string[];
}

export function checkVersion(root: Entry): void {
  root.optionalField("version")?.version(RESULT_VERSION, "results");
}

/** The trace of an unsafe result, if it is one that a replay can judge. */
export function mainTrace(root: Entry): Entry {
  const trace = root.field("trace");
  trace.optionalField("ending")?.failAtKey("only brab explore can check a deadlock or a lack of progress");
  return trace;
}

/** With `assumesLemmas`, the invariants that the result only assumed are not among those to prove. */
export function readEvidence(
  model: Model,
  root: Entry,
  reader = new InvariantReader(model),
  assumesLemmas = false,
): Evidence {
  checkVersion(root);
  const verdict = root.field("verdict").oneOf(["safe", "unsafe", "unknown"]);
  if (root.optionalField("states") && verdict !== "unsafe")
    root.field("states").failAtKey("a result of brab explore has no proof to check; explore the model again");
  const names = model.properties.map(({ name }) => name);
  const saved = (root.optionalField("properties")?.items() ?? []).filter((one) =>
    names.includes(one.field("name").string()),
  );
  const traces = saved.flatMap((one) => one.optionalField("trace") ?? []);
  const main = verdict === "unsafe" ? mainTrace(root) : undefined;
  const claimed = [...(main ? [main] : []), ...traces].map((entry): ClaimedTrace => {
    if (!entry.optionalField("initial")) return { properties: names, trace: readOutline(model, entry) };
    const { property, trace } = readTrace(model, entry);
    return { properties: [property.name], trace };
  });
  const calledSafe = saved
    .filter((one) => one.field("verdict").value === "safe")
    .map((one) => one.field("name").string());
  return {
    safe: verdict === "safe" ? names : root.optionalField("states") ? [] : calledSafe,
    invariants: (root.optionalField("invariants")?.items() ?? []).flatMap((one) =>
      assumesLemmas && originOf(one) === "assumed" ? [] : reader.read(one),
    ),
    traces: claimed,
    alsoNamed: root.optionalField("states")
      ? []
      : (root.optionalField("properties")?.items() ?? [])
          .map((one) => one.field("name").string())
          .filter((name) => !names.includes(name)),
    progress: root
      .optionalField("progressProofs")
      ?.items()
      .map((one) => readProof(model, one)),
  };
}

/** The invariants of a saved result that still make sense in a model that has been edited since. */
export function reusableInvariants(root: Entry, reader: InvariantReader): { invariants: Expr[]; stale: number } {
  checkVersion(root);
  let stale = 0;
  const invariants = root
    .field("invariants")
    .items()
    .flatMap((entry) => {
      try {
        return reader.read(entry).map(({ holds }) => holds);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        stale++;
        return [];
      }
    });
  return { invariants, stale };
}
