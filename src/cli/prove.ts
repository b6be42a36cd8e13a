import { openModel, readModel } from "../formats/load.js";
import { readSource } from "../formats/source.js";
import { Prover } from "../prove/prover.js";
import type { ProveCommand } from "./arguments.js";
import { checkOutputs, deliver } from "./deliver.js";
import { supervise } from "./supervise.js";
import { V8_FLAGS } from "./v8-flags.js";

export async function prove(command: ProveCommand, prover = new Prover({ v8Flags: V8_FLAGS })): Promise<number> {
  const { params, reuse } = command;
  const settings = { ...command.settings, explain: command.report !== undefined };
  checkOutputs(command, reuse === undefined ? [] : [reuse]);
  const warnings: string[] = [];
  const outcome = await supervise(command, prover, async (timeoutMs) => {
    const source = openModel(command.model);
    const model = await readModel(source, { timeoutMs, params });
    if (reuse === undefined) return { model, settings };
    const [{ parseJson }, { candidatesIn }] = await Promise.all([
      import("../formats/json.js"),
      import("../library/saved.js"),
    ]);
    const saved = await candidatesIn(parseJson(readSource(reuse), reuse, "the result"), model, source);
    warnings.push(...saved.warnings);
    return { model, settings: { ...settings, candidates: saved.candidates } };
  });
  return deliver(command, {
    ...outcome,
    result: { ...outcome.result, warnings: [...warnings, ...outcome.result.warnings] },
  });
}
