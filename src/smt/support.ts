// Which claims of a finished proof each rule relies on, read from Z3's unsatisfiable cores. No verdict rests on this.
import type { Model } from "../model/model.js";
import { Obligations, type Claim } from "./obligations.js";
import { piecesOf, type Solver } from "./solver.js";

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
export async function supportOf(
  solver: Solver,
  model: Model,
  claims: readonly Claim[],
): Promise<(number[] | undefined)[]> {
  const obligations = new Obligations(model, claims, [], true);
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
