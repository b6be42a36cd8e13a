// Runs a job on threads of its own, so that it can be watched, and stopped at any moment.
import { Worker } from "node:worker_threads";
import type { Exploration } from "../explore/explore.js";
import type { WrittenExploration } from "../explore/written.js";
import { InputError, type Place } from "../model/errors.js";
import type { Expr, Model } from "../model/model.js";
import type { WrittenFile } from "../model/written.js";
import type { ClaimedRun } from "../prove/check-written.js";
import type { CheckJob } from "../prove/check.js";
import type { Settings } from "../prove/options.js";
import { startZ3 } from "../smt/start.js";
import { giveAnswer, newAnswerCell, type AnswerCell } from "../threads/answer.js";
import { failureOf, isOutOfMemory, startSearchThread } from "../threads/worker.js";
import { interrupted, undecided, type Progress, type Result } from "../verdict/result.js";
import type { Outcome } from "../verdict/verdicts.js";

export type Job =
  | { readonly model: Model; readonly settings: Settings }
  | { readonly model: Model; readonly exploration: Exploration }
  | CheckJob
  | { readonly file: WrittenFile; readonly run: ClaimedRun }
  | { readonly file: WrittenFile; readonly settings: Settings }
  | { readonly file: WrittenFile; readonly exploration: WrittenExploration };

export interface Order {
  readonly job: Job;
  /** Set where the caller is the oracle. The search sleeps until this holds an answer. */
  readonly answer?: AnswerCell;
}

export type Report =
  | { readonly progress: Progress }
  | { readonly established: Result }
  | { readonly question: Expr }
  | { readonly outcome: Outcome }
  | { readonly refused: { readonly message: string; readonly at?: Place } };

export interface Controls {
  /** Aborting ends the attempt as unknown. A reason that is a string becomes the result's reason. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  /** Takes the place of the first portfolio's oracles: whether some reachable state satisfies the condition. */
  readonly oracle?: (condition: Expr) => Promise<boolean>;
}

interface Threads {
  /** Exploring needs no Z3. */
  readonly withZ3?: boolean;
  /** Z3's thread sets them, for the whole process, just before it compiles Z3. */
  readonly v8Flags?: readonly string[];
}

/** Good for one model. Making it starts the threads, so make it before reading the model. */
export class JobThreads {
  private readonly workers: readonly [search: Worker, ...z3: Worker[]];
  private readonly failure: Promise<Error>;

  constructor({ withZ3 = true, v8Flags }: Threads = {}) {
    const z3 = withZ3 ? [startZ3(v8Flags)] : [];
    const ports = z3.map(({ port }) => port);
    const search = startSearchThread("#job-worker", ports[0], ports);
    this.workers = [search, ...z3.map(({ worker }) => worker)];
    this.failure = failureOf(this.workers);
  }

  run(job: Job, { signal, onProgress, oracle }: Controls = {}): Promise<Outcome> {
    let established =
      "file" in job
        ? undecided(job.file, job.file.sizes)
        : undecided(job.model, "exploration" in job ? job.exploration.sizes : undefined);
    const answer = oracle && newAnswerCell();
    let onAbort = (): void => {};
    return new Promise<Outcome>((resolve, reject) => {
      const stop = (reason: string): void => resolve({ result: interrupted(established, reason) });
      onAbort = () => stop(typeof signal!.reason === "string" ? signal!.reason : "the search was stopped");
      if (signal?.aborted) return onAbort();
      signal?.addEventListener("abort", onAbort);
      void this.failure.then((error) => (isOutOfMemory(error) ? stop("the search ran out of memory") : reject(error)));
      const hear = async (report: Report): Promise<void> => {
        if ("progress" in report) await onProgress?.(report.progress);
        else if ("established" in report) established = report.established;
        else if ("outcome" in report) resolve(report.outcome);
        else if ("refused" in report) reject(new InputError(report.refused.message, report.refused.at));
        else giveAnswer(answer!, await oracle!(report.question));
      };
      this.workers[0].on("message", (report: Report) => void hear(report).catch(reject));
      this.workers[0].postMessage({ job, answer } satisfies Order);
    }).finally(() => signal?.removeEventListener("abort", onAbort));
  }

  async close(): Promise<void> {
    this.workers[0].removeAllListeners("message");
    await Promise.all(this.workers.map((worker) => worker.terminate()));
  }
}
