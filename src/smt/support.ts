// Which claims of a finished proof each rule relies on, read from Z3's unsatisfiable cores. No verdict rests on this.
import type { Model } from "../model/model.js";
import { Obligations, type Claim } from "./obligations.js";
import type { Solver } from "./solver.js";

const EFFORT = 50_000_000;
const OPTIONS = `(set-option :produce-unsat-cores true)(set-option :smt.core.minimize true)(set-option :rlimit ${EFFORT})`;

/** For each rule, the positions of the claims without which it might break another; nothing where Z3 cannot say. */
export async function supportOf(
  solver: Solver,
  model: Model,
  claims: readonly Claim[],
): Promise<(number[] | undefined)[]> {
  const obligations = new Obligations(model, claims, [], true);
  const ask = `(check-sat-assuming (${obligations.switches.join(" ")}))\n(get-unsat-core)`;
  const cores = new Map<number, number[]>();
  for (const exact of [false, true]) {
    const open = obligations.inScriptOrder.filter(({ rule }) => rule !== undefined && !cores.has(rule));
    if (open.length === 0) break;
    const output = await solver.run(OPTIONS + obligations.script(open, () => exact, ask));
    [...output.matchAll(/^(unsat|sat|unknown)\n(?:\(([\w\s]*)\))?/gm)].forEach(([, answer, core], i) => {
      if (answer !== "unsat" || core === undefined) return;
      const used = core.split(/\s+/);
      cores.set(
        open[i].rule!,
        obligations.switches.flatMap((name, claim) => (used.includes(name) ? [claim] : [])),
      );
    });
  }
  return model.rules.map((_, rule) => cores.get(rule));
}
