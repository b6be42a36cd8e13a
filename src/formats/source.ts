// The one place where a user's file becomes text.
import { isUtf8 } from "node:buffer";
import { closeSync, openSync, readSync } from "node:fs";
import { InputError } from "../model/errors.js";

const LARGEST_FILE_MB = 16;
const CHUNK_BYTES = 2 ** 16;
const UTF8_CHARACTER = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/g;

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
  if (isUtf8(bytes)) return bytes.toString();
  // A file that two editors have touched holds both, so one Latin-1 byte must not garble the UTF-8 around it.
  return bytes.toString("latin1").replace(UTF8_CHARACTER, (character) => Buffer.from(character, "latin1").toString());
}

/** Counts as it reads, since a pipe or a device does not tell its size. */
function readBytes(file: string): Buffer {
  const descriptor = openSync(file, "r");
  try {
    const [chunks, buffer]: [Buffer[], Buffer] = [[], Buffer.alloc(CHUNK_BYTES)];
    for (let total = 0; total <= LARGEST_FILE_MB * 2 ** 20;) {
      const count = readSync(descriptor, buffer);
      if (count === 0) return Buffer.concat(chunks);
      chunks.push(Buffer.from(buffer.subarray(0, count)));
      total += count;
    }
    throw new Error(`the file is over ${LARGEST_FILE_MB} MB`);
  } finally {
    closeSync(descriptor);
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
    return normalized(decode(readBytes(file)), file);
  } catch (error) {
    throw new InputError(describeFileError(error), { file });
  }
}
