// The store of BDD nodes, after Brace, Rudell and Bryant's design that CUDD follows. A BDD is a node's index times two,
// plus one if the edge complements it. A high edge is never complemented, so each function has exactly one form.
import { Cache } from "./cache.js";

export const TRUE: number = 0;
export const FALSE: number = 1;

/** An operation went past `workLimit` or `nodeLimit`. Every BDD made before it is intact. */
export class BddLimit extends Error {
  override readonly name = "BddLimit";

  constructor(readonly limit: "work" | "nodes") {
    super(`the BDD limit on ${limit} was reached`);
  }
}

// A node is four consecutive words, so that it lies in one cache line.
const LOW = 1;
const HIGH = 2;
/** The next node of the same bucket, or of the free list. Node 0, the terminal, ends both. */
const NEXT = 3;
const FREE_LEVEL = -1;

const FIRST_CAPACITY = 1 << 10;
/** 1 GB of nodes. It also leaves the top bits of a BDD to the cache. */
const LARGEST_CAPACITY = 1 << 26;

function hash(level: number, low: number, high: number): number {
  const mixed = (Math.imul(low, 0x9e3779b1) + Math.imul(high, 0x85ebca6b) + Math.imul(level, 0x27d4eb2f)) | 0;
  return mixed ^ (mixed >>> 15);
}

export class Nodes {
  readonly cache = new Cache(FIRST_CAPACITY);
  work = 0;
  workLimit = Infinity;
  /** Nodes made and not yet collected, without the terminal. */
  live = 0;
  nodeLimit = Infinity;
  collections = 0;

  private words = new Int32Array(4 * FIRST_CAPACITY);
  private buckets = new Int32Array(FIRST_CAPACITY);
  private mask = FIRST_CAPACITY - 1;
  /** Nodes from this index on have never been used. */
  private end = 1;
  private free = 0;
  /** The node made last. It has no parent yet, so a node that names it need not be looked for. */
  private newest = -1;

  constructor(readonly variableCount: number) {
    this.words[0] = variableCount;
    for (let level = 0; level < variableCount; level++) this.make(level, FALSE, TRUE);
  }

  /** The variables are the first nodes, and are never collected. */
  variable(level: number): number {
    if (!Number.isInteger(level) || level < 0 || level >= this.variableCount) {
      throw new RangeError(`there is no BDD variable ${level}`);
    }
    return (level + 1) << 1;
  }

  /** The terminal lies below every variable, at `variableCount`. */
  level(f: number): number {
    return this.words[(f >> 1) << 2];
  }

  low(f: number): number {
    return this.words[((f >> 1) << 2) + LOW] ^ (f & 1);
  }

  high(f: number): number {
    return this.words[((f >> 1) << 2) + HIGH] ^ (f & 1);
  }

  /** `f` where the variable at `level` is false. No variable of `f` may lie above it. */
  lowAt(f: number, level: number): number {
    return this.level(f) === level ? this.low(f) : f;
  }

  highAt(f: number, level: number): number {
    return this.level(f) === level ? this.high(f) : f;
  }

  /** Counts one recursive step that missed the cache. */
  step(): void {
    if (++this.work > this.workLimit) throw new BddLimit("work");
  }

  /** "If the variable at `level` then `high` else `low`", where both lie below it. */
  make(level: number, low: number, high: number): number {
    if (low === high) return low;
    const complement = high & 1;
    low ^= complement;
    high ^= complement;
    const { words } = this;
    const code = hash(level, low, high);
    const isNew = low >> 1 === this.newest || high >> 1 === this.newest;
    for (let node = isNew ? 0 : this.buckets[code & this.mask]; node !== 0; node = words[(node << 2) + NEXT]) {
      const at = node << 2;
      if (words[at + LOW] === low && words[at + HIGH] === high && words[at] === level) return (node << 1) | complement;
    }
    return (this.insert(code, level, low, high) << 1) | complement;
  }

  private insert(code: number, level: number, low: number, high: number): number {
    if (this.live >= this.nodeLimit) throw new BddLimit("nodes");
    let node = this.free;
    if (node !== 0) this.free = this.words[(node << 2) + NEXT];
    else {
      if (this.end > this.mask) this.grow();
      node = this.end++;
    }
    const { words, buckets } = this;
    const at = node << 2;
    const bucket = code & this.mask;
    words[at] = level;
    words[at + LOW] = low;
    words[at + HIGH] = high;
    words[at + NEXT] = buckets[bucket];
    buckets[bucket] = node;
    this.live++;
    this.newest = node;
    return node;
  }

  private grow(): void {
    const capacity = 2 * this.buckets.length;
    if (capacity > LARGEST_CAPACITY) throw new BddLimit("nodes");
    const words = new Int32Array(4 * capacity);
    words.set(this.words);
    this.buckets = new Int32Array(capacity);
    this.words = words;
    this.mask = capacity - 1;
    this.relink();
    this.cache.growTo(capacity);
  }

  /** Puts each node in its bucket or on the free list. The buckets must be empty. */
  private relink(): void {
    const { words, buckets, mask } = this;
    let free = 0;
    for (let node = this.end - 1; node > 0; node--) {
      const at = node << 2;
      if (words[at] === FREE_LEVEL) {
        words[at + NEXT] = free;
        free = node;
      } else {
        const bucket = hash(words[at], words[at + LOW], words[at + HIGH]) & mask;
        words[at + NEXT] = buckets[bucket];
        buckets[bucket] = node;
      }
    }
    this.free = free;
  }

  /** Frees every node that the roots do not reach. The others stay where they are. */
  collect(roots: Iterable<number>): void {
    const marked = this.mark(roots);
    const { words, end } = this;
    let live = 0;
    for (let node = 1; node < end; node++) {
      if (marked[node]) live++;
      else words[node << 2] = FREE_LEVEL;
    }
    this.live = live;
    this.collections++;
    this.buckets.fill(0);
    this.relink();
    this.cache.keepOnly(marked);
  }

  private mark(roots: Iterable<number>): Uint8Array {
    const pending = Array.from(roots, (root) => root >> 1);
    const { words } = this;
    const marked = new Uint8Array(this.end).fill(1, 0, this.variableCount + 1);
    while (pending.length > 0) {
      for (let node = pending.pop()!; marked[node] === 0; node = words[(node << 2) + LOW] >> 1) {
        if (words[node << 2] === FREE_LEVEL) throw new Error("a root was freed by an earlier collection");
        marked[node] = 1;
        pending.push(words[(node << 2) + HIGH] >> 1);
      }
    }
    return marked;
  }
}
