// Makes a failing run of a file as written shorter. A random run is mostly steps that have nothing to do with its failure.
import type { CompiledInstance } from "../../model/written.js";
import type { FailingRun } from "./search.js";

const MOST_EXPANSIONS = 60_000;

/** A step, as its rule and the words that it changes. */
interface Move {
  readonly rule: number;
  readonly changed: ReadonlyMap<number, number>;
}

class Shortener {
  private expansions = 0;

  constructor(private readonly instance: CompiledInstance) {}

  shorten(run: FailingRun): FailingRun {
    let best = this.withShortcuts(run);
    for (let length = Infinity; best.length < length && this.expansions < MOST_EXPANSIONS;) {
      length = best.length;
      let moves = this.movesOf(best);
      for (let i = moves.length - 1; i >= 0 && this.expansions < MOST_EXPANSIONS; i--) {
        const shorter = i < moves.length && this.imitate(best.slice(0, i + 1), moves.slice(i + 1));
        if (shorter) moves = this.movesOf((best = this.withShortcuts(shorter)));
      }
    }
    return best;
  }

  /** Nothing if the state is one that fails. */
  private successors(state: Int32Array): { next: Int32Array; rule: number }[] | undefined {
    const { instance } = this;
    const found: { next: Int32Array; rule: number }[] = [];
    this.expansions++;
    return instance.expand(state, (next, rule) => found.push({ next: next.slice(0, instance.width), rule }))
      ? found
      : undefined;
  }

  private movesOf(run: FailingRun): Move[] {
    return run.slice(1).map((state, i) => {
      const { rule } = this.successors(run[i])!.find(({ next }) => next.every((word, j) => word === state[j]))!;
      const changed = new Map<number, number>();
      state.forEach((word, j) => word !== run[i][j] && changed.set(j, word));
      return { rule, changed };
    });
  }

  /** Goes on with the steps that are most like these, leaving out those that have no like. Gives the run if it fails. */
  private imitate(start: FailingRun, moves: readonly Move[]): FailingRun | undefined {
    const run = [...start];
    let successors = this.successors(run.at(-1)!);
    for (const { rule, changed } of moves) {
      if (!successors) break;
      const state = run.at(-1)!;
      let best: { next?: Int32Array; likeness: number } = { likeness: 0 };
      for (const { next } of successors.filter((one) => one.rule === rule)) {
        let likeness = 0;
        for (let j = 0; j < next.length; j++) if (next[j] !== state[j]) likeness += changed.get(j) === next[j] ? 4 : -1;
        if (likeness > best.likeness) best = { next, likeness };
      }
      if (best.next) successors = this.successors(run[run.push(best.next) - 1]);
    }
    return successors ? undefined : run;
  }

  /** Skips ahead wherever one step leads to a later state of the run. */
  private withShortcuts(run: FailingRun): FailingRun {
    const hashOf = (state: Int32Array): number =>
      state.reduce((hash, word) => (Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) + word) | 0, 1);
    const positions = new Map(run.map((state, i) => [hashOf(state), i]));
    const positionOf = (state: Int32Array): number => {
      const position = positions.get(hashOf(state)) ?? 0;
      return run[position].every((word, j) => word === state[j]) ? position : 0;
    };
    const short = [];
    for (let i = positionOf(run[0]); i < run.length;) {
      short.push(run[i]);
      i = Math.max(i + 1, ...(this.successors(run[i]) ?? []).map(({ next }) => positionOf(next)));
    }
    return short;
  }
}

export function shortened(instance: CompiledInstance, run: FailingRun): FailingRun {
  return run.length > 1 ? new Shortener(instance).shorten(run) : run;
}
