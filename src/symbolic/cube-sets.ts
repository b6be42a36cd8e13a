// Cubes as sets of states of one instance whose reachable states are known.
import type { Cube } from "../cubes/cube.js";
import type { Literal, Process } from "../cubes/literals.js";
import type { Witness } from "../cubes/oracle.js";
import { byNumber, literalExpr } from "../cubes/phrase.js";
import { Placer } from "../cubes/placer.js";
import type { Renaming, Vocabulary } from "../cubes/vocabulary.js";
import { valueIn, type Ground } from "../finite/ground.js";
import type { State } from "../finite/instance.js";
import { memo } from "../model/combinatorics.js";
import type { Bdd } from "./encoding.js";
import { EFFORT_PER_OPERATION } from "./meter.js";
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

  /** What the states show of the scalars and of these processes, and all that they could show. Both are kept. */
  project(states: Bdd, processes: readonly Process[]): { seen: Bdd; valid: Bdd } {
    const { vocabulary, reachability } = this;
    const { encoding, instance } = reachability;
    const isShown = (slot: number): boolean => {
      const { variable, indices } = instance.slots[slot];
      return indices.every((id, i) =>
        processes.includes(vocabulary.process(vocabulary.sortNumber(variable.indices[i]), id - 1)),
      );
    };
    const slots = [...instance.slots.keys()];
    const seen = encoding.manager.exists(states, encoding.variablesOf(slots.filter((slot) => !isShown(slot))));
    return { seen: reachability.keep(seen), valid: reachability.keep(encoding.valid(slots.filter(isShown))) };
  }

  /** `statesAt` can give a projection in place of the states, if no other process will be asked about. */
  witness(
    cube: Cube,
    literals: readonly Literal[],
    statesAt: (placing: Renaming) => Bdd = () => this.reachability.states,
  ): Witness | undefined {
    const { encoding } = this.reachability;
    this.reachability.tidy();
    for (const placing of this.placer.placingsFor(cube, literals)) {
      const [states, wanted] = [statesAt(placing), this.placed(literals, placing)];
      if (!encoding.manager.intersects(states, wanted)) continue;
      const state = encoding.pick(encoding.manager.and(states, wanted));
      return (literal) => {
        const placed = this.placer.place(literal, placing);
        return placed !== undefined && this.holdsIn(placed, state);
      };
    }
    return undefined;
  }

  /** Counts the work of some BDD operations as effort. */
  counted<T>(operations: () => T): T {
    const { manager } = this.reachability.encoding;
    const before = manager.work;
    const result = operations();
    this.vocabulary.effort.spent += 20 + EFFORT_PER_OPERATION * (manager.work - before);
    return result;
  }

  private groundOf(literal: Literal): Ground {
    return memo(this.grounds, literal, () =>
      this.reachability.instance.ground(literalExpr(literal, byNumber(this.vocabulary))),
    );
  }
}
