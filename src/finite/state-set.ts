// A set of states, numbered in the order in which they were added. Each is packed into as few words as its slots need.
import type { Slot, State } from "./instance.js";

type Packer = (state: State, words: Int32Array, at: number) => void;

interface Layout {
  readonly words: number;
  readonly pack: Packer;
  readonly unpack: Packer;
}

/** Where a slot lies in a packed state. An unbounded one has no `bits`, and takes two whole words as a double. */
interface Field {
  readonly word: number;
  readonly shift: number;
  readonly bits: number | undefined;
  readonly low: number;
}

const WIDEST_FIELD = 30;

function fieldsOf(slots: readonly Slot[]): { fields: Field[]; words: number } {
  let [word, shift] = [0, 0];
  const fields = slots.map(({ low, high }): Field => {
    const bits = Math.max(1, Math.ceil(Math.log2(high - low + 1)));
    if (shift > 0 && shift + bits > WIDEST_FIELD) [word, shift] = [word + 1, 0];
    if (bits > WIDEST_FIELD) return { word: (word += 2) - 2, shift: 0, bits: undefined, low };
    return { word, shift: (shift += bits) - bits, bits, low };
  });
  return { fields, words: Math.max(1, word + Number(shift > 0)) };
}

function compileLayout(fields: readonly Field[], words: number): Layout {
  const parts: string[][] = Array.from({ length: words }, () => []);
  const packWide: string[] = [];
  const unpack = fields.map(({ word, shift, bits, low }, slot) => {
    if (bits !== undefined) {
      parts[word].push(`(s[${slot}]-(${low}))<<${shift}`);
      return `s[${slot}]=(w[a+${word}]>>${shift}&${2 ** bits - 1})+(${low});`;
    }
    // Adding zero turns -0 into 0, so that equal numbers have equal bits.
    packWide.push(`d[0]=s[${slot}]+0;w[a+${word}]=h[0];w[a+${word + 1}]=h[1];`);
    return `h[0]=w[a+${word}];h[1]=w[a+${word + 1}];s[${slot}]=d[0];`;
  });
  const pack = parts.map((terms, word) => `w[a+${word}]=${terms.join("|") || 0};`);
  const code = `const d=new Float64Array(1),h=new Int32Array(d.buffer);
    return {pack(s,w,a){${pack.join("")}${packWide.join("")}},unpack(s,w,a){${unpack.join("")}}}`;
  return { words, ...new Function(code)() };
}

export class StateSet {
  size = 0;
  private readonly layout: Layout;
  private readonly fields: readonly Field[];
  private packed: Int32Array;
  /** Open addressing; an entry is a state's number plus one. */
  private table = new Int32Array(1024);

  constructor(slots: readonly Slot[]) {
    const { fields, words } = fieldsOf(slots);
    this.fields = fields;
    this.layout = compileLayout(fields, words);
    this.packed = new Int32Array(words * 512);
  }

  /** The state's number. It is new if that is the size before the call. */
  add(state: State): number {
    const { words } = this.layout;
    const at = this.size * words;
    if (at + words > this.packed.length) this.packed = doubled(this.packed);
    const { packed, table } = this;
    this.layout.pack(state, packed, at);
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

  get(index: number, into: State = new Float64Array(this.fields.length)): State {
    this.layout.unpack(into, this.packed, index * this.layout.words);
    return into;
  }

  /** For the states from number `from` on, sets the state's bit in the column of the value that a bounded slot has. */
  fillColumns(slot: number, columns: readonly Int32Array[], from: number): void {
    const { word, shift, bits } = this.fields[slot];
    const [mask, { words }, { packed, size }] = [2 ** bits! - 1, this.layout, this];
    for (let index = from; index < size; index++) {
      columns[(packed[index * words + word] >> shift) & mask][index >> 5] |= 1 << index;
    }
  }

  private hash(at: number): number {
    let hash = 0;
    for (let word = 0; word < this.layout.words; word++) {
      hash = Math.imul(hash ^ this.packed[at + word], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    return hash & 0x3fffffff;
  }

  private rehash(): void {
    const table = new Int32Array(this.table.length * 2);
    for (let index = 0; index < this.size; index++) {
      let probe = this.hash(index * this.layout.words);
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
