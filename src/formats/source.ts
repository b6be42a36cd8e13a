// The one place where a user's file becomes text.
import { readFileSync, statSync } from "node:fs";
import { InputError } from "../model/errors.js";

const LARGEST_FILE_MB = 16;

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "no such file",
  ENOTDIR: "no such file",
  EISDIR: "this is a folder, not a file",
  EACCES: "permission denied",
};

/** A file error in words, without the system call and path that Node adds. */
export function describeFileError(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  return CAUSES[code ?? ""] ?? message;
}

function decode(bytes: Buffer): string {
  // Without a byte-order mark, UTF-16 shows in the zero byte of its first character, which is ASCII in any model.
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || bytes[1] === 0) return new TextDecoder("utf-16le").decode(bytes);
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || bytes[0] === 0) return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return bytes.toString("latin1");
  }
}

/** A text with no byte-order mark, and `\n` for every line end. */
export function normalized(text: string, file: string): string {
  if (text.length > LARGEST_FILE_MB * 2 ** 20) throw new InputError(`the text is over ${LARGEST_FILE_MB} MB`, { file });
  return text.replace(/^\ufeff/, "").replace(/\r\n?/g, "\n");
}

/** The text of a file in UTF-8, UTF-16 or Latin-1. */
export function readSource(file: string): string {
  try {
    if (statSync(file).size > LARGEST_FILE_MB * 2 ** 20) throw new Error(`the file is over ${LARGEST_FILE_MB} MB`);
    return normalized(decode(readFileSync(file)), file);
  } catch (error) {
    throw new InputError(describeFileError(error), { file });
  }
}
