import type { Host } from "../prove/attempt.js";
import { attempt } from "../prove/attempt.js";
import type { Solver } from "../smt/solver.js";
import type { Outcome } from "../verdict/verdicts.js";
import type { Job } from "./job.js";

/** Does a job on the caller's thread. Exploring needs no solver. */
export async function perform(job: Job, solver: Solver, host: Host = {}): Promise<Outcome> {
  if ("exploration" in job) {
    const { explore } = await import("../explore/explore.js");
    const idle = { phase: "search", cubes: 0, waiting: 0, refutedGuesses: 0, bugFound: false } as const;
    return { result: explore(job.model, job.exploration, (states) => host.progress?.({ ...idle, states })) };
  }
  if ("evidence" in job) return (await import("../prove/check.js")).check(job, solver);
  return attempt(job.model, job.settings, solver, host);
}
