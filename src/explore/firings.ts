// How often each rule fired. The copies that one rule of the source expands to count as one.
import { formatPlace, type Position } from "../model/errors.js";

/** Only a complete search can warn of a rule that never fires. */
export function tallyFirings(
  rules: readonly { readonly name: string; readonly at: Position; readonly isForbidden?: boolean }[],
  counts: ArrayLike<number | bigint>,
  isComplete: boolean,
): { firings: Record<string, string>; warnings: string[] } {
  const totals = new Map<string, bigint>();
  rules.forEach(({ name }, i) => totals.set(name, (totals.get(name) ?? 0n) + BigInt(counts[i])));
  const places = new Map(rules.filter((rule) => !rule.isForbidden).map(({ name, at }) => [name, at]));
  const idle = [...places].filter(([name]) => isComplete && totals.get(name) === 0n);
  return {
    firings: Object.fromEntries([...totals].map(([name, count]) => [name, String(count)])),
    warnings: idle.map(([name, at]) => `${formatPlace(at)}: the rule ${name} never fires at this size`),
  };
}
