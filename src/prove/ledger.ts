// The only place where verdicts are made: "safe" once Z3 has accepted a proof, "unsafe" once a trace has replayed.
import { replay } from "../finite/replay.js";
import { cubNotation } from "../formats/cub/write.js";
import { formatPlace } from "../model/errors.js";
import type { Expr, Model, Property } from "../model/model.js";
import { formatInvariant } from "../model/print.js";
import type { Trace } from "../model/trace.js";
import { checkProof, type Judgement } from "../smt/checker.js";
import type { Solver } from "../smt/solver.js";
import { describeTrace } from "./describe-trace.js";
import { summarize, undecided, type Invariant, type PropertyResult, type Result } from "./result.js";

export class Ledger {
  certificate: string | undefined;
  obligations = 0;
  readonly warnings: string[] = [];
  /** The lemmas that are taken on trust. */
  readonly assumed: readonly Property[];
  private readonly verdicts = new Map<Property, PropertyResult>();
  private invariants: readonly Invariant[] = [];

  constructor(
    private readonly model: Model,
    assumeLemmas = false,
  ) {
    this.assumed = assumeLemmas ? model.lemmas : [];
  }

  isOpen(claim: Property): boolean {
    return !this.verdicts.has(claim);
  }

  /** Whether the claim is neither broken nor proved, though the search may have given it up. */
  isUndecided(claim: Property): boolean {
    return (this.verdicts.get(claim)?.verdict ?? "unknown") === "unknown";
  }

  get isUnsafe(): boolean {
    return this.model.properties.some((property) => this.verdicts.get(property)?.verdict === "unsafe");
  }

  /** Says whether the trace replayed. */
  refute(claim: Property, trace: Trace): boolean {
    const replayed = replay(this.model, trace, claim);
    if ("rejected" in replayed) return false;
    const described = describeTrace(this.model, trace, replayed.states, claim);
    this.verdicts.set(claim, { name: claim.name, verdict: "unsafe", trace: described });
    if (this.model.lemmas.includes(claim)) {
      const run = described.steps.map(({ rule, args }) => `${rule}(${args.join(", ")})`).join(", ");
      const use = this.assumed.includes(claim) ? "so it is not assumed" : "and is left out of the proof";
      this.warnings.push(
        `${formatPlace(claim.at)}: ${claim.name} is false ${run ? `after ${run}` : "in an initial state"}, ${use}`,
      );
    }
    return true;
  }

  /** Has Z3 check that the claims and the invariants are inductive together. */
  async prove(solver: Solver, claims: readonly Property[], inferred: readonly Expr[]): Promise<Judgement> {
    const assumed = this.assumed.filter((lemma) => this.isUndecided(lemma));
    const found = inferred.map((holds) => ({ name: formatInvariant(holds), holds }));
    const checking = checkProof(solver, this.model, [...claims, ...found], assumed);
    const invariants = this.list(claims, assumed, found);
    const judgement = await checking;
    if (!judgement.accepted) return judgement;
    for (const claim of claims) this.verdicts.set(claim, { name: claim.name, verdict: "safe" });
    this.invariants = invariants;
    this.certificate = judgement.certificate;
    this.obligations = judgement.obligations;
    return judgement;
  }

  giveUp(claim: Property, reason: string): void {
    this.verdicts.set(claim, { name: claim.name, verdict: "unknown", reason });
  }

  result(): Result {
    const blank = undecided(this.model);
    const properties = this.model.properties.map((property, i) => this.verdicts.get(property) ?? blank.properties[i]);
    return {
      ...blank,
      ...summarize(properties),
      properties,
      invariants: this.invariants,
      warnings: [...this.warnings],
    };
  }

  private list(
    claims: readonly Property[],
    assumed: readonly Property[],
    found: readonly { name: string; holds: Expr }[],
  ): Invariant[] {
    const notation = cubNotation(this.model);
    const entry = (origin: Invariant["origin"], holds: Expr, text = formatInvariant(holds)): Invariant => ({
      origin,
      text,
      ...(notation && { cub: notation.invariant(holds) }),
    });
    return [
      ...found.map(({ name, holds }) => entry("inferred", holds, name)),
      ...claims.filter((claim) => this.model.lemmas.includes(claim)).map(({ holds }) => entry("lemma", holds)),
      ...assumed.map(({ holds }) => entry("assumed", holds)),
      ...(notation?.typing ?? []).map(({ text, cub }): Invariant => ({ origin: "sort", text, cub })),
    ];
  }
}
