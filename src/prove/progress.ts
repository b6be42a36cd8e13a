// Deadlock and progress for every size, once safety is proved: a search of small instances, then a proof, and if that
// fails a search of larger ones.
import { InstanceTooLarge } from "../finite/instance.js";
import { storedProof } from "../formats/result/progress.js";
import { InputError } from "../model/errors.js";
import type { Model, ProgressClaim } from "../model/model.js";
import { Random } from "../model/random.js";
import { nameOf, pluralData, type ProgressProof, type StoredProgressProof } from "../model/ranking.js";
import { uniformSizes, type Sizes } from "../model/trace.js";
import { Samples } from "../progress/samples.js";
import { SolverFailure, type Solver } from "../smt/solver.js";
import { ProgressVerdicts } from "../verdict/progress/verdicts.js";
import { summarize, type PropertyResult, type Result } from "../verdict/result.js";
import type { Outcome } from "../verdict/verdicts.js";
import type { Host } from "./attempt.js";
import type { Settings } from "./options.js";
import { ProgressSearch } from "./progress-search.js";
import { tiedUp } from "./tied-sizes.js";

/** Nothing stands for freedom from deadlock. */
type Goal = ProgressClaim | undefined;

/** Checks one instance for these goals, up to so many states. */
export type Explorer = (sizes: Sizes, goals: readonly Goal[], mostStates: number) => Result;

const BEFORE_THE_PROOF = { sizes: [1, 2], states: 100_000 };
const AFTER_IT = { sizes: [2, 3, 4, 5, 6], states: 1_500_000 };

export function goalsOf(
  { progress = [] }: Pick<Model, "progress">,
  asked: Pick<Settings, "deadlock" | "progress">,
): Goal[] {
  return [...(asked.deadlock ? [undefined] : []), ...(asked.progress ? progress : [])];
}

/** A result of safety, with verdicts on progress after its own. */
export function including(result: Result, more: readonly PropertyResult[], coversClaims: boolean): Result {
  const properties = [...result.properties, ...more];
  const whole = result.verdict === "safe" ? summarize(properties) : {};
  return { ...result, ...whole, properties, unchecked: coversClaims ? undefined : result.unchecked };
}

/** What Z3 has accepted so far, as part of the outcome. */
export class ProgressRecord {
  private readonly judge: ProgressVerdicts;
  private readonly verdicts = new Map<Goal, PropertyResult>();
  private readonly proofs: StoredProgressProof[] = [];

  constructor(
    private readonly model: Model,
    private readonly goals: readonly Goal[],
    private readonly safety: Outcome,
    solver: Solver,
  ) {
    this.judge = new ProgressVerdicts(model, solver, safety);
  }

  get open(): Goal[] {
    return this.goals.filter((goal) => this.verdictOn(goal).verdict === "unknown");
  }

  verdictOn(goal: Goal): PropertyResult {
    return this.verdicts.get(goal) ?? { name: nameOf(goal), verdict: "unknown" };
  }

  obstacleTo(goal: Goal): string | undefined {
    return this.judge.obstacleTo(goal);
  }

  giveUp(goal: Goal, reason: string): void {
    this.verdicts.set(goal, { name: nameOf(goal), verdict: "unknown", reason });
  }

  /** Only a counterexample at one size says anything of every size. The search must have been for the open goals. */
  hear(explored: Result): void {
    // By position, since a claim may have any name.
    const own = explored.properties.slice(this.model.properties.length);
    this.open.forEach((goal, i) => {
      if (own[i]?.verdict === "unsafe") this.verdicts.set(goal, own[i]);
    });
  }

  async offer(proof: ProgressProof): Promise<void> {
    const verdict = await this.judge.judge(proof);
    this.verdicts.set(proof.ranked?.claim, verdict);
    if (verdict.verdict === "safe") this.proofs.push(storedProof(this.model, proof));
  }

  get result(): Result {
    const { judge, goals, proofs } = this;
    const { result } = this.safety;
    const plural = this.verdictOn(undefined).verdict === "safe" ? pluralData(this.model) : [];
    const coversClaims = (this.model.progress ?? []).every((claim) => goals.includes(claim));
    return {
      ...including(
        result,
        goals.map((goal) => this.verdictOn(goal)),
        coversClaims,
      ),
      scope: plural.length > 0 ? { ...result.scope, deadlockFromTwo: plural } : result.scope,
      progressProofs: proofs.length > 0 ? [...proofs] : undefined,
      statistics: { ...result.statistics, obligations: result.statistics.obligations + judge.queries },
    };
  }

  async outcome(): Promise<Outcome> {
    const { result, safety } = this;
    if (!safety.certificate || result.verdict !== "safe") return { ...safety, result, certificate: undefined };
    const { text, unconfirmed } = await this.judge.certificate();
    const warnings = [
      ...result.warnings,
      ...unconfirmed.map((what) => `in the certificate, Z3 could not confirm ${what}`),
    ];
    return { ...safety, result: { ...result, warnings }, certificate: safety.certificate + text };
  }
}

export async function proveProgress(
  model: Model,
  settings: Settings,
  safety: Outcome,
  { solver, host, explore }: { solver: Solver; host: Host; explore: Explorer },
): Promise<Outcome> {
  const record = new ProgressRecord(model, goalsOf(model, settings), safety, solver);
  let searched = 0;
  const search = ({ sizes, states }: typeof AFTER_IT): void => {
    for (const nodes of sizes.filter((size) => size > searched)) {
      const plural = pluralData(model).map((name) => [name, 2] as const);
      const instance = tiedUp(model, new Map([...uniformSizes(model, nodes, 1), ...plural]));
      if (record.open.length === 0) return;
      const canBe = model.tiedSizes?.every(({ sorts, choices }) =>
        choices.some((choice) => sorts.every((sort, i) => choice[i] === instance.get(sort))),
      );
      if (canBe === false) continue;
      try {
        const explored = explore(instance, record.open, states);
        record.hear(explored);
        host.established?.(record.result);
        if (!explored.complete) return;
        searched = Math.max(searched, nodes);
      } catch (error) {
        // It may have no initial state at this size.
        if (!(error instanceof InputError)) throw error;
      }
    }
  };

  search(BEFORE_THE_PROOF);
  let finder: ProgressSearch | undefined;
  for (const goal of record.result.verdict === "unsafe" ? [] : record.open) {
    try {
      const obstacle = record.obstacleTo(goal);
      finder ??= new ProgressSearch(model, settings, solver, new Samples(model, new Random(settings.seed)));
      const proposal = obstacle ?? (await finder.propose(goal));
      if (typeof proposal === "string") record.giveUp(goal, proposal);
      else await record.offer(proposal);
    } catch (error) {
      if (error instanceof InstanceTooLarge) record.giveUp(goal, "its small instances are too large to lay out");
      else if (error instanceof SolverFailure) record.giveUp(goal, error.message);
      else throw error;
    }
    host.established?.(record.result);
  }
  if (record.result.verdict !== "unsafe") search(AFTER_IT);
  for (const goal of record.open) {
    const { reason = "not tried, since another claim is false" } = record.verdictOn(goal);
    const extent =
      searched > 0 ? `; no counterexample was found with up to ${searched} node${searched > 1 ? "s" : ""}` : "";
    record.giveUp(goal, reason + extent);
  }
  return record.outcome();
}
