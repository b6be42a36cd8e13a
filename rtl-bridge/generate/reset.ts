// The state after reset: the first initial state of the model, which is also the one that a testbench expects.
import { Instance, type State } from "../../src/finite/instance.js";
import { StateSolver } from "../../src/finite/solve.js";
import { InputError } from "../../src/model/errors.js";
import { indexSorts, type Model, type Variable } from "../../src/model/model.js";
import { Random } from "../../src/model/random.js";
import { cellsOf, NONE, type Sizes } from "../../src/model/trace.js";
import type { Shapes } from "./shapes.js";
import type { Held } from "./signals.js";

/** A testbench, too, knows one id that is no process. */
const OUTSIDERS = 1;

const solverOf = (instance: Instance): StateSolver =>
  new StateSolver(instance, instance.ground(instance.model.initial));

function firstState(instance: Instance): State | undefined {
  const solver = solverOf(instance);
  // Where there is none, `all` would first try every value of every free cell.
  if (solver.any(new Random(1))) for (const state of solver.all()) return state;
  return undefined;
}

function noReset(model: Model, sizes: Sizes): InputError {
  const cause = firstState(new Instance(model, sizes, model.variables.length))
    ? "the initial state needs several ids that are no process, and a design has only one"
    : "no initial state was found at this size, so there is no reset";
  return new InputError(cause, model.initialAt);
}

function cellsIn({ slots }: Instance, state: State, { name }: Variable): number[] {
  return slots.flatMap(({ variable }, i) => (variable.name === name ? [state[i]] : []));
}

export class Reset {
  readonly instance: Instance;
  readonly state: State;

  constructor(model: Model, sizes: Sizes) {
    this.instance = new Instance(model, sizes, OUTSIDERS);
    const state = firstState(this.instance);
    if (!state) throw noReset(model, sizes);
    this.state = state;
  }

  /** Other initial states, drawn at random, each with the variables in which it differs. */
  *others(draws: number, random: Random): Generator<{ state: State; open: Variable[] }> {
    const solver = solverOf(this.instance);
    for (let draw = 0; draw < draws; draw++) {
      const state = solver.any(random);
      if (!state) continue;
      const open = this.instance.slots.flatMap(({ variable }, i) => (state[i] === this.state[i] ? [] : [variable]));
      if (open.length > 0) yield { state, open };
    }
  }

  /** Whether each variable has one value in all its cells, and the same with a node more. */
  scales(): boolean {
    const { model, sizes } = this.instance;
    const growing = indexSorts(model).filter(({ size }) => size === undefined);
    const more = growing.map(({ name }) => [name, sizes.get(name)! + 1] as const);
    const larger = new Instance(model, new Map([...sizes, ...more]), OUTSIDERS);
    const state = firstState(larger);
    if (!state) return false;
    return model.variables.every((variable) => {
      const cells = [...cellsIn(this.instance, this.state, variable), ...cellsIn(larger, state, variable)];
      return cells.every((value) => value === cells[0]);
    });
  }

  statements({ variable, value: { q }, valid }: Held, shapes: Shapes): string[] {
    const { sort } = q;
    const constant = (value: number): string => {
      if (sort.kind === "index" || sort.kind === "data") return shapes.sized(sort, Math.max(0, value - 1));
      if (sort.kind !== "range") return sort.kind === "bool" ? `1'b${value}` : shapes.sized(sort, value);
      if (value < sort.low || value > sort.high)
        throw new InputError(`${variable.name} starts at ${value}, which its width cannot hold`, variable.at);
      return `${value < 0 ? "-" : ""}${shapes.sized(sort, Math.abs(value))}`;
    };
    const cells = cellsIn(this.instance, this.state, variable);
    const places = cellsOf(variable, this.instance.sizes).map((ids) => ids.map((id) => String(id - 1)));
    const assign = (register: Variable, text: (value: number) => string): string[] => {
      const texts = cells.map(text);
      if (texts.some((one) => one !== texts[0]))
        return places.map((place, i) => `${shapes.cell(register, place)} <= ${texts[i]};`);
      const repeated = register.indices.length > 0 ? `{${shapes.count(register)}{${texts[0]}}}` : texts[0];
      return [`${register.name} <= ${/'([bd]0|\(0\))$/.test(texts[0]) ? "'0" : repeated};`];
    };
    return [...(valid ? assign(valid.q, (value) => `1'b${Number(value !== NONE)}`) : []), ...assign(q, constant)];
  }
}
