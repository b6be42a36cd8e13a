// The trace of a saved result, back in the model's terms. It is only a claim until it has been replayed.
import { suggestion } from "../../model/errors.js";
import { extentOf } from "../../model/extent.js";
import { cellName, type Model, type Property, type Variable } from "../../model/model.js";
import { formatValue } from "../../model/print.js";
import { parseRational } from "../../model/rational.js";
import { isNumeric, sortName } from "../../model/sorts.js";
import { takeStep } from "../../model/step.js";
import {
  cellsOf,
  NONE,
  uniformSizes,
  type Sizes,
  type Step,
  type Trace,
  type Valuation,
  type Value,
} from "../../model/trace.js";
import type { Entry } from "../json.js";

const LARGEST_SIZE = 1000;
const LARGEST_OUTLINE = 50;
const MOST_TERMS = 10_000_000;
const NO_SUCH_RULE = "the model has no rule with this name and these parameters";

/** The inverse of `formatValue`. */
function readValue(entry: Entry, { sort }: Variable, sizes: Sizes): Value {
  const text = entry.string();
  const wrong = (): never => entry.fail(`expected a value of ${sortName(sort)}`);
  if (isNumeric(sort)) return /^-?\d{1,400}(\.\d{1,400}|\/[1-9]\d{0,400})?$/.test(text) ? parseRational(text) : wrong();
  if (sort.kind !== "data" && sort.kind !== "index") {
    const position = (sort.kind === "enum" ? sort.values : ["false", "true"]).indexOf(text);
    return position >= 0 ? position : wrong();
  }
  if (text === "none") return NONE;
  const [, prefix, digits] = /^(d|outside|)(-?\d{1,9})$/.exec(text) ?? wrong();
  const number = Number(digits);
  return prefix !== "outside" ? number : number > 0 ? sizes.get(sort.name)! + number : number + 1;
}

export function readValuation(entry: Entry, variables: readonly Variable[], sizes: Sizes): Valuation {
  const cells = new Map(entry.members().map((member) => [member.key, member]));
  const read = (variable: Variable, name: string): Value =>
    readValue(cells.get(name) ?? entry.fail(`${name} is missing`), variable, sizes);
  return new Map(
    variables.map((variable) => [
      variable.name,
      cellsOf(variable, sizes).map((indices) => read(variable, cellName(variable, indices))),
    ]),
  );
}

function hasChanges({ variables }: Model, sizes: Sizes, state: Valuation, changes: Entry | undefined): boolean {
  const cells = new Map(
    variables.flatMap((variable) =>
      cellsOf(variable, sizes).map((indices, i) => [
        cellName(variable, indices),
        formatValue(variable, state.get(variable.name)![i], sizes),
      ]),
    ),
  );
  return (changes?.items() ?? []).every((one) => cells.get(one.field("cell").string()) === one.field("to").value);
}

export function readSizes({ sorts }: Model, entry: Entry): Sizes {
  return new Map(
    sorts.flatMap(({ kind, name }) => (kind === "enum" ? [] : [[name, entry.field(name).integer(1, LARGEST_SIZE)]])),
  );
}

function checkExtent(model: Model, sizes: Sizes, steps: number, blamed: Entry): void {
  if (extentOf(model.exact ?? model, sizes).run(steps) > MOST_TERMS)
    blamed.fail(`at this size the trace is too large to replay: it takes over ${MOST_TERMS} terms`);
}

/** The bare form of a trace, which leaves all values open. */
export interface Outline {
  readonly sizes: Sizes;
  readonly steps: readonly Omit<Step, "inputs">[];
}

export function readOutline(model: Model, entry: Entry): Outline {
  const processes = entry.field("processes").integer(1, LARGEST_OUTLINE);
  const steps = entry
    .field("steps")
    .items()
    .map((step) => {
      const args = step
        .field("args")
        .items()
        .map((id) => id.integer(1, processes));
      const named = step.field("rule");
      const rule = model.rules.findIndex(
        ({ name, parameters }) => name === named.value && parameters.length === args.length,
      );
      return rule >= 0 ? { rule, args } : named.fail(NO_SUCH_RULE);
    });
  const sizes = uniformSizes(model, processes, steps.length + 2);
  checkExtent(model, sizes, steps.length, entry.field("processes"));
  return { sizes, steps };
}

export function readTrace(model: Model, entry: Entry): { trace: Trace; property: Property } {
  const named = entry.field("property");
  const names = model.properties.map(({ name }) => name);
  const property =
    model.properties[names.indexOf(named.string())] ??
    named.fail(`the model has no such property${suggestion(named.string(), names)}`);
  const sizes = readSizes(model, entry.field("sizes"));
  checkExtent(model, sizes, entry.field("steps").items().length, entry.field("sizes"));
  const initial = readValuation(entry.field("initial"), model.variables, sizes);

  let state: Valuation | undefined = initial;
  const steps = entry
    .field("steps")
    .items()
    .map((step): Step => {
      const [name, inputs] = [step.field("rule"), step.field("inputs")];
      const args = step
        .field("args")
        .items()
        .map((id) => id.integer(1, LARGEST_SIZE));
      const given = new Set(inputs.members().map(({ key }) => key));
      const candidates = model.rules.flatMap((rule, index): Step[] => {
        const cells = rule.inputs.flatMap((input) => cellsOf(input, sizes).map((at) => cellName(input, at)));
        const fits =
          rule.name === name.value && rule.parameters.length === args.length && cells.every((cell) => given.has(cell));
        return fits ? [{ rule: index, args, inputs: readValuation(inputs, rule.inputs, sizes) }] : [];
      });
      if (candidates.length === 0) name.fail(NO_SUCH_RULE);
      // Several rules may share a name, and then the changes tell which one fired.
      const before = state;
      const outcomes = candidates.map((one) => before && takeStep(model.exact ?? model, sizes, before, one));
      const fitting = outcomes.findIndex(
        (after) => after && hasChanges(model, sizes, after, step.optionalField("changes")),
      );
      const chosen = Math.max(0, fitting >= 0 ? fitting : outcomes.findIndex(Boolean));
      state = outcomes[chosen];
      return candidates[chosen];
    });
  return { trace: { sizes, initial, steps }, property };
}
