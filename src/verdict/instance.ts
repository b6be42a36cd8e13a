// Verdicts at one size. "Unsafe" rests on a replay, as it does for every size. "Safe" rests on a search that found
// every state, which nothing here can check again.
import { TRUE } from "../model/expressions.js";
import type { Model, Property } from "../model/model.js";
import { isViolation, type OriginalStep } from "../model/original.js";
import { WRONG_GUESS } from "../model/protocol.js";
import type { Sizes, Trace } from "../model/trace.js";
import { firstWrongGuess, restsOn } from "./guesses.js";
import { mismatch, replayOriginal } from "./original/replay.js";
import type { PropertyResult } from "./result.js";
import { describeTrace } from "./trace/describe.js";
import { replayLack, type Lack } from "./trace/replay-progress.js";
import type { Replay } from "./trace/replay.js";
import { waitsIn } from "./trace/waits.js";
import { Verdicts, type Context } from "./verdicts.js";

export class InstanceVerdicts {
  private readonly safety: Verdicts;

  /** `shortfall` is why the search may have missed states. */
  constructor(
    private readonly model: Model,
    private readonly context: Context,
    private readonly sizes: Sizes,
    private readonly shortfall: string | undefined,
  ) {
    // The user chose these sizes.
    this.safety = new Verdicts({ ...model, tiedSizes: undefined }, context);
  }

  get warnings(): readonly string[] {
    return this.safety.result().warnings;
  }

  /** Every run that the search found to break a property or a lemma must be passed here. */
  refute(claim: Property, trace: Trace): void {
    this.safety.refute(claim, trace);
  }

  get properties(): PropertyResult[] {
    return this.safety.result().properties.map((one) => (one.verdict === "unsafe" ? one : this.unbroken(one.name)));
  }

  /** If so, the search has seen states that the user's model does not have, and has missed others. */
  get hasWrongGuess(): boolean {
    return this.safety.wrongGuesses.length > 0;
  }

  /** For a claim that the search found nothing against. */
  unbroken(name: string): PropertyResult {
    const wrong = this.safety.wrongGuesses;
    if (wrong.some((guess) => guess.name === name)) return { name, verdict: "unknown", reason: WRONG_GUESS };
    if (wrong.length > 0) return { name, verdict: "unknown", reason: restsOn(wrong[0], true) };
    const rejection = this.safety.rejections.get(name);
    const reason = rejection ? `the run that breaks it does not replay: ${rejection.text}` : this.shortfall;
    if (reason) return { name, verdict: "unknown", reason };
    this.safety.compareWithFile([this.sizes]);
    return { name, verdict: "safe" };
  }

  /** The run must be one of the file too, and so must a deadlock. */
  private onFile(trace: Trace, lack: Lack, replayed: Replay): Replay {
    const { original } = this.context;
    if (!original || "rejected" in replayed) return replayed;
    const { end } = replayOriginal(this.model, original, trace, replayed.states);
    if (!end) return { rejected: "the file stops first, at an error" };
    const changes = (step: OriginalStep): boolean => {
      const next = step.guard === true && step.take();
      return next && !isViolation(next) && next.difference(replayed.states.at(-1)!) !== undefined;
    };
    const escape = lack.kind === "deadlock" ? end.steps().find(changes) : undefined;
    return escape ? mismatch(`it is stuck where the file can take ${escape.label}`) : replayed;
  }

  /** For a run that is to show a deadlock or a lack of progress. */
  lacking(name: string, trace: Trace, lack: Lack): PropertyResult {
    const { model, context } = this;
    const replayed = this.onFile(trace, lack, replayLack(model.exact ?? model, trace, lack));
    if ("rejected" in replayed)
      return { name, verdict: "unknown", reason: `the run that breaks it does not replay: ${replayed.rejected}` };
    const wrong = firstWrongGuess(model, replayed.states, trace.sizes);
    if (wrong) return { name, verdict: "unknown", reason: restsOn(wrong.guesses[0], true) };
    // That no run leaves a trap rests on the whole search.
    if (this.hasWrongGuess && lack.kind === "claim" && lack.claim.kind === "canReach") return this.unbroken(name);
    const property = { name, holds: TRUE, at: model.initialAt };
    const { states } = replayed;
    const waits = waitsIn(
      model.exact ?? model,
      trace.sizes,
      states,
      lack.kind === "claim" && lack.claim.kind === "leadsTo",
    );
    const described = { ...describeTrace(model, trace, states, property, context.notation), ...waits };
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
