// What every call does with its job: it reads the model, minds the time, and runs the job on threads of its own.
import { basename } from "node:path";
import { LoadOutOfMemory, LoadTimeout } from "../formats/budget.js";
import { formatPlace } from "../model/errors.js";
import type { Model } from "../model/model.js";
import { undecided, type Progress, type Result } from "../verdict/result.js";
import type { Outcome } from "../verdict/verdicts.js";
import { JobThreads, type Controls, type Job } from "./job.js";
import { is } from "./options.js";

const LONGEST_TIMER_MS = 2 ** 31 - 1;

export interface RunOptions {
  /** In seconds. When it is up, the verdict is unknown. */
  readonly timeout?: number;
  /** Aborting does not reject: the verdict is unknown, with whatever was established by then. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

/** For a caller that owns the process, as the command line does. No public call takes these. */
export interface ProcessOptions {
  /** Gives threads for one job, which may be running already. The caller ends them. */
  readonly threads?: (withZ3: boolean) => JobThreads;
  /** When the time limit began, on the clock of `performance.now`. */
  readonly since?: number;
  /** The model has been read, and the job begins. */
  readonly onStart?: () => void;
}

export const RUN_OPTIONS = { timeout: is.seconds, signal: is.signal, onProgress: is.function };

export interface Preparation {
  readonly job: Job;
  readonly oracle?: Controls["oracle"];
  readonly warnings?: readonly string[];
}

export interface Task {
  readonly file: string;
  readonly withZ3: boolean;
  prepare(timeoutMs: number | undefined): Promise<Preparation>;
}

/** `model` is absent if the time or the memory ran out while it was read, or if the file is searched as written. */
export type Finished = Outcome & { readonly model?: Model };

export async function run({ file, withZ3, prepare }: Task, options: RunOptions & ProcessOptions): Promise<Finished> {
  const { timeout, signal, onProgress, since = performance.now() } = options;
  const timeIsUp = `the time limit of ${timeout} s was reached`;
  const timeLeft = (): number | undefined =>
    timeout && Math.min(Math.max(0, since + timeout * 1000 - performance.now()), LONGEST_TIMER_MS);
  const unread = (reason: string): Finished => ({
    result: { ...undecided({ name: basename(file), sorts: [], properties: [] }), reason },
  });

  const threads = options.threads?.(withZ3) ?? new JobThreads({ withZ3 });
  const stop = new AbortController();
  const relay = (): void => stop.abort(signal!.reason);
  let timer: NodeJS.Timeout | undefined;
  try {
    const { job, oracle, warnings = [] } = await prepare(timeLeft());
    options.onStart?.();
    if (signal?.aborted) relay();
    signal?.addEventListener("abort", relay);
    if (timeout) timer = setTimeout(() => stop.abort(timeIsUp), timeLeft());
    const outcome = await threads.run(job, { signal: stop.signal, onProgress, oracle });
    const result = { ...outcome.result, warnings: [...warnings, ...outcome.result.warnings] };
    // A result is exactly what its JSON says, with no field that is there but undefined.
    return {
      ...outcome,
      model: "model" in job ? job.model : undefined,
      result: JSON.parse(JSON.stringify(result)) as Result,
    };
  } catch (error) {
    if (error instanceof LoadTimeout) return unread(`${timeIsUp} while the model was being read`);
    if (error instanceof LoadOutOfMemory) return unread(`${error.message}, at ${formatPlace(error.at ?? { file })}`);
    throw error;
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener("abort", relay);
    if (!options.threads) await threads.close();
  }
}
