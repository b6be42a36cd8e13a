// A counter of a TypeScript model is proved as the nodes that it counts and discounts. A reader wants the number.
import type { ResultTrace } from "../verdict/result.js";

/** With one cell for each counter, in place of those of its nodes. */
export function withWholeCounters(trace: ResultTrace): ResultTrace {
  const { counters, initial, steps, violation } = trace;
  if (!counters) return trace;
  const partOf = (cell: string): { counter: string; weight: number } | undefined => {
    const [, counter, sign] = cell.match(/^(.*)\.(plus|minus)\[\d+\]$/) ?? [];
    return counters.includes(counter) ? { counter, weight: sign === "plus" ? 1 : -1 } : undefined;
  };
  const totals = new Map(counters.map((counter) => [counter, 0]));
  const count = (cell: string, times: number): void => {
    const part = partOf(cell);
    if (part) totals.set(part.counter, totals.get(part.counter)! + times * part.weight);
  };
  const spelt = (cells: Readonly<Record<string, string>>): Record<string, string> =>
    Object.fromEntries(
      Object.entries(cells).map(([cell, value]) => {
        const counter = partOf(cell)?.counter;
        return counter ? [counter, String(totals.get(counter))] : [cell, value];
      }),
    );
  for (const [cell, value] of Object.entries(initial)) count(cell, Number(value === "true"));
  const start = spelt(initial);
  const taken = steps.map((step) => {
    const before = new Map(totals);
    for (const { cell, to } of step.changes) count(cell, to === "true" ? 1 : -1);
    const counted = [...totals].flatMap(([cell, total]) =>
      total === before.get(cell) ? [] : [{ cell, from: String(before.get(cell)), to: String(total) }],
    );
    return { ...step, changes: [...step.changes.filter(({ cell }) => !partOf(cell)), ...counted] };
  });
  return { ...trace, initial: start, steps: taken, violation: { ...violation, cells: spelt(violation.cells) } };
}
