// The known states of one instance, answering questions about cubes.
import type { Cube } from "../cubes/cube.js";
import type { Literal } from "../cubes/literals.js";
import type { Path, Witness } from "../cubes/oracle.js";
import { byNumber, literalExpr } from "../cubes/phrase.js";
import { Placer } from "../cubes/placer.js";
import type { Renaming, Vocabulary } from "../cubes/vocabulary.js";
import { apply, valueIn, type Ground } from "../finite/ground.js";
import type { Instance, State } from "../finite/instance.js";
import { Columns, type Column } from "../finite/sampling/columns.js";
import { Sampler } from "../finite/sampling/sampler.js";
import { StateSolver } from "../finite/solve.js";
import { memo } from "../model/combinatorics.js";
import type { Property, Variable } from "../model/model.js";
import type { Random } from "../model/random.js";
import { amongAlive } from "./crash-failures.js";

const STARTS_TRIED = 6;
const INPUTS_TRIED = 200;

export class SampledInstance {
  readonly sampler: Sampler;
  readonly placer: Placer;
  private readonly columns: Columns;
  /** For the literals of a cube, how many of the first states they are known to miss. Guesses are tested again and again. */
  private readonly absences = new WeakMap<readonly Literal[], number>();
  private readonly columnOf = new Map<Literal, Column>();

  constructor(
    private readonly vocabulary: Vocabulary,
    readonly instance: Instance,
    properties: readonly Property[],
    private readonly random: Random,
    /** For each index sort, the flag without which a process does not count. */
    private readonly aliveFlags: readonly Variable[] = [],
  ) {
    this.sampler = new Sampler(instance, properties, random);
    this.placer = new Placer(
      vocabulary,
      vocabulary.sorts.map(({ name }) => instance.sizes.get(name)!),
    );
    this.columns = new Columns(this.sampler.tree.states, instance.slots);
  }

  get size(): number {
    return this.sampler.tree.states.size;
  }

  witness(cube: Cube, literals: readonly Literal[]): Witness | undefined {
    const from = this.absences.get(literals) ?? 0;
    for (const placing of from === this.size ? [] : this.placer.placingsFor(cube, literals)) {
      const state = this.find(literals, placing, from);
      if (state < 0) continue;
      return (literal) => {
        const placed = this.placer.place(literal, placing);
        return placed !== undefined && this.columnsOf([placed]).every((column) => this.columns.holdsIn(column, state));
      };
    }
    if (literals === cube.literals) this.absences.set(literals, this.size);
    return undefined;
  }

  /** Runs a path under the real guards, from a known or an initial state. Gives the states passed, if it runs. */
  follow(path: Path, triesInitial = true): number[] | undefined {
    const { start } = path;
    const initial = this.instance.ground(this.instance.model.initial);
    for (const placing of this.placer.placingsFor(start, start.literals).slice(0, 120)) {
      const known = this.find(start.literals, placing);
      const passed = known >= 0 ? this.followFrom(known, path, placing) : undefined;
      if (passed) return passed;
      if (!triesInitial) continue;
      const solver = new StateSolver(this.instance, apply("and", [initial, this.condition(start, placing)]));
      for (let attempt = 0; attempt < STARTS_TRIED; attempt++) {
        const state = solver.any(this.random);
        if (!state) break;
        const fromInitial = this.followFrom(this.sampler.tree.addInitial(state), path, placing);
        if (fromInitial) return fromInitial;
      }
    }
    return undefined;
  }

  /** Samples for about so many steps, from the initial states that are in the cube. */
  startFrom(cube: Cube, steps: number): void {
    const { instance } = this;
    const initial = instance.ground(instance.model.initial);
    const placings = this.placer.placingsFor(cube, cube.literals);
    for (let attempt = 0; attempt < STARTS_TRIED && placings.length > 0; attempt++) {
      const starts = new StateSolver(
        instance,
        apply("and", [initial, this.condition(cube, this.random.pick(placings))]),
      );
      if (starts.any(this.random)) return this.sampler.sampleFrom(starts, steps);
    }
  }

  /** Some known state of the cube, and where its processes are in that. */
  locate(cube: Cube): { state: State; placing: Renaming } | undefined {
    for (const placing of this.placer.placingsFor(cube, cube.literals)) {
      const state = this.find(cube.literals, placing);
      if (state >= 0) return { state: this.sampler.tree.states.get(state), placing };
    }
    return undefined;
  }

  followFrom(first: number, { steps }: Path, placing: Renaming): number[] | undefined {
    const { tree } = this.sampler;
    const passed = [first];
    for (const { action, target } of steps) {
      this.vocabulary.effort.spent += 1000;
      const args = String(action.args.map((process) => this.vocabulary.positionOf(placing[process]) + 1));
      const index = tree.moves.findIndex((move) => move.rule === action.rule && String(move.args) === args);
      if (index < 0) return undefined;
      const { choices, enabled, fire } = tree.moves[index];
      const [state, arrived, from] = [tree.states.get(passed.at(-1)!), this.condition(target, placing), passed.length];
      for (let attempt = 0; passed.length === from; attempt++) {
        if (attempt === (choices.length ? INPUTS_TRIED : 1)) return undefined;
        const [inputs, next] = [Float64Array.from(choices, (values) => this.random.pick(values)), state.slice()];
        if (!enabled(state, inputs)) continue;
        fire(next, inputs);
        if (valueIn(arrived, next)) passed.push(tree.add(next, passed.at(-1)!, index, inputs));
      }
    }
    return passed;
  }

  private condition({ literals }: Cube, placing: Renaming): Ground {
    return apply(
      "and",
      literals.map((literal) => this.column(this.vocabulary.rename(literal, placing)).condition),
    );
  }

  private find(literals: readonly Literal[], placing: Renaming, from = 0): number {
    const before = this.columns.work;
    const state = this.columns.findState(
      this.columnsOf(literals.map((one) => this.vocabulary.rename(one, placing))),
      from,
    );
    this.vocabulary.effort.spent += 20 + ((this.columns.work - before) >> 3);
    return state;
  }

  private columnsOf(placed: readonly Literal[]): Column[] {
    return amongAlive(this.vocabulary, this.aliveFlags, placed).map((literal) => this.column(literal));
  }

  private column(literal: Literal): Column {
    return memo(this.columnOf, literal, () =>
      this.columns.column(this.instance.ground(literalExpr(literal, byNumber(this.vocabulary)))),
    );
  }
}
