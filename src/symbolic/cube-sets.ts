// Cubes as sets of states of one instance whose reachable states are known.
import type { Cube } from "../cubes/cube.js";
import type { Literal } from "../cubes/literals.js";
import type { Witness } from "../cubes/oracle.js";
import { byNumber, literalExpr } from "../cubes/phrase.js";
import { Placer } from "../cubes/placer.js";
import type { Renaming, Vocabulary } from "../cubes/vocabulary.js";
import { valueIn, type Ground } from "../finite/ground.js";
import type { State } from "../finite/instance.js";
import { memo } from "../model/combinatorics.js";
import type { Bdd } from "./encoding.js";
import type { Reachability } from "./reachability.js";

export class CubeSets {
  readonly placer: Placer;
  private readonly grounds = new Map<Literal, Ground>();
  private readonly sets = new Map<Literal, Bdd>();

  constructor(
    readonly vocabulary: Vocabulary,
    readonly reachability: Reachability,
  ) {
    this.placer = new Placer(
      vocabulary,
      vocabulary.sorts.map(({ name }) => reachability.instance.sizes.get(name)!),
      true,
    );
  }

  /** Process number k of a literal is the instance's process k + 1. */
  setOf(literal: Literal): Bdd {
    const { reachability } = this;
    return memo(this.sets, literal, () => reachability.keep(reachability.encoding.condition(this.groundOf(literal))));
  }

  placed(literals: readonly Literal[], placing: Renaming): Bdd {
    return this.reachability.encoding.allOf(
      literals.map((literal) => this.setOf(this.vocabulary.rename(literal, placing))),
    );
  }

  holdsIn(literal: Literal, state: State): boolean {
    return valueIn(this.groundOf(literal), state) === 1;
  }

  witness(cube: Cube, literals: readonly Literal[]): Witness | undefined {
    const { encoding, states } = this.reachability;
    this.reachability.tidy();
    for (const placing of this.placer.placingsFor(cube, literals)) {
      const wanted = this.placed(literals, placing);
      if (!encoding.manager.intersects(states, wanted)) continue;
      const state = encoding.pick(encoding.manager.and(states, wanted));
      return (literal) => {
        const placed = this.placer.place(literal, placing);
        return placed !== undefined && this.holdsIn(placed, state);
      };
    }
    return undefined;
  }

  private groundOf(literal: Literal): Ground {
    return memo(this.grounds, literal, () =>
      this.reachability.instance.ground(literalExpr(literal, byNumber(this.vocabulary))),
    );
  }
}
