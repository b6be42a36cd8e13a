import { openModel } from "../formats/load.js";
import { loadInstance, withClaims } from "../library/instance.js";
import { Prover } from "../prove/prover.js";
import type { ExploreCommand } from "./arguments.js";
import { checkOutputs, deliver } from "./deliver.js";
import { supervise } from "./supervise.js";

export async function explore(command: ExploreCommand): Promise<number> {
  const { params, method, symmetry, deadlock, fair } = command;
  checkOutputs(command);
  const outcome = await supervise(command, new Prover({ withZ3: false }), async (timeoutMs) => {
    const prefers = symmetry ? () => true : undefined;
    const { model, sizes } = await loadInstance(openModel(command.model), command, prefers, { timeoutMs, params });
    return { model: withClaims(model, command), exploration: { sizes, method, symmetry, deadlock, fair } };
  });
  return deliver(command, outcome);
}
