// The independent parts of a large translation, such as its addresses, are shared out between the two portfolios.
// Each proves the properties as far as they speak of its parts, and Z3 checks the two proofs as one.
import { and, FALSE, forall, not, or, TRUE } from "../model/expressions.js";
import type { Hint } from "../model/hints.js";
import type { Expr, Model } from "../model/model.js";
import { partsOf } from "../model/parts.js";
import { variablesRead } from "../model/traverse.js";
import type { Proposal } from "./portfolio.js";

export type ProposedProof = Proposal & { readonly kind: "proof" };

/** A second thread is not worth starting for fewer. */
const LEAST_RULES = 40;

/** Each has all the variables and the same positions of rules, so that its traces are those of the whole. */
export function sharesOf(model: Model): [Model, Model] | undefined {
  const parts = model.provenance?.approximation ? partsOf(model).sort((a, b) => b.rules.size - a.rules.size) : [];
  const second = parts.filter((_, i) => i % 2 === 1);
  if (!(second[0]?.rules.size >= LEAST_RULES)) return undefined;
  const shareOf = (isSecond: boolean): Model => {
    const isOwn = (clause: Expr): boolean =>
      variablesRead([clause]).some(({ name }) => second.some(({ variables }) => variables.has(name))) === isSecond;
    const own = (holds: Expr): Expr => {
      if (holds.op === "not" && holds.operand.op === "or") return not(or(holds.operand.operands.filter(isOwn)));
      if (holds.op === "forall") return forall(holds.binders, own(holds.body));
      return holds.op === "and" ? and(holds.operands.map(own)) : isOwn(holds) ? holds : TRUE;
    };
    return {
      ...model,
      rules: model.rules.map((rule, i) =>
        second.some(({ rules }) => rules.has(i)) === isSecond ? rule : { ...rule, guard: FALSE, updates: [] },
      ),
      properties: model.properties.map((property) => ({ ...property, holds: own(property.holds) })),
    };
  };
  return [shareOf(false), shareOf(true)];
}

export function joined(first: ProposedProof, second: ProposedProof): ProposedProof {
  const shift = first.invariants.length;
  const shifted = (hint: Hint): Hint => ({
    ...hint,
    premise: hint.premise + shift,
    goal: hint.goal === undefined ? undefined : hint.goal + shift,
  });
  return {
    ...first,
    claims: first.claims.filter((name) => second.claims.includes(name)),
    invariants: [...first.invariants, ...second.invariants],
    hints: second.hints && first.hints?.map((hints, rule) => [...hints, ...second.hints![rule].map(shifted)]),
  };
}
