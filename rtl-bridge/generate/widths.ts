// How many bits the model's data and unbounded integers get.
import { InputError, suggestion } from "../../src/model/errors.js";
import type { Model, Variable } from "../../src/model/model.js";

const DEFAULT_DATA_BITS = 8;
const WIDEST_DATA = 4096;
/** Expressions are computed in 64 bits, so a product of two such integers is exact. */
const WIDEST_INTEGER = 32;

const flagName = ({ name }: Variable): string => name.replaceAll("[]", "");

export class Widths {
  /** `given` is by the name of a type of data or of an integer, or `int` for every other integer. */
  constructor(
    model: Model,
    private readonly given: ReadonlyMap<string, number>,
  ) {
    const data = model.sorts.filter(({ kind }) => kind === "data").map(({ name }) => name);
    const integers = [...model.variables, ...model.rules.flatMap(({ inputs }) => inputs)]
      .filter(({ sort }) => sort.kind === "int")
      .map(flagName);
    const known = [...data, ...integers, ...(integers.length > 0 ? ["int"] : [])];
    for (const [name, bits] of given) {
      const most = data.includes(name) ? WIDEST_DATA : WIDEST_INTEGER;
      const problem = !known.includes(name)
        ? `there is no type of data or unbounded integer called ${name}${suggestion(name, known)}`
        : (bits < 1 || bits > most) && `${name} can have from 1 to ${most} bits`;
      if (problem) throw new InputError(`--width: ${problem}`, { file: model.file });
    }
  }

  ofData(name: string): number {
    return this.given.get(name) ?? DEFAULT_DATA_BITS;
  }

  /** The values that the register of an unbounded integer holds, in two's complement. */
  ofInteger(variable: Variable): { low: number; high: number } {
    const name = flagName(variable);
    const bits = this.given.get(name) ?? this.given.get("int");
    if (bits !== undefined) return { low: -(2 ** (bits - 1)), high: 2 ** (bits - 1) - 1 };
    const advice = `give --width ${name}=BITS, or --width int=BITS for every such integer`;
    throw new InputError(`${name} is unbounded, so a design needs its width: ${advice}`, variable.at);
  }
}
