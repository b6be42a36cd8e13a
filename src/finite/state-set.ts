// A set of states, numbered in the order in which they were added. Each is packed into as few words as its slots need.
import type { Slot, State } from "./instance.js";
import { Packing } from "./packing.js";

export class StateSet {
  size = 0;
  private readonly packing: Packing;
  private packed: Int32Array;
  /** Open addressing; an entry is a state's number plus one. */
  private table = new Int32Array(1024);

  constructor(slots: readonly Slot[]) {
    this.packing = new Packing(slots);
    this.packed = new Int32Array(this.packing.width * 512);
  }

  /** The state's number. It is new if that is the size before the call. */
  add(state: State): number {
    const words = this.packing.width;
    const at = this.size * words;
    if (at + words > this.packed.length) this.packed = doubled(this.packed);
    const { packed, table } = this;
    this.packing.pack(state, packed, at);
    for (let probe = this.hash(at); ; probe++) {
      const entry = table[probe & (table.length - 1)] - 1;
      if (entry < 0) {
        table[probe & (table.length - 1)] = ++this.size;
        if (this.size * 2 > table.length) this.rehash();
        return this.size - 1;
      }
      let word = 0;
      while (word < words && packed[entry * words + word] === packed[at + word]) word++;
      if (word === words) return entry;
    }
  }

  get(index: number, into: State = new Float64Array(this.packing.slots.length)): State {
    this.packing.unpack(into, this.packed, index * this.packing.width);
    return into;
  }

  /** For the states from number `from` on, sets the state's bit in the column of the value that a bounded slot has. */
  fillColumns(slot: number, columns: readonly Int32Array[], from: number): void {
    const { word, shift, mask = 0 } = this.packing.fields[slot];
    const [words, { packed, size }] = [this.packing.width, this];
    for (let index = from; index < size; index++) {
      columns[(packed[index * words + word] >> shift) & mask][index >> 5] |= 1 << index;
    }
  }

  /** The value of one slot in each state from number `from` on. */
  valuesOf(slot: number, from: number): Float64Array {
    const { word, shift, mask, low } = this.packing.fields[slot];
    const [words, { packed }] = [this.packing.width, this];
    const values = new Float64Array(this.size - from);
    const halves = new Int32Array(values.buffer);
    for (let i = 0, at = from * words + word; i < values.length; i++, at += words) {
      if (mask !== undefined) values[i] = ((packed[at] >> shift) & mask) + low;
      else {
        halves[2 * i] = packed[at];
        halves[2 * i + 1] = packed[at + 1];
      }
    }
    return values;
  }

  private hash(at: number): number {
    let hash = 0;
    for (let word = 0; word < this.packing.width; word++) {
      hash = Math.imul(hash ^ this.packed[at + word], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    return hash & 0x3fffffff;
  }

  private rehash(): void {
    const table = new Int32Array(this.table.length * 2);
    for (let index = 0; index < this.size; index++) {
      let probe = this.hash(index * this.packing.width);
      while (table[probe & (table.length - 1)] !== 0) probe++;
      table[probe & (table.length - 1)] = index + 1;
    }
    this.table = table;
  }
}

export function doubled(array: Int32Array): Int32Array<ArrayBuffer> {
  const larger = new Int32Array(array.length * 2);
  larger.set(array);
  return larger;
}
