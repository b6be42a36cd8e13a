import { accessSync, constants, existsSync, mkdirSync, realpathSync } from "node:fs";
import { renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { describeFileError } from "../formats/source.js";
import { InputError } from "../model/errors.js";

function refusal(file: string, cause: string): InputError {
  return new InputError(`cannot write this file: ${cause}`, { file });
}

/** Fails now, before any long work, if the file cannot be written or is one of the `inputs`, of which the model is the first. */
export function checkWritable(file: string, inputs: readonly string[] = []): void {
  if (!existsSync(dirname(file))) throw refusal(file, "its folder does not exist");
  if (existsSync(file) && statSync(file).isDirectory()) throw refusal(file, "it is a folder");
  const input = inputs.findIndex(
    (one) => existsSync(file) && existsSync(one) && realpathSync(file) === realpathSync(one),
  );
  if (input >= 0) throw refusal(file, input === 0 ? "it is the model" : "it is an input");
  try {
    accessSync(existsSync(file) ? file : dirname(file), constants.W_OK);
  } catch (error) {
    throw refusal(file, describeFileError(error));
  }
}

/** For a file that the user goes on to edit, which a second run must not replace. */
export function checkNew(file: string): void {
  if (existsSync(file)) throw refusal(file, "it exists already, and may hold your work");
  checkWritable(file);
}

/** Fails now if the folder cannot be made or written. */
export function checkFolder(folder: string): void {
  let existing = resolve(folder);
  while (!existsSync(existing)) existing = dirname(existing);
  try {
    if (!statSync(existing).isDirectory()) throw new Error(`${existing} is a file`);
    accessSync(existing, constants.W_OK);
  } catch (error) {
    throw new InputError(`cannot write to this folder: ${describeFileError(error)}`, { file: folder });
  }
}

/** Replaces no file in the folder until all of the new ones are on disk. */
export function writeAll(folder: string, files: Readonly<Record<string, string>>): void {
  const paths = Object.keys(files).map((name) => join(folder, name));
  let made: string | undefined;
  try {
    made = mkdirSync(folder, { recursive: true });
    for (const path of paths) checkWritable(path);
    Object.values(files).forEach((text, i) => writeFileSync(draftOf(paths[i]), text));
    for (const path of paths) renameSync(draftOf(path), path);
  } catch (error) {
    for (const path of made ? [made] : paths.map(draftOf)) rmSync(path, { force: true, recursive: true });
    throw error instanceof InputError ? error : refusal(folder, describeFileError(error));
  }
}

const draftOf = (file: string): string => `${file}.${process.pid}.tmp`;

/** Writes all of the file or none of it. */
export function writeWhole(file: string, text: string): void {
  const isDevice = existsSync(file) && !statSync(file).isFile();
  const target = existsSync(file) && !isDevice ? realpathSync(file) : file;
  const draft = draftOf(target);
  try {
    writeFileSync(isDevice ? target : draft, text);
    if (!isDevice) renameSync(draft, target);
  } catch (error) {
    rmSync(draft, { force: true });
    throw refusal(file, describeFileError(error));
  }
}
