// Finds, among candidate invariants, some that are inductive together with the goals at every size up to the cutoff.
// It works back from the goals and checks only what they turn out to need. A candidate that fails is dropped, as in
// Houdini, and whatever leaned on it is checked again.
import { TooHard } from "../cubes/effort.js";
import type { Vocabulary } from "../cubes/vocabulary.js";
import { memo } from "../model/combinatorics.js";
import type { Expr } from "../model/model.js";
import { cutoffsOf, instancesUpTo } from "./cutoff.js";
import { tooWideSlot } from "./encoding.js";
import type { Meter, Work } from "./meter.js";
import { Premises, type Outcome } from "./premises.js";

export type Induced =
  | { readonly invariants: readonly Expr[]; readonly cutoff: number }
  /** What first broke a candidate or a goal. */
  | { readonly brokenBy: string };

export class Induction {
  private readonly premises = new Map<string, Premises>();

  constructor(
    private readonly vocabulary: Vocabulary,
    private readonly meter: Meter,
  ) {}

  /** Earlier candidates are preferred. */
  *prove(goals: readonly Expr[], candidates: readonly Expr[]): Work<Induced> {
    const instances = this.premisesFor([...goals, ...candidates]);
    const alive = new Set(candidates);
    const supports = new Map<Expr, ReadonlySet<Expr>>();
    let firstBreak: string | undefined;
    for (;;) {
      const needed = new Set(goals);
      for (const claim of needed) for (const other of supports.get(claim) ?? []) needed.add(other);
      const claim = [...needed].find((one) => !supports.has(one));
      if (!claim) {
        const cutoff = Math.max(1, ...cutoffsOf(this.vocabulary.model, [...needed]).values());
        return { invariants: candidates.filter((one) => needed.has(one)), cutoff };
      }
      const outcome = yield* checkAll(instances, claim, needed, alive);
      if ("support" in outcome) {
        supports.set(claim, outcome.support);
        continue;
      }
      firstBreak ??= outcome.brokenBy;
      if (goals.includes(claim)) return { brokenBy: firstBreak };
      alive.delete(claim);
      for (const [other, support] of supports) if (support.has(claim)) supports.delete(other);
    }
  }

  private premisesFor(claims: readonly Expr[]): Premises[] {
    const { model, sorts, pinned } = this.vocabulary;
    const isSymmetric = (name: string): boolean =>
      sorts.some((sort, i) => sort.name === name && !sort.ordered && !pinned[i]);
    return instancesUpTo(model, cutoffsOf(model, claims)).map((instance) =>
      memo(this.premises, String([...instance.sizes]), () => {
        const wide = tooWideSlot(instance);
        if (wide) throw new TooHard(`${wide.variable.name} has too many values for a BDD`);
        return new Premises(instance, this.meter, isSymmetric);
      }),
    );
  }
}

function* checkAll(
  instances: readonly Premises[],
  claim: Expr,
  needed: ReadonlySet<Expr>,
  alive: ReadonlySet<Expr>,
): Work<Outcome> {
  const support = new Set<Expr>();
  for (const premises of instances) {
    const outcome = yield* premises.check(claim, [...new Set([...support, ...needed, ...alive])]);
    if ("brokenBy" in outcome) return outcome;
    for (const hypothesis of outcome.support) support.add(hypothesis);
  }
  return { support };
}
