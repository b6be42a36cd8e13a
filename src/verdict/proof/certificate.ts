// The proof as a script for any SMT solver, with a query for every clause and every rule.
import type { Claim, Model } from "../../model/model.js";
import { comment } from "../../smt/print.js";
import { SolverFailure, type Solver } from "../../smt/solver.js";
import { undecided } from "../result.js";
import { discharge } from "./checker.js";
import { Obligations } from "./obligations.js";

export interface Certified {
  readonly certificate: string;
  readonly obligations: number;
  /** What Z3 could not settle in this form. */
  readonly unconfirmed?: string;
}

function header(model: Model, assumed: readonly Claim[]): string[] {
  const { everySize, fixed } = undecided(model).scope;
  const sizes = [
    ...everySize.map((sort) => `every size of ${sort}`),
    ...Object.entries(fixed).map(([sort, size]) => `${sort} = ${size} only`),
  ];
  const subject = `the invariants below hold in every reachable state of ${model.name}${sizes.length ? `, for ${sizes.join(", ")}` : ""}.`;
  return [
    ...(assumed.length === 0
      ? [`A proof that ${subject}`]
      : [
          `A conditional proof. It ASSUMES, and does not show, that no rule breaks these: ${assumed.map(({ name }) => name).join(", ")}.`,
          `If that is so, ${subject}`,
        ]),
    "Each check-sat asks for a way to break one clause, initially or by one rule, and must print unsat.",
    "Universal premises are given by their instances at the processes that a query names.",
    ...(model.provenance?.approximation?.unproved ?? []).map(
      ({ name, at }) => `It leaves out "${name}", on line ${at.line}.`,
    ),
    ...(model.provenance ? ["It speaks of brab's translation of the file."] : []),
  ].map(comment);
}

/** For claims that `checkProof` has accepted. */
export async function certify(
  solver: Solver,
  model: Model,
  claims: readonly Claim[],
  assumed: readonly Claim[],
): Promise<Certified> {
  const { lines, ...rest } = await scriptOf(solver, model, claims, assumed);
  return { certificate: [...header(model, assumed), ...lines, ""].join("\n"), ...rest };
}

export async function scriptOf(
  solver: Solver,
  model: Model,
  claims: readonly Claim[],
  assumed: readonly Claim[],
): Promise<Omit<Certified, "certificate"> & { readonly lines: readonly string[] }> {
  const obligations = new Obligations(model, claims, assumed, "complete");
  const ordered = obligations.inScriptOrder;
  const outcome = await discharge(solver, obligations).catch((error: unknown) => {
    if (error instanceof SolverFailure) return undefined;
    throw error;
  });
  const failure = outcome?.failure;
  if (failure?.refuted) throw new Error(`a proof that was accepted fails in full, at ${failure.obligation.name}`);
  const script = obligations.script(ordered, (one) => outcome?.needQuantifiers.has(one) ?? true);
  return {
    lines: [...script],
    obligations: ordered.flatMap((one) => obligations.goalsOf(one)).length,
    unconfirmed: outcome ? failure && `the queries about ${failure.obligation.name}` : "every query",
  };
}
