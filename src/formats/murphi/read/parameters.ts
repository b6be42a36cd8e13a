// Which types may be parameters, and how large each type is in an instance.
import { InputError, suggestion } from "../../../model/errors.js";
import type { Program, Term } from "../syntax/syntax.js";
import { Intervals, NO_OVERRIDES, spellingOf, type Overrides } from "./intervals.js";
import { Scope, type DeclaredVariable } from "./scope.js";
import { isInterval, isUnnamed, sizeOf, type Interval } from "./types.js";

export interface Globals {
  /** The constants and types. */
  readonly scope: Scope;
  readonly variables: readonly DeclaredVariable[];
  readonly program: Program;
}

/** `n` sizes the types that index arrays, and `sizes` any type by its name. */
export interface AskedSizes {
  readonly n?: number;
  readonly sizes?: ReadonlyMap<string, number>;
}

function declare(program: Program, overrides: Overrides = NO_OVERRIDES): Globals {
  const scope = new Scope(new Intervals(program.declarations, overrides));
  return { program, scope, variables: scope.declare(program.declarations) };
}

function intervals({ scope }: Globals): Interval[] {
  return [...scope.intervals.byName.values()];
}

/** An unnamed subrange may be spelt out in the rules alone. */
function intervalNamed({ scope, program }: Globals, name: string): Interval | undefined {
  const isConstant = (word: string): boolean => scope.find(word)?.kind === "constant";
  const syntax = scope.intervals.byName.has(name)
    ? undefined
    : program.ranges.find((range) => spellingOf(range, isConstant) === name);
  return syntax ? (scope.type(syntax) as Interval) : scope.intervals.byName.get(name);
}

function named(globals: Globals, name: string, file: string): Interval {
  const meaning = globals.scope.find(name);
  const type = meaning?.kind === "type" ? meaning.type : intervalNamed(globals, name);
  if (type && isInterval(type)) return type;
  const known = intervals(globals).map((one) => one.name);
  throw new InputError(`the model has no scalarset or subrange type "${name}"${suggestion(name, known)}`, { file });
}

/** A subrange with a plain number for its upper bound is taken to be meant at that size, as is an unnamed one that indexes nothing. */
export function candidates(globals: Globals, file: string, params?: readonly string[]): Interval[] {
  if (params?.length) return params.map((name) => named(globals, name, file));
  const isMeantToGrow = (type: Interval): boolean =>
    isUnnamed(type)
      ? globals.scope.indexTypes.has(type) && sizingConstant(globals, type) !== undefined
      : type.constants.size > 0;
  return intervals(globals).filter((type) => type.kind === "scalarset" || isMeantToGrow(type));
}

/** The sizes of some types once a constant has another value. Nothing if the file then makes no sense. */
export function sizesWith(
  declared: Globals,
  constant: string,
  value: number,
  types: readonly Interval[],
): number[] | undefined {
  const constants = new Map([...declared.scope.intervals.overrides.constants, [constant, value]]);
  try {
    const trial = declare(declared.program, { constants, sizes: new Map() });
    return types.map(({ name }) => sizeOf(intervalNamed(trial, name)!));
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function namesIn(term: Term): string[] {
  return term.kind === "name"
    ? [term.at.text]
    : term.kind === "binary"
      ? [...namesIn(term.left), ...namesIn(term.right)]
      : [];
}

/** A constant that grows in step with the type, and what the size exceeds it by. */
export function sizingConstant(declared: Globals, type: Interval): { name: string; offset: number } | undefined {
  const valueOf = (name: string): number | undefined => {
    const meaning = declared.scope.find(name);
    return meaning?.kind === "constant" ? meaning.value : undefined;
  };
  const size = sizeOf(type);
  if (type.constants.size === 0) {
    // A generator writes `scalarset(3)`, and repeats the 3 in a constant for the sets and counts of those nodes.
    const name = declared.scope.intervals.capacities.get(type.name)?.find((one) => valueOf(one) === size);
    return name === undefined ? undefined : { name, offset: 0 };
  }
  const growsInStep = (name: string): boolean =>
    sizesWith(declared, name, valueOf(name)! + 1, [type])?.[0] === size + 1;
  const name = [...(type.constants.size === 1 ? type.constants : []), ...namesIn(type.upper)].find(growsInStep);
  return name === undefined ? undefined : { name, offset: size - valueOf(name)! };
}

/** The global declarations at the sizes asked for, and what to tell the user of those. */
export function declareGlobals(
  program: Program,
  params: readonly string[] | undefined,
  { n, sizes: given = new Map() }: AskedSizes = {},
  fixesUnnamed = false,
): { globals: Globals; warnings: string[] } {
  const { file } = program.end;
  const declared = declare(program, { ...NO_OVERRIDES, fixesUnnamed });
  const asked = new Map([...given].map(([name, size]) => [named(declared, name, file), size]));
  const nodeTypes = n === undefined ? [] : nodeTypesOf(declared, file, params).filter((type) => !asked.has(type));
  const warnings =
    n !== undefined && nodeTypes.length === 0
      ? ["-n changes nothing: it leaves no type to size; --size sizes any one"]
      : [];
  if (asked.size + nodeTypes.length === 0) return { globals: declared, warnings };

  // The constant behind a size changes with it, so that a counter of 0..N still fits.
  const constants = new Map<string, number>();
  const sizes = new Map<string, number>();
  const setByN = new Set<string>();
  for (const type of [...nodeTypes, ...asked.keys()]) {
    const size = asked.get(type) ?? n!;
    if (!Number.isSafeInteger(size) || size < 1)
      throw new InputError(`${type.name} cannot have ${size} values`, { file });
    const constant = sizingConstant(declared, type);
    // Of the types that one constant sizes, -n sizes the first. The others follow, as if the file had been edited.
    if (constant && !asked.has(type) && setByN.has(constant.name)) continue;
    sizes.set(type.name, size);
    if (!constant && type.constants.size > 0 && size !== sizeOf(type))
      warnings.push(`only ${type.name} itself changes its size: no one constant grows in step with it`);
    if (!constant) continue;
    const [earlier, value] = [constants.get(constant.name), size - constant.offset];
    constants.set(constant.name, Math.max(value, earlier ?? value));
    if (!asked.has(type)) setByN.add(constant.name);
    if ((earlier ?? value) !== value)
      warnings.push(
        `no one value of ${constant.name} gives these sizes; where it is used otherwise, it is ${Math.max(value, earlier!)}`,
      );
  }
  const following = declare(program, {
    constants: new Map([...constants].filter(([name]) => setByN.has(name))),
    sizes: new Map(),
  });
  for (const type of intervals(following))
    if (type.kind === "scalarset" && !sizes.has(type.name)) sizes.set(type.name, sizeOf(type));
  return { globals: declare(program, { constants, sizes }), warnings };
}

/** Scalarsets come first. An unnamed subrange counts only where no type with a name indexes an array. */
export function nodeTypesOf(declared: Globals, file: string, params?: readonly string[]): Interval[] {
  const types = candidates(declared, file, params);
  const indices = types.filter((type) => declared.scope.indexTypes.has(type));
  const rank = (type: Interval): number => Number(type.kind !== "scalarset");
  const chosen = indices.length > 0 || !params?.length ? indices : types;
  return chosen
    .filter((type) => !isUnnamed(type) || params?.length || chosen.every(isUnnamed))
    .sort((a, b) => rank(a) - rank(b));
}
