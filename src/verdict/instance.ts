// Verdicts at one size. "Unsafe" rests on a replay, as it does for every size. "Safe" rests on a search that found
// every state, which nothing here can check again.
import { TRUE } from "../model/expressions.js";
import type { Model, Property } from "../model/model.js";
import type { Trace } from "../model/trace.js";
import type { PropertyResult } from "./result.js";
import { describeTrace } from "./trace/describe.js";
import { replayLack, type Lack } from "./trace/replay-progress.js";
import { Verdicts, type Context } from "./verdicts.js";

export class InstanceVerdicts {
  private readonly safety: Verdicts;
  /** The properties whose counterexample did not replay. */
  private readonly doubted = new Set<string>();

  /** `shortfall` is why the search may have missed states. */
  constructor(
    private readonly model: Model,
    private readonly context: Context,
    private readonly shortfall: string | undefined,
  ) {
    this.safety = new Verdicts(model, context);
  }

  get warnings(): readonly string[] {
    return this.safety.warnings;
  }

  /** Every run that the search found to break a property or a lemma must be passed here. */
  refute(claim: Property, trace: Trace): void {
    if (!this.safety.refute(claim, trace)) this.doubted.add(claim.name);
  }

  get properties(): PropertyResult[] {
    return this.safety.result().properties.map((one) => (one.verdict === "unsafe" ? one : this.unbroken(one.name)));
  }

  /** For a claim that the search found nothing against. */
  unbroken(name: string): PropertyResult {
    const reason = this.doubted.has(name) ? "the run that breaks it does not replay exactly" : this.shortfall;
    return reason ? { name, verdict: "unknown", reason } : { name, verdict: "safe" };
  }

  /** For a run that is to show a deadlock or a lack of progress. */
  lacking(name: string, trace: Trace, lack: Lack): PropertyResult {
    const { model, context } = this;
    const replayed = replayLack(model, trace, lack);
    if ("rejected" in replayed)
      return { name, verdict: "unknown", reason: `the run that breaks it does not replay: ${replayed.rejected}` };
    const property = { name, holds: TRUE, at: model.initialAt };
    const described = describeTrace(model, trace, replayed.states, property, context.notation);
    if (lack.kind === "deadlock") return { name, verdict: "unsafe", trace: { ...described, ending: "deadlock" } };
    const violation = {
      processes: lack.claim.binders.map(({ sort }, i) => ({ sort: sort.name, id: lack.processes[i] })),
      cells: {},
    };
    const ending = lack.loopStart === undefined ? "trap" : lack.loopStart === trace.steps.length ? "deadlock" : "loop";
    return {
      name,
      verdict: "unsafe",
      trace: { ...described, violation, ending, ...(ending === "loop" && { loopStart: lack.loopStart }) },
    };
  }
}
