// One attempt at a model: it runs the portfolios in rounds, and has `Verdicts` judge what they propose.
// A round is a fixed amount of effort, and the first portfolio's proposals are heard first, so the outcome does not depend on
// which thread is faster.
import { InstanceTooLarge } from "../finite/instance.js";
import { contextOf } from "../formats/context.js";
import { formatPlace, InputError } from "../model/errors.js";
import type { Model, Property } from "../model/model.js";
import { Random } from "../model/random.js";
import type { Ask } from "../oracles/asking-oracle.js";
import type { Suspicion } from "../oracles/counterexample.js";
import { solveRun } from "../smt/runs.js";
import { SolverFailure, type Solver } from "../smt/solver.js";
import { interrupted, type Phase, type Progress, type Result, type Statistics } from "../verdict/result.js";
import { Verdicts, type Outcome } from "../verdict/verdicts.js";
import { Clock } from "./clock.js";
import { diagnose } from "./diagnosis.js";
import { admitInitialState, refuteAssumptionsAtStart } from "./initial.js";
import type { Settings } from "./options.js";
import { Portfolio, type PortfolioHandle, type PortfolioReport, type Proposal } from "./portfolio.js";
import { joined, sharesOf, type ProposedProof } from "./shares.js";
import { supportOf } from "./support.js";
import { refuteAtTiedSizes, tiedUp } from "./tied-sizes.js";

export interface Host {
  readonly progress?: (progress: Progress) => void;
  /** What stands if the attempt is cut short now. */
  readonly established?: (result: Result) => void;
  /** By default the second portfolio takes turns with the first on this thread, to the same result. */
  readonly secondPortfolio?: (model: Model, settings: Settings) => PortfolioHandle;
  /** The first portfolio's oracle, in place of its own. */
  readonly ask?: Ask;
}

/** About two seconds. Z3 has the other core during the first round, which is all that most models need. */
const EFFORT_PER_ROUND = 4e7;
/** Once one property is broken the verdict is settled, so the search goes on only to this multiple of its effort. */
const FACTOR_AFTER_A_BUG = 4;
const LEAST_EFFORT_WITH_A_BUG = 3e6;

class Attempt {
  private readonly verdicts: Verdicts;
  private readonly clock = new Clock();
  private readonly first: Portfolio;
  private readonly shares: readonly Model[] | undefined;
  /** The proof of one share, while that of the other is awaited. */
  private ofOneShare: ProposedProof | undefined;
  private readonly latest = new Map<PortfolioHandle, PortfolioReport>();
  /** Proposals that came to nothing. */
  private readonly failures = new Set<string>();
  /** The effort at which each portfolio stops. */
  private limit: number;
  private method: Pick<Statistics, "engine" | "smallModel"> = {};

  constructor(
    private readonly model: Model,
    private readonly settings: Settings,
    private readonly solver: Solver,
    private readonly host: Host,
  ) {
    this.limit = settings.effort;
    this.verdicts = new Verdicts(model, {
      ...contextOf(model),
      assumeLemmas: settings.assumeInvariants,
      seed: settings.seed,
    });
    this.shares = settings.engine === "auto" ? sharesOf(model) : undefined;
    this.first = new Portfolio(
      this.shares?.[0] ?? model,
      this.ofPortfolios,
      "first",
      (phase) => this.enter(phase),
      host.ask,
    );
  }

  private get ofPortfolios(): Settings {
    return this.shares ? { ...this.settings, engine: "brab" } : this.settings;
  }

  private startSecond(): PortfolioHandle {
    const [model, settings] = [this.shares?.[1] ?? this.model, this.ofPortfolios];
    return this.host.secondPortfolio?.(model, settings) ?? new Portfolio(model, settings, "second");
  }

  async run(): Promise<Outcome> {
    const reason = await this.decide().catch((error: unknown) => {
      if (error instanceof InstanceTooLarge) return "even the smallest instance is too large to lay out";
      if (error instanceof SolverFailure) return error.message;
      throw error;
    });
    if (this.settings.certificate && this.verdicts.result().verdict === "safe") {
      this.host.established?.(this.result());
      this.enter("check");
      await this.verdicts.certify(this.solver);
    }
    let support: Result["support"];
    if (this.settings.explain) {
      this.host.established?.(this.result());
      this.enter("check");
      support = await supportOf(this.solver, this.model, this.verdicts);
    }
    return this.verdicts.outcome(interrupted({ ...this.result(), support }, reason));
  }

  /** Gives the reason for whatever it leaves undecided. */
  private async decide(): Promise<string> {
    const { model, settings, verdicts } = this;
    if (!(await admitInitialState(this.solver, model, verdicts, new Random(settings.seed)))) {
      return "no initial state was found with up to six processes, though Z3 cannot rule one out";
    }
    await refuteAssumptionsAtStart(this.solver, model, verdicts);
    const perRound = Math.min(EFFORT_PER_ROUND, settings.effort / 2);
    let second: PortfolioHandle | undefined;
    for (let round = 1; !verdicts.isSettled; round++) {
      const ofSecond = (this.shares ? round : round - 1) * perRound;
      if (ofSecond > 0 && settings.engine === "auto") second ??= this.startSecond();
      const meanwhile = second?.advance(verdicts.open, ofSecond);
      // If the first portfolio settles everything, nobody waits for the second.
      Promise.resolve(meanwhile).catch(() => {});
      await this.hear(this.first, this.first.advance(verdicts.open, round * perRound), round * perRound);
      if (second && !verdicts.isSettled && !this.verdicts.brokenInTranslation)
        await this.hear(second, await meanwhile!, ofSecond);

      const broken = verdicts.brokenInTranslation?.property;
      if (broken) return `in the translation, "${broken}" can fail`;
      const hasMorePortfolios = settings.engine === "auto" && !second;
      if (!hasMorePortfolios && [...this.latest.values()].every(({ finished }) => finished)) return this.whyStuck();
      if (round * perRound >= this.limit)
        return verdicts.isUnsafe
          ? "not settled by the short search that follows a bug"
          : "the search reached its effort limit";
    }
    return "";
  }

