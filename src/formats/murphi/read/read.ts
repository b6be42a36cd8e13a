// Reads a model in Murphi. docs/murphi.md says what each construct means.
import type { Model } from "../../../model/model.js";

import { refuse } from "../../cursor.js";
import { parseMurphi } from "../syntax/parser.js";
import type { Program } from "../syntax/syntax.js";
import { Lowering } from "./lower.js";
import { candidates, declareGlobals, type Globals, type MurphiOptions } from "./parameters.js";
import { Plan, Revised, type Findings, type Purpose } from "./plan.js";
import { Run } from "./run.js";

export type { MurphiOptions };

export function readMurphi(text: string, file: string, options: MurphiOptions = {}): Model {
  const program = parseMurphi(text, file);
  const globals = declareGlobals(program, options);
  const isInstance = options.instance !== undefined;
  const chosen = candidates(globals, file, options.params);
  const { indexTypes } = globals.scope;
  const required = options.params?.length
    ? chosen
    : chosen.filter((type) => type.kind === "scalarset" && indexTypes.has(type));
  const findings: Findings = {
    parameters: new Set(isInstance ? [...chosen, ...candidates(globals, file)] : chosen),
    indices: new Set(indexTypes),
    ordered: new Set(),
    undefinable: new Set(),
  };
  return lower(program, globals, findings, { isInstance, required: new Set(isInstance ? [] : required) });
}

/** Each attempt that fails adds to the findings, of which there are only so many. */
function lower(program: Program, globals: Globals, findings: Findings, purpose: Purpose): Model {
  for (;;) {
    const run = new Run(new Plan(findings, purpose), program.end);

    try {
      const model = new Lowering(run, program, globals).model();
      if (model) return model;
    } catch (error) {
      if (error instanceof RangeError)
        refuse("this is nested too deeply once its loops and calls are expanded", run.at);
      if (!(error instanceof Revised)) throw error;
      // Fixing a type renames the variables that it indexes.
      findings.undefinable.clear();
    }
  }
}
