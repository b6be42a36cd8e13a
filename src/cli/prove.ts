import { basename } from "node:path";
import { loadModel } from "../formats/load.js";
import type { Outcome } from "../prove/attempt.js";
import { Prover } from "../prove/prover.js";
import { undecided } from "../prove/result.js";
import { printable } from "../report/style.js";
import { formatResult } from "../report/text.js";
import type { ProveCommand } from "./arguments.js";
import { EXIT } from "./exit-codes.js";
import { checkWritable, writeWhole } from "./output-file.js";
import { ProgressLine, styleOf, write } from "./terminal.js";

const LONGEST_TIMER_MS = 2 ** 31 - 1;

async function search({ model: file, settings, timeout }: ProveCommand, prover: Prover): Promise<Outcome> {
  const timeIsUp = `the time limit of ${timeout} s was reached`;
  const timeLeft = (): number | undefined =>
    timeout && Math.min(Math.max(0, timeout - process.uptime()) * 1000, LONGEST_TIMER_MS);
  const model = await loadModel(file, { timeoutMs: timeLeft() }).catch((error: Error) => {
    if (error.name !== "LoadTimeout") throw error;
  });
  if (!model) {
    const blank = undecided({ name: basename(file), sorts: [], properties: [] });
    return { result: { ...blank, reason: `${timeIsUp} while the model's own code was still running` } };
  }

  const load = Math.round(process.uptime() * 1000) / 1000;
  const stop = new AbortController();
  if (timeout) setTimeout(() => stop.abort(timeIsUp), timeLeft());
  // Only now: while a model's code runs, a handler could not, and Ctrl-C must end the process by itself.
  process.once("SIGINT", () => stop.abort("the search was interrupted"));
  const line = new ProgressLine();
  try {
    const { result, certificate } = await prover.prove(model, settings, {
      signal: stop.signal,
      onProgress: (progress) => line.update(progress),
    });
    return { result: { ...result, seconds: { load, ...result.seconds } }, certificate };
  } finally {
    line.remove();
  }
}

export async function prove(command: ProveCommand): Promise<number> {
  if (command.certificate) checkWritable(command.certificate, command.model);
  const { result, certificate } = await search(command, new Prover());
  const warnings = [...result.warnings];
  if (command.certificate && result.verdict !== "safe")
    warnings.push(`${command.certificate} is not written, since the model is not proved`);
  for (const warning of warnings) await write(process.stderr, `warning: ${printable(warning)}\n`);

  const options = {
    style: styleOf(process.stdout),
    listInvariants: command.invariants,
    totalSeconds: process.uptime(),
  };
  await write(process.stdout, command.json ? `${JSON.stringify(result, null, 2)}\n` : formatResult(result, options));
  if (command.certificate && result.verdict === "safe") writeWhole(command.certificate, certificate!);
  return EXIT[result.verdict];
}
