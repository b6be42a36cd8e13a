// Reads a model in Murphi. docs/murphi.md says what each construct means.
import type { Model } from "../../../model/model.js";

import { interval } from "../../../model/combinatorics.js";
import type { Provenance, SizedType } from "../../../model/original.js";
import { positionOf, unsupported } from "../../cursor.js";
import { parseMurphi } from "../syntax/parser.js";
import type { Program } from "../syntax/syntax.js";
import { Lowering, type Lowered } from "./lower.js";
import { candidates, declareGlobals, sizesWith, sizingConstant, type AskedSizes, type Globals } from "./parameters.js";
import { Plan, Revised, type Findings, type Purpose } from "./plan.js";
import { Run } from "./run.js";
import { isInterval, sizeOf } from "./types.js";

export interface MurphiOptions {
  /** The types that are parameters, in place of those that the reader would pick. */
  readonly params?: readonly string[];
  /** Read one instance exactly, in which the model may also count nodes or depend on their order. */
  readonly instance?: AskedSizes;
  /** Read for every size, but give the types that stay fixed these sizes. */
  readonly sizes?: AskedSizes;
  /** In an instance too, take loops and searches in any order, so that no node is singled out. */
  readonly isAnyOrder?: boolean;
  /** Keep a subrange that has no name at its size, as results and maps made before those were parameters expect. */
  readonly fixesUnnamed?: boolean;
}

const LARGEST_TIED = 32;

export function readMurphi(text: string, file: string, options: MurphiOptions = {}): Model {
  const { params, instance, isAnyOrder = false } = options;
  const program = parseMurphi(text, file);
  const { globals, warnings } = declareGlobals(program, params, instance ?? options.sizes, options.fixesUnnamed);
  const isInstance = instance !== undefined;
  const chosen = candidates(globals, file, params);
  const { indexTypes } = globals.scope;
  const required = params?.length ? chosen : chosen.filter((type) => type.kind === "scalarset" && indexTypes.has(type));
  const findings: Findings = {
    parameters: new Set(isInstance ? [...chosen, ...candidates(globals, file)] : chosen),
    indices: new Set(indexTypes),
    ordered: new Set(),
    undefinable: new Set(),
    fixedBecause: new Map(),
  };
  const purpose = {
    isInstance,
    isAnyOrder,
    comparesUndefined: program.comparesUndefined,
    required: new Set(isInstance ? [] : required),
  };
  const { model, plan, errors } = lower(program, globals, findings, purpose);
  return {
    ...model,
    provenance: provenanceOf(text, globals, plan, errors),
    tiedSizes: isInstance ? undefined : tiedSizes(globals, plan),
    warnings: [...warnings, ...(model.warnings ?? [])],
  };
}

function provenanceOf(text: string, { scope }: Globals, plan: Plan, errors: Provenance["errors"]): Provenance {
  const { byName, overrides } = scope.intervals;
  const types = [...byName.values()].flatMap((type): SizedType[] => {
    if (!plan.parameterOf(type) && type.kind !== "scalarset" && !overrides.sizes.has(type.name)) return [];
    const limit =
      type.limit && plan.walkTo(type.limit)?.over === type ? { name: type.limit, offset: type.low - 1 } : undefined;
    return [{ name: type.name, size: sizeOf(type), places: [...type.places].map(positionOf), limit }];
  });
  return { text, constants: overrides.constants, types, errors };
}

/** A type that has one constant to itself, and grows in step with it, can have any size. */
function tiedSizes(globals: Globals, plan: Plan): Model["tiedSizes"] {
  const parameters = [...plan.sorts.keys()].filter(isInterval);
  return [...new Set(parameters.flatMap(({ constants }) => [...constants]))].flatMap((constant) => {
    const types = parameters.filter(({ constants }) => constants.has(constant));
    const isFree = types.length === 1 && sizingConstant(globals, types[0]) !== undefined;
    if (isFree || types.some(({ constants }) => constants.size > 1)) return [];
    const choices = interval(0, LARGEST_TIED).flatMap((value) => {
      const sizes = sizesWith(globals, constant, value, types);
      return sizes ? [sizes] : [];
    });
    return [{ constant, sorts: types.map(({ name }) => name), choices: [...choices, types.map(sizeOf)] }];
  });
}

/** Each attempt that fails adds to the findings, of which there are only so many. */
function lower(program: Program, globals: Globals, findings: Findings, purpose: Purpose): Lowered & { plan: Plan } {
  for (;;) {
    const run = new Run(new Plan(findings, purpose), program.end);

    try {
      const lowered = new Lowering(run, program, globals).lower();
      if (lowered) return { ...lowered, plan: run.plan };
    } catch (error) {
      if (error instanceof RangeError)
        unsupported("this is nested too deeply once its loops and calls are expanded", run.at);
      if (!(error instanceof Revised)) throw error;
      // Fixing a type renames the variables that it indexes.
      findings.undefinable.clear();
    }
  }
}
