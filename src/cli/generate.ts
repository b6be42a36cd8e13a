import { fileContents } from "../library/contents.js";
import { generate as generateDesign, type Generated } from "../library/generate.js";
import { listed, printable } from "../report/style.js";
import type { GenerateCommand } from "./arguments.js";
import { EXIT } from "./exit-codes.js";
import { warn, write } from "./terminal.js";

function idleLine({ idleRules, complete, sizes }: Generated): string {
  const each = Object.entries(sizes).map(([name, size]) => `${name} = ${size}`);
  const at = each.length > 0 ? ` with ${listed(each)}` : "";
  if (idleRules.length === 0) return "Every rule can fire.";
  return `${complete ? "Can never fire" : "Did not fire in a bounded search"}${at}: ${listed(idleRules)}.`;
}

export async function generate(command: GenerateCommand): Promise<number> {
  const design = await generateDesign(fileContents(command.model, command.params), command);
  const lines = [
    `Wrote ${listed(design.files)} to ${command.out}. The top module is ${design.module}.`,
    ...design.identicalGuards.map((rules) => `Identical guards: ${listed(rules)}.`),
    idleLine(design),
  ];
  await warn(design.warnings);
  await write(process.stdout, `${command.json ? JSON.stringify(design, null, 2) : printable(lines.join("\n"))}\n`);
  return EXIT.done;
}
