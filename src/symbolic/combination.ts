// Boolean combinations of universal assertions: gen_inv of Balaban, Fang, Pnueli and Zuck, "IIV: An Invisible Invariant
// Verifier", 2005. The states from which the candidate can be left are generalized and taken out of it; the reachable
// states lost that way are generalized and put back; and so on until the candidate is inductive.
import type { Cube } from "../cubes/cube.js";
import { neverExpr } from "../cubes/phrase.js";
import { memo } from "../model/combinatorics.js";
import { and, not, or, TRUE } from "../model/expressions.js";
import type { Expr } from "../model/model.js";
import { FALSE } from "./bdd/manager.js";
import type { CubeSets } from "./cube-sets.js";
import type { Bdd } from "./encoding.js";
import { generalizeSet } from "./generalize.js";
import type { Meter, Work } from "./meter.js";

/** Universal assertions, each a list of clauses: the first is taken out, the second put back, and so on in turn. */
type Layers = readonly (readonly Expr[])[];

const MOST_LAYERS = 6;

function exprOf(layers: Layers): Expr {
  return layers.reduce<Expr>(
    (sofar, clauses, i) => (i % 2 ? or([sofar, and(clauses)]) : and([sofar, or(clauses.map(not))])),
    TRUE,
  );
}

export class Combination {
  private readonly encoded = new Map<Expr, Bdd>();
  /** Where the goals and the universal invariants hold. */
  private universe: Bdd = FALSE;

  constructor(
    private readonly sets: CubeSets,
    private readonly meter: Meter,
    private readonly indices: number,
    private readonly unreachable: readonly Cube[],
  ) {}

  /** An assertion that makes the goals and the universal invariants inductive in this instance, if one is found. */
  *strengthen(goals: readonly Expr[]): Work<Expr | undefined> {
    const { reachability, vocabulary } = this.sets;
    const { encoding } = reachability;
    const { manager } = encoding;
    const claims = [...this.unreachable.map((cube) => neverExpr(vocabulary, cube)), ...goals];
    this.universe = yield* this.kept(() =>
      claims.reduce((sofar, claim) => manager.and(sofar, this.setOf(claim)), encoding.valid()),
    );
    const layers: Expr[][] = [];
    const tried = new Set<Bdd>();
    for (;;) {
      const candidate = yield* this.kept(() => this.candidateOf(layers));
      if (yield* this.isInvariant(candidate)) return exprOf(yield* this.pruned(layers));
      if (tried.has(candidate) || layers.length === MOST_LAYERS) return undefined;
      tried.add(candidate);
      const wrong =
        layers.length % 2
          ? yield* this.kept(() => manager.and(reachability.states, manager.not(candidate)))
          : yield* this.leaving(candidate);
      const cubes = yield* generalizeSet(this.sets, this.meter, wrong, this.indices, this.unreachable);
      layers.push(cubes.map((cube) => neverExpr(vocabulary, cube)));
    }
  }

  /** The states of the candidate from which some run leaves it. */
  private *leaving(candidate: Bdd): Work<Bdd> {
    const { reachability } = this.sets;
    const { manager } = reachability.encoding;
    let staying = candidate;
    for (let before = FALSE; staying !== before;) {
      before = staying;
      for (const { bdd, written } of reachability.relations) {
        staying = yield* this.meter.run(manager, () =>
          manager.and(staying, manager.not(manager.preimage(manager.not(staying), bdd, written))),
        );
        reachability.tidy([staying, before]);
      }
    }
    return yield* this.kept(() => manager.and(candidate, manager.not(staying)));
  }

  private *isInvariant(candidate: Bdd): Work<boolean> {
    const { states, relations, encoding } = this.sets.reachability;
    const { manager } = encoding;
    const outside = manager.not(candidate);
    if (yield* this.meter.run(manager, () => manager.intersects(states, outside))) return false;
    for (const { bdd, written } of relations) {
      const leaves = (): boolean => manager.intersects(manager.image(candidate, bdd, written), outside);
      if (yield* this.meter.run(manager, leaves)) return false;
    }
    return true;
  }

  /** Without the clauses that make no difference, the longest tried first. */
  private *pruned(layers: Layers): Work<Layers> {
    const { reachability } = this.sets;
    for (const clause of layers.flat().reverse()) {
      const fewer = layers.map((clauses) => clauses.filter((other) => other !== clause));
      const candidate = yield* this.meter.run(reachability.encoding.manager, () => this.candidateOf(fewer));
      if (yield* this.isInvariant(candidate)) layers = fewer;
      reachability.tidy();
    }
    return layers;
  }

  private candidateOf(layers: Layers): Bdd {
    const { manager } = this.sets.reachability.encoding;
    return layers.reduce((sofar, clauses, i) => {
      const layer = clauses.reduce((all, clause) => manager.and(all, this.setOf(clause)), this.universe);
      return i % 2 ? manager.or(sofar, layer) : manager.and(sofar, manager.not(layer));
    }, this.universe);
  }

  private setOf(expr: Expr): Bdd {
    const { reachability } = this.sets;
    return memo(this.encoded, expr, () =>
      reachability.keep(reachability.encoding.condition(reachability.instance.ground(expr))),
    );
  }

  private kept(build: () => Bdd): Work<Bdd> {
    const { reachability } = this.sets;
    return this.meter.run(reachability.encoding.manager, () => reachability.keep(build()));
  }
}
