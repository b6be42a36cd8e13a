// What every call of the library does with its job: it starts the threads, minds the time, and ends them again.
import type { Outcome } from "../prove/ledger.js";
import { Prover, type Controls, type Job } from "../prove/prover.js";
import type { Progress, Result } from "../prove/result.js";
import { is } from "./options.js";

export const LONGEST_TIMER_MS = 2 ** 31 - 1;

export interface RunOptions {
  /** In seconds. When it is up, the verdict is unknown. */
  readonly timeout?: number;
  /** Aborting does not reject: the verdict is unknown, with whatever was established by then. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

export const RUN_OPTIONS = { timeout: is.seconds, signal: is.signal, onProgress: is.function };

export const timeIsUp = (seconds: number): string => `the time limit of ${seconds} s was reached`;

export async function run(
  job: Job,
  { timeout, signal, onProgress }: RunOptions,
  oracle?: Controls["oracle"],
): Promise<Outcome> {
  const stop = new AbortController();
  const relay = (): void => stop.abort(signal!.reason);
  if (signal?.aborted) relay();
  signal?.addEventListener("abort", relay);
  const timer = timeout && setTimeout(() => stop.abort(timeIsUp(timeout)), Math.min(timeout * 1000, LONGEST_TIMER_MS));
  const prover = new Prover({ withZ3: !("exploration" in job) });
  try {
    const outcome = await prover.run(job, { signal: stop.signal, onProgress, oracle });
    // A result is exactly what its JSON says, with no field that is there but undefined.
    return { ...outcome, result: JSON.parse(JSON.stringify(outcome.result)) as Result };
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener("abort", relay);
    await prover.close();
  }
}
