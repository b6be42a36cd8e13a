// The only place where verdicts are made: "safe" once Z3 has accepted a proof, "unsafe" once a trace has replayed.
import { formatPlace } from "../model/errors.js";
import { holds, scopeOf } from "../model/evaluate.js";
import type { Hints } from "../model/hints.js";
import type { Claim, Expr, Model, Property } from "../model/model.js";
import type { Notation } from "../model/notation.js";
import type { Original } from "../model/original.js";
import { formatInvariant } from "../model/print.js";
import { WRONG_GUESS } from "../model/protocol.js";
import { storedSlots } from "../model/slots.js";
import type { Trace } from "../model/trace.js";
import { uniformSizes, type Sizes, type Valuation } from "../model/trace.js";
import { inWords } from "../model/words.js";
import type { Solver } from "../smt/solver.js";
import { firstWrongGuess, guessesOf, restsOn } from "./guesses.js";
import { runInLockstep } from "./original/lockstep.js";
import { certify } from "./proof/certificate.js";
import { checkProof, type Judgement } from "./proof/checker.js";
import { summarize, undecided, type Invariant, type PropertyResult, type Result } from "./result.js";
import { describeTrace } from "./trace/describe.js";
import { judgeTrace, type Rejection } from "./trace/judge.js";
import { replayRun } from "./trace/replay.js";

export interface Outcome {
  readonly result: Result;
  readonly certificate?: string;
  /** The result's invariants and its trace, in the model's terms. */
  readonly proof?: readonly Expr[];
  readonly trace?: Trace;
  /** A property that an approximation breaks. It will never prove the file then, and says nothing against it. */
  readonly brokenInTranslation?: { readonly property: string } & NonNullable<Rejection["lead"]>;
}

/** What this folder needs from the others, none of which it may import. */
export interface Context {
  readonly assumeLemmas?: boolean;
  /** Adds the .cub spelling to invariants and steps. */
  readonly notation: Notation | undefined;
  /** The interpreter of the model's file, which a translated model must have. */
  readonly original: Original | undefined;
  /** For the runs in lockstep. */
  readonly seed?: number;
}

const LOCKSTEP_SIZES = [2, 3, 1];

export class Verdicts {
  private certificate: string | undefined;
  /** For each broken property, by name, the trace that replayed. */
  private readonly traces = new Map<string, Trace>();
  obligations = 0;
  readonly warnings: string[] = [];
  private readonly verdicts = new Map<Property, PropertyResult>();
  private proved: readonly Property[] = [];
  private inferred: readonly Claim[] = [];
  private invariants: readonly Invariant[] = [];
  private hasInitialState = false;
  private isComparedWithFile = false;
  /** Why the last trace that was offered for a claim did not count, by name. */
  readonly rejections = new Map<string, Rejection>();

  constructor(
    private readonly model: Model,
    private readonly context: Context,
  ) {
    if (model.provenance && !context.original) throw new Error("a translated model cannot be judged without its file");
    if (model.protocol) throw new Error("a model with networks or counters cannot be judged until it is lowered");
  }

