// Runs Verilator on a design, for its tree and its macros. Nothing is simulated.
import { readFileSync } from "node:fs";
import { dirname, isAbsolute, join, relative } from "node:path";
import { InputError } from "../../src/model/errors.js";
import { runTool } from "../design/tools.js";
import { readJsonTree } from "./json.js";
import type { Constant } from "./netlist.js";
import type { Sources } from "./sources.js";
import type { Tree } from "./tree.js";
import { readXml } from "./xml.js";

/** From this version on Verilator writes JSON, and later ones write no XML. */
const FIRST_WITH_JSON = 5.022;
const RADIX: Readonly<Record<string, number>> = { b: 2, o: 8, d: 10, h: 16 };

function refusal(output: string, files: readonly string[]): InputError {
  const [, named, line, column, message] = /^%Error[^:]*: (.+?):(\d+):(?:(\d+):)? (.*)/m.exec(output) ?? [];
  // Verilator may cut a name off at its first space.
  const whole = files.filter((one) => one.startsWith(`${named} `));
  if (whole.length > 1)
    return new InputError(
      `Verilator cannot elaborate the design: ${message}, at line ${line} of ${whole.join(" or ")}`,
    );
  const file = whole[0] ?? named;
  if (file === undefined || !isAbsolute(file)) {
    const reason = /^%?error[^:]*: (.*)/im.exec(output)?.[1] ?? "it gave no reason";
    return new InputError(`Verilator cannot elaborate the design: ${reason.replace("--top-module", "--top")}`);
  }
  const hint = message.includes("include file")
    ? "; name its folder with --include"
    : message.includes("containing module")
      ? "; name its file with --design"
      : message.includes("directive not defined")
        ? "; give it with --define"
        : "";
  const near = relative(".", file);
  const at = { file: near.startsWith("..") ? file : near, line: Number(line), column: Number(column ?? 1) };
  return new InputError(`Verilator cannot elaborate the design: ${message}${hint}`, at);
}

export class Elaborator {
  private constructor(
    private readonly sources: Sources,
    private readonly folder: string,
    private readonly version: number,
  ) {}

  /** `folder` is for Verilator to write in. */
  static async start(sources: Sources, folder: string): Promise<Elaborator> {
    const outcome = await runTool("verilator", ["--version"], folder);
    if (!outcome)
      throw new InputError(
        "--design needs Verilator to read the design, and it is not installed. Install it, or leave out --design for a map to fill in",
      );
    if (!outcome.ok) throw new InputError(`verilator --version fails: ${outcome.output.trim().slice(0, 300)}`);
    return new Elaborator(sources, folder, Number(/Verilator (\d+\.\d+)/.exec(outcome.output)?.[1] ?? Infinity));
  }

  private async run(...options: string[]): Promise<string> {
    const { files, includes, defines } = this.sources;
    const args = [
      ...options,
      ...["-Wno-fatal", "-Wno-lint", "-Wno-style", ...(this.version >= 5 ? ["--no-timing"] : [])],
      ...[...new Set([...includes, ...files.map((file) => dirname(file))])].map((folder) => `-I${folder}`),
      ...[...defines].map(([name, value]) => `-D${name}=${value}`),
      ...files,
    ];
    const outcome = await runTool("verilator", args, this.folder);
    if (!outcome?.ok) throw refusal(outcome?.output ?? "", files);
    return outcome.output;
  }

  async tree(parameters: ReadonlyMap<string, number> = new Map()): Promise<Tree> {
    const isJson = this.version >= FIRST_WITH_JSON;
    const { top } = this.sources;
    const output = await this.run(
      ...(isJson
        ? ["--json-only", "--json-only-output", "tree", "--json-only-meta-output", "meta"]
        : ["--xml-only", "--xml-output", "tree"]),
      // Without this, a package that holds only constants is dropped.
      "--public-flat-rw",
      ...(top === undefined ? [] : ["--top-module", top]),
      ...[...parameters].map(([name, value]) => `-G${name}=${value}`),
    );
    const tops = [...output.matchAll(/Top module '([^']+)'/g)].map(([, name]) => name);
    if (tops.length > 1) throw new InputError(`choose the top module with --top: ${tops.join(", ")}`);
    const written = (name: string): string => readFileSync(join(this.folder, name), "utf8");
    const tree = isJson ? readJsonTree(written("tree"), written("meta")) : readXml(written("tree"));
    if (!tree) throw new InputError("the design has no module");
    return tree;
  }

  /** Those whose value is a number. */
  async macros(): Promise<Constant[]> {
    const text = await this.run("-E", "--dump-defines");
    const numbers = text.matchAll(/^`define (?!SV_COV_)(\w+) +\(?(?:(\d*) *'s?([bodh]) *)?([\da-f_]+)\)? *$/gim);
    return [...numbers].flatMap(([, name, size, radix, digits]) => {
      const value = radix ? parseInt(digits.replaceAll("_", ""), RADIX[radix.toLowerCase()]) : Number(digits);
      return Number.isSafeInteger(value) ? [{ name, value, width: Number(size) || undefined, owner: "`" }] : [];
    });
  }
}
