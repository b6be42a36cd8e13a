// Remembers the results of recent operations. Each key has one slot, and a newer result evicts an older one.

// The operation shares a word with its first operand. None is zero, so an empty slot matches no key.
const OPERATION_SHIFT = 27;
const OPERAND_MASK = (1 << OPERATION_SHIFT) - 1;
export const AND = 1 << OPERATION_SHIFT;
export const XOR = 2 << OPERATION_SHIFT;
export const ITE = 3 << OPERATION_SHIFT;
export const EXISTS = 4 << OPERATION_SHIFT;
export const AND_EXISTS = 5 << OPERATION_SHIFT;
export const IMAGE = 6 << OPERATION_SHIFT;
export const PREIMAGE = 7 << OPERATION_SHIFT;
export const INTERSECTS = 8 << OPERATION_SHIFT;

export const RENAME = 9 << OPERATION_SHIFT;

export const MISS = -1;

/** 64 MB. */
const MOST_SLOTS = 1 << 22;

/** A key is an operation joined to a BDD with `|`, and two more BDDs (0 where there are fewer). */
export class Cache {
  private words: Int32Array;
  private mask: number;

  constructor(slots: number) {
    this.words = new Int32Array(4 * slots);
    this.mask = slots - 1;
  }

  private slot(a: number, b: number, c: number): number {
    const mixed = (Math.imul(a, 0x9e3779b1) + Math.imul(b, 0x85ebca6b) + Math.imul(c, 0x27d4eb2f)) | 0;
    return ((mixed ^ (mixed >>> 15)) & this.mask) << 2;
  }

  get(a: number, b: number, c: number): number {
    const { words } = this;
    const at = this.slot(a, b, c);
    return words[at] === a && words[at + 1] === b && words[at + 2] === c ? words[at + 3] : MISS;
  }

  put(a: number, b: number, c: number, result: number): number {
    const { words } = this;
    const at = this.slot(a, b, c);
    words[at] = a;
    words[at + 1] = b;
    words[at + 2] = c;
    words[at + 3] = result;
    return result;
  }

  growTo(slots: number): void {
    if (slots > MOST_SLOTS) return;
    const old = this.words;
    this.words = new Int32Array(4 * slots);
    this.mask = slots - 1;
    // An entry now belongs in one half or the other. Its copy in the wrong half is never asked for.
    for (let at = 0; at < this.words.length; at += old.length) this.words.set(old, at);
  }

  /** Forgets every entry that names a node which is not marked. */
  keepOnly(marked: Uint8Array): void {
    const { words } = this;
    for (let at = 0; at < words.length; at += 4) {
      const alive =
        words[at] !== 0 &&
        marked[(words[at] & OPERAND_MASK) >> 1] &&
        marked[words[at + 1] >> 1] &&
        marked[words[at + 2] >> 1] &&
        marked[words[at + 3] >> 1];
      if (!alive) words[at] = 0;
    }
  }
}
