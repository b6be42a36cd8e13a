// What proving and exploring share: the time limit, Ctrl-C, the progress line, and printing the result.
import { basename } from "node:path";
import { LoadOutOfMemory, LoadTimeout } from "../formats/budget.js";
import { LONGEST_TIMER_MS, timeIsUp } from "../library/run.js";
import { formatPlace } from "../model/errors.js";
import type { Model } from "../model/model.js";
import type { Outcome } from "../prove/ledger.js";
import type { Job, Prover } from "../prove/prover.js";
import { undecided, type Result } from "../prove/result.js";
import { printable } from "../report/style.js";
import { formatResult } from "../report/text.js";
import type { Checking } from "./arguments.js";
import { ProgressLine, styleOf, write } from "./terminal.js";

/** `model` is absent if the time or the memory ran out while it was read. */
export type Supervised = Outcome & { readonly model?: Model };

export async function supervise(
  { model: file, timeout }: Checking,
  prover: Prover,
  prepare: (timeoutMs?: number) => Promise<Job>,
): Promise<Supervised> {
  const timeLeft = (): number | undefined =>
    timeout && Math.min(Math.max(0, timeout - process.uptime()) * 1000, LONGEST_TIMER_MS);
  const job = await prepare(timeLeft()).catch((error: unknown) => {
    if (error instanceof LoadTimeout) return `${timeIsUp(timeout!)} while the model was being read`;
    if (error instanceof LoadOutOfMemory) return `${error.message}, at ${formatPlace(error.at ?? { file })}`;
    throw error;
  });
  if (typeof job === "string") {
    const blank = undecided({ name: basename(file), sorts: [], properties: [] });
    return { result: { ...blank, reason: job } };
  }

  const load = Math.round(process.uptime() * 1000) / 1000;
  const stop = new AbortController();
  if (timeout) setTimeout(() => stop.abort(timeIsUp(timeout)), timeLeft());
  // Only now: while a model's code runs, a handler could not, and Ctrl-C must end the process by itself.
  process.once("SIGINT", () => stop.abort("the search was interrupted"));
  const line = new ProgressLine();
  try {
    const outcome = await prover.run(job, {
      signal: stop.signal,
      onProgress: (progress) => line.update(progress),
    });
    return {
      ...outcome,
      model: job.model,
      result: { ...outcome.result, seconds: { load, ...outcome.result.seconds } },
    };
  } finally {
    line.remove();
  }
}

export async function print(result: Result, json: boolean, listInvariants = false): Promise<void> {
  for (const warning of result.warnings) await write(process.stderr, `warning: ${printable(warning)}\n`);
  const options = { style: styleOf(process.stdout), listInvariants, totalSeconds: process.uptime() };
  await write(process.stdout, json ? `${JSON.stringify(result, null, 2)}\n` : formatResult(result, options));
}
