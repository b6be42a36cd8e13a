// A counterexample as a run of a testbench.
import type { Slot, State } from "../../src/finite/instance.js";
import { InputError } from "../../src/model/errors.js";
import { toNumber } from "../../src/model/rational.js";
import { cellOffset, type Trace, type Valuation } from "../../src/model/trace.js";
import { ruleKey } from "../map/map.js";
import type { Run } from "./runs.js";
import { fire, type Steering, type Step } from "./steering.js";

export function runOfTrace(steering: Steering, trace: Trace): Run {
  const { instance, map } = steering;
  const numbers = (slots: readonly Slot[], values: Valuation): State =>
    Float64Array.from(slots, ({ variable, indices }) => {
      const value = values.get(variable.name)![cellOffset(variable, indices, trace.sizes)];
      return typeof value === "number" ? value : toNumber(value);
    });
  const initial = numbers(instance.slots, trace.initial);
  const run: Step[] = [{ byItself: [], before: initial, after: initial }];
  for (const { rule, args, inputs } of trace.steps) {
    const move = steering.moves.find((one) => one.rule === rule && one.args.every((id, i) => id === args[i]))!;
    const last = run.at(-1)!;
    const transition = fire({ move, inputs: numbers(move.inputs, inputs) }, last.after);
    const { before, after } = transition;
    const role = steering.roleOf(move);
    if (role === "untied") {
      const key = ruleKey(map.model, map.model.rules[rule]);
      const isTied = map.tied.some((one) => one.rule === map.model.rules[rule]);
      const lack = isTied ? 'has no "drive" in "rules"' : '"rules" does not tie to the design';
      throw new InputError(`the counterexample fires ${key}, which ${lack}`, { file: map.file });
    }
    if (role === "chosen") run.push({ chosen: transition, byItself: [], before, after });
    else run[run.length - 1] = { ...last, byItself: [...last.byItself, transition], after };
  }
  return run;
}
