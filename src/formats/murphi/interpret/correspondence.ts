// Which cell of the model stands for which variable of the file. It goes by the names that a trace shows the user.
import { interval } from "../../../model/combinatorics.js";
import { compareValues } from "../../../model/evaluate.js";
import { cellName, type Model, type Variable } from "../../../model/model.js";
import { Mistranslation } from "../../../model/original.js";
import { isFailureFlag } from "../../../model/overflow.js";
import { formatValue } from "../../../model/print.js";
import { rational } from "../../../model/rational.js";
import { SUFFIX, type Container, type FieldRole, type SlotKind } from "../../../model/slots.js";
import {
  cellOffset,
  cellsOf,
  NONE,
  tuplesOf,
  type Value as ModelValue,
  type Sizes,
  type Valuation,
} from "../../../model/trace.js";
import type { Interpreter, State } from "./interpreter.js";
import { entriesOf } from "./multisets.js";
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
  /** It has the expected value at the start, and later only counts towards a sum. */
  readonly isOfSum: boolean;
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

/** Where a simple variable's value is in a state of the file. */
type Reader = (state: State) => Stored;

export class Correspondence {
  private readonly pairs: Pair[] = [];
  /** What no single cell shows: that a count has the right sum, and that each element of a multiset has a slot. */
  private readonly sums: ((state: State, valuation: Valuation) => string | undefined)[] = [];
  private readonly byName: ReadonlyMap<string, Variable>;
  /** The variables that the model has not sliced away. */
  private readonly kept: ReadonlySet<string>;
  /** Where the length of each queue is in a state of the file, by its name and its indices. */
  private readonly lengths = new Map<string, number>();
  private readonly parametricArrays: ReadonlySet<string>;

  constructor(
    private readonly model: Model,
    private readonly sizes: Sizes,
    { variables }: Interpreter,
  ) {
    const all = model.provenance!.approximation?.variables ?? model.variables;
    this.byName = new Map(all.map((variable) => [variable.name, variable]));
    this.kept = new Set(model.variables.map(({ name }) => name));
    const names = [...this.byName.keys(), ...(model.provenance!.approximation?.slots.keys() ?? [])];
    this.parametricArrays = new Set(
      names.flatMap((name) => [...name.matchAll(/\[\]/g)].map(({ index }) => name.slice(0, index))),
    );
    for (const [name, { type, offset }] of variables) this.pair(name, type, offset, []);
    const cells = model.variables.flatMap((variable) => (isFailureFlag(variable) ? [] : cellsOf(variable, sizes)));
    if (cells.length !== this.pairs.length)
      throw new Mistranslation(`it has ${cells.length} cells, and the file ${this.pairs.length}`);
  }

