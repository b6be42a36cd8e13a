/** A priority queue. Of items that compare equal, the earliest pushed comes out first. */
export class Heap<T> {
  private readonly entries: { item: T; order: number }[] = [];
  private pushed = 0;

  constructor(private readonly compare: (a: T, b: T) => number) {}

  get size(): number {
    return this.entries.length;
  }

  push(item: T): void {
    let at = this.entries.push({ item, order: this.pushed++ }) - 1;
    while (at > 0 && this.swapIfBefore(at, (at - 1) >> 1)) at = (at - 1) >> 1;
  }

  pop(): T | undefined {
    const { entries } = this;
    const [first, last] = [entries[0], entries.pop()];
    if (entries.length > 0) entries[0] = last!;
    for (let at = 0, child = 1; child < entries.length; at = child, child = 2 * at + 1) {
      if (child + 1 < entries.length && this.isBefore(child + 1, child)) child++;
      if (!this.swapIfBefore(child, at)) break;
    }
    return first?.item;
  }

  private isBefore(i: number, j: number): boolean {
    const [a, b] = [this.entries[i], this.entries[j]];
    return (this.compare(a.item, b.item) || a.order - b.order) < 0;
  }

  private swapIfBefore(i: number, j: number): boolean {
    if (!this.isBefore(i, j)) return false;
    [this.entries[i], this.entries[j]] = [this.entries[j], this.entries[i]];
    return true;
  }
}
