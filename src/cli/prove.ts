import { loadModel } from "../formats/load.js";
import { Prover } from "../prove/prover.js";
import type { ProveCommand } from "./arguments.js";
import { EXIT } from "./exit-codes.js";
import { checkWritable, writeWhole } from "./output-file.js";
import { print, supervise } from "./supervise.js";

export async function prove(command: ProveCommand): Promise<number> {
  const { model: file, params, settings, certificate: certificateFile } = command;
  if (certificateFile) checkWritable(certificateFile, file);
  const { result, certificate } = await supervise(command, new Prover(), async (timeoutMs) => ({
    model: await loadModel(file, { timeoutMs, params }),
    settings,
  }));
  const unwritten =
    certificateFile && result.verdict !== "safe"
      ? [`${certificateFile} is not written, since the model is not proved`]
      : [];
  await print({ ...result, warnings: [...result.warnings, ...unwritten] }, command.json, command.invariants);
  if (certificateFile && result.verdict === "safe") writeWhole(certificateFile, certificate!);
  return EXIT[result.verdict];
}
