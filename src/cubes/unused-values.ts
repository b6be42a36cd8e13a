// The values that a variable plainly never takes: it does not start with them, and nothing assigns them to it.
// Models often share one enumeration among several channels, and a search that does not know wades through the rest.
import type { Expr, Variable } from "../model/model.js";
import type { Cube } from "./cube.js";
import { maskWidth, type Literal } from "./literals.js";
import type { CubeSystem } from "./system.js";

/** The states in which some cell of the variable has one of the values in a mask, which is neither empty nor full. */
function holding({ vocabulary }: CubeSystem, variable: Variable, mask: number): Cube {
  let census = vocabulary.emptyCensus();
  const processes = variable.indices.map((sort) => {
    const witness = vocabulary.witnesses(census, vocabulary.sortNumber(sort)).at(-1)!;
    ({ census } = witness);
    return witness.process;
  });
  return { census, literals: [vocabulary.oneOf(vocabulary.cell("cell", variable, processes), mask) as Literal] };
}

export function unusedValues(system: CubeSystem): Cube[] {
  const { variables, rules } = system.model;
  const tracked = variables.filter(
    ({ sort, indices }) =>
      sort.kind === "enum" && (maskWidth(sort) ?? 0) > 2 && indices.length < 2 && !indices[0]?.size,
  );
  const everyValue = ({ sort }: Variable): number => 2 ** maskWidth(sort)! - 1;
  const used = new Map<string, number>();
  for (const variable of tracked) {
    let mask = 0;
    for (let bit = 1; bit < everyValue(variable); bit <<= 1)
      if (system.initialPart(holding(system, variable, bit))) mask |= bit;
    used.set(variable.name, mask);
  }
  const valuesOf = (expr: Expr): number => {
    if (expr.op === "ite") return valuesOf(expr.then) | valuesOf(expr.otherwise);
    return expr.op === "literal"
      ? 1 << expr.value
      : ((expr.op === "read" ? used.get(expr.variable.name) : undefined) ?? -1);
  };
  const updates = rules.flatMap((rule) => rule.updates).filter(({ variable }) => used.has(variable.name));
  for (let grown = true; grown;) {
    grown = false;
    for (const { variable, value } of updates) {
      const mask = used.get(variable.name)! | valuesOf(value);
      grown ||= mask !== used.get(variable.name);
      used.set(variable.name, mask);
    }
  }
  return tracked.flatMap((variable) => {
    const unused = everyValue(variable) & ~used.get(variable.name)!;
    return unused === 0 || unused === everyValue(variable) ? [] : [holding(system, variable, unused)];
  });
}
