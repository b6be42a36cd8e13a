// Binary decision diagrams over a fixed order of variables. A BDD is a plain number, and equal functions are equal
// numbers. It stays valid until a collection whose roots do not reach it; no operation collects by itself.
import { and, intersects, ite, or, xor } from "./boolean.js";
import { IMAGE, PREIMAGE } from "./cache.js";
import { count, evaluate, innerNodes, pick, support } from "./inspect.js";
import { FALSE, Nodes, TRUE } from "./nodes.js";
import { andExists, exists, relate, rename } from "./quantify.js";
import { Saturation, type Relation } from "./saturate.js";

export { BddLimit, FALSE, TRUE } from "./nodes.js";

/** Below this, garbage costs less than the cached results that a collection would lose. */
const FEWEST_CROWDED_NODES = 1 << 17;

export class BddManager {
  private readonly nodes: Nodes;
  private readonly renamings = new Map<string, number>();
  private liveAfterCollection = 0;

  /** The variables are the levels from 0, at the top, to `variableCount - 1`. */
  constructor(readonly variableCount: number) {
    this.nodes = new Nodes(variableCount);
  }

  /** Recursive steps that missed the cache, since the manager was made. */
  get work(): number {
    return this.nodes.work;
  }

  /** Nodes made and not yet collected, those of the variables included. */
  get liveNodes(): number {
    return this.nodes.live;
  }

  /** An operation throws `BddLimit` once `work` is past this. */
  get workLimit(): number {
    return this.nodes.workLimit;
  }

  set workLimit(limit: number) {
    this.nodes.workLimit = limit;
  }

  /** An operation throws `BddLimit` rather than take `liveNodes` past this. */
  get nodeLimit(): number {
    return this.nodes.nodeLimit;
  }

  set nodeLimit(limit: number) {
    this.nodes.nodeLimit = limit;
  }

  /** It survives every collection. */
  variable(level: number): number {
    return this.nodes.variable(level);
  }

  not(f: number): number {
    return f ^ 1;
  }

  and(f: number, g: number): number {
    return and(this.nodes, f, g);
  }

  or(f: number, g: number): number {
    return or(this.nodes, f, g);
  }

  xor(f: number, g: number): number {
    return xor(this.nodes, f, g);
  }

  iff(f: number, g: number): number {
    return xor(this.nodes, f, g) ^ 1;
  }

  ite(condition: number, then: number, otherwise: number): number {
    return ite(this.nodes, condition, then, otherwise);
  }

  /** The conjunction of these variables. Like any BDD, it must be a root to survive a collection. */
  varSet(levels: Iterable<number>): number {
    const variables = [...new Set(levels)].map((level) => this.variable(level)).sort((a, b) => b - a);
    return variables.reduce((set, variable) => this.nodes.make(this.nodes.level(variable), FALSE, set), TRUE);
  }

  exists(f: number, set: number): number {
    return exists(this.nodes, f, set);
  }

  andExists(f: number, g: number, set: number): number {
    return andExists(this.nodes, f, g, set);
  }

  /** Replaces all levels at once by what they map to. A level that is not in the map stays. */
  rename(f: number, map: ReadonlyMap<number, number>): number {
    for (const level of [...map].flat()) this.variable(level);
    const levels = Int32Array.from({ length: Math.max(-1, ...map.keys()) + 1 }, (_, level) => map.get(level) ?? level);
    const key = levels.join();
    if (!this.renamings.has(key)) this.renamings.set(key, this.renamings.size);
    return rename(this.nodes, f, { id: this.renamings.get(key)!, levels });
  }

  /**
   * The successors of `states`. A bit of the state lies at an even level and its next copy just below it. `set` holds
   * the even levels that the relation writes; the others keep their values. The relation may read any even level, but
   * only the next copies of those in `set`. `states` and the result are over even levels.
   */
  image(states: number, relation: number, set: number): number {
    return relate(this.nodes, IMAGE, states, relation, set);
  }

  /** The predecessors of `states`, with the conventions of `image`. */
  preimage(states: number, relation: number, set: number): number {
    return relate(this.nodes, PREIMAGE, states, relation, set);
  }

  /** Starts on the states that these relations reach from `initial`, with the conventions of `image`. */
  saturation(initial: number, relations: readonly Relation[]): Saturation {
    return new Saturation(this.nodes, initial, relations);
  }

  /** Whether some assignment satisfies both. It builds no nodes. */
  intersects(f: number, g: number): boolean {
    return intersects(this.nodes, f, g);
  }

  /** How many assignments to `set`, which must hold the support of `f`, satisfy it. */
  count(f: number, set: number): bigint {
    return count(this.nodes, f, set);
  }

  /** A satisfying assignment by level: 0, 1, or -1 where either will do. `f` must not be FALSE. */
  pick(f: number): Int8Array {
    return pick(this.nodes, f);
  }

  /** A level is true where the assignment holds 1. */
  evaluate(f: number, assignment: ArrayLike<number>): boolean {
    return evaluate(this.nodes, f, assignment);
  }

  /** The levels that `f` depends on, from the top. */
  support(f: number): number[] {
    return support(this.nodes, f);
  }

  /** The number of nodes, without the terminal. */
  size(f: number): number {
    return innerNodes(this.nodes, f).size;
  }

  collect(roots: Iterable<number>): void {
    this.nodes.collect(roots);
    this.liveAfterCollection = this.liveNodes;
  }

  /** Collects once the nodes have doubled since the last collection, or have used half the room left by `nodeLimit`. */
  collectIfCrowded(roots: () => Iterable<number>, fewest = FEWEST_CROWDED_NODES): void {
    const { liveAfterCollection } = this;
    const doubled = Math.max(fewest, 2 * liveAfterCollection);
    // The floor keeps a manager that is nearly full from collecting at every call.
    const nearLimit = Math.max((liveAfterCollection + this.nodeLimit) / 2, 1.1 * liveAfterCollection);
    if (this.liveNodes > Math.min(doubled, nearLimit)) this.collect(roots());
  }
}
