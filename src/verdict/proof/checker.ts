// The judge of proofs. It works from the typed model, and knows nothing of how the invariants were found.
import { FALSE } from "../../model/expressions.js";
import type { Hints } from "../../model/hints.js";
import type { Claim, Model } from "../../model/model.js";
import { answersTo, piecesOf, type Solver } from "../../smt/solver.js";
import { Obligations, type Obligation } from "./obligations.js";

export type Judgement =
  | { readonly accepted: true; readonly obligations: number }
  /** `refuted` is false where Z3 could not tell. */
  | { readonly accepted: false; readonly obligation: string; readonly rule?: number; readonly refuted: boolean };

const GROUND_EFFORT = 500_000_000;
const QUANTIFIED_EFFORT = 30_000_000;

/** Tracking which terms matter pays off only with quantifiers; without, it can triple the time. */
const NO_RELEVANCY = "(set-option :smt.relevancy 0)";

/** Whether the claims together are inductive. Z3 gets a `share` of its usual effort. */
export async function checkProof(
  solver: Solver,
  model: Model,
  claims: readonly Claim[],
  assumed: readonly Claim[] = [],
  hints?: Hints,
  share = 1,
): Promise<Judgement> {
  const hinted = hints && new Obligations(model, claims, assumed, "pruned", hints);
  const answers = hinted ? await ask(solver, hinted, hinted.inScriptOrder, false) : [];
  const settled = hinted?.inScriptOrder.filter((_, i) => answers[i] === "unsat").map(({ rule }) => rule) ?? [];
  if (settled.length === hinted?.all.length) return { accepted: true, obligations: settled.length };
  const obligations = new Obligations(model, claims, assumed);
  const open = obligations.inScriptOrder.filter(({ rule }) => !settled.includes(rule));
  const { queries, failure } = await discharge(solver, obligations, open, share);
  if (!failure) return { accepted: true, obligations: settled.length + queries };
  return {
    accepted: false,
    obligation: failure.obligation.name,
    rule: failure.obligation.rule,
    refuted: failure.refuted,
  };
}

export interface Discharged {
  readonly queries: number;
  /** The obligations that Z3 could not settle by ground instances. */
  readonly needQuantifiers: ReadonlySet<Obligation>;
  /** The first that it could not settle at all. */
  readonly failure?: { readonly obligation: Obligation; readonly refuted: boolean };
}

async function ask(
  solver: Solver,
  obligations: Obligations,
  some: readonly Obligation[],
  isExact: boolean,
  share = 1,
): Promise<string[]> {
  const script = piecesOf(
    isExact ? "" : NO_RELEVANCY,
    obligations.script(some, () => isExact),
  );
  const answers = await answersTo(solver, script, Math.ceil(share * (isExact ? QUANTIFIED_EFFORT : GROUND_EFFORT)));
  const queries = some.flatMap((one) => obligations.goalsOf(one)).length;
  if (answers.length !== queries) throw new Error(`Z3 gave ${answers.length} answers to ${queries} queries`);
  return answers;
}

export async function discharge(
  solver: Solver,
  obligations: Obligations,
  ordered = obligations.inScriptOrder,
  share = 1,
): Promise<Discharged> {
  const answers = await ask(solver, obligations, ordered, false, share);
  const askers = ordered.flatMap((one) => obligations.goalsOf(one).map(() => one));
  const settled = {
    queries: answers.length,
    needQuantifiers: new Set(askers.filter((_, i) => answers[i] !== "unsat")),
  };
  for (const obligation of settled.needQuantifiers) {
    if (
      obligations.widen(obligation) &&
      (await ask(solver, obligations, [obligation], false, share)).every((answer) => answer === "unsat")
    ) {
      settled.needQuantifiers.delete(obligation);
      continue;
    }
    const open = (await ask(solver, obligations, [obligation], true, share)).filter((answer) => answer !== "unsat");
    if (open.length > 0) return { ...settled, failure: { obligation, refuted: open.includes("sat") } };
  }
  return settled;
}

/** Whether Z3 can show that no instance at all has an initial state: then even "false" holds of them all. */
export async function hasNoInitialState(solver: Solver, model: Model): Promise<boolean> {
  return (await checkProof(solver, { ...model, rules: [] }, [{ name: "false", holds: FALSE }])).accepted;
}
