// The states that a search of a file as written has found, numbered in order. Most of such a state is empty room in
// networks and queues, so each is stored as bytes, with a run of undefined words taking two.
import type { CompiledInstance } from "../../model/written.js";
import { doubled } from "../state-set.js";

const CHUNK_BITS = 24;
/** Addresses must fit 32 bits. */
const MOST_CHUNKS = 2 ** (32 - CHUNK_BITS);
const [GAP, WIDE] = [0, 255];

export class StateStore {
  size = 0;
  private readonly chunks = [new Uint8Array(1 << 16)];
  private used = 0;
  private addresses = new Int32Array(1024);
  private hashes = new Int32Array(1024);
  /** Open addressing, of a state's number plus one. */
  private table = new Int32Array(2048);
  private readonly lows: Int32Array;
  private readonly packed: Uint8Array;

  constructor(private readonly instance: Pick<CompiledInstance, "width" | "lows" | "undefined">) {
    this.lows = Int32Array.from(instance.lows);
    this.packed = new Uint8Array(5 * instance.width);
  }

  get bytes(): number {
    return (this.chunks.length - 1) * 2 ** CHUNK_BITS + this.used + 24 * this.size;
  }

  get isFull(): boolean {
    return this.chunks.length >= MOST_CHUNKS;
  }

  /** The number of the state. It is new if that is the size before the call. */
  add(state: Int32Array): number {
    const { packed, table } = this;
    const length = this.pack(state);
    let hash = 0x811c9dc5 | 0;
    for (let i = 0; i < length; i++) hash = Math.imul(hash ^ packed[i], 0x01000193);
    hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
    hash ^= hash >>> 13;
    const mask = table.length - 1;
    let probe = hash & mask;
    for (let entry = table[probe]; entry !== 0; entry = table[(probe = (probe + 1) & mask)]) {
      if (this.hashes[entry - 1] !== hash) continue;
      const address = this.addresses[entry - 1];
      const [chunk, start] = [this.chunks[address >>> CHUNK_BITS], address & (2 ** CHUNK_BITS - 1)];
      let same = 0;
      // No state's bytes are the start of another's, so the lengths need not be compared.
      while (same < length && chunk[start + same] === packed[same]) same++;
      if (same === length) return entry - 1;
    }
    table[probe] = this.size + 1;
    return this.append(length, hash);
  }

  get(index: number, into = new Int32Array(this.instance.width)): Int32Array {
    const { lows } = this;
    const address = this.addresses[index];
    const chunk = this.chunks[address >>> CHUNK_BITS];
    into.fill(this.instance.undefined);
    for (let word = 0, at = address & (2 ** CHUNK_BITS - 1); word < into.length;) {
      const byte = chunk[at++];
      if (byte === GAP) word += chunk[at++];
      else if (byte !== WIDE) into[word] = byte - 1 + lows[word++];
      else into[word++] = chunk[at++] | (chunk[at++] << 8) | (chunk[at++] << 16) | (chunk[at++] << 24);
    }
    return into;
  }

  private pack(state: Int32Array): number {
    const { packed, lows } = this;
    const { width, undefined: blank } = this.instance;
    let length = 0;
    for (let word = 0; word < width;) {
      const value = state[word];
      if (value === blank) {
        const [first, end] = [word, Math.min(width, word + 255)];
        while (word < end && state[word] === blank) word++;
        packed[length++] = GAP;
        packed[length++] = word - first;
      } else if (value - lows[word] + 1 < WIDE) packed[length++] = value - lows[word++] + 1;
      else {
        packed[length++] = WIDE;
        for (let shift = 0; shift < 32; shift += 8) packed[length++] = value >> shift;
        word++;
      }
    }
    return length;
  }

  private append(length: number, hash: number): number {
    if (this.used + length > this.chunks.at(-1)!.length) {
      this.chunks.push(new Uint8Array(2 ** CHUNK_BITS));
      this.used = 0;
    }
    const [chunk, index] = [this.chunks.at(-1)!, this.size++];
    for (let i = 0; i < length; i++) chunk[this.used + i] = this.packed[i];
    this.addresses[index] = ((this.chunks.length - 1) << CHUNK_BITS) | this.used;
    this.hashes[index] = hash;
    this.used += length;
    if (this.size === this.addresses.length) this.grow();
    return index;
  }

  private grow(): void {
    [this.addresses, this.hashes] = [doubled(this.addresses), doubled(this.hashes)];
    const table = (this.table = new Int32Array(2 * this.addresses.length));
    for (let index = 0; index < this.size; index++) {
      let probe = this.hashes[index] & (table.length - 1);
      while (table[probe] !== 0) probe = (probe + 1) & (table.length - 1);
      table[probe] = index + 1;
    }
  }
}
