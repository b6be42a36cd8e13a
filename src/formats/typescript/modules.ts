// The files of one model. Each load has its own, so nothing is remembered from one load to the next.
import { Console } from "node:console";
import { statSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, isAbsolute, join, resolve } from "node:path";
import * as api from "../../model/api/index.js";
import { observedBy } from "../../model/api/system.js";
import { InputError, suggestion, type Place, type Position } from "../../model/errors.js";
import { readSource } from "../source.js";
import { compile, type CompiledFile } from "./compile.js";
import { Traps } from "./traps.js";

type Exports = Record<string | symbol, unknown>;

/** Nothing type-checks a model before it runs, so a misspelt import would otherwise be `undefined`. */
function strictExports(exports: Exports, specifier: string): Exports {
  return new Proxy(exports, {
    get(_, name): unknown {
      if (typeof name === "symbol" || name in exports || name === "__esModule" || name === "then") return exports[name];
      throw new InputError(`"${specifier}" does not export "${name}"${suggestion(name, Object.keys(exports))}`);
    },
  });
}

function typeScriptFile(specifier: string, importer: string): string | undefined {
  if (!isAbsolute(specifier) && !/^\.\.?(\/|$)/.test(specifier)) return undefined;
  const path = isAbsolute(specifier) ? specifier : join(dirname(importer), specifier);
  const candidates = [path.replace(/\.([cm]?)js$/, ".$1ts"), `${path}.ts`, join(path, "index.ts")];
  return candidates.find((candidate) => /\.[cm]?ts$/.test(candidate) && isFile(candidate));
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function requireFromNode(specifier: string, importer: string): unknown {
  const require = createRequire(resolve(importer));
  try {
    require.resolve(specifier);
  } catch {
    throw new InputError(`cannot find "${specifier}"${suggestion(specifier, ["brab"])}`);
  }
  return require(specifier);
}

export class Modules {
  private readonly compiled = new Map<string, CompiledFile>();
  private readonly exports = new Map<string, Exports>();
  /** Places that are already in terms of the user's text. */
  private readonly settled = new Set<Place | undefined>();
  private readonly traps = new Traps();
  private readonly system = observedBy(this.traps.slips);
  private console: Console | undefined;

  /** Runs a file, and through it the files that it imports. */
  run(file: string, text: string): Exports {
    const exports: Exports = {};
    this.exports.set(resolve(file), exports);
    const { run } = this.compile(file, text);
    run(exports, (specifier) => this.require(specifier, file), this.traps, this.traps.slips);
    return exports;
  }

  /** Moves a position from the running code to the user's text, in place, since a model shares its positions. */
  settle(at: Place): void {
    if (!this.settled.has(at) && "line" in at) Object.assign(at, this.compiled.get(at.file)?.original(at));
    this.settled.add(at);
  }

  /** The innermost place in the model's own files from which this was thrown. */
  originOf(thrown: unknown): Position | undefined {
    const { lastThrow } = this.traps;
    const own = thrown instanceof Error ? this.innermostFrame(thrown) : undefined;
    return own ?? (lastThrow && lastThrow.value === thrown ? this.innermostFrame(lastThrow.marker) : undefined);
  }

  private innermostFrame({ stack }: Error): Position | undefined {
    for (const [, frame, line, column] of String(stack).matchAll(/^ +at (.*):(\d+):(\d+)\)?$/gm)) {
      const file = [...this.compiled.keys()].find((name) => frame === name || frame.endsWith(` (${name}`));
      if (file) return { file, line: Number(line), column: Number(column) };
    }
    return undefined;
  }

  private compile(file: string, text: string): CompiledFile {
    // Standard output is for results.
    const console = (): Console => (this.console ??= new Console(process.stderr));
    try {
      const globals = Object.defineProperty({}, "console", { get: console });
      this.compiled.set(file, compile(file, text, globals, this.traps.slips));
      return this.compiled.get(file)!;
    } catch (error) {
      if (error instanceof InputError) this.settled.add(error.at);
      throw error;
    }
  }

  private require(specifier: string, importer: string): unknown {
    if (specifier === "brab") return strictExports({ ...api, system: this.system, __esModule: true }, specifier);
    const file = typeScriptFile(specifier, importer);
    if (file === undefined) return requireFromNode(specifier, importer);
    return strictExports(this.exports.get(resolve(file)) ?? this.run(file, readSource(file)), specifier);
  }
}
