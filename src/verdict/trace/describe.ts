// A replayed trace in the user's terms.
import { bind, evaluate, holds, scopeOf, type Scope } from "../../model/evaluate.js";
import { cellName, indexSorts, type Expr, type Model, type Property, type Variable } from "../../model/model.js";
import type { Notation } from "../../model/notation.js";
import { formatValue } from "../../model/print.js";
import { cellsOf, tuplesOf, type Sizes, type Trace, type Valuation } from "../../model/trace.js";
import { children } from "../../model/traverse.js";
import type { ResultTrace, TraceStep } from "../result.js";
import { messagesOf, networksOf } from "./messages.js";

function spelledOut(variables: readonly Variable[], values: Valuation, sizes: Sizes): [cell: string, value: string][] {
  return variables.flatMap((variable) =>
    cellsOf(variable, sizes).map((indices, i): [string, string] => [
      cellName(variable, indices),
      formatValue(variable, values.get(variable.name)![i], sizes),
    ]),
  );
}

type Cells = readonly (readonly [cell: string, value: string])[];

/** Both list the same cells in the same order. */
export function changesBetween(before: Cells, after: Cells): TraceStep["changes"] {
  return after.flatMap(([cell, to], i) => (to === before[i][1] ? [] : [{ cell, from: before[i][1], to }]));
}

/** Follows a false condition down to the processes and cells that make it so. */
function blame(property: Property, end: Scope): ResultTrace["violation"] {
  const processes = new Map<string, { sort: string; id: number }>();
  const cells = new Map<string, string>();
  const explain = (expr: Expr, scope: Scope): void => {
    if (expr.op === "forall" || expr.op === "exists") {
      const tuples = tuplesOf(
        expr.binders.map(({ sort }) => sort),
        scope.sizes,
      );
      const decisive = tuples.find(
        (tuple) => holds(expr.body, bind(scope, expr.binders, tuple)) === (expr.op === "exists"),
      );
      decisive?.forEach((id, i) =>
        processes.set(`${id} ${expr.binders[i].sort.name}`, { sort: expr.binders[i].sort.name, id }),
      );
      for (const tuple of decisive ? [decisive] : tuples) explain(expr.body, bind(scope, expr.binders, tuple));
      return;
    }
    if (expr.op === "read") {
      const indices = expr.indices.map((index) => evaluate(index, scope) as number);
      cells.set(cellName(expr.variable, indices), formatValue(expr.variable, evaluate(expr, scope), scope.sizes));
    }
    const decisive =
      expr.op === "and" || expr.op === "or"
        ? expr.operands.find((one) => holds(one, scope) === (expr.op === "or"))
        : undefined;
    for (const child of decisive ? [decisive] : children(expr)) explain(child, scope);
  };
  explain(property.holds, end);
  return { processes: [...processes.values()], cells: Object.fromEntries(cells) };
}

export function describeTrace(
  model: Model,
  { sizes, steps }: Trace,
  states: readonly Valuation[],
  property: Property,
  notation?: Notation,
): ResultTrace {
  const spelled = states.map((state) => spelledOut(model.variables, state, sizes));
  const counters = (model.lowering?.source.variables ?? []).flatMap((variable) =>
    variable.counts ? cellsOf(variable, sizes).map((indices) => cellName(variable, indices)) : [],
  );
  const inExport = (rule: string, args: readonly number[]): Pick<TraceStep, "cub"> => {
    const cub = notation?.step(rule, args);
    return cub && (cub.rule !== rule || cub.args.length !== args.length) ? { cub } : {};
  };
  return {
    property: property.name,
    processes: Math.max(1, ...indexSorts(model).map(({ name }) => sizes.get(name)!)),
    sizes: Object.fromEntries(sizes),
    initial: Object.fromEntries(spelled[0]),
    steps: steps.map(({ rule, args, inputs }, i) => ({
      rule: model.rules[rule].name,
      args,
      ...inExport(model.rules[rule].name, args),
      parameters: model.rules[rule].parameters.map(({ name }) => name),
      inputs: Object.fromEntries(spelledOut(model.rules[rule].inputs, inputs, sizes)),
      changes: changesBetween(spelled[i], spelled[i + 1]),
      ...messagesOf(model, steps[i], states[i], sizes),
    })),
    ...networksOf(model),
    ...(counters.length > 0 && { counters }),
    violation: blame(property, scopeOf(states.at(-1)!, sizes)),
  };
}
