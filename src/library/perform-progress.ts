// A proof of safety, and then of freedom from deadlock and of progress.
import { explore } from "../explore/explore.js";
import type { Model, ProgressClaim } from "../model/model.js";
import { nameOf } from "../model/ranking.js";
import type { WrittenFile } from "../model/written.js";
import type { Host } from "../prove/attempt.js";
import type { CheckJob } from "../prove/check.js";
import type { Settings } from "../prove/options.js";
import { including, ProgressRecord, proveProgress, type Explorer } from "../prove/progress.js";
import { SolverFailure, type Solver } from "../smt/solver.js";
import { NO_DEADLOCK, type PropertyResult, type Result } from "../verdict/result.js";
import type { Outcome } from "../verdict/verdicts.js";

const NOT_SAFE = "progress is proved only once every property is";

function withOpen(result: Result, names: readonly string[], coversClaims: boolean, reason?: string): Result {
  return including(
    result,
    names.map((name): PropertyResult => ({ name, verdict: "unknown", reason })),
    coversClaims,
  );
}

export async function withProgress(
  subject: { readonly model: Model } | { readonly file: WrittenFile },
  settings: Settings,
  solver: Solver,
  host: Host,
  proveSafety: (host: Host) => Promise<Outcome>,
): Promise<Outcome> {
  const { deadlock, progress = false } = settings;
  const claims = "model" in subject ? (subject.model.progress ?? []).map(({ name }) => name) : subject.file.progress;
  const names = [...(deadlock ? [NO_DEADLOCK] : []), ...(progress ? claims : [])];
  // If the time runs out after safety is proved, the whole must not be called safe.
  const established = (result: Result): void => host.established?.(withOpen(result, names, progress));
  const safety = await proveSafety({ ...host, established });
  if (names.length === 0) return safety;
  if (safety.result.verdict !== "safe" || "file" in subject) {
    const reason =
      "file" in subject ? "this file has no exact model for every size; brab explore checks one size" : NOT_SAFE;
    return { ...safety, result: withOpen(safety.result, names, progress, reason), certificate: undefined };
  }
  established(safety.result);
  const { model } = subject;
  const explorer: Explorer = (sizes, goals, mostStates) =>
    explore(
      { ...model, lemmas: [], progress: goals.filter((goal) => goal !== undefined) },
      { sizes, mostStates, method: "explicit", symmetry: false, deadlock: goals.includes(undefined), fair: true },
    );
  return proveProgress(model, settings, safety, { solver, host, explore: explorer });
}

export async function checkProgress({ model, evidence }: CheckJob, safety: Outcome, solver: Solver): Promise<Outcome> {
  const saved = evidence.progress ?? [];
  const isNamed = (goal: ProgressClaim | undefined): boolean => Boolean(evidence.alsoNamed?.includes(nameOf(goal)));
  const claims = model.progress ?? [];
  const named = [...(claims.some(({ name }) => name === NO_DEADLOCK) ? [] : [undefined]), ...claims].filter(isNamed);
  const goals = [...new Set([...saved.map(({ ranked }) => ranked?.claim), ...named])];
  if (goals.length === 0) return safety;
  if (safety.result.verdict !== "safe")
    return { ...safety, result: withOpen(safety.result, goals.map(nameOf), false, NOT_SAFE) };
  const record = new ProgressRecord(model, goals, safety, solver);
  for (const goal of goals) record.giveUp(goal, `the saved result has no proof of ${nameOf(goal)}`);
  for (const proof of saved)
    await record.offer(proof).catch((error: unknown) => {
      if (!(error instanceof SolverFailure)) throw error;
      record.giveUp(proof.ranked?.claim, error.message);
    });
  return record.outcome();
}
