import { parseJson } from "../formats/json.js";
import { openModel, readModel } from "../formats/load.js";
import { readSource } from "../formats/source.js";
import { evidenceIn } from "../library/saved.js";
import { Prover } from "../prove/prover.js";
import type { CheckCommand } from "./arguments.js";
import { checkOutputs, deliver } from "./deliver.js";
import { supervise } from "./supervise.js";
import { V8_FLAGS } from "./v8-flags.js";

export async function check(command: CheckCommand): Promise<number> {
  const { params, assumeInvariants } = command;
  checkOutputs(command, [command.result]);
  const outcome = await supervise(command, new Prover({ v8Flags: V8_FLAGS }), async (timeoutMs) => {
    const source = openModel(command.model);
    const model = await readModel(source, { timeoutMs, params });
    const saved = parseJson(readSource(command.result), command.result, "the result");
    return {
      model,
      evidence: await evidenceIn(saved, model, source),
      assumeInvariants,
      explain: command.report !== undefined,
    };
  });
  return deliver(command, outcome);
}
