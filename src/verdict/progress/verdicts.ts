// Verdicts on deadlock and progress for every size: "safe" once Z3 has shown each obligation from proved invariants.
import { and, none, not, read, TRUE } from "../../model/expressions.js";
import type { Claim, Expr, Model, ProgressClaim, Rule } from "../../model/model.js";
import { formatInvariant } from "../../model/print.js";
import { nameOf, obligationsFor, type ProgressObligation, type ProgressProof } from "../../model/ranking.js";
import { BOOL } from "../../model/sorts.js";
import { sortsWithNone } from "../../model/typing.js";
import { comment } from "../../smt/print.js";
import type { Solver } from "../../smt/solver.js";
import { scriptOf } from "../proof/certificate.js";
import { checkProof } from "../proof/checker.js";
import type { PropertyResult } from "../result.js";
import type { Outcome } from "../verdicts.js";
import { namingsFor } from "./namings.js";

/** A model with a rule for each obligation, which raises a flag. The checker of invariants can then show that none fires. */
function asRules(model: Model, obligations: readonly ProgressObligation[]): { model: Model; claim: Claim } {
  const at = model.initialAt;
  let name = "an obligation fails";
  while ([...model.variables, ...obligations.flatMap(({ inputs }) => inputs)].some((one) => one.name === name))
    name += "!";
  const flag = { name, indices: [], sort: BOOL, optional: false, at };
  const rules = obligations.map(({ name: what, parameters, inputs, violation, isAboutEnabling }): Rule => {
    const namings = isAboutEnabling ? namingsFor(model, violation) : [];
    return {
      name: what,
      parameters: [...parameters, ...namings.map(({ node }) => node)],
      inputs,
      guard: and([violation, ...namings.map(({ meets }) => meets)]),
      updates: [{ variable: flag, cell: [], value: TRUE }],
      at,
    };
  });
  // Without the model's rules a sort could lose its `none`, and with it the states that hold that.
  const kept = [...sortsWithNone(model)].flatMap((sortName) => {
    const sort = model.sorts.find((one) => one.name === sortName);
    return sort && sort.kind !== "enum"
      ? [{ name: sortName, holds: { op: "eq", left: none(sort), right: none(sort) } as const, at }]
      : [];
  });
  const holds = not(read(flag));
  return {
    model: {
      ...model,
      variables: [...model.variables, flag],
      initial: and([model.initial, holds]),
      rules,
      lemmas: kept,
    },
    claim: { name: "every obligation holds", holds },
  };
}

const asClaim = (holds: Expr): Claim => ({ name: formatInvariant(holds), holds });

export class ProgressVerdicts {
  queries = 0;
  private readonly proved: readonly Claim[];
  private readonly steps: { title: string; model: Model; claims: Claim[]; premises: Claim[] }[] = [];

  constructor(
    private readonly model: Model,
    private readonly solver: Solver,
    safety: Outcome,
    /** Of Z3's usual effort. A query with alternating quantifiers that is going to fail uses all that it gets. */
    private readonly share = 0.1,
  ) {
    if (safety.result.verdict !== "safe" || !safety.proof) throw new Error("progress is judged only of a safe model");
    this.proved = [...model.properties, ...safety.proof.map(asClaim)];
  }

  /** Why no argument could count, if none could. */
  obstacleTo(claim: ProgressClaim | undefined): string | undefined {
    const { provenance, lowering } = this.model;
    if (provenance?.approximation)
      return "the translation allows more than the file does, so it shows nothing of progress";
    return claim ? undefined : lowering?.hiddenDeadlock;
  }

  async judge({ ranked, moving, invariants, needed, lemmas }: ProgressProof): Promise<PropertyResult> {
    const { model, solver } = this;
    const name = nameOf(ranked?.claim);
    const unknown = (reason: string): PropertyResult => ({ name, verdict: "unknown", reason });
    const obstacle = this.obstacleTo(ranked?.claim);
    if (obstacle) return unknown(obstacle);
    const [universal, existential] = [invariants.map(asClaim), lemmas.map(asClaim)];
    const known = needed === undefined ? [...this.proved, ...universal] : universal.slice(0, needed);
    const asked = asRules(model, obligationsFor(model, { ranked, moving }));
    // Each step assumes only what an earlier one has shown.
    const steps = [
      { title: `Invariants for ${name}.`, model, claims: universal, premises: [] },
      { title: `Lemmas for ${name}.`, model, claims: existential, premises: known },
      {
        title: `The obligations of ${name}. Each is a rule that must not be able to fire.`,
        model: asked.model,
        claims: [asked.claim],
        premises: [...known, ...existential],
      },
    ].filter(({ claims }) => claims.length > 0);
    for (const step of steps) {
      const judgement = await checkProof(
        solver,
        step.model,
        step.claims,
        step.premises,
        undefined,
        step.claims === universal ? 1 : this.share,
      );
      if (judgement.accepted) this.queries += judgement.obligations;
      else if (step.model === model)
        return unknown(`Z3 could not confirm the invariants for ${name}, at ${judgement.obligation}`);
      else
        return unknown(
          `Z3 could not show, for ${name}, that ${judgement.obligation.replace("the rule ", "").replace(`${name}: `, "")}`,
        );
    }
    this.steps.push(...steps);
    return { name, verdict: "safe" };
  }

  /** The scripts that follow the certificate of safety. Each assumes only what an earlier one has shown. */
  async certificate(): Promise<{ text: string; unconfirmed: string[] }> {
    const [parts, unconfirmed] = [[] as string[], [] as string[]];
    for (const { title, model, claims, premises } of this.steps) {
      const script = await scriptOf(this.solver, model, claims, premises);
      parts.push(
        "(reset)",
        comment(title),
        comment('What is marked "assumed" here was proved above.'),
        ...script.lines,
      );
      if (script.unconfirmed) unconfirmed.push(script.unconfirmed);
    }
    return { text: [...parts, ""].join("\n"), unconfirmed };
  }
}
