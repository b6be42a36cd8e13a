// The judge of proofs. It works from the typed model, and knows nothing of how the invariants were found.
import { FALSE } from "../../model/expressions.js";
import type { Claim, Model } from "../../model/model.js";
import { comment } from "../../smt/print.js";
import { answersTo, piecesOf, type Solver } from "../../smt/solver.js";
import { Obligations, type Obligation } from "./obligations.js";

export type Judgement =
  /** `certificate` is the script that Z3 confirmed. */
  | { readonly accepted: true; readonly obligations: number; readonly certificate: string }
  /** `refuted` is false where Z3 could not tell. */
  | { readonly accepted: false; readonly obligation: string; readonly rule?: number; readonly refuted: boolean };

const GROUND_EFFORT = 500_000_000;
const QUANTIFIED_EFFORT = 30_000_000;

/** Tracking which terms matter pays off only with quantifiers; without, it can triple the time. */
const NO_RELEVANCY = "(set-option :smt.relevancy 0)";

function header(model: Model): string {
  return [
    `A proof that the invariants below hold in every reachable state of ${model.name}, at every size.`,
    "Each check-sat asks for a way to break one of them, initially or by one rule, and must print unsat.",
    "Universal assumptions are given by their instances at the processes that a query names.",
  ]
    .map(comment)
    .join("\n");
}

/** Whether the claims together are inductive. */
export async function checkProof(
  solver: Solver,
  model: Model,
  claims: readonly Claim[],
  assumed: readonly Claim[] = [],
): Promise<Judgement> {
  const obligations = new Obligations(model, claims, assumed);
  const ordered = obligations.inScriptOrder;
  const ground = obligations.script(ordered, () => false);
  const answers = await answersTo(solver, piecesOf(NO_RELEVANCY, ground), GROUND_EFFORT);
  if (answers.length !== ordered.length)
    throw new Error(`Z3 gave ${answers.length} answers to ${ordered.length} queries`);

  const needQuantifiers = new Set<Obligation>(ordered.filter((_, i) => answers[i] !== "unsat"));
  for (const obligation of needQuantifiers) {
    const [answer] = await answersTo(
      solver,
      obligations.script([obligation], () => true),
      QUANTIFIED_EFFORT,
    );
    if (answer !== "unsat")
      return { accepted: false, obligation: obligation.name, rule: obligation.rule, refuted: answer === "sat" };
  }
  const certificate = [header(model), ...obligations.script(ordered, (one) => needQuantifiers.has(one)), ""].join("\n");
  return { accepted: true, obligations: ordered.length, certificate };
}

/** Whether Z3 can show that no instance at all has an initial state: then even "false" holds of them all. */
export async function hasNoInitialState(solver: Solver, model: Model): Promise<boolean> {
  return (await checkProof(solver, { ...model, rules: [] }, [{ name: "false", holds: FALSE }])).accepted;
}
