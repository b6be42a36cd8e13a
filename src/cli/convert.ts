import { fileContents } from "../library/contents.js";
import { convert as convertModel } from "../library/convert.js";
import type { ConvertCommand } from "./arguments.js";
import { EXIT } from "./exit-codes.js";
import { warn, write } from "./terminal.js";

export async function convert(command: ConvertCommand): Promise<number> {
  const { text, warnings } = await convertModel(fileContents(command.model, command.params), command.to, command);
  await warn(warnings);
  await write(process.stdout, text);
  return EXIT.done;
}
