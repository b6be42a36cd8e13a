// Gives a result to the user: on standard output, and in the files that the flags ask for.
import { resolve } from "node:path";
import type { Result } from "../library/basics.js";
import { InputError } from "../library/basics.js";
import { checkWritable, writeWhole } from "../library/output-file.js";
import type { Finished } from "../library/run.js";
import type { Declarations } from "../report/run.js";
import { formatResult } from "../report/text.js";
import type { Checking, Outputs } from "./arguments.js";
import { EXIT } from "./exit-codes.js";
import { styleOf, warn, write } from "./terminal.js";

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

export async function print(result: Result, json: boolean, listInvariants = false): Promise<void> {
  await warn(result.warnings);
  const options = { style: styleOf(process.stdout), listInvariants, totalSeconds: process.uptime() };
  await write(process.stdout, json ? `${JSON.stringify(result, null, 2)}\n` : formatResult(result, options));
}

async function writeViews({ report, vcd }: Outputs, result: Result, model: Declarations): Promise<void> {
  if (report) writeWhole(report, (await import("../report/page.js")).formatPage(result, model));
  if (vcd && result.trace)
    writeWhole(vcd, (await import("../report/vcd.js")).formatVcd(result.model, result.trace, model));
}

export async function deliver(command: Checking & Outputs, { result, certificate, model }: Finished): Promise<number> {
  const isProved = result.verdict === "safe";
  const unwritten = [
    ...(command.certificate && !certificate
      ? [
          `${command.certificate} is not written, since ${isProved ? "the run was stopped first" : "the model is not proved"}`,
        ]
      : []),
    ...(command.vcd && !result.trace ? [`${command.vcd} is not written, since there is no trace`] : []),
  ];
  await print({ ...result, warnings: [...result.warnings, ...unwritten] }, command.json, command.invariants);
  if (command.certificate && certificate) writeWhole(command.certificate, certificate);
  await writeViews(command, result, model ?? { variables: [], rules: [] });
  return EXIT[result.verdict];
}
