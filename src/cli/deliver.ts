// Gives a result to the user: on standard output, and in the files that the flags ask for.
import { checkWritable, writeWhole } from "../library/output-file.js";
import { InputError } from "../model/errors.js";
import type { Outcome } from "../prove/ledger.js";
import type { Result } from "../prove/result.js";
import { resolve } from "node:path";
import type { Declarations } from "../report/run.js";
import type { CheckCommand, Checking, ExploreCommand, Outputs, ProveCommand } from "./arguments.js";
import { EXIT } from "./exit-codes.js";
import { print } from "./supervise.js";

/** Fails now, before any long work. `inputs` are the files besides the model that must not be overwritten. */
export function checkOutputs(
  { model, certificate, report, vcd }: Checking & Outputs,
  inputs: readonly string[] = [],
): void {
  const files = [certificate, report, vcd].filter((file) => file !== undefined);
  for (const [i, file] of files.entries()) {
    checkWritable(file, [model, ...inputs]);
    if (files.slice(0, i).some((other) => resolve(other) === resolve(file)))
      throw new InputError("two outputs cannot go to one file", { file });
  }
}

type Command = ProveCommand | CheckCommand | ExploreCommand;

/** A result does not say which type of node an index or an argument has, so the model is read again. */
async function declarationsOf(command: Command, result: Result): Promise<Declarations> {
  const nothing = { variables: [], rules: [] };
  if (!result.trace && !result.failure && result.statistics.obligations === 0) return nothing;
  const { openModel, readModel } = await import("../formats/load.js");
  const instance = command.command === "explore" ? command : undefined;
  try {
    return await readModel(openModel(command.model), { params: command.params, instance });
  } catch (error) {
    // The file may have changed during a long search, which must not cost the result.
    if (error instanceof InputError) return nothing;
    throw error;
  }
}

async function writeViews(command: Command, result: Result): Promise<void> {
  const model = await declarationsOf(command, result);
  if (command.report) writeWhole(command.report, (await import("../report/page.js")).formatPage(result, model));
  if (command.vcd && result.trace)
    writeWhole(command.vcd, (await import("../report/vcd.js")).formatVcd(result.model, result.trace, model));
}

export async function deliver(command: Command, { result, certificate }: Outcome): Promise<number> {
  const isProved = result.verdict === "safe";
  const unwritten = [
    ...(command.certificate && !isProved
      ? [`${command.certificate} is not written, since the model is not proved`]
      : []),
    ...(command.vcd && !result.trace ? [`${command.vcd} is not written, since there is no trace`] : []),
  ];
  await print({ ...result, warnings: [...result.warnings, ...unwritten] }, command.json, command.invariants);
  if (command.certificate && isProved) writeWhole(command.certificate, certificate!);
  if (command.report || (command.vcd && result.trace)) await writeViews(command, result);
  return EXIT[result.verdict];
}
