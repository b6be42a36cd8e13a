// What may be done with a counter or the size of a set. A proof for every size treats such a number as a set of nodes.
import type { Expr, Variable } from "../model.js";
import { countedBy, numbersIn } from "../protocol.js";
import { formatRational, toNumber } from "../rational.js";
import type { IndexSort } from "../sorts.js";

const LARGEST_CONSTANT = 3;

function partError(part: Expr, counted: IndexSort): string | undefined {
  if (part.op === "mul") return "a count can be added, subtracted and compared, but not multiplied";
  if (part.op === "number" && Math.abs(toNumber(part.value)) > LARGEST_CONSTANT)
    return `a count mixes with constants from -${LARGEST_CONSTANT} to ${LARGEST_CONSTANT}, not with ${formatRational(part.value)}`;
  if (part.op !== "read" || part.variable.counts?.name === counted.name) return undefined;
  const { name, counts } = part.variable;
  return counts
    ? `a count of ${counted.name} does not mix with a count of ${counts.name}`
    : `a count does not mix with ${name}; declare that as counter(${counted.name})`;
}

/** Why these numbers do not go together, if one is a count. */
export function countError(
  numbers: readonly Expr[],
  counted = numbers.map(countedBy).find(Boolean),
): string | undefined {
  return (
    counted &&
    numbers
      .flatMap(numbersIn)
      .map((part) => partError(part, counted))
      .find(Boolean)
  );
}

export function storedCountError({ name, counts }: Variable, value: Expr): string | undefined {
  if (counts) return countError([value], counts);
  const counted = countedBy(value);
  return counted && `${name} cannot hold a count; declare it as counter(${counted.name})`;
}
