// Which types may be parameters, and how large each type is in an instance.
import { InputError, suggestion } from "../../../model/errors.js";
import type { Token } from "../syntax/lexer.js";
import type { Program } from "../syntax/syntax.js";
import { Scope, type Overrides } from "./scope.js";
import { isInterval, sizeOf, type Interval, type Type } from "./types.js";

export interface MurphiOptions {
  /** The types that are parameters, in place of those that the reader would pick. */
  readonly params?: readonly string[];
  /** Read one instance exactly. `n` sizes the types that index arrays, and `sizes` any type by its name. */
  readonly instance?: { readonly n?: number; readonly sizes?: ReadonlyMap<string, number> };
}

export interface Globals {
  /** The constants and types. */
  readonly scope: Scope;
  readonly variables: readonly { readonly name: Token; readonly type: Type }[];
}

function declare(program: Program, overrides?: Overrides): Globals {
  const scope = new Scope(undefined, overrides);
  return { scope, variables: scope.declare(program.declarations) };
}

function intervals({ scope }: Globals): Interval[] {
  const types = [...scope.meanings.values()].flatMap((meaning) => (meaning.kind === "type" ? [meaning.type] : []));
  return [...new Set(types.filter(isInterval))];
}

function named(globals: Globals, name: string, file: string): Interval {
  const meaning = globals.scope.find(name);
  if (meaning?.kind === "type" && isInterval(meaning.type)) return meaning.type;
  const known = intervals(globals).map((type) => type.name);
  throw new InputError(`the model has no scalarset or subrange type "${name}"${suggestion(name, known)}`, { file });
}

/** A subrange with a plain number for its upper bound is taken to be meant at that size. */
export function candidates(globals: Globals, file: string, params?: readonly string[]): Interval[] {
  if (params?.length) return params.map((name) => named(globals, name, file));
  return intervals(globals).filter((type) => type.kind === "scalarset" || type.constants.size > 0);
}

/** The global declarations at the sizes asked for. */
export function declareGlobals(program: Program, { params, instance }: MurphiOptions): Globals {
  const { file } = program.end;
  const declared = declare(program);
  const wanted = new Map<Interval, number>();
  if (instance?.n !== undefined) {
    const types = candidates(declared, file, params);
    const indices = types.filter((type) => declared.scope.indexTypes.has(type));
    for (const type of indices.length || !params?.length ? indices : types) wanted.set(type, instance.n);
  }
  for (const [name, size] of instance?.sizes ?? []) wanted.set(named(declared, name, file), size);
  if (wanted.size === 0) return declared;

  const scalarsets = intervals(declared).filter(({ kind }) => kind === "scalarset");
  const sizes = new Map(scalarsets.map((type) => [type.name, sizeOf(type)]));
  const constants = new Map<string, number>();
  for (const [type, size] of wanted) {
    if (!Number.isSafeInteger(size) || size < 1)
      throw new InputError(`${type.name} cannot have ${size} values`, { file });
    sizes.set(type.name, size);
    // The constant behind the size changes with it, so that a counter of 0..N still fits.
    const [name] = type.constants;
    const constant = type.constants.size === 1 ? declared.scope.find(name) : undefined;
    if (constant?.kind !== "constant") continue;
    const value = constant.value + size - sizeOf(type);
    const trial = declare(program, { constants: new Map([[name, value]]), sizes: new Map() });
    if (sizeOf(named(trial, type.name, file)) === size)
      constants.set(name, Math.max(value, constants.get(name) ?? value));
  }
  return declare(program, { constants, sizes });
}
