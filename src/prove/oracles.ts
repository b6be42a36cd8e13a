// Which oracles serve a search.
import type { Cube } from "../cubes/cube.js";
import type { Literal } from "../cubes/literals.js";
import type { Oracle, Path, Witness } from "../cubes/oracle.js";
import type { BddBudget } from "../symbolic/oracle.js";

/** Beside sampling, BDDs get about as long as Z3 takes to load. Alone they get about a minute. */
export const BDD_BUDGETS: Readonly<Record<"auto" | "bdd", BddBudget>> = {
  auto: { reaching: 300_000, generalizing: 300_000, grows: false },
  bdd: { reaching: 500_000_000, generalizing: 5_000_000, grows: true },
};

/** Knows every state that one of several oracles knows. */
export class JointOracle implements Oracle {
  constructor(private readonly oracles: readonly Oracle[]) {}

  get mostProcesses(): number {
    return Math.max(...this.oracles.map(({ mostProcesses }) => mostProcesses));
  }

  get version(): number {
    return this.oracles.reduce((sum, { version }) => sum + version, 0);
  }

  get candidates(): Oracle["candidates"] {
    return this.oracles.flatMap(({ candidates }) => candidates);
  }

  witness(cube: Cube, literals?: readonly Literal[]): Witness | undefined {
    for (const oracle of this.oracles) {
      const witness = oracle.witness(cube, literals);
      if (witness) return witness;
    }
    return undefined;
  }

  learn(path: Path): void {
    for (const oracle of this.oracles) oracle.learn(path);
  }
}
