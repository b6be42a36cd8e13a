// What a design is built from: the command line's files, folders and macros, with its file lists opened.
import { accessSync, constants, existsSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, parse, resolve } from "node:path";
import { describeFileError } from "../../src/formats/source.js";
import { InputError } from "../../src/model/errors.js";
import { codeOf } from "../design/probe.js";
import { readFileList } from "../map/file-list.js";
import { MACRO_VALUE } from "../map/design.js";
import type { Tree } from "./tree.js";

export interface DesignRequest {
  /** Sources and file lists, in compile order. */
  readonly design: readonly string[];
  readonly top?: string;
  readonly includes: readonly string[];
  readonly defines: ReadonlyMap<string, string>;
}

/** Every path is absolute. */
export interface Sources {
  readonly files: readonly string[];
  readonly includes: readonly string[];
  readonly defines: ReadonlyMap<string, string>;
  readonly top?: string;
}

function checked(path: string, kind: "file" | "folder"): string {
  try {
    accessSync(path, constants.R_OK);
  } catch (error) {
    throw new InputError(describeFileError(error).replace("no such file", `no such ${kind}`), { file: path });
  }
  if (kind === "file" ? statSync(path).isFile() : statSync(path).isDirectory()) return resolve(path);
  throw new InputError(`this is not a ${kind}`, { file: path });
}

export function gather({ design, top, includes, defines }: DesignRequest): Sources {
  const lists = design.map((file) => {
    const fail = (message: string): never => {
      throw new InputError(message);
    };
    return /\.f$/i.test(file) ? readFileList(file, fail) : { files: [file], includes: [], defines: [] };
  });
  const files = lists.flatMap((list) => list.files).map((file) => checked(file, "file"));
  if (files.length === 0) throw new InputError("this list names no source", { file: design[0] });
  const folders = [...includes, ...lists.flatMap((list) => list.includes)].map((one) => checked(one, "folder"));
  const macros = new Map([...lists.flatMap((list) => [...list.defines]), ...defines]);
  for (const [name, value] of macros)
    if (!MACRO_VALUE.test(value))
      throw new InputError(`a map cannot hold the value of ${name}, which is empty or has a space, quote or slash`);
  return { files: [...new Set(files)], includes: [...new Set(folders)], defines: macros, top };
}

export interface Read extends Sources {
  /** Of every file, without comments and strings. */
  readonly code: string;
  readonly timescale?: string;
}

/** Adds the files and folders that Verilator found by itself, since other tools would not. */
export function completed(sources: Sources, tree: Tree): Read {
  const named = [...new Set(tree.files.values())].filter((file) => !/^<|verilated_std\w*\.\w+$/.test(file));
  // Verilator also lists a name cut off at its first space, and a `line directive may name any file.
  const read = named.filter((file) => existsSync(file) && !named.some((other) => other.startsWith(`${file} `)));
  const texts = new Map(read.map((file) => [resolve(file), readFileSync(file, "latin1")]));
  const included = [...texts.values()].flatMap((text) => [...text.matchAll(/`include\s*"([^"]+)"/g)]);
  const spelling = (file: string): string | undefined =>
    included.find(([, name]) => basename(name) === basename(file))?.[1];
  const found = [...texts.keys()].filter((file) => !sources.files.includes(file));
  const hasModule = (file: string): boolean =>
    [...tree.modules.values()].some(({ fields }) => fields.origName === parse(file).name);
  const folders = [...sources.includes, ...sources.files.map((file) => dirname(file))];
  const needed = found.flatMap((file) => {
    const name = spelling(file);
    return (name && folders.find((folder) => resolve(folder, name) === file)) ?? [];
  });
  const codes = new Map([...texts].map(([file, text]) => [file, codeOf(text)]));
  const code = [...codes.values()].join("\n");
  const topFile = resolve(tree.files.get(tree.top.fields.loc?.split(",")[0] ?? "") ?? "");
  const scale = /`timescale\s+(10{0,2}\s*[munpf]?s\s*\/\s*10{0,2}\s*[munpf]?s)/;
  return {
    ...sources,
    files: [...sources.files, ...found.filter((file) => spelling(file) === undefined && hasModule(file))],
    includes: [...new Set([...sources.includes, ...needed])],
    code,
    timescale: (scale.exec(codes.get(topFile) ?? "") ?? scale.exec(code))?.[1].replace(/\s/g, ""),
  };
}