  /** The lemmas that are taken on trust. One that a trace has broken no longer is. */
  get assumed(): Property[] {
    return this.context.assumeLemmas ? this.model.lemmas.filter((lemma) => !this.verdicts.has(lemma)) : [];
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

  /** Anything can be proved of a model with no initial state, so nothing is until this has seen one. */
  admitInitialState(trace: Trace): boolean {
    this.hasInitialState ||= "states" in replayRun(this.model, trace);
    return this.hasInitialState;
  }

  /** Says whether the trace breaks the claim. Whatever else it shows to be false is recorded too. */
  refute(claim: Property, trace: Trace): boolean {
    const { broken, rejected } = judgeTrace(this.model, this.context.original, trace, claim);
    if (broken.some(({ states }) => this.stopsAtGuess(claim, trace, states))) return false;
    for (const { property, trace: run, states } of broken) {
      for (const lemma of this.assumed) {
        const length = states.findIndex((state) => !holds(lemma.holds, scopeOf(state, run.sizes)));
        if (length >= 0) this.record(lemma, { ...run, steps: run.steps.slice(0, length) }, states.slice(0, length + 1));
      }
      if (!this.traces.has(property.name)) this.record(property, run, states);
    }
    if (rejected) this.rejections.set(claim.name, rejected);
    return !rejected;
  }

  /** If a guess fails along the trace, records that, and whatever the trace has shown before. */
  private stopsAtGuess(claim: Property, trace: Trace, states: readonly Valuation[]): boolean {
    const { model } = this;
    const wrong = firstWrongGuess(model, states, trace.sizes);
    if (!wrong) return false;
    const exact = states.slice(0, wrong.position);
    for (const property of model.properties) {
      const length = exact.findIndex((state) => !holds(property.holds, scopeOf(state, trace.sizes)));
      if (length >= 0 && !this.traces.has(property.name))
        this.record(property, { ...trace, steps: trace.steps.slice(0, length) }, states.slice(0, length + 1));
    }
    const text = restsOn(wrong.guesses[0], true);
    this.rejections.set(claim.name, { text, byFile: true });
    if (!this.verdicts.has(claim)) this.verdicts.set(claim, { name: claim.name, verdict: "unknown", reason: text });
    for (const guess of wrong.guesses) {
      this.verdicts.set(guess, { name: guess.name, verdict: "unknown", reason: WRONG_GUESS });
      // Where a finer guess is left, the search had better stop. Otherwise it may still find a bug.
      const isLast = model.lowering!.guesses.some(({ name, isLast }) => isLast && name === guess.name);
      if (!isLast) this.rejections.set(guess.name, { text, byFile: true, lead: { sizes: trace.sizes, keys: [] } });
    }
    return true;
  }

  get wrongGuesses(): Property[] {
    return guessesOf(this.model).filter((guess) => this.verdicts.get(guess)?.reason === WRONG_GUESS);
  }

  /** No property of a lowered model is safe before all its guesses are. */
  private unlessGuessed(one: PropertyResult): PropertyResult {
    const [wrong] = this.wrongGuesses;
    const open = wrong ?? guessesOf(this.model).find((guess) => this.verdicts.get(guess)?.verdict !== "safe");
    const isAffected = one.verdict === "safe" || (wrong && one.verdict === "unknown" && !one.reason);
    return open && isAffected ? { name: one.name, verdict: "unknown", reason: restsOn(open, open === wrong) } : one;
  }

  private record(claim: Property, trace: Trace, states: readonly Valuation[]): void {
    const described = describeTrace(this.model, trace, states, claim, this.context.notation);
    const wasAssumed = this.assumed.includes(claim);
    if (wasAssumed) this.withdrawProofs();
    this.verdicts.set(claim, { name: claim.name, verdict: "unsafe", trace: described });
    this.traces.set(claim.name, trace);
    if (this.model.lemmas.includes(claim)) {
      const run = described.steps.map(({ rule, args }) => `${rule}(${args.join(", ")})`).join(", ");
      const use = wasAssumed ? "so it is not assumed" : "and is left out of the proof";
      this.warnings.push(
        `${formatPlace(claim.at)}: ${claim.name} is false ${run ? `after ${run}` : "in an initial state"}, ${use}`,
      );
    }
  }

  /** Runs a translated model in lockstep with its file, once. */
  compareWithFile(instances: readonly Sizes[]): void {
    const { original, seed = 1 } = this.context;
    if (original && !this.isComparedWithFile) runInLockstep(this.model, original, instances, seed);
    this.isComparedWithFile = true;
  }

  /** Has Z3 check that the claims and invariants are inductive, together with all that was proved before. */
  async prove(
    solver: Solver,
    newClaims: readonly Property[],
    inferred: readonly Expr[],
    byRule?: Hints["byRule"],
  ): Promise<Judgement> {
    if (!this.hasInitialState) throw new Error("a proof was offered before any initial state");
    const { assumed } = this;
    const claims = [...new Set([...this.proved, ...newClaims])].filter((claim) => !assumed.includes(claim));
    const found = [...this.inferred, ...inferred.map((holds) => ({ name: formatInvariant(holds), holds }))];
    const hints = byRule && this.proved.length === 0 ? { invariants: inferred, byRule } : undefined;
    const checking = checkProof(solver, this.model, [...claims, ...found], assumed, hints);
    // Z3 works on its own thread meanwhile. If this throws, nobody waits for it.
    checking.catch(() => {});
    this.compareWithFile(LOCKSTEP_SIZES.map((size) => uniformSizes(this.model, size, 2)));
    const invariants = this.list(claims, assumed, found);
    const judgement = await checking;
    if (!judgement.accepted) return judgement;
    for (const claim of claims) this.verdicts.set(claim, { name: claim.name, verdict: "safe" });
    [this.proved, this.inferred, this.invariants] = [claims, found, invariants];
    this.obligations = judgement.obligations;
    return judgement;
  }

  /** Has Z3 check the accepted proof again with no obligation left out, and keeps that script as the certificate. */
  async certify(solver: Solver): Promise<void> {
    const { certificate, obligations, unconfirmed } = await certify(
      solver,
      this.model,
      [...this.proved, ...this.inferred],
      this.assumed,
    );
    [this.certificate, this.obligations] = [certificate, obligations];
    if (unconfirmed) this.warnings.push(`in the certificate, Z3 could not confirm ${unconfirmed}`);
  }

  /** The accepted proof: its properties, and what it adds to them in the order of the result's invariants. */
  get proof(): { properties: Property[]; invariants: Claim[] } {
    return {
      properties: this.proved.filter((claim) => this.model.properties.includes(claim)),
      invariants: [...this.beyondProperties, ...(this.proved.length > 0 ? this.assumed : [])],
    };
  }

  outcome(result: Result): Outcome {
    const proof = this.beyondProperties.map(({ holds }) => holds);
    return {
      result,
      certificate: this.certificate,
      proof,
      trace: result.trace && this.traces.get(result.trace.property),
      brokenInTranslation: this.brokenInTranslation,
    };
  }

  get brokenInTranslation(): Outcome["brokenInTranslation"] {
    return [...this.rejections].flatMap(([property, { lead }]) => (lead ? [{ property, ...lead }] : [])).at(0);
  }

  result(): Result {
    const blank = undecided(this.model);
    const { unproved = [], slots } = this.model.provenance?.approximation ?? {};
    const properties = this.model.properties.map((property, i) =>
      this.unlessGuessed(this.verdicts.get(property) ?? blank.properties[i]),
    );
    return {
      ...blank,
      ...summarize(properties),
      properties,
      invariants: this.invariants,
      unproved: unproved.length > 0 ? unproved.map(({ name, at }) => ({ name, line: at.line })) : undefined,
      slots: slots && storedSlots(slots),
      warnings: [...blank.warnings, ...this.warnings],
    };
  }

  /** What the proof adds to the properties, in the order of the result's invariants. */
  private get beyondProperties(): Claim[] {
    return [...this.inferred, ...this.proved.filter((claim) => this.model.lemmas.includes(claim))];
  }

  /** They may rest on an assumption that has turned out false. */
  private withdrawProofs(): void {
    for (const claim of this.proved) this.verdicts.delete(claim);
    [this.proved, this.inferred, this.invariants, this.certificate, this.obligations] = [[], [], [], undefined, 0];
  }

  private list(claims: readonly Property[], assumed: readonly Property[], found: readonly Claim[]): Invariant[] {
    const { notation } = this.context;
    const approximation = this.model.provenance?.approximation;
    const entry = (origin: Invariant["origin"], holds: Expr, text = formatInvariant(holds)): Invariant => ({
      origin,
      text,
      ...(approximation && { words: inWords(holds, approximation) }),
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
