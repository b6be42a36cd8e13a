// Judges evidence that comes from elsewhere, with no search: Z3 checks its invariants, and its traces are replayed.
import { InstanceTooLarge } from "../finite/instance.js";
import { contextOf } from "../formats/context.js";
import type { ClaimedTrace, Evidence } from "../formats/result/evidence.js";
import { InputError } from "../model/errors.js";
import type { Model, Property } from "../model/model.js";
import { Random } from "../model/random.js";
import { solveRun } from "../smt/runs.js";
import { SolverFailure, type Solver } from "../smt/solver.js";
import { interrupted, type Result } from "../verdict/result.js";
import { Verdicts, type Outcome } from "../verdict/verdicts.js";
import { hintsFor } from "./candidates.js";
import { Clock } from "./clock.js";
import { findInductionFailure } from "./induction-failure.js";
import { admitInitialState, refuteAssumptionsAtStart } from "./initial.js";
import { supportOf } from "./support.js";
import { refuteAtTiedSizes } from "./tied-sizes.js";

export interface CheckJob {
  readonly model: Model;
  readonly evidence: Evidence;
  readonly assumeInvariants: boolean;
  /** Find out which rule needs which invariant. */
  readonly explain?: boolean;
  readonly certificate?: boolean;
}

class Check {
  readonly verdicts: Verdicts;
  failure: Result["failure"];
  /** For the properties that stay unknown, by name. */
  readonly reasons = new Map<string, string>();

  constructor(
    private readonly model: Model,
    private readonly solver: Solver,
    assumeLemmas: boolean,
  ) {
    this.verdicts = new Verdicts(model, { ...contextOf(model), assumeLemmas });
  }

  async trace(claimed: ClaimedTrace): Promise<void> {
    const { solver, model, verdicts } = this;
    const suspects = this.named(claimed.properties);
    let rejection = "no values make those steps run and break a property";
    for (const property of suspects) {
      const { sizes, steps } = claimed.trace;
      const trace =
        "initial" in claimed.trace
          ? claimed.trace
          : await solveRun(solver, model.exact ?? model, sizes, steps, property.holds);
      if (typeof trace === "string") continue;
      if (await refuteAtTiedSizes(solver, model, verdicts, property, trace)) return;
      rejection = verdicts.rejections.get(property.name)!.text;
    }
    for (const { name } of suspects) this.reasons.set(name, `the trace does not replay: ${rejection}`);
  }

  async proof({ invariants, safe }: Evidence): Promise<void> {
    const { model, solver, verdicts } = this;
    const properties = this.named(safe).filter(({ name }) => verdicts.open.includes(name));
    if (properties.length === 0) return;
    const give = (reason: string): void => properties.forEach(({ name }) => this.reasons.set(name, reason));
    if (!(await admitInitialState(solver, model, verdicts, new Random(1)))) return give("no initial state was found");
    await refuteAssumptionsAtStart(solver, model, verdicts);
    const claims = invariants.map(({ holds }) => holds);
    const judgement = await verdicts.prove(solver, properties, claims, hintsFor(model, properties, claims));
    if (judgement.accepted) return;
    const failure = await findInductionFailure(
      solver,
      model,
      [...properties, ...invariants],
      verdicts.assumed,
      judgement.rule,
    );
    this.failure = failure;
    if (failure)
      give(
        failure.step
          ? `the rule ${failure.rule} can break ${failure.invariant}`
          : `an initial state breaks ${failure.invariant}`,
      );
    else give(`Z3 ${judgement.refuted ? "rejected" : "could not confirm"} the invariants, at ${judgement.obligation}`);
  }

  private named(names: readonly string[]): Property[] {
    return this.model.properties.filter(({ name }) => names.includes(name));
  }
}

export async function check(job: CheckJob, solver: Solver): Promise<Outcome> {
  const { model, evidence, assumeInvariants, explain } = job;
  if (model.properties.length === 0)
    throw new InputError("the model states no property, so there is nothing to check", { file: model.file });
  const checking = new Check(model, solver, assumeInvariants);
  const { verdicts, reasons } = checking;
  const clock = new Clock();
  let support: Result["support"];
  let otherwise = "the saved result has neither a proof nor a trace for it";
  try {
    clock.enter("trace");
    for (const trace of evidence.traces) await checking.trace(trace);
    clock.enter("check");
    await checking.proof(evidence);
    if (job.certificate && verdicts.result().verdict === "safe") await verdicts.certify(solver);
    if (explain) support = await supportOf(solver, model, verdicts);
  } catch (error) {
    if (error instanceof InstanceTooLarge) otherwise = "the instance is too large to lay out";
    else if (error instanceof SolverFailure) otherwise = error.message;
    else throw error;
  }
  const judged = verdicts.result();
  const properties = judged.properties.map((one) =>
    one.verdict === "unknown" ? { ...one, reason: reasons.get(one.name) } : one,
  );
  const statistics = { ...judged.statistics, obligations: verdicts.obligations };
  const result = { ...judged, properties, failure: checking.failure, support, statistics, seconds: clock.seconds };
  return verdicts.outcome(interrupted(result, otherwise));
}
