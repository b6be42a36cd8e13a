import type { Host } from "../prove/attempt.js";
import { attempt } from "../prove/attempt.js";
import type { Solver } from "../smt/solver.js";
import { progressAt } from "../verdict/result.js";
import type { Outcome } from "../verdict/verdicts.js";
import type { Job } from "./job.js";

/** Does a job on the caller's thread. Exploring needs no solver. */
export async function perform(job: Job, solver: Solver, host: Host = {}): Promise<Outcome> {
  const onProgress = (states: number): void => host.progress?.(progressAt(states));
  if ("settings" in job && (job.settings.deadlock || job.settings.progress)) {
    const settings = { ...job.settings, deadlock: false, progress: false };
    const { withProgress } = await import("./perform-progress.js");
    return withProgress(job, job.settings, solver, host, (inner) => perform({ ...job, settings }, solver, inner));
  }
  if ("file" in job) {
    if ("run" in job) return { result: (await import("../prove/check-written.js")).checkRun(job.file, job.run) };
    if ("settings" in job)
      return (await import("../prove/written.js")).proveWritten(job.file, job.settings, solver, host);
    return { result: (await import("../explore/written.js")).exploreWritten(job.file, job.exploration, onProgress) };
  }
  if ("exploration" in job)
    return { result: (await import("../explore/explore.js")).explore(job.model, job.exploration, onProgress) };
  if ("evidence" in job) {
    const safety = await (await import("../prove/check.js")).check(job, solver);
    const hasProgress = job.evidence.progress?.length || job.evidence.alsoNamed?.length;
    return hasProgress ? (await import("./perform-progress.js")).checkProgress(job, safety, solver) : safety;
  }
  return attempt(job.model, job.settings, solver, host);
}
