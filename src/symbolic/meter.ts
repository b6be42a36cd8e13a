// Counts BDD work as effort, and cuts it into pieces between which an engine can pause.
import { TooHard, type Effort } from "../cubes/effort.js";
import { BddLimit, type BddManager } from "./bdd/manager.js";

/** A computation that yields wherever it can pause. */
export type Work<T> = Generator<undefined, T>;

export const EFFORT_PER_OPERATION = 6;
const PIECE = 1_000_000;
const EFFORT_PER_CALL = 50;
const MOST_PIECES = 16;
const OUTGROWN = "the BDDs outgrew their budget";

export class Meter {
  private allowance = Infinity;

  constructor(readonly effort: Effort) {}

  /** From now on, `TooHard` is thrown once so much more effort is spent here. */
  allow(effort: number): void {
    this.allowance = effort;
  }

  charge(effort: number): void {
    this.effort.spent += effort;
    this.allowance -= effort;
  }

  /** For operations that can be started again. The kernel's cache remembers most of an interrupted try. */
  *run<T>(manager: BddManager, operations: () => T): Work<T> {
    for (let piece = 0; piece < MOST_PIECES; piece++) {
      const outcome = this.attempt(manager, PIECE, operations);
      yield;
      if (outcome) return outcome.result;
    }
    throw new TooHard(OUTGROWN);
  }

  /** For operations that cannot. */
  *runOnce<T>(manager: BddManager, operations: () => T): Work<T> {
    const outcome = this.attempt(manager, PIECE * MOST_PIECES, operations);
    if (!outcome) throw new TooHard(OUTGROWN);
    yield;
    return outcome.result;
  }

  /** For operations that keep their own progress, and are called until they are done. */
  *resume(manager: BddManager, operations: () => void): Work<void> {
    this.attempt(manager, PIECE, operations);
    yield;
  }

  private attempt<T>(manager: BddManager, work: number, operations: () => T): { result: T } | undefined {
    if (this.allowance < 0) throw new TooHard(OUTGROWN);
    const before = manager.work;
    manager.workLimit = before + work;
    try {
      return { result: operations() };
    } catch (error) {
      if (!(error instanceof BddLimit)) throw error;
      if (error.limit === "nodes") throw new TooHard(OUTGROWN);
      return undefined;
    } finally {
      manager.workLimit = Infinity;
      this.charge(EFFORT_PER_CALL + EFFORT_PER_OPERATION * (manager.work - before));
    }
  }
}