  /** Judges a portfolio's proposals until its round is over. */
  private async hear(portfolio: PortfolioHandle, report: PortfolioReport, effort: number): Promise<void> {
    for (; ; report = await portfolio.advance(this.verdicts.open, Math.min(effort, this.limit))) {
      this.latest.set(portfolio, report);
      if (report.proposal) await this.judge(report.proposal);
      if (this.verdicts.isSettled || this.verdicts.brokenInTranslation) return;
      if (this.verdicts.isUnsafe) {
        const spent = this.latest.get(this.first)!.effort;
        this.limit = Math.min(this.limit, Math.max(LEAST_EFFORT_WITH_A_BUG, FACTOR_AFTER_A_BUG * spent));
      }
      this.host.established?.(this.result());
      if (!report.proposal) return;
    }
  }

  private async judge(offered: Proposal): Promise<void> {
    const isShare = this.shares && offered.kind === "proof";
    if (isShare && !this.ofOneShare) return void (this.ofOneShare = offered);
    const proposal = isShare ? joined(this.ofOneShare!, offered) : offered;
    const named = (name: string): Property =>
      [...this.model.properties, ...this.model.lemmas].find((claim) => claim.name === name)!;
    this.enter(proposal.kind === "bug" ? "trace" : "check");
    if (proposal.kind === "proof") {
      const judgement = await this.verdicts.prove(
        this.solver,
        proposal.claims.map(named),
        proposal.invariants,
        proposal.hints,
      );
      if (judgement.accepted) this.method = { engine: proposal.engine, smallModel: proposal.smallModel };
      else if (proposal.engine === "induction")
        this.failures.add(`induction: the properties alone are not shown inductive, at ${judgement.obligation}`);
      else if (proposal.engine === "candidates")
        this.failures.add(`candidates: they alone are not shown inductive, at ${judgement.obligation}`);
      else
        this.failures.add(
          `${proposal.engine}: Z3 ${judgement.refuted ? "rejected" : "could not confirm"} its proof, at ${judgement.obligation}`,
        );
    } else if (
      this.verdicts.open.includes(proposal.claim) &&
      !(await this.refute(named(proposal.claim), proposal.suspicion))
    ) {
      const rules = proposal.suspicion.outlines[0].steps.map(({ rule }) => this.model.rules[rule].name);
      const way = rules.length > 6 ? `..., ${rules.slice(-6).join(", ")}` : rules.join(", ") || "no steps";
      const why = this.verdicts.rejections.get(proposal.claim);
      const verb = why?.byFile ? `does not count: ${why.text}` : "does not run once every process is heeded";
      this.failures.add(`${proposal.engine}: its way to break ${proposal.claim} (${way}) ${verb}`);
    }
    this.enter("search");
  }

  private async refute(claim: Property, { trace, outlines }: Suspicion): Promise<boolean> {
    const { solver, model, verdicts } = this;
    if (trace && (await refuteAtTiedSizes(solver, model, verdicts, claim, trace))) return true;
    for (const { sizes, steps } of outlines) {
      if (verdicts.brokenInTranslation) break;
      const solved = await solveRun(solver, model.exact ?? model, tiedUp(model, sizes), steps, claim.holds);
      if (typeof solved !== "string" && verdicts.refute(claim, solved)) return true;
    }
    return false;
  }

  private get notes(): string[] {
    const all = [...[...this.latest.values()].flatMap(({ notes }) => notes), ...this.failures];
    const engineOf = (note: string): string => note.split(":")[0];
    return all.filter((note, i) => all.findIndex((other) => engineOf(other) === engineOf(note)) === i);
  }

  private whyStuck(): string {
    return this.settings.engine === "auto" ? "no engine could decide it" : (this.notes[0]?.replace(/^.*?: /, "") ?? "");
  }

  private enter(phase: Phase): void {
    this.clock.enter(phase);
    this.host.progress?.({ phase, ...this.first.counts, bugFound: this.verdicts.isUnsafe });
  }

  private result(): Result {
    const result = this.verdicts.result();
    const rules = this.first.oracles.idleRules;
    const fired = new Set(result.properties.flatMap(({ trace }) => trace?.steps.map(({ rule }) => rule) ?? []));
    const idle = rules
      .filter(({ name, isForbidden }) => !fired.has(name) && !isForbidden)
      .map(({ name, at }) => `${formatPlace(at)}: the rule ${name} never fired in the random runs of small instances`);
    return {
      ...result,
      unchecked: this.model.progress?.length ? this.model.progress.map(({ name }) => name) : undefined,
      diagnosis: this.verdicts.isSettled
        ? undefined
        : diagnose(this.model, this.settings, [...this.latest.values()], this.notes),
      warnings: [...result.warnings, ...idle],
      statistics: { ...this.method, ...this.first.statistics, obligations: this.verdicts.obligations },
      seconds: this.clock.seconds,
    };
  }
}

/** Runs on the caller's thread, and cannot be interrupted. The library puts it on a thread of its own. */
export function attempt(model: Model, settings: Settings, solver: Solver, host: Host = {}): Promise<Outcome> {
  if (model.properties.length === 0)
    throw new InputError("the model states no property, so there is nothing to prove", { file: model.file });
  return new Attempt(model, settings, solver, host).run();
}
