// A Murphi file that is searched as it is written, because no model stands for it.
import { basename, extname } from "node:path";
import { memo } from "../../model/combinatorics.js";
import type { Sizing, Violation } from "../../model/original.js";
import type { WrittenFile, WrittenInstances } from "../../model/written.js";
import { positionOf } from "../cursor.js";
import { CompiledMurphi } from "./compile/compile.js";
import { WrittenMurphi } from "./interpret/written.js";
import { candidates, declareGlobals, nodeTypesOf, type AskedSizes, type Globals } from "./read/parameters.js";
import { sizeOf, type Interval, type Type } from "./read/types.js";
import { parseMurphi } from "./syntax/parser.js";
import { findQueues } from "./syntax/queues.js";
import { flatten } from "./syntax/syntax.js";

const OTHER_ERRORS = "no other error";

/** Checks the whole file. `obstacle` is why it has no model. */
export function readWritten(
  text: string,
  file: string,
  obstacle: string,
  params?: readonly string[],
  asked: AskedSizes = {},
): WrittenFile {
  const program = parseMurphi(text, file);
  const { globals, warnings } = declareGlobals(program, params, asked);
  const { assertions, rules } = new CompiledMurphi(program, globals);
  const claims = flatten(program.items).flatMap(({ item }) =>
    item.kind === "invariant" || item.kind === "canReach" || item.kind === "leadsTo" ? [item] : [],
  );
  const named = claims.map(({ kind, name, at }) => ({
    kind,
    name: name ?? `${at.text} on line ${at.line}`,
    at: positionOf(at),
  }));
  const invariants = named.filter(({ kind }) => kind === "invariant");
  const properties = new Map<string, Omit<Violation, "text">[]>();
  for (const [i, { name, at }] of invariants.entries()) {
    const isTaken = invariants.slice(0, i).some((other) => other.name === name);
    properties.set(isTaken ? `${name} (${at.line}:${at.column})` : name, [{ kind: "invariant", at }]);
  }
  for (const { name, at } of assertions) {
    const title = invariants.some((one) => one.name === name) ? `${name} (assertion)` : name;
    memo(properties, title, () => []).push({ kind: "assertion", at: positionOf(at) });
  }
  const capacities = queueIndices(globals, findQueues(program).lengths);
  const nodes = nodeTypesOf(globals, file, params).filter((type) => params?.length || !capacities.has(type));
  return {
    name: basename(file, extname(file)),
    file,
    text,
    params,
    obstacle,
    properties: [...[...properties].map(([name, sites]) => ({ name, sites })), { name: OTHER_ERRORS, sites: [] }],
    capacityChecks: assertions.flatMap(({ isOfCapacity, at }) => (isOfCapacity ? [positionOf(at)] : [])),
    progress: named.flatMap(({ kind, name }) => (kind === "invariant" ? [] : [name])),
    variables: globals.variables.map(({ name }) => ({ name: name.text })),
    rules,
    nodeTypes: nodes.map(({ name }) => name),
    sizes: new Map(sizedTypes(globals, file).map((type) => [type.name, sizeOf(type)])),
    warnings,
  };
}

/** The types that only give a queue its room. */
function queueIndices({ variables }: Globals, lengths: ReadonlyMap<string, string>): Set<Type> {
  const within = (path: string, type: Type): Type[] => {
    if (type.kind === "record") return [...type.fields].flatMap(([name, field]) => within(`${path}.${name}`, field));
    if (type.kind !== "array") return [];
    return lengths.has(path) ? [type.index] : within(`${path}[]`, type.element);
  };
  return new Set(variables.flatMap(({ name, type }) => within(name.text, type)));
}

function sizedTypes(globals: Globals, file: string): Interval[] {
  const isRangedOver = (type: Interval): boolean => globals.scope.indexTypes.has(type);
  return [
    ...new Set([...candidates(globals, file), ...[...globals.scope.intervals.byName.values()].filter(isRangedOver)]),
  ];
}

/** The file at some sizes: compiled for the search, and interpreted for the verdict. */
export function instancesOf({ text, file, params, nodeTypes }: WrittenFile, asked: AskedSizes): WrittenInstances {
  const program = parseMurphi(text, file);
  const { globals } = declareGlobals(program, params, asked);
  const { byName, overrides } = globals.scope.intervals;
  const resized = [...byName.values()].filter(({ name }) => overrides.sizes.has(name));
  const sizing: Sizing = {
    constants: overrides.constants,
    types: resized.map((type) => ({ name: type.name, size: sizeOf(type), places: [...type.places] })),
  };
  const scalarsets = [...byName.values()].filter(
    (type) => type.kind === "scalarset" && globals.scope.indexTypes.has(type),
  );
  return {
    sizes: new Map(sizedTypes(globals, file).map((type) => [type.name, sizeOf(type)])),
    compiled: new CompiledMurphi(program, globals),
    written: new WrittenMurphi(
      program,
      sizing,
      nodeTypes,
      scalarsets.map(({ name }) => name),
    ),
  };
}
