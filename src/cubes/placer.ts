import { arrangements, memo, product } from "../model/combinatorics.js";
import type { Cube } from "./cube.js";
import type { Literal, Process } from "./literals.js";
import type { Census, Renaming, Vocabulary } from "./vocabulary.js";

const MOST_PLACINGS = 5000;

/** Places the processes of cubes on those of one finite instance. */
export class Placer {
  private readonly cache = new Map<string, Renaming[]>();

  /** `symmetric` says that where the processes have no order, one placing tells as much as all. */
  constructor(
    private readonly vocabulary: Vocabulary,
    readonly census: Census,
    private readonly symmetric = false,
  ) {}

  fits(cube: Cube): boolean {
    return cube.census.every((count, sort) => count <= this.census[sort]);
  }

  /** One placing for each way to place the processes that `literals` mention. The others go where there is room. */
  placingsFor(cube: Cube, literals: readonly Literal[]): Renaming[] {
    const mentioned: Process[] = [];
    for (const { atom } of literals)
      for (const process of atom.processes) if (!mentioned.includes(process)) mentioned.push(process);
    return memo(this.cache, `${cube.census} ${mentioned.sort()}`, () => {
      const { vocabulary } = this;
      const bySort = cube.census.map((_, sort) => {
        const [sources, targets] = [
          vocabulary.processesOf(cube.census, sort),
          vocabulary.processesOf(this.census, sort),
        ];
        if (vocabulary.pinned[sort]) return [sources.map((process) => [process, process])];
        const [needed, spare] = [true, false].map((wanted) =>
          sources.filter((one) => mentioned.includes(one) === wanted),
        );
        // Beyond a handful of processes there are too many placings, and only the plainest is tried.
        const isOneEnough =
          (this.symmetric && !vocabulary.sorts[sort].ordered) || targets.length ** needed.length > MOST_PLACINGS;
        const ways =
          needed.length > targets.length
            ? []
            : isOneEnough
              ? [targets.slice(0, needed.length)]
              : arrangements(targets, needed.length);
        return ways.map((way) =>
          [...way, ...targets.filter((one) => !way.includes(one))]
            .slice(0, sources.length)
            .map((target, i) => [[...needed, ...spare][i], target]),
        );
      });
      return product(bySort).map((choice) => {
        const renaming: Process[] = [];
        for (const [source, target] of choice.flat()) renaming[source] = target;
        return renaming;
      });
    });
  }

  /** The literal for the placed processes, unless one of them found no room. */
  place(literal: Literal, placing: Renaming): Literal | undefined {
    const placed = literal.atom.processes.every((process) => placing[process] !== undefined);
    return placed ? this.vocabulary.rename(literal, placing) : undefined;
  }
}
