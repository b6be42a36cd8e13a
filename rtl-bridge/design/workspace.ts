// A temporary folder in which tools read the design, with the probe in its module.
import { mkdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import type { SignalMap } from "../map/map.js";
import { inserted, PROBE_FILE } from "./probe.js";
import type { Build } from "./tools.js";
import type { Parameters } from "./uses.js";

export const DECLARATIONS_FILE = "brab_declarations.svh";

export interface Workspace {
  readonly folder: string;
  readonly build: Build;
  readonly sources: readonly string[];
  /** A tool's message, with the user's names for the files. */
  readonly translate: (message: string) => string;
}

/** The workspace, or why there can be none. */
export function prepare(map: SignalMap, parameters: Parameters, folder: string): Workspace | string {
  const { design } = map;
  const pathOf = (file: string): string => resolve(dirname(map.file), file);
  const kindOf = (file: string): "file" | "folder" | undefined => {
    try {
      const found = statSync(pathOf(file));
      return found.isFile() ? "file" : found.isDirectory() ? "folder" : undefined;
    } catch {
      return undefined;
    }
  };
  if (design.files.length === 0) return "design.files names no file";
  const absent = design.files.find((one) => kindOf(one) !== "file");
  if (absent !== undefined) return `there is no file ${absent}`;
  const noFolder = design.includes.find((one) => kindOf(one) !== "folder");
  if (noFolder !== undefined) return `there is no folder ${noFolder}`;
  if (!/^[A-Za-z_][\w$]*$/.test(design.module)) return "the module has an escaped name";

  const sources = design.files.map((file) => readFileSync(pathOf(file), "latin1"));
  const includes = [DECLARATIONS_FILE, PROBE_FILE].map((file) => `\`include "${file}"`).join("\n");
  const probed = sources.map((source) => inserted(source, design.module, includes));
  if (probed.every((one) => one === undefined)) return `no file of design.files has a module ${design.module}`;

  mkdirSync(join(folder, "src"));
  const copies = design.files.map((file, i) => `src/${i}_${basename(file).replace(/[^\w.]/g, "_")}`);
  copies.forEach((copy, i) => writeFileSync(join(folder, copy), probed[i] ?? sources[i], "latin1"));
  // Links give each folder a name that Yosys's script can hold.
  const searched = [...new Set([...design.includes, ...design.files.map((file) => dirname(file))].map(pathOf))];
  searched.forEach((path, i) => symlinkSync(path, join(folder, `brab_include${i}`), "junction"));
  const options = [
    "-I.",
    ...searched.map((_, i) => `-Ibrab_include${i}`),
    ...[...design.defines].map(([name, value]) => `-D${name}=${value}`),
  ];
  return {
    folder,
    sources,
    build: { top: design.module, files: copies.filter((copy) => !/\.s?vh$/.test(copy)), options, parameters },
    translate: (message) =>
      copies
        .reduce((text, copy, i) => text.replaceAll(copy, () => design.files[i]), message)
        .replace(/brab_include\d+\//g, ""),
  };
}
