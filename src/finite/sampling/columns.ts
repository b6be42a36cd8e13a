// A set of states stored by column: for a condition, one bit for each state. A conjunction is then a word-wise AND.
import { interval } from "../../model/combinatorics.js";
import { BINARY, constant, valueIn, type Ground } from "../ground.js";
import type { Slot } from "../instance.js";
import type { StateSet } from "../state-set.js";

/** The states in which one condition holds. It catches up with new states when it is next read. */
export interface Column {
  readonly condition: Ground;
  bits: Int32Array;
  states: number;
}

const MOST_VALUES = 64;

function withRoom(bits: Int32Array, words: number): Int32Array {
  if (bits.length >= words) return bits;
  const larger = new Int32Array(words + (words >> 1));
  larger.set(bits);
  return larger;
}

export class Columns {
  /** Words of columns read so far. */
  work = 0;
  private readonly byValue: { bits: Int32Array[]; states: number }[] = [];

  constructor(
    private readonly states: StateSet,
    private readonly slots: readonly Slot[],
  ) {}

  column(condition: Ground): Column {
    return { condition, bits: new Int32Array(0), states: 0 };
  }

  holdsIn(column: Column, state: number): boolean {
    return ((this.bitsOf(column)[state >> 5] >>> state) & 1) === 1;
  }

  /** The number of a state in which all the conditions hold, from state number `from` on, or -1. */
  findState(columns: readonly Column[], from = 0): number {
    const { size } = this.states;
    if (columns.length === 0) return from < size ? from : -1;
    const all = columns.map((column) => this.bitsOf(column));
    const [first, second = first] = all;
    const words = (size + 31) >> 5;
    for (let word = from >> 5; word < words; word++) {
      let common = first[word] & second[word];
      for (let i = 2; common !== 0 && i < all.length; i++) common &= all[i][word];
      if (common === 0) continue;
      this.work += word - (from >> 5);
      return word * 32 + 31 - Math.clz32(common & -common);
    }
    this.work += words - (from >> 5);
    return -1;
  }

  private bitsOf(column: Column): Int32Array {
    const { size } = this.states;
    if (column.states === size) return column.bits;
    const [from, words] = [column.states >> 5, (size + 31) >> 5];
    column.bits = withRoom(column.bits, words);
    column.bits.set(this.combine(column.condition, from, words), from);
    if (size & 31) column.bits[words - 1] &= (1 << size) - 1;
    column.states = size;
    return column.bits;
  }

  /** Words `from` to `to` of a condition, made from the columns of single values where that can be done. */
  private combine(condition: Ground, from: number, to: number): Int32Array {
    if (condition.op === "slot") return this.valueColumns(condition.index)![1].subarray(from, to);
    if (condition.op === "eq" && condition.operands[0].op === "slot" && condition.operands[1].op === "constant") {
      const [{ index }, { value }] = [condition.operands[0], condition.operands[1]];
      const bits = this.valueColumns(index)?.[value - this.slots[index].low];
      if (bits) return bits.subarray(from, to);
    }
    const result = new Int32Array(to - from);
    if (condition.op === "constant") return result.fill(-condition.value);
    if (condition.op === "eq" && this.equal(condition.operands, from, result)) return result;
    if (condition.op === "eq" || condition.op === "lt" || condition.op === "le")
      return this.compare(condition.op, condition.operands, from, result);
    if (condition.op !== "not" && condition.op !== "and" && condition.op !== "or")
      return this.compare("eq", [condition, constant(1)], from, result);
    if (condition.op === "and") result.fill(-1);
    for (const operand of condition.operands) {
      const bits = this.combine(operand, from, to);
      if (condition.op === "not") for (let i = 0; i < result.length; i++) result[i] = ~bits[i];
      else if (condition.op === "and") for (let i = 0; i < result.length; i++) result[i] &= bits[i];
      else for (let i = 0; i < result.length; i++) result[i] |= bits[i];
    }
    return result;
  }

  private equal([left, right]: readonly Ground[], from: number, result: Int32Array): Int32Array | undefined {
    if (left.op === "constant" && right.op === "slot") [left, right] = [right, left];
    if (left.op !== "slot" || (right.op !== "slot" && right.op !== "constant")) return undefined;
    const ofLeft = this.valueColumns(left.index);
    const ofRight = right.op === "slot" ? this.valueColumns(right.index) : ofLeft;
    if (!ofLeft || !ofRight) return undefined;
    const { low, high } = this.slots[left.index];
    const rightLow = right.op === "slot" ? this.slots[right.index].low : low;
    for (const value of right.op === "constant" ? [right.value] : interval(low, high)) {
      const [a, b] = [ofLeft[value - low], ofRight[value - rightLow]];
      if (a && b) for (let i = 0; i < result.length; i++) result[i] |= a[from + i] & b[from + i];
    }
    return result;
  }

  private valueColumns(slot: number): Int32Array[] | undefined {
    const { low, high } = this.slots[slot];
    if (high - low >= MOST_VALUES) return undefined;
    const columns = (this.byValue[slot] ??= { bits: interval(low, high).map(() => new Int32Array(0)), states: 0 });
    if (columns.states < this.states.size) {
      columns.bits = columns.bits.map((bits) => withRoom(bits, (this.states.size + 31) >> 5));
      this.states.fillColumns(slot, columns.bits, columns.states);
      columns.states = this.states.size;
    }
    return columns.bits;
  }

  /** The words from `from` on of a comparison between numbers that have no columns of single values. */
  private compare(op: "eq" | "lt" | "le", operands: readonly Ground[], from: number, result: Int32Array): Int32Array {
    const [left, right] = operands.map((operand) => this.numbers(operand, from * 32));
    const [ifBelow, ifEqual] = [Number(op !== "eq"), Number(op !== "lt")];
    for (let i = 0; i < left.length; i++)
      result[i >> 5] |= (left[i] < right[i] ? ifBelow : left[i] === right[i] ? ifEqual : 0) << i;
    return result;
  }

  /** The value of an expression in each state from number `first` on. */
  private numbers(ground: Ground, first: number): Float64Array {
    const { states } = this;
    this.work += states.size - first;
    if (ground.op === "slot") return states.valuesOf(ground.index, first);
    const values = new Float64Array(states.size - first);
    if (ground.op === "constant") return values.fill(ground.value);
    if (ground.op === "add" || ground.op === "sub" || ground.op === "mul") {
      const [left, right] = ground.operands.map((operand) => this.numbers(operand, first));
      const operate = BINARY[ground.op];
      for (let i = 0; i < values.length; i++) values[i] = operate(left[i], right[i]);
      return values;
    }
    this.work += 16 * values.length;
    const state = new Float64Array(this.slots.length);
    return values.map((_, i) => valueIn(ground, states.get(first + i, state)));
  }
}
