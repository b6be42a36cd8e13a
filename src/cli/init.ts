import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { extname, join } from "node:path";
import { InputError } from "../library/basics.js";
import { checkNew, writeWhole } from "../library/output-file.js";
import { printable } from "../report/style.js";
import type { InitCommand } from "./arguments.js";
import { EXIT } from "./exit-codes.js";
import { write } from "./terminal.js";

const STARTER = join(createRequire(import.meta.url).resolve("brab/package.json"), "../systems/mutex.ts");

/** As one word of a shell command. */
function quoted(file: string): string {
  return /^[\w./\\:-]+$/.test(file) ? file : `"${file}"`;
}

export async function init({ file }: InitCommand): Promise<number> {
  if (!/^\.m?ts$/i.test(extname(file)))
    throw new InputError("the new model is TypeScript, so its name must end in .ts", { file });
  checkNew(file);
  writeWhole(file, readFileSync(STARTER, "utf8"));
  const next = [
    `Wrote ${file}, a small lock to edit into your own protocol. Next:`,
    `  npx brab ${quoted(file)}               proves it for every number of clients`,
    `  npx brab explore ${quoted(file)} -n 3  visits every state with three`,
  ];
  await write(process.stdout, `${printable(next.join("\n"))}\n`);
  return EXIT.done;
}
