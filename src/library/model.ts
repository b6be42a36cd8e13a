// Models as the library hands them out. What is inside one is no part of the interface.
import { readData } from "../formats/data.js";
import { entryOf } from "../formats/json.js";
import { openModel, readModel, type Source } from "../formats/load.js";
import { normalized } from "../formats/source.js";
import { modelOf } from "../model/api/system.js";
import type { System } from "../model/api/types.js";
import { InputError, Unsupported } from "../model/errors.js";
import type { Model as Core } from "../model/model.js";
import type { Contents } from "./contents.js";
import { writtenInstead } from "./contents.js";
import { lowered } from "./guesses.js";
import { checkOptions, is, pathOf } from "./options.js";

/** What `load`, `parse` and `fromData` give. It can be used any number of times, also at once. */
export interface Model {
  readonly name: string;
  /** With `[]` for each index, as in `cache[].state`. */
  readonly variables: readonly string[];
  readonly rules: readonly string[];
  readonly properties: readonly string[];
}

export interface LoadOptions {
  /** The types of a Murphi model that are to hold at every size. */
  readonly params?: readonly string[];
}

export interface ParseOptions extends LoadOptions {
  /** A `ts` model is a program, and is run. */
  readonly format: "cub" | "murphi" | "ts";
  /** The name that errors give. The imports of a `ts` model are relative to it. */
  readonly file?: string;
}

export interface ModelData {
  readonly version: 1;
  readonly name: string;
  /** A list is an enumeration. */
  readonly types?: Readonly<Record<string, "nodes" | "ordered nodes" | "data" | readonly string[]>>;
  /** As in `"cache[Node].data": "Data?"`, where `?` allows none. The other types are `bool`, `int`, `real` and `0..3`. */
  readonly variables: Readonly<Record<string, string>>;
  readonly initial?: string | readonly string[];
  readonly rules: readonly {
    readonly name: string;
    readonly parameters?: Readonly<Record<string, string>>;
    readonly guard?: string | readonly string[];
    /** Simultaneous, from cell to value. An index that is no parameter stands for every node. */
    readonly updates?: Readonly<Record<string, string | number | boolean>>;
  }[];
  readonly properties?: Readonly<Record<string, string>>;
  readonly lemmas?: Readonly<Record<string, string>>;
}

type Named = readonly { readonly name: string }[];

interface Shown {
  readonly name: string;
  readonly variables: Named;
  readonly rules: Named;
  readonly properties: Named;
}

function handleOf(core: Core, more: Partial<Contents> = {}): Model {
  return new Handle(core, { file: core.file, general: () => core, ...more });
}

class Handle implements Model {
  readonly name: string;
  readonly variables: readonly string[];
  readonly rules: readonly string[];
  readonly properties: readonly string[];
  readonly #contents: Contents;

  constructor(shown: Shown, contents: Contents) {
    const names = (items: readonly { name: string }[]): string[] => [...new Set(items.map(({ name }) => name))];
    this.name = shown.name;
    [this.variables, this.rules, this.properties] = [shown.variables, shown.rules, shown.properties].map(names);
    this.#contents = contents;
  }

  static contentsOf(model: unknown): Contents | undefined {
    return model instanceof Handle ? model.#contents : undefined;
  }
}

export function contentsOf(model: Model | System): Contents {
  const contents = Handle.contentsOf(model);
  if (contents) return contents;
  if (typeof Object(model).rule !== "function") {
    const slip =
      typeof model === "string"
        ? "; for a file, pass await load(path)"
        : model instanceof Promise
          ? "; await it first"
          : "";
    throw new InputError(`expected a model from load, parse, fromData or system${slip}`);
  }
  const core = modelOf(model);
  return { file: core.file, general: () => lowered(core) };
}

async function read(source: Source, options: LoadOptions): Promise<Model> {
  const params = options.params && [...options.params];
  try {
    return handleOf(await readModel(source, { params }).then(lowered), { source, params });
  } catch (error) {
    if (!(error instanceof InputError) || source.format !== "murphi") throw error;
    const general = (): Promise<never> => Promise.reject(error);
    const contents = { general, source, params, file: source.file };
    const shown = await readModel(source, { params, instance: {} }).catch((second: unknown) =>
      writtenInstead(contents, second instanceof Unsupported ? second : error),
    );
    return new Handle(shown, contents);
  }
}

/** Reads a `.ts`, `.cub` or `.m` file. A `.ts` model is a program, and is run. */
export async function load(path: string | URL, options: LoadOptions = {}): Promise<Model> {
  checkOptions(options, { params: is.strings });
  return read(openModel(pathOf(path)), options);
}

export async function parse(text: string, options: ParseOptions): Promise<Model> {
  checkOptions(options, { format: is.oneOf(["cub", "murphi", "ts"]), file: is.string, params: is.strings }, ["format"]);
  if (typeof text !== "string") throw new InputError("expected the text of a model");
  const { format, file = `model.${format === "murphi" ? "m" : format}` } = options;
  return read({ file, text: normalized(text, file), format }, options);
}

export function fromData(data: ModelData): Model {
  return handleOf(readData(entryOf(data, "the model")));
}
