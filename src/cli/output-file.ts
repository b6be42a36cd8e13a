import { accessSync, constants, existsSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { describeFileError } from "../formats/source.js";
import { InputError } from "../model/errors.js";

function refusal(file: string, cause: string): InputError {
  return new InputError(`cannot write this file: ${cause}`, { file });
}

/** Fails now, before any long work, if the file cannot be written or is the model itself. */
export function checkWritable(file: string, model: string): void {
  if (!existsSync(dirname(file))) throw refusal(file, "its folder does not exist");
  if (existsSync(file) && statSync(file).isDirectory()) throw refusal(file, "it is a folder");
  if (existsSync(file) && existsSync(model) && realpathSync(file) === realpathSync(model))
    throw refusal(file, "it is the model");
  try {
    accessSync(existsSync(file) ? file : dirname(file), constants.W_OK);
  } catch (error) {
    throw refusal(file, describeFileError(error));
  }
}

/** Writes all of the file or none of it. */
export function writeWhole(file: string, text: string): void {
  const isDevice = existsSync(file) && !statSync(file).isFile();
  const target = existsSync(file) && !isDevice ? realpathSync(file) : file;
  const draft = `${target}.${process.pid}.tmp`;
  try {
    writeFileSync(isDevice ? target : draft, text);
    if (!isDevice) renameSync(draft, target);
  } catch (error) {
    rmSync(draft, { force: true });
    throw refusal(file, describeFileError(error));
  }
}
