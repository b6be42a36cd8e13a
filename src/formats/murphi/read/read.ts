// Reads a model in Murphi. docs/murphi.md says what each construct means.
import type { Model } from "../../../model/model.js";

import { interval } from "../../../model/combinatorics.js";
import type { Provenance, SizedType } from "../../../model/original.js";
import { positionOf, unsupported } from "../../cursor.js";
import { parseMurphi } from "../syntax/parser.js";
import { flatten } from "../syntax/syntax.js";
import { Executor } from "./execute.js";
import { Lowering, type Lowered } from "./lower.js";
import { candidates, declareGlobals, sizesWith, sizingConstant, type AskedSizes, type Globals } from "./parameters.js";
import { firstFindings, Plan, Revised, type Findings, type Purpose } from "./plan.js";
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
  /** Give up as unsupported after so many steps of expanding, in all attempts together. */
  readonly mostWork?: number;
}

const LARGEST_TIED = 32;

export function readMurphi(text: string, file: string, options: MurphiOptions = {}): Model {
  const { params, instance, isAnyOrder = false } = options;
  const program = parseMurphi(text, file);
  const { globals, warnings } = declareGlobals(program, params, instance ?? options.sizes, options.fixesUnnamed);
  const isInstance = instance !== undefined;
  // Only a model can check progress.
  const hasProgress = flatten(program.items).some(({ item }) => item.kind === "canReach" || item.kind === "leadsTo");
  const mostWork = hasProgress ? undefined : options.mostWork;
  const chosen = candidates(globals, file, params);
  const { indexTypes } = globals.scope;
  const required = params?.length ? chosen : chosen.filter((type) => type.kind === "scalarset" && indexTypes.has(type));
  const findings = firstFindings(isInstance ? [...chosen, ...candidates(globals, file)] : chosen, indexTypes);
  const purpose = {
    isInstance,
    isAnyOrder,
    comparesUndefined: program.comparesUndefined,
    required: new Set(isInstance ? [] : required),
  };
  const { model, plan, errors } = lower(
    findings,
    (plan, spent) => {
      const run = new Run(plan, program.end, mostWork && mostWork - spent);
      return new Lowering(new Executor(run), globals);
    },
    purpose,
  );
  return {
    ...model,
    provenance: provenanceOf(text, globals, plan, errors),
    tiedSizes: isInstance ? undefined : tiedSizes(globals, plan),
    warnings: [...warnings, ...(model.warnings ?? [])],
  };
}

export function provenanceOf(text: string, { scope }: Globals, plan: Plan, errors: Provenance["errors"]): Provenance {
  const { byName, overrides } = scope.intervals;
  const types = [...byName.values()].flatMap((type): SizedType[] => {
    if (!plan.parameterOf(type) && type.kind !== "scalarset" && !overrides.sizes.has(type.name)) return [];
    const limit =
      type.limit && plan.walkTo(type.limit)?.over === type ? { name: type.limit, offset: type.low - 1 } : undefined;
    return [{ name: type.name, size: sizeOf(type), places: [...type.places].map(positionOf), limit }];
  });
  return { undefinable: new Set(plan.findings.undefinable), text, constants: overrides.constants, types, errors };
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
export function lower(
  findings: Findings,
  attempt: (plan: Plan, spent: number) => Lowering,
  purpose: Purpose,
): Lowered & { plan: Plan } {
  for (let spent = 0; ;) {
    const lowering = attempt(new Plan(findings, purpose), spent);
    const { run } = lowering;
    try {
      const lowered = lowering.lower();
      if (lowered) return { ...lowered, plan: run.plan };
    } catch (error) {
      if (error instanceof RangeError)
        unsupported("this is nested too deeply once its loops and calls are expanded", run.at);
      if (!(error instanceof Revised)) throw error;
      // Fixing a type renames the variables that it indexes.
      findings.undefinable.clear();
    }
    spent += run.work;
  }
}
