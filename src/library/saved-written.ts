// Reads a saved result against a file that is searched as written: a trace of the file, or a proof of its translation.
import type { Entry } from "../formats/json.js";
import { checkVersion, mainTrace, readEvidence } from "../formats/result/evidence.js";
import type { WrittenFile } from "../model/written.js";
import { translatedType } from "../prove/bounded.js";
import type { ClaimedRun } from "../prove/check-written.js";
import type { CheckJob } from "../prove/check.js";
import { translationSaved } from "../prove/translations.js";
import { LARGEST_SIZE } from "./options.js";

export function claimIn(
  saved: Entry,
  file: WrittenFile,
): Pick<CheckJob, "model" | "evidence"> | { file: WrittenFile; run: ClaimedRun } {
  checkVersion(saved);
  const verdict = saved.field("verdict");
  if (verdict.oneOf(["safe", "unsafe", "unknown"]) === "unsafe") return { file, run: runIn(mainTrace(saved)) };
  const nodeType = translatedType(file);
  const slots = saved.optionalField("slots");
  if (verdict.value === "unknown" || !slots || !nodeType)
    return verdict.fail(
      "this result comes from a search of the states, and has no proof to check; search the model again",
    );
  const model = translationSaved(file, nodeType, slots);
  return { model, evidence: readEvidence(model, saved) };
}

function runIn(trace: Entry): ClaimedRun {
  const sizes = trace.field("sizes").members();
  return {
    sizes: new Map(sizes.map((one) => [one.key, one.integer(1, LARGEST_SIZE)])),
    initial: new Map(
      trace
        .field("initial")
        .members()
        .map((one) => [one.key, one.string()]),
    ),
    steps: trace
      .field("steps")
      .items()
      .map((step) => ({
        rule: step.field("rule").string(),
        changes: new Map(
          step
            .field("changes")
            .items()
            .map((one) => [one.field("cell").string(), one.field("to").string()]),
        ),
      })),
  };
}
