// Reads a file list (`.f`), the command line that simulators keep in a file.
import { realpathSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { readSource } from "../../src/formats/source.js";
import { InputError, type Position } from "../../src/model/errors.js";

/** Every path is absolute. */
export interface FileList {
  files: string[];
  includes: string[];
  defines: Map<string, string>;
}

interface Word {
  readonly text: string;
  readonly at: Position;
}

type Fail = (message: string) => never;

/** A line comment starts only where a word could, since a path may hold `//`. */
const PIECE = /(\s+|\\\n|(?:\/\/|#).*|\/\*[^]*?\*\/)|(?!\/\*)(?:"[^"\n]*"|\\"|(?!\\\n)[^\s"])+/y;
const VARIABLE = /\$(?:(\w+)|\{(\w+)\}|\((\w+)\)|[{(])/g;
const IDLE_OPTION =
  /^(?:--?(?:sv|sverilog|v2k|g20\d\d(?:-sv)?|full64|64bit|quiet|q|nologo|assert|timing|no-timing|W[\w-]+)|-timescale=.*|\+(?:libext|(?:system)?verilogext|lint)[+=].*|\+(?:sv|v2k|librescan|notimingchecks?|nospecify))$/;
const IDLE_WITH_VALUE = /^--?(?:timescale|top|top-module|work)$/;
const MOST_LISTS = 1000;

function refuse({ at }: Pick<Word, "at">, message: string): never {
  throw new InputError(message, at);
}

function wordsOf(source: string, file: string): Word[] {
  const words: Word[] = [];
  const pattern = new RegExp(PIECE);
  for (let line = 1, lineStart = 0; pattern.lastIndex < source.length;) {
    const start = pattern.lastIndex;
    const at = { file, line, column: start - lineStart + 1 };
    const [text, blank] =
      pattern.exec(source) ?? refuse({ at }, `this ${source[start] === '"' ? "quote" : "comment"} is not closed`);
    if (blank === undefined) words.push({ text: text.replace(/\\(")|"/g, "$1"), at });
    for (const { index } of text.matchAll(/\n/g)) [line, lineStart] = [line + 1, start + index + 1];
  }
  return words;
}

function expanded(word: Word): Word {
  const text = word.text.replace(VARIABLE, (_, bare?: string, braced?: string, bracketed?: string) => {
    const name = bare ?? braced ?? bracketed ?? refuse(word, "expected a variable such as ${NAME}");
    if (!Object.hasOwn(process.env, name)) refuse(word, `the environment variable ${name} is not set`);
    return process.env[name]!;
  });
  return /\p{Cc}/u.test(text) ? refuse(word, "this holds a control character") : { ...word, text };
}

class ListReader {
  readonly files = new Set<string>();
  readonly includes = new Set<string>();
  readonly defines = new Map<string, string>();
  private listsRead = 0;

  /** `open` has the lists that led to this one. */
  read(path: string, fail: Fail, open: readonly string[]): void {
    let source: string;
    try {
      source = readSource(path);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return fail(`cannot read the file list ${path}: ${error.message}`);
    }
    const real = realPathOf(path);
    if (open.includes(real)) fail(`the file list ${path} includes itself`);
    if (++this.listsRead > MOST_LISTS) fail(`over ${MOST_LISTS} file lists are nested here`);
    const rest = wordsOf(source, path).reverse();
    while (rest.length > 0) this.take(expanded(rest.pop()!), rest, [...open, real]);
  }

  private take(word: Word, rest: Word[], open: readonly string[]): void {
    const { text, at } = word;
    const pathOf = (name: string): string => resolve(dirname(at.file), name);
    const value = (): string => expanded(rest.pop() ?? { text: "", at }).text || refuse(word, `${text} needs a value`);
    const parts = (): string[] => {
      const found = text.split("+").slice(2).filter(Boolean);
      return found.length > 0 ? found : refuse(word, `${text} needs a value`);
    };
    if (text === "" || IDLE_OPTION.test(text)) return;
    if (IDLE_WITH_VALUE.test(text)) value();
    else if (text === "-f" || text === "-F") this.read(pathOf(value()), (message) => refuse(word, message), open);
    else if (text === "-v") this.files.add(pathOf(value()));
    else if (text.startsWith("+incdir+")) for (const name of parts()) this.includes.add(pathOf(name));
    else if (text === "-incdir") this.includes.add(pathOf(value()));
    else if (text.startsWith("-I")) this.includes.add(pathOf(text.slice(2) || value()));
    else if (text.startsWith("+define+")) for (const one of parts()) this.define(word, one);
    else if (text === "-define") this.define(word, value());
    else if (text.startsWith("-D")) this.define(word, text.slice(2) || value());
    else if (text === "-y") refuse(word, "brab does not search a folder for modules; list its files in place of -y");
    else if (/^[-+]/.test(text))
      refuse(word, `brab does not know the option ${text}; a list may have files, +incdir+, +define+, -v and -f`);
    else this.files.add(pathOf(text));
  }

  private define(word: Word, text: string): void {
    const [, name, value = "1"] =
      /^([A-Za-z_]\w*)(?:=(.*))?$/.exec(text) ?? refuse(word, `expected NAME or NAME=VALUE, but found ${text}`);
    this.defines.set(name, value);
  }
}

/** A pipe can be read, but has no real path. */
function realPathOf(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return resolve(path);
  }
}

/** `fail` is for a list that cannot be read. A mistake in a list is an `InputError` at its place there. */
export function readFileList(path: string, fail: Fail): FileList {
  const reader = new ListReader();
  reader.read(path, fail, []);
  return { files: [...reader.files], includes: [...reader.includes], defines: reader.defines };
}
