// The commands that give a verdict: proving, check and explore.
import type { Entry } from "../library/basics.js";
import { fileContents } from "../library/contents.js";
import { runCheck, runProof } from "../library/prove.js";
import type { CheckCommand, ExploreCommand, Outputs, ProveCommand } from "./arguments.js";
import { checkOutputs, deliver } from "./deliver.js";
import { Supervisor } from "./supervise.js";

export async function prove(command: ProveCommand, supervisor: Supervisor): Promise<number> {
  checkOutputs(command, command.reuse === undefined ? [] : [command.reuse]);
  const contents = fileContents(command.model, command.params);
  const reuse = command.reuse === undefined ? undefined : await readResult(command.reuse);
  const request = { ...command, ...extrasOf(command), reuse };
  return deliver(command, await supervisor.supervise((options) => runProof(contents, { ...request, ...options })));
}

export async function check(command: CheckCommand, supervisor: Supervisor): Promise<number> {
  checkOutputs(command, [command.result]);
  const contents = fileContents(command.model, command.params);
  const saved = await readResult(command.result);
  const request = { ...command, ...extrasOf(command) };
  return deliver(
    command,
    await supervisor.supervise((options) => runCheck(contents, saved, { ...request, ...options })),
  );
}

export async function explore(command: ExploreCommand, supervisor: Supervisor): Promise<number> {
  checkOutputs(command);
  const contents = fileContents(command.model, command.params);
  const { runExploration } = await import("../library/explore.js");
  return deliver(
    command,
    await supervisor.supervise((options) => runExploration(contents, { ...command, ...options })),
  );
}

/** Most proofs read no JSON, and start sooner without its parser. */
async function readResult(file: string): Promise<Entry> {
  return (await import("../library/input-file.js")).readJson(file, "the result");
}

/** The work that only an output file needs. */
function extrasOf({ report, certificate }: Outputs): { explain: boolean; certificate: boolean } {
  return { explain: report !== undefined, certificate: certificate !== undefined };
}
