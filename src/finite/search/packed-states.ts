// A set of packed states, numbered in the order in which they were added, for searches too large for the CPU's caches.
import type { State } from "../instance.js";
import type { Packing } from "../packing.js";
import { doubled } from "../state-set.js";

const FIRST_CAPACITY = 512;

export class PackedStates {
  size = 0;
  words: Int32Array;
  /** Only so that the reads of `prefetch` are not optimized away. */
  prefetched = 0;
  private readonly width: number;
  /**
   * Open addressing. The low bits of an entry are a state's number plus one. The bits that are left over come from its
   * hash, and tell most other states from it without a look at their words.
   */
  private table = new Int32Array(2 * FIRST_CAPACITY);

  constructor(private readonly packing: Packing) {
    this.width = packing.width;
    this.words = new Int32Array(this.width * FIRST_CAPACITY);
  }

  get(index: number, into: State = new Float64Array(this.packing.slots.length)): State {
    this.packing.unpack(into, this.words, index * this.width);
    return into;
  }

  hash(words: Int32Array, at: number): number {
    let hash = 0;
    for (let word = at, end = at + this.width; word < end; word++) {
      hash = Math.imul(hash ^ words[word], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    hash = Math.imul(hash, 0x85ebca6b);
    return hash ^ (hash >>> 16);
  }

  /** Reads where these hashes lead. In so tight a loop the cache misses overlap, as those of `add` cannot. */
  prefetch(hashes: Int32Array, count: number): void {
    const { table } = this;
    const mask = table.length - 1;
    let read = 0;
    for (let i = 0; i < count; i++) read ^= table[hashes[i] & mask];
    this.prefetched = read & 1;
  }

  /** The number of the state at `from[at]`. It is new if that is the size before the call. */
  add(from: Int32Array, at: number, hash: number): number {
    const { table, words, width } = this;
    const mask = table.length - 1;
    let probe = hash & mask;
    for (let entry = table[probe]; entry !== 0; entry = table[(probe = (probe + 1) & mask)]) {
      if (((entry ^ hash) & ~mask) !== 0) continue;
      const index = (entry & mask) - 1;
      let word = 0;
      while (word < width && words[index * width + word] === from[at + word]) word++;
      if (word === width) return index;
    }
    const index = this.size++;
    table[probe] = (hash & ~mask) | this.size;
    for (let word = 0; word < width; word++) words[index * width + word] = from[at + word];
    if (this.size * 2 === table.length) this.grow();
    return index;
  }

  private grow(): void {
    const words = (this.words = doubled(this.words));
    const table = (this.table = new Int32Array(this.table.length * 2));
    const mask = table.length - 1;
    const hashes = new Int32Array(FIRST_CAPACITY);
    for (let first = 0; first < this.size; first += hashes.length) {
      for (let i = 0; i < hashes.length; i++) hashes[i] = this.hash(words, (first + i) * this.width);
      this.prefetch(hashes, hashes.length);
      for (let i = 0; i < hashes.length; i++) {
        let probe = hashes[i] & mask;
        while (table[probe] !== 0) probe = (probe + 1) & mask;
        table[probe] = (hashes[i] & ~mask) | (first + i + 1);
      }
    }
  }
}
