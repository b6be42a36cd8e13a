// BDDs taking turns with an explicit search, so that whichever suits the model finishes first. Their share follows what
// the search seems to have ahead of it: much while its queue keeps exploding, and little once that levels off.
import type { Instance } from "../finite/instance.js";
import { Reachability } from "../symbolic/reachability.js";

const STATES_BEFORE_FIRST_TURN = 500_000;
const WORK_PER_STATE_AHEAD = 20;
const WORK_PER_STATE_FOUND = 0.25;
/** In shorter turns the two would only push each other out of the CPU's caches. */
const LEAST_TURN = 1_000_000;
const MOST_WORK = 200_000_000;

export class InterleavedBdds {
  private reachability: Reachability | undefined;
  private granted = 0;

  constructor(private readonly instance: Instance) {}

  /** All the reachable states, once the BDDs have them. */
  get finished(): Reachability | undefined {
    return this.reachability?.complete ? this.reachability : undefined;
  }

  /** Given how many states the search has found, and has still to expand, says whether the BDDs have won. */
  takeTurn(states: number, waiting: number): boolean {
    if (states < STATES_BEFORE_FIRST_TURN) return false;
    // The length of the queue once those now in it are expanded, if each leaves as many behind as the earlier ones did.
    const ahead = (waiting * waiting) / (states - waiting + 1);
    const share = Math.min(MOST_WORK, Math.round(WORK_PER_STATE_AHEAD * ahead + WORK_PER_STATE_FOUND * states));
    if (share >= this.granted + LEAST_TURN) this.workUpTo(share);
    return this.finished !== undefined;
  }

  /** For when the search has run out of room. */
  takeLastTurn(): void {
    this.workUpTo(MOST_WORK);
  }

  private workUpTo(total: number): void {
    const reachability = (this.reachability ??= new Reachability(this.instance));
    reachability.within(total - this.granted, () => reachability.saturate());
    this.granted = total;
  }
}
