// Which claims of a finished proof each rule relies on, read from Z3's unsatisfiable cores. No verdict rests on this.
import type { Claim, Model } from "../model/model.js";
import { piecesOf, SolverFailure, type Solver } from "../smt/solver.js";
import { Obligations } from "../verdict/proof/obligations.js";
import type { Support } from "../verdict/result.js";
import { Verdicts } from "../verdict/verdicts.js";

const EFFORT = 50_000_000;
const OPTIONS = `(set-option :produce-unsat-cores true)(set-option :smt.core.minimize true)(set-option :rlimit ${EFFORT})`;
/** Faster without quantifiers; with them, Z3 needs relevancy to choose instances. */
const NO_RELEVANCY = "(set-option :smt.relevancy 0)";
const MARK = "next-rule";

/** Once out of effort Z3 may drop an assertion or a `pop`, so no answer after such an error counts. */
function coresIn(output: string): (string[] | undefined)[] {
  const trusted = output.split(/^\(error (?!.*core is not available)/m)[0];
  return trusted
    .split(`${MARK}\n`)
    .slice(1)
    .map((answer) => /^unsat\n\(([\w\s]*)\)/.exec(answer)?.[1].split(/\s+/));
}

/** For each rule, the positions of the claims without which it might break another; nothing where Z3 cannot say. */
export async function coresOf(
  solver: Solver,
  model: Model,
  claims: readonly Claim[],
): Promise<(number[] | undefined)[]> {
  const obligations = new Obligations(model, claims, [], "switched");
  const ask = `(echo "${MARK}")\n(check-sat-assuming (${obligations.switches.join(" ")}))\n(get-unsat-core)`;
  const cores = new Map<number, number[]>();
  for (const exact of [false, true]) {
    const open = obligations.inScriptOrder.filter(({ rule }) => rule !== undefined && !cores.has(rule));
    if (open.length === 0) break;
    const script = obligations.script(open, () => exact, ask);
    const output = await solver.run(piecesOf(OPTIONS + (exact ? "" : NO_RELEVANCY), script));
    for (const [i, core] of coresIn(output).entries()) {
      const used = obligations.switches.flatMap((name, claim) => (core?.includes(name) ? [claim] : []));
      if (core) cores.set(open[i].rule!, used);
    }
  }
  return model.rules.map((_, rule) => cores.get(rule));
}

/** Which rule needs which part of the accepted proof, if there is one. */
export async function supportOf(solver: Solver, model: Model, { proof }: Verdicts): Promise<Support[] | undefined> {
  const { properties, invariants } = proof;
  if (properties.length === 0) return undefined;
  const cores = await coresOf(solver, model, [...invariants, ...properties]).catch((error: unknown) => {
    if (error instanceof SolverFailure) return [];
    throw error;
  });
  return cores.flatMap((core, rule) =>
    core
      ? {
          rule: model.rules[rule].name,
          invariants: core.filter((i) => i < invariants.length),
          properties: core.flatMap((i) => properties[i - invariants.length]?.name ?? []),
        }
      : [],
  );
}
