// Saturation (Ciardo, Lüttgen and Siminiceanu, 2001): each part of the BDD is closed under the relations that lie wholly
// at or below it before any higher relation is applied. Closed parts tend to be far smaller than breadth-first layers.
import { or } from "./boolean.js";
import { IMAGE } from "./cache.js";
import { BddLimit, FALSE, type Nodes } from "./nodes.js";
import { relate } from "./quantify.js";

/** As `image` takes them. */
export interface Relation {
  readonly bdd: number;
  readonly written: number;
}

/** It yields a limit that stopped it, or nothing where a collection is safe. */
type Closing = Generator<BddLimit | undefined, number>;

export class Saturation {
  /** What must survive a collection, beside the relations. */
  readonly roots: number[];
  private readonly tops: readonly number[];
  private readonly groups: readonly (readonly Relation[])[];
  private readonly closed: readonly Map<number, number>[];
  private readonly closing: Closing;
  private collections: number;

  constructor(
    private readonly nodes: Nodes,
    initial: number,
    relations: readonly Relation[],
  ) {
    const topOf = ({ bdd, written }: Relation): number => Math.min(nodes.level(bdd), nodes.level(written)) & ~1;
    this.tops = [...new Set(relations.map(topOf))].sort((a, b) => a - b);
    this.groups = this.tops.map((top) => relations.filter((relation) => topOf(relation) === top));
    this.closed = this.tops.map(() => new Map());
    this.roots = [initial];
    this.collections = nodes.collections;
    this.closing = this.close(initial, 0);
  }

  /** The reachable states. `tidy` may collect. After a `BddLimit` it can be called again, and goes on. */
  finish(tidy: () => void): number {
    for (;;) {
      if (this.collections !== this.nodes.collections) for (const known of this.closed) known.clear();
      this.collections = this.nodes.collections;
      const next = this.closing.next();
      if (next.done) return next.value;
      if (next.value) throw next.value;
      tidy();
    }
  }

  private *close(states: number, group: number): Closing {
    const { nodes, roots } = this;
    if (states === FALSE || group === this.groups.length) return states;
    const known = this.closed[group].get(states);
    if (known !== undefined) return known;
    nodes.work++;
    const top = nodes.level(states);
    const sofar = roots.push(states, states, FALSE) - 2;
    if (top < this.tops[group]) {
      const low = (roots[sofar] = yield* this.close(nodes.low(states), group));
      const high = (roots[sofar + 1] = yield* this.close(nodes.high(states), group));
      roots[sofar] = yield* patiently(() => nodes.make(top, low, high));
    } else {
      while (roots[sofar] !== roots[sofar + 1]) {
        roots[sofar] = roots[sofar + 1] = yield* this.close(roots[sofar], group + 1);
        for (const { bdd, written } of this.groups[group])
          roots[sofar] = yield* patiently(() =>
            or(nodes, roots[sofar], relate(nodes, IMAGE, roots[sofar], bdd, written)),
          );
        yield;
      }
    }
    const [, result] = roots.splice(sofar - 1);
    this.closed[group].set(states, result).set(result, result);
    return result;
  }
}

function* patiently(operation: () => number): Closing {
  for (;;) {
    try {
      return operation();
    } catch (error) {
      if (!(error instanceof BddLimit)) throw error;
      yield error;
    }
  }
}
