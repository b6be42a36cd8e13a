// The exact reachable states of one instance. Each move has a relation of its own, and the moves are chained: what one
// adds is at once there for the next. Saturation is often much faster, but has no states to show until it ends.
import { compileMoves } from "../finite/compile.js";
import type { Instance, State } from "../finite/instance.js";
import type { Firing, Run } from "../finite/run.js";
import { interval, product } from "../model/combinatorics.js";
import { not } from "../model/expressions.js";
import type { Property } from "../model/model.js";
import { BddLimit, FALSE } from "./bdd/manager.js";
import type { Saturation } from "./bdd/saturate.js";
import { Encoding, type Bdd, type Relation } from "./encoding.js";

/** A collection makes saturation forget which parts are closed, and close them all again. */
const FEWEST_CROWDED_IN_SATURATION = 1 << 21;

export class Reachability {
  readonly encoding: Encoding;
  /** All the reachable states once `complete`, and until then some of them. */
  states: Bdd = FALSE;
  complete = false;
  /** One for each move, once `complete`. */
  readonly relations: Relation[] = [];
  /** What others want to outlive a garbage collection. */
  private readonly kept: Bdd[] = [];
  private initial: Bdd | undefined;
  private saturation: Saturation | undefined;
  private next = 0;
  private fruitless = 0;

  constructor(readonly instance: Instance) {
    this.encoding = new Encoding(instance);
  }

  /** Goes on for at most so much more work. Says whether the states are now complete. */
  advance(work: number): boolean {
    this.within(work, () => this.chain());
    return this.complete;
  }

  /** The result of some BDD operations, unless they take more than so much work or memory. */
  within<T>(work: number, operations: () => T): T | undefined {
    const { manager } = this.encoding;
    manager.workLimit = manager.work + work;
    try {
      return operations();
    } catch (error) {
      if (error instanceof BddLimit) return undefined;
      throw error;
    } finally {
      manager.workLimit = Infinity;
    }
  }

  /** Lets a BDD outlive every garbage collection. */
  keep(bdd: Bdd): Bdd {
    this.kept.push(bdd);
    return bdd;
  }

  count(): bigint {
    return this.encoding.manager.count(this.states, this.encoding.variablesOf());
  }

  /** Frees the nodes that nothing here, in `kept` or in `others` needs, if it is time to. */
  tidy(others: readonly Bdd[] = []): void {
    const relations = (): Bdd[] => this.relations.flatMap(({ bdd, written }) => [bdd, written]);
    const roots = (): Bdd[] => [
      this.states,
      this.initial ?? FALSE,
      ...relations(),
      ...this.kept,
      ...(this.saturation?.roots ?? []),
      ...others,
    ];
    this.encoding.manager.collectIfCrowded(roots, this.saturation && FEWEST_CROWDED_IN_SATURATION);
  }

  breaks(property: Property): boolean {
    return this.encoding.manager.intersects(this.states, this.violations(property));
  }

  /** A shortest run to a state that breaks the property, of which `breaks` must have said that there is one. */
  shortestRunBreaking(property: Property): Run {
    return this.shortestRunInto(this.violations(property));
  }

  /** Some reachable state must be among the `bad` ones. */
  shortestRunInto(bad: Bdd): Run {
    const { manager } = this.encoding;
    const layers = [this.initial!];
    for (let seen = this.initial!; !manager.intersects(layers.at(-1)!, bad);) {
      const image = this.relations.reduce(
        (sofar, { bdd, written }) => manager.or(sofar, manager.image(layers.at(-1)!, bdd, written)),
        FALSE,
      );
      layers.push(manager.and(image, manager.not(seen)));
      seen = manager.or(seen, image);
      this.tidy([bad, seen, ...layers]);
    }
    const moves = compileMoves(this.instance);
    const firings: Firing[] = [];
    let state = this.encoding.pick(manager.and(layers.pop()!, bad));
    for (const layer of layers.reverse()) {
      const target = this.encoding.singleton(state);
      const sources = ({ bdd, written }: Relation): Bdd => manager.and(layer, manager.preimage(target, bdd, written));
      const index = this.relations.findIndex((relation) => sources(relation) !== FALSE);
      const [move, before] = [moves[index], this.encoding.pick(sources(this.relations[index]))];
      const leadsThere = (inputs: State): boolean => {
        const after = before.slice();
        move.fire(after, inputs);
        return move.enabled(before, inputs) && after.every((value, slot) => value === state[slot]);
      };
      const choices = product(move.inputs.map(({ low, high }) => interval(low, high))).map((values) =>
        Float64Array.from(values),
      );
      firings.push({ move, inputs: choices.find(leadsThere)! });
      state = before;
    }
    return { instance: this.instance, initial: state, firings: firings.reverse() };
  }

  private violations({ holds }: Property): Bdd {
    return this.encoding.condition(this.instance.ground(not(holds)));
  }

  private encode(): void {
    const { encoding, instance, relations } = this;
    const { manager } = encoding;
    this.initial ??= this.states = manager.and(
      encoding.condition(instance.ground(instance.model.initial)),
      encoding.valid(),
    );
    while (relations.length < instance.moves.length) {
      relations.push(encoding.relation(instance.moves[relations.length]));
      this.tidy();
    }
  }

  /** Finds all the states. After a `BddLimit` it can be called again, and goes on. */
  saturate(): void {
    if (this.complete) return;
    this.encode();
    this.saturation ??= this.encoding.manager.saturation(this.initial!, this.relations);
    this.states = this.saturation.finish(() => this.tidy());
    this.saturation = undefined;
    this.complete = true;
  }

  /** Like `saturate`, but `states` grows on the way. */
  chain(): void {
    const { relations } = this;
    const { manager } = this.encoding;
    if (this.complete) return;
    this.encode();
    for (; this.fruitless < relations.length; this.next = (this.next + 1) % relations.length) {
      const { bdd, written } = relations[this.next];
      const more = manager.or(this.states, manager.image(this.states, bdd, written));
      this.fruitless = more === this.states ? this.fruitless + 1 : 0;
      this.states = more;
      this.tidy();
    }
    this.complete = true;
  }
}
