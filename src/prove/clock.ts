import type { Phase } from "../verdict/result.js";

/** Adds up the time of each phase. Time is only ever reported; it decides nothing. */
export class Clock {
  private phase: Phase = "search";
  private readonly milliseconds = new Map<Phase, number>();
  private since = performance.now();

  enter(phase: Phase): void {
    const now = performance.now();
    this.milliseconds.set(this.phase, (this.milliseconds.get(this.phase) ?? 0) + now - this.since);
    [this.phase, this.since] = [phase, now];
  }

  get seconds(): Partial<Record<Phase, number>> {
    this.enter(this.phase);
    return Object.fromEntries([...this.milliseconds].map(([phase, time]) => [phase, Math.round(time) / 1000]));
  }
}
