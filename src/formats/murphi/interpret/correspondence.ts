// Which cell of the model stands for which variable of the file. It goes by the names that a trace shows the user.
import { compareValues } from "../../../model/evaluate.js";
import { cellName, type Model, type Variable } from "../../../model/model.js";
import { Mistranslation } from "../../../model/original.js";
import { isFailureFlag } from "../../../model/overflow.js";
import { formatValue } from "../../../model/print.js";
import { rational } from "../../../model/rational.js";
import {
  cellOffset,
  cellsOf,
  NONE,
  type Value as ModelValue,
  type Sizes,
  type Valuation,
} from "../../../model/trace.js";
import type { Interpreter, State } from "./interpreter.js";
import {
  BOOLEAN,
  isSimple,
  positionIn,
  sizeOf,
  valuesOf,
  type SimpleType,
  type Stored,
  type Type,
  type Value,
} from "./types.js";

interface Pair {
  readonly variable: Variable;
  readonly indices: readonly number[];
  readonly cell: number;
  /** What the cell must hold in this state of the file. Nothing if it has no room for that. */
  expected(state: State): ModelValue | undefined;
}

/** `position` is that of the value in its own type, from 0. */
export function modelValue({ sort }: Variable, value: Value, position: number): ModelValue {
  if (sort.kind === "range") return rational(typeof value === "number" ? value : position + 1);
  if (sort.kind !== "index" && sort.kind !== "data") return position;
  // A union holds processes among other values.
  return typeof value === "string" ? Number(value.split("#")[1]) : position + 1;
}

function held(variable: Variable, type: SimpleType, value: Stored): ModelValue | undefined {
  const { sort, optional } = variable;
  if (value !== undefined) return modelValue(variable, value, positionIn(type, value));
  if (sort.kind === "range") return sort.low < (type.kind === "range" ? type.low : 1) ? rational(sort.low) : undefined;
  if (sort.kind === "enum") return sort.values.length > sizeOf(type) ? sort.values.length - 1 : undefined;
  return optional ? NONE : undefined;
}

export class Correspondence {
  private readonly pairs: Pair[] = [];
  private readonly byName: ReadonlyMap<string, Variable>;
  private readonly parametricArrays: ReadonlySet<string>;

  constructor(
    private readonly model: Model,
    private readonly sizes: Sizes,
    { variables }: Interpreter,
  ) {
    this.byName = new Map(model.variables.map((variable) => [variable.name, variable]));
    this.parametricArrays = new Set(
      model.variables.flatMap(({ name }) => [...name.matchAll(/\[\]/g)].map(({ index }) => name.slice(0, index))),
    );
    for (const [name, { type, offset }] of variables) this.pair(name, type, offset, []);
    const cells = model.variables.flatMap((variable) => (isFailureFlag(variable) ? [] : cellsOf(variable, sizes)));
    if (cells.length !== this.pairs.length)
      throw new Mistranslation(`it has ${cells.length} cells, and the file ${this.pairs.length}`);
  }

  difference(state: State, valuation: Valuation): string | undefined {
    const wrong = this.pairs.find(({ variable, cell, expected }) => {
      const value = expected(state);
      return value === undefined || compareValues(value, valuation.get(variable.name)![cell]) !== 0;
    });
    if (!wrong) return undefined;
    const { variable, indices, cell, expected } = wrong;
    const spelt = (value?: ModelValue): string =>
      value === undefined ? "undefined" : formatValue(variable, value, this.sizes);
    return `${cellName(variable, indices)} is ${spelt(valuation.get(variable.name)![cell])}, but ${spelt(expected(state))} in the file`;
  }

  /** With no error on record. */
  translated(state: State): Valuation {
    const values = new Map(
      this.model.variables.map((one): [string, ModelValue[]] => [one.name, isFailureFlag(one) ? [0] : []]),
    );
    for (const { variable, indices, cell, expected } of this.pairs) {
      const value = expected(state);
      if (value === undefined) throw new Mistranslation(`${cellName(variable, indices)} is undefined in the file`);
      values.get(variable.name)![cell] = value;
    }
    return values;
  }

  private pair(name: string, type: Type, offset: number, indices: readonly number[]): void {
    if (isSimple(type)) return this.pairSimple(name, type, offset, indices);
    if (type.kind === "record") {
      for (const [field, part] of type.fields) this.pair(`${name}.${field}`, part.type, offset + part.offset, indices);
      return;
    }
    if (type.kind === "multiset") throw new Mistranslation(`it has no variable for ${name}`);
    const isParametric = this.parametricArrays.has(name);
    valuesOf(type.index).forEach((value, i) => {
      const start = offset + i * type.element.width;
      if (isParametric) this.pair(`${name}[]`, type.element, start, [...indices, i + 1]);
      else this.pair(`${name}[${String(value).replace("#", "_")}]`, type.element, start, indices);
    });
  }

  private pairSimple(name: string, type: SimpleType, offset: number, indices: readonly number[]): void {
    const add = (variable: Variable, at: readonly number[], expected: Pair["expected"]): void =>
      void this.pairs.push({ variable, indices: at, cell: cellOffset(variable, at, this.sizes), expected });
    const [plain, cursor] = [this.byName.get(name), this.byName.get(`${name} has passed[]`)];
    if (plain) return add(plain, indices, (state) => held(plain, type, state[offset]));
    if (!cursor) throw new Mistranslation(`it has no variable for ${name}`);
    valuesOf(type)
      .slice(1)
      .forEach((stop, i) => {
        const hasPassed = (value: Stored): Stored => (value === undefined ? value : value >= stop);
        add(cursor, [...indices, i + 1], (state) => held(cursor, BOOLEAN, hasPassed(state[offset])));
      });
  }
}
