/** One step of a search grew beyond all proportion, or left what the cubes can express. The message says how. */
export class TooHard extends Error {}

/** Work done, in units of very roughly 10 ns. Limits count this and not time, so that runs repeat. */
export class Effort {
  spent = 0;
  /** No single step of a search may take `spent` past this. */
  ceiling = Infinity;

  spend(amount: number): void {
    if ((this.spent += amount) > this.ceiling) throw new TooHard("an expression has too many cases");
  }
}
