// The only place where verdicts are made: "safe" once Z3 has accepted a proof, "unsafe" once a trace has replayed.
import { replay } from "../finite/replay.js";
import { cubNotation } from "../formats/cub/write.js";
import { formatPlace } from "../model/errors.js";
import type { Expr, Model, Property } from "../model/model.js";
import { formatInvariant } from "../model/print.js";
import type { Trace } from "../model/trace.js";
import { checkProof, type Judgement } from "../smt/checker.js";
import type { Claim } from "../smt/obligations.js";
import type { Solver } from "../smt/solver.js";
import { describeTrace } from "./describe-trace.js";
import { summarize, undecided, type Invariant, type PropertyResult, type Result } from "./result.js";

export class Ledger {
  certificate: string | undefined;
  /** For each broken property, by name, the trace that replayed. */
  readonly traces = new Map<string, Trace>();
  obligations = 0;
  readonly warnings: string[] = [];
  /** The lemmas that are taken on trust. */
  readonly assumed: readonly Property[];
  private readonly verdicts = new Map<Property, PropertyResult>();
  private proved: readonly Property[] = [];
  private inferred: readonly Claim[] = [];
  private invariants: readonly Invariant[] = [];

  constructor(
    private readonly model: Model,
    assumeLemmas = false,
  ) {
    this.assumed = assumeLemmas ? model.lemmas : [];
  }

  /** The names of the properties and lemmas that are neither proved nor broken. */
  get open(): string[] {
    return [...this.model.properties, ...this.model.lemmas]
      .filter((claim) => !this.verdicts.has(claim))
      .map(({ name }) => name);
  }

  get isSettled(): boolean {
    return this.model.properties.every((property) => this.verdicts.has(property));
  }

  get isUnsafe(): boolean {
    return this.model.properties.some((property) => this.verdicts.get(property)?.verdict === "unsafe");
  }

  /** What the proof adds to the properties: the inferred invariants, then the lemmas. */
  get proof(): Expr[] {
    return [...this.inferred, ...this.proved.filter((claim) => this.model.lemmas.includes(claim))].map(
      ({ holds }) => holds,
    );
  }

  /** Says whether the trace replayed. */
  refute(claim: Property, trace: Trace): boolean {
    const replayed = replay(this.model.exact ?? this.model, trace, claim);
    if ("rejected" in replayed) return false;
    const described = describeTrace(this.model, trace, replayed.states, claim);
    this.verdicts.set(claim, { name: claim.name, verdict: "unsafe", trace: described });
    this.traces.set(claim.name, trace);
    if (this.assumed.includes(claim)) this.withdrawProofs();
    if (this.model.lemmas.includes(claim)) {
      const run = described.steps.map(({ rule, args }) => `${rule}(${args.join(", ")})`).join(", ");
      const use = this.assumed.includes(claim) ? "so it is not assumed" : "and is left out of the proof";
      this.warnings.push(
        `${formatPlace(claim.at)}: ${claim.name} is false ${run ? `after ${run}` : "in an initial state"}, ${use}`,
      );
    }
    return true;
  }

  /** Has Z3 check that the claims and invariants are inductive, together with all that was proved before. */
  async prove(solver: Solver, newClaims: readonly Property[], inferred: readonly Expr[]): Promise<Judgement> {
    const assumed = this.assumed.filter((lemma) => !this.verdicts.has(lemma));
    const claims = [...new Set([...this.proved, ...newClaims])].filter((claim) => !assumed.includes(claim));
    const found = [...this.inferred, ...inferred.map((holds) => ({ name: formatInvariant(holds), holds }))];
    const checking = checkProof(solver, this.model, [...claims, ...found], assumed);
    const invariants = this.list(claims, assumed, found);
    const judgement = await checking;
    if (!judgement.accepted) return judgement;
    for (const claim of claims) this.verdicts.set(claim, { name: claim.name, verdict: "safe" });
    [this.proved, this.inferred, this.invariants] = [claims, found, invariants];
    this.certificate = judgement.certificate;
    this.obligations = judgement.obligations;
    return judgement;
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

  /** They may rest on an assumption that has turned out false. */
  private withdrawProofs(): void {
    for (const claim of this.proved) this.verdicts.delete(claim);
    [this.proved, this.inferred, this.invariants, this.certificate, this.obligations] = [[], [], [], undefined, 0];
  }

  private list(claims: readonly Property[], assumed: readonly Property[], found: readonly Claim[]): Invariant[] {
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
