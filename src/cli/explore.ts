import { parseCondition, parseLeadsTo } from "../formats/condition.js";
import { TRUE } from "../model/expressions.js";
import type { Model, ProgressClaim } from "../model/model.js";
import { Prover } from "../prove/prover.js";
import type { ExploreCommand } from "./arguments.js";
import { EXIT } from "./exit-codes.js";
import { loadInstance } from "./instance.js";
import { print, supervise } from "./supervise.js";

function withClaims(model: Model, { canReach, leadsTo, progress }: ExploreCommand): Model {
  const at = (file: string): ProgressClaim["at"] => ({ file, line: 1, column: 1 });
  const reaching = canReach.map((text): ProgressClaim => {
    const { binders, expr } = parseCondition(model, text, "--can-reach");
    return { kind: "canReach", name: `can reach ${text}`, binders, from: TRUE, to: expr, at: at("--can-reach") };
  });
  const leading = leadsTo.map((text): ProgressClaim => ({
    kind: "leadsTo",
    name: text,
    ...parseLeadsTo(model, text, "--leads-to"),
    at: at("--leads-to"),
  }));
  return { ...model, progress: [...(progress ? (model.progress ?? []) : []), ...reaching, ...leading] };
}

export async function explore(command: ExploreCommand): Promise<number> {
  const { model: file, params, method, symmetry, deadlock, fair } = command;
  const { result } = await supervise(command, new Prover(false), async (timeoutMs) => {
    const { model, sizes } = await loadInstance(file, command, symmetry ? () => true : undefined, {
      timeoutMs,
      params,
    });
    return { model: withClaims(model, command), exploration: { sizes, method, symmetry, deadlock, fair } };
  });
  await print(result, command.json);
  return EXIT[result.verdict];
}
