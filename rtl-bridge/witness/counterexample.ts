// A counterexample as a run of a testbench.
import type { CompiledMove } from "../../src/finite/compile.js";
import { valueIn } from "../../src/finite/ground.js";
import type { Slot, State } from "../../src/finite/instance.js";
import type { Firing } from "../../src/finite/run.js";
import { InputError } from "../../src/model/errors.js";
import { toNumber } from "../../src/model/rational.js";
import { cellOffset, type Trace, type Valuation } from "../../src/model/trace.js";
import { ruleKey } from "../map/map.js";
import { firstValueOf } from "../pack/clauses.js";
import type { Run } from "./runs.js";
import { fire, type Steering, type Step } from "./steering.js";

/** The trace is of the proved model. Messages pass the ports of FIFOs as late as they can come, and as soon as they can go. */
export function runOfTrace(steering: Steering, trace: Trace): Run {
  const { instance, map, moves } = steering;
  const refuse = (cause: string): never => {
    throw new InputError(`the counterexample ${cause}`, { file: map.file });
  };
  const numbers = (slots: readonly Slot[], values: Valuation): State =>
    Float64Array.from(slots, ({ variable, indices }) => {
      const value = values.get(variable.name)?.[cellOffset(variable, indices, trace.sizes)];
      if (value === undefined) return valueIn(instance.ground(firstValueOf(map.model, variable)!), []);
      return typeof value === "number" ? value : toNumber(value);
    });
  const initial = numbers(instance.slots, trace.initial);
  const run: Step[] = [{ byItself: [], before: initial, after: initial }];
  const state = (): State => run.at(-1)!.after;
  const take = (firing: Firing): void => {
    const last = run.at(-1)!;
    const transition = fire(firing, last.after);
    const { before, after } = transition;
    const [role, rule] = [steering.roleOf(firing.move), map.model.rules[firing.move.rule]];
    if (role === "untied") {
      const lack = map.tied.some((one) => one.rule === rule)
        ? 'has no "drive" in "rules"'
        : '"rules" does not tie to the design';
      refuse(`fires ${ruleKey(map.model, rule)}, which ${lack}`);
    }
    if (role === "chosen") run.push({ chosen: transition, byItself: [], before, after });
    else run[run.length - 1] = { ...last, byItself: [...last.byItself, transition], after };
  };
  const passages = (inwards: boolean): Firing[] => {
    const rules = map.tied.filter(({ byEnvironment }) => byEnvironment === inwards).map(({ rule }) => rule);
    return steering.firingsOf(moves.filter(({ rule }) => !map.origins[rule] && rules.includes(map.model.rules[rule])));
  };
  const [arrivals, departures] = [passages(true), passages(false)];
  const isEnabled = ({ move, inputs }: Firing, at = state()): boolean => move.enabled(at, inputs);
  for (const { rule, args, inputs } of trace.steps) {
    const isIt = (move: CompiledMove): boolean => {
      const { rule: original, pinned } = map.origins[move.rule] ?? {};
      if (original !== rule) return false;
      const self =
        pinned === undefined ? 0 : map.extents.get(map.proved.rules[rule].parameters[pinned].sort.name)!.self!;
      const all = pinned === undefined ? move.args : move.args.toSpliced(pinned, 0, self);
      return all.every((id, i) => id === args[i]);
    };
    // A rule for `self` comes after the one that it was split from.
    const move = moves.findLast(isIt)!;
    const firing = { move, inputs: numbers(move.inputs, inputs) };
    if (!isEnabled(firing) && arrivals.length > 0) {
      const arrival = arrivals.find((one) => isEnabled(one) && isEnabled(firing, fire(one, state()).after));
      take(
        arrival ??
          refuse(`fires ${ruleKey(map.model, map.model.rules[move.rule])} on a message that no FIFO can deliver`),
      );
    }
    take(firing);
    for (let leaving; (leaving = departures.find((one) => isEnabled(one)));) take(leaving);
  }
  return run;
}
