// The clauses that a query may assume of the state before a rule, and the instances of them that hints pick.
import { product } from "../../model/combinatorics.js";
import { bound, isFalse } from "../../model/expressions.js";
import type { Hint, HintPlace } from "../../model/hints.js";
import type { Binder } from "../../model/model.js";
import { subexpressions, substitute } from "../../model/traverse.js";
import { application, type Names } from "../../smt/print.js";
import { pointerTested } from "../../smt/signature.js";
import type { Clause } from "./clauses.js";
import type { Query } from "./query.js";

export interface Premise extends Clause {
  /** The function that says that the clause holds of some processes. */
  readonly symbol: string;
  /** It is assumed only where this holds. */
  readonly enabled: string;
  readonly hasQuantifier: boolean;
  /** The pairs of witnesses for which the clause says nothing when they are one process. */
  readonly apart: readonly (readonly [number, number])[];
}

export function premiseOf(clause: Clause, symbol: string, enabled: string): Premise {
  const { witnesses, violation } = clause;
  const nodes = [...subexpressions([violation])];
  const positions = [...witnesses.keys()];
  const isVacuous = ([i, j]: number[]): boolean =>
    i < j &&
    witnesses[i].sort.name === witnesses[j].sort.name &&
    isFalse(substitute(violation, new Map([[witnesses[j], bound(witnesses[i])]])));
  return {
    ...clause,
    symbol,
    enabled,
    hasQuantifier: nodes.some((expr) => (expr.op === "forall" || expr.op === "exists") && !pointerTested(expr)),
    apart: product([positions, positions]).filter(isVacuous) as [number, number][],
  };
}

/** Each clause that the rule threatens held before it, and so did what the hints name. `hinted` is by the positions that hints use. */
export function hintedInstances(
  hints: readonly Hint[],
  threatened: readonly Premise[],
  actors: readonly Binder[],
  query: Query,
  { hinted, names }: { readonly hinted: ReadonlyMap<number, Premise>; readonly names: Names },
): string[] {
  const nameOf = (binder: Binder): string => names.get(binder)!;
  const instance = ({ symbol }: Premise, tuple: readonly string[]): string => `(assert ${application(symbol, tuple)})`;
  const instancesFor = ({ premise: position, goal, places }: Hint): string[] => {
    const premise = hinted.get(position);
    if (!premise || places.length !== premise.witnesses.length || (goal !== undefined && !hinted.has(goal))) return [];
    const named = [...actors, ...(hinted.get(goal ?? -1)?.witnesses ?? [])];
    const termsAt = (binder: Binder, place: HintPlace): string[] => {
      if (typeof place === "number") return named[place]?.sort.name === binder.sort.name ? [nameOf(named[place])] : [];
      if (typeof place === "object") {
        const fits = place.indices.every((i, k) => named[i]?.sort.name === place.pointer.indices[k].name);
        return fits
          ? [
              query.signature.cell(
                place.pointer,
                place.indices.map((i) => nameOf(named[i])),
              ),
            ]
          : [];
      }
      const pattern = place === "another process" ? /^(?![wa]\d+$)/ : /^w\d+$/;
      return query
        .tuples([binder])
        .flat()
        .filter((term) => pattern.test(term));
    };
    return product(premise.witnesses.map((binder, i) => termsAt(binder, places[i])))
      .filter((tuple) => premise.apart.every(([i, j]) => tuple[i] !== tuple[j]))
      .map((tuple) => instance(premise, tuple));
  };
  return [
    ...threatened.flatMap((one) => (one.hasQuantifier ? [] : [instance(one, one.witnesses.map(nameOf))])),
    ...hints.flatMap(instancesFor),
  ];
}
