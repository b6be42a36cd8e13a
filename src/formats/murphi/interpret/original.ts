// A Murphi file as the trusted core asks about it, beside the model that was read from it.
import { interval, memo } from "../../../model/combinatorics.js";
import type { Position } from "../../../model/errors.js";
import { compareValues } from "../../../model/evaluate.js";
import type { Model, Rule } from "../../../model/model.js";
import type { Original, OriginalState, OriginalStep, Provenance, Sizing, Violation } from "../../../model/original.js";
import { toNumber } from "../../../model/rational.js";
import type { Sizes, Step, Value } from "../../../model/trace.js";
import { parseMurphi } from "../syntax/parser.js";
import type { Program } from "../syntax/syntax.js";
import { Correspondence, modelValue } from "./correspondence.js";
import { Interpreter, type Chooser, type Copy, type Parameter, type State } from "./interpreter.js";

interface Instance {
  readonly model: Model;
  readonly interpreter: Interpreter;
  readonly correspondence: Correspondence;
}

export class MurphiOriginal implements Original {
  private program: Program | undefined;
  private readonly instances = new Map<string, Instance>();

  constructor(
    private readonly model: Model,
    private readonly provenance: Provenance,
  ) {}

  get work(): number {
    return [...this.instances.values()].reduce((total, { interpreter }) => total + interpreter.work, 0);
  }

  *starts(sizes: Sizes): Iterable<OriginalState | Violation> {
    const instance = memo(this.instances, String([...sizes]), () => this.instanceAt(sizes));
    for (const start of instance.interpreter.starts) yield outcomeOf(instance, instance.interpreter.start(start));
  }

  private instanceAt(sizes: Sizes): Instance {
    const { model, provenance } = this;
    const interpreter = interpreterAt(
      (this.program ??= parseMurphi(provenance.text, model.file)),
      provenance,
      sizes,
      false,
    );
    return { model, interpreter, correspondence: new Correspondence(model, sizes, interpreter) };
  }
}

export function interpreterAt(program: Program, provenance: Sizing, sizes: Sizes, isExhaustive: boolean): Interpreter {
  const constants = new Map(provenance.constants);
  const sizeByPlace = new Map<string, number>();
  const keyOf = ({ line, column }: Position): string => `${line}:${column}`;
  for (const { name, places, limit, size: asRead } of provenance.types) {
    const size = sizes.get(name) ?? asRead;
    for (const place of places) sizeByPlace.set(keyOf(place), size);
    if (limit) constants.set(limit.name, size + limit.offset);
  }
  return new Interpreter(program, constants, isExhaustive, (at) => sizeByPlace.get(keyOf(at)));
}

function outcomeOf(instance: Instance, state: State | Violation): OriginalState | Violation {
  if ("kind" in state) return state;
  const { model, interpreter, correspondence } = instance;
  const stepsOf = (copies: readonly Copy<"rule">[]): OriginalStep[] =>
    interpreter.guards(copies, state).map((guard, i) => new MurphiStep(instance, state, copies[i], guard));
  return {
    key: String(state),
    violations: () => interpreter.violations(state),
    difference: (valuation) => correspondence.difference(state, valuation),
    translated: () => correspondence.translated(state),
    steps: () => stepsOf(interpreter.rulesIn(state)),
    stepFor(step) {
      const rule = model.rules[step.rule];
      return stepsOf(interpreter.copies("rule", chooserOf(rule, step), rule.at)).at(0);
    },
  };
}

function chooserOf(rule: Rule, { args, inputs }: Step): Chooser {
  return ({ size, low, valueAt }, depth) => {
    const where = rule.ruleset![depth];
    if (typeof where === "number") return [args[where] - 1];
    const [input, [given]] = [rule.inputs.find(({ name }) => name === where)!, inputs.get(where)!];
    if (low !== undefined && typeof given !== "number") return [toNumber(given) - low];
    return interval(0, size - 1).filter(
      (position) => compareValues(modelValue(input, valueAt(position), position), given) === 0,
    );
  };
}

class MurphiStep implements OriginalStep {
  constructor(
    private readonly instance: Instance,
    private readonly state: State,
    private readonly copy: Copy<"rule">,
    readonly guard: OriginalStep["guard"],
  ) {}

  get at(): Position {
    return this.copy.item.at;
  }

  get label(): string {
    const values = this.parameters.map(({ name, value }) => `${name} = ${String(value).replace("#", "_")}`);
    return `the rule on line ${this.at.line}${values.length ? ` (${values.join(", ")})` : ""}`;
  }

  take(): OriginalState | Violation {
    return outcomeOf(this.instance, this.instance.interpreter.fire(this.copy, this.state));
  }

  argumentsFor(rule: Rule): Omit<Step, "rule"> {
    const args: number[] = [];
    const inputs = new Map<string, Value[]>();
    rule.ruleset?.forEach((where, i) => {
      const { value, position } = this.parameters[i];
      if (typeof where === "number") args[where] = position + 1;
      else
        inputs.set(where, [
          modelValue(
            rule.inputs.find(({ name }) => name === where)!,
            value,
            position,
          ),
        ]);
    });
    return { args, inputs };
  }

  private get parameters(): Parameter[] {
    return this.copy.around.filter((one) => "position" in one);
  }
}
