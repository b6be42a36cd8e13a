// Makes a run that breaks a property easier to read: fewer steps first, then fewer processes.
import { indexSorts, type Property } from "../../model/model.js";
import { compileCondition, compileMoves, type Condition } from "../compile.js";
import { valueIn } from "../ground.js";
import { Instance, type Slot } from "../instance.js";
import type { Firing, Run } from "../run.js";
import { searchExplicitly } from "./explicit.js";

const EXPLICIT_STATES = 30_000;
const MOST_CHOICES_SEARCHED = 3000;
const MOST_FIRINGS_TRIED = 3_000_000;

/** Fires what can be fired, skipping the rest, up to the first state that breaks the property. */
function salvage(run: Run, holds: Condition): Run | undefined {
  const state = run.initial.slice();
  const firings: Firing[] = [];
  for (const firing of run.firings) {
    if (!holds(state)) break;
    if (!firing.move.enabled(state, firing.inputs)) continue;
    firing.move.fire(state, firing.inputs);
    firings.push(firing);
  }
  return holds(state) ? undefined : { ...run, firings };
}

/** Cuts out stretches of the run, long ones first. Steps that a cut disables fall away with it. */
function dropSteps(run: Run, holds: Condition): Run {
  let budget = MOST_FIRINGS_TRIED;
  for (let before = Infinity; run.firings.length < before;) {
    before = run.firings.length;
    for (let length = before; length > 0; length = length > 64 ? length >> 1 : length - 1) {
      for (let start = 0; start + length <= run.firings.length && (budget -= run.firings.length) > 0;) {
        const shorter = salvage({ ...run, firings: run.firings.toSpliced(start, length) }, holds);
        if (shorter) run = shorter;
        else start += Math.ceil(length / 64);
      }
    }
  }
  return run;
}

/** The same run in an instance without one process, if it still breaks the property there. */
function withoutProcess(run: Run, property: Property, sort: string, gone: number): Run | undefined {
  const { model, sizes, outsiders, slots } = run.instance;
  const instance = new Instance(model, new Map(sizes).set(sort, sizes.get(sort)! - 1), outsiders);
  const renumber = (id: number): number => (id > gone ? id - 1 : id);
  const project = (from: typeof slots, values: Float64Array): Float64Array =>
    Float64Array.from(
      from.flatMap(({ variable, indices }, i) => {
        if (indices.some((id, k) => id === gone && variable.indices[k].name === sort)) return [];
        const isPointer = variable.sort.kind === "index" && variable.sort.name === sort;
        return [
          isPointer ? Math.min(renumber(values[i]), values[i] === gone ? sizes.get(sort)! - 1 : Infinity) : values[i],
        ];
      }),
    );
  const initial = project(slots, run.initial);
  if (!valueIn(instance.ground(model.initial), initial)) return undefined;
  const moves = new Map(compileMoves(instance).map((move) => [`${move.rule} ${move.args}`, move]));
  const firings = run.firings.flatMap(({ move: { rule, args, inputs: inputSlots }, inputs }) => {
    const ofSort = model.rules[rule].parameters.map((parameter) => parameter.sort.name === sort);
    if (args.some((id, i) => ofSort[i] && id === gone)) return [];
    const move = moves.get(`${rule} ${args.map((id, i) => (ofSort[i] ? renumber(id) : id))}`);
    return move ? [{ move, inputs: project(inputSlots, inputs) }] : [];
  });
  return salvage({ instance, initial, firings }, compileCondition(instance.ground(property.holds)));
}

function dropProcesses(run: Run, property: Property): Run {
  for (const { name, size } of indexSorts(run.instance.model)) {
    if (size !== undefined) continue;
    for (let process = run.instance.sizes.get(name)!; process >= 1 && run.instance.sizes.get(name)! > 1; process--) {
      run = withoutProcess(run, property, name, process) ?? run;
    }
  }
  return run;
}

/** A shortest run from the same initial state, where a small breadth-first search gets that far. */
function searchShortest(run: Run, property: Property): Run {
  const valuesIn = ({ low, high }: Slot): number => (high === Infinity ? 10 : high - low + 1);
  const choices = run.instance.moves.reduce(
    (sum, { inputs }) => sum + inputs.reduce((count, slot) => count * valuesIn(slot), 1),
    0,
  );
  if (choices > MOST_CHOICES_SEARCHED) return run;
  const limits = { states: EXPLICIT_STATES, untilBroken: true, from: run.initial };
  const { tree } = searchExplicitly(run.instance, [property], limits);
  const broken = tree.violations.get(property);
  return broken === undefined ? run : tree.runTo(broken);
}

export function shorten(run: Run, property: Property): Run {
  const tidy = (longer: Run): Run =>
    dropProcesses(dropSteps(longer, compileCondition(longer.instance.ground(property.holds))), property);
  const tidied = tidy(run);
  const searched = searchShortest(tidied, property);
  return searched.firings.length < tidied.firings.length ? tidy(searched) : tidied;
}
