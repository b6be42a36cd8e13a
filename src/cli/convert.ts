import { writeCub } from "../formats/cub/write.js";
import { loadModel, openModel } from "../formats/load.js";
import { writeMurphi } from "../formats/murphi/write.js";
import { InputError } from "../model/errors.js";
import type { ConvertCommand } from "./arguments.js";
import { EXIT } from "./exit-codes.js";
import { loadInstance } from "../library/instance.js";
import { write } from "./terminal.js";

export async function convert(command: ConvertCommand): Promise<number> {
  const { model: file, to, params } = command;
  if (to === "murphi") {
    const { model, sizes } = await loadInstance(openModel(file), command, (general) => !general.exact, { params });
    await write(process.stdout, writeMurphi(model, sizes));
    return EXIT.done;
  }
  if (command.n !== undefined || command.sizes.size > 0)
    throw new InputError("a .cub model has no size; -n and --size are for --to murphi");
  const model = await loadModel(file, { params });
  const text = writeCub(model);
  if (model.exact)
    await write(
      process.stderr,
      "warning: where a loop's result depends on the order of the nodes, the export allows any order\n",
    );
  if (model.progress?.length)
    await write(process.stderr, "warning: .cub has no progress claims, so those are left out\n");
  await write(process.stdout, text);
  return EXIT.done;
}