  difference(state: State, valuation: Valuation): string | undefined {
    const wrong = this.pairs.find(({ variable, cell, expected, isOfSum }) => {
      const value = expected(state);
      return !isOfSum && (value === undefined || compareValues(value, valuation.get(variable.name)![cell]) !== 0);
    });
    if (!wrong) return this.sums.map((check) => check(state, valuation)).find(Boolean);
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

  /** The id of a member of a scalarset that the model has as a sort. */
  private idOf(value: Stored): number | undefined {
    const [type, id] = String(value).split("#");
    return id && this.sizes.has(type) ? Number(id) : undefined;
  }

  private pair(name: string, type: Type, offset: number, indices: readonly number[]): void {
    const slots = this.model.provenance!.approximation?.slots;
    if (isSimple(type)) {
      if (![...(slots?.values() ?? [])].some(({ queue }) => queue?.length === name))
        return this.pairSimple(name, type, (state) => state[offset], indices);
      this.lengths.set(`${name} ${indices}`, offset);
      return void this.add(this.byName.get(name + SUFFIX.defined)!, indices, (state) =>
        Number(state[offset] !== undefined),
      );
    }
    const container = slots?.get(name);
    if (type.kind === "multiset") {
      const elementsIn = (state: State): number[] =>
        entriesOf({ type, memory: state as Stored[], offset }).flatMap(({ isUsed, element }) =>
          isUsed ? [element.offset] : [],
        );
      return this.pairContainer(name, container!, type.element, elementsIn, indices);
    }
    if (type.kind === "array" && container) {
      const lengthIn = (state: State): number =>
        Number(state[this.lengths.get(`${container.queue!.length} ${indices}`)!] ?? 0);
      const elementsIn = (state: State): number[] =>
        interval(0, lengthIn(state) - 1).map((i) => offset + i * type.element.width);
      return this.pairContainer(name, container, type.element, elementsIn, indices);
    }
    if (type.kind === "record") {
      for (const [field, part] of type.fields) this.pair(`${name}.${field}`, part.type, offset + part.offset, indices);
      return;
    }
    valuesOf(type.index).forEach((value, i) => {
      const start = offset + i * type.element.width;
      const id = !this.parametricArrays.has(name) ? undefined : typeof value === "number" ? i + 1 : this.idOf(value);
      if (id) this.pair(`${name}[]`, type.element, start, [...indices, id]);
      else this.pair(`${name}[${String(value).replace("#", "_")}]`, type.element, start, indices);
    });
  }

  private add(variable: Variable, indices: readonly number[], expected: Pair["expected"], isOfSum = false): Pair {
    const pair = { variable, indices, cell: cellOffset(variable, indices, this.sizes), expected, isOfSum };
    if (this.kept.has(variable.name)) this.pairs.push(pair);
    return pair;
  }

  private pairSimple(name: string, type: SimpleType, valueIn: Reader, indices: readonly number[]): void {
    const [plain, constant, cursor, isDefined] = ["", SUFFIX.constant, " has passed[]", SUFFIX.defined].map((suffix) =>
      this.byName.get(name + suffix),
    );
    if (plain && constant) {
      const constants: SimpleType = {
        kind: "listed",
        width: 1,
        values: valuesOf(type).filter((value) => !this.idOf(value)),
      };
      this.add(plain, indices, (state) => held(plain, type, this.idOf(valueIn(state)) ? valueIn(state) : undefined));
      this.add(constant, indices, (state) =>
        held(constant, constants, this.idOf(valueIn(state)) ? undefined : valueIn(state)),
      );
    } else if (plain) this.add(plain, indices, (state) => held(plain, type, valueIn(state)));
    else if (isDefined) this.pairCount(name, isDefined, valueIn, indices);
    else if (cursor) {
      valuesOf(type)
        .slice(1)
        .forEach((stop, i) => {
          const hasPassed = (value: Stored): Stored => (value === undefined ? value : value >= stop);
          this.add(cursor, [...indices, i + 1], (state) => held(cursor, BOOLEAN, hasPassed(valueIn(state))));
        });
    } else throw new Mistranslation(`it has no variable for ${name}`);
  }

  /** Which nodes are counted is the model's own affair. At the start none is. */
  private pairCount(name: string, isDefined: Variable, valueIn: Reader, indices: readonly number[]): void {
    this.add(isDefined, indices, (state) => Number(valueIn(state) !== undefined));
    const [plus, minus] = [SUFFIX.plus, SUFFIX.minus].map((suffix) => {
      const set = this.byName.get(name + suffix);
      return set
        ? interval(1, this.sizes.get(set.indices.at(-1)!.name)!).map((id) =>
            this.add(set, [...indices, id], () => 0, true),
          )
        : [];
    });
    if (![...plus, ...minus].every(({ variable }) => this.kept.has(variable.name))) return;
    this.sums.push((state, valuation) => {
      const sizeOfSet = (cells: readonly Pair[]): number =>
        cells.filter(({ variable, cell }) => valuation.get(variable.name)![cell]).length;
      const [sum, value = 0] = [sizeOfSet(plus) - sizeOfSet(minus), valueIn(state)];
      return sum === value ? undefined : `${name} adds up to ${sum}, but is ${value} in the file`;
    });
  }

  /** `elementsIn` gives the offsets of the elements in a state, in order. */
  private pairContainer(
    name: string,
    { kinds, queue }: Container,
    element: Type,
    elementsIn: (state: State) => number[],
    outer: readonly number[],
  ): void {
    const fields = new Map(simpleFields(element, "", 0));
    const fits = (role: FieldRole, value: Stored, indices: readonly number[]): boolean =>
      role.role === "fixed"
        ? value === role.value
        : role.role === "index"
          ? this.idOf(value) === indices[role.position]
          : !role.isNode || this.idOf(value) !== undefined;
    const inSlot = (kind: SlotKind, indices: readonly number[], state: State): number[] =>
      elementsIn(state).filter((start) =>
        [...kind.fields].every(([path, role]) => fits(role, state[start + fields.get(path)!.offset], indices)),
      );
    const cellsWithin = (variable: Variable): number[][] =>
      tuplesOf(variable.indices.slice(outer.length), this.sizes).map((keys) => [...outer, ...keys]);
    const slots = kinds.flatMap((kind) =>
      cellsWithin(this.byName.get(kind.name)!).map((indices) => ({ kind, indices })),
    );
    for (const { kind, indices } of slots) {
      this.add(this.byName.get(kind.name)!, indices, (state) => Number(inSlot(kind, indices, state).length > 0));
      for (const [path, { type, offset }] of kind.repeats ? [] : fields) {
        const valueIn: Reader = (state) => state[(inSlot(kind, indices, state)[0] ?? NaN) + offset];
        if (kind.fields.get(path)!.role === "held") this.pairSimple(kind.name + path, type, valueIn, indices);
      }
    }
    for (const order of queue?.orders ?? []) {
      const [variable, earlier, later] = [this.byName.get(order.name)!, kinds[order.earlier], kinds[order.later]];
      for (const indices of cellsWithin(variable)) {
        const others = [
          ...indices.slice(0, outer.length + order.sharedKeys),
          ...indices.slice(outer.length + later.keys.length),
        ];
        this.add(variable, indices, (state) =>
          Number(inSlot(earlier, others, state)[0] < inSlot(later, indices, state)[0]),
        );
      }
    }
    this.sums.push((state) => {
      const count = elementsIn(state).length;
      const room = ({ kind, indices }: (typeof slots)[number]): number =>
        Math.min(inSlot(kind, indices, state).length, kind.repeats ? Infinity : 1);
      const placed = count && slots.reduce((total, slot) => total + room(slot), 0);
      return placed === count ? undefined : `${name} has ${placed} elements, but ${count} in the file`;
    });
  }
}

function simpleFields(type: Type, path: string, offset: number): [string, { type: SimpleType; offset: number }][] {
  if (isSimple(type)) return [[path, { type, offset }]];
  return type.kind === "record"
    ? [...type.fields].flatMap(([name, field]) => simpleFields(field.type, `${path}.${name}`, offset + field.offset))
    : [];
}
