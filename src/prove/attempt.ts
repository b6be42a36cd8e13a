// One attempt at a model: it runs the lanes in rounds, and puts each lead before the ledger.
// A round is a fixed amount of effort, and the first lane's leads are heard first, so the outcome does not depend on
// which thread is faster.
import { InstanceTooLarge } from "../finite/instance.js";
import { Random } from "../finite/random.js";
import { formatPlace, InputError } from "../model/errors.js";
import type { Model, Property } from "../model/model.js";
import { solveRun } from "../smt/runs.js";
import { SolverFailure, type Solver } from "../smt/solver.js";
import type { Ask } from "./asking-oracle.js";
import { Clock } from "./clock.js";
import type { Suspicion } from "./counterexample.js";
import { diagnose } from "./diagnosis.js";
import { findInitialState } from "./initial.js";
import { Lane, type LaneHandle, type LaneReport, type Lead } from "./lane.js";
import { Ledger, type Outcome } from "./ledger.js";
import type { Settings } from "./options.js";
import { interrupted, type Phase, type Progress, type Result, type Statistics } from "./result.js";

export interface Host {
  readonly progress?: (progress: Progress) => void;
  /** What stands if the attempt is cut short now. */
  readonly established?: (result: Result) => void;
  /** By default the second lane takes turns with the first on this thread, to the same result. */
  readonly secondLane?: () => LaneHandle;
  /** The first lane's oracle, in place of its own. */
  readonly ask?: Ask;
}

/** About two seconds. Z3 has the other core during the first round, which is all that most models need. */
const EFFORT_PER_ROUND = 4e7;
/** Once one property is broken the verdict is settled, so the search goes on only to this multiple of its effort. */
const FACTOR_AFTER_A_BUG = 4;
const LEAST_EFFORT_WITH_A_BUG = 3e6;

class Attempt {
  private readonly ledger: Ledger;
  private readonly clock = new Clock();
  private readonly first: Lane;
  private readonly latest = new Map<LaneHandle, LaneReport>();
  /** Leads that came to nothing. */
  private readonly failures = new Set<string>();
  /** The effort at which each lane stops. */
  private limit: number;
  private method: Pick<Statistics, "engine" | "smallModel"> = {};

  constructor(
    private readonly model: Model,
    private readonly settings: Settings,
    private readonly solver: Solver,
    private readonly host: Host,
  ) {
    this.limit = settings.effort;
    this.ledger = new Ledger(model, settings.assumeInvariants);
    this.first = new Lane(model, settings, "first", (phase) => this.enter(phase), host.ask);
  }

  async run(): Promise<Outcome> {
    const reason = await this.decide().catch((error: unknown) => {
      if (error instanceof InstanceTooLarge) return "even the smallest instance is too large to lay out";
      if (error instanceof SolverFailure) return error.message;
      throw error;
    });
    if (this.settings.explain) {
      this.host.established?.(this.result());
      this.enter("check");
      await this.ledger.explain(this.solver);
    }
    return this.ledger.outcome(interrupted(this.result(), reason));
  }

  /** Gives the reason for whatever it leaves undecided. */
  private async decide(): Promise<string> {
    const { model, settings, ledger } = this;
    if (!(await findInitialState(this.solver, model, new Random(settings.seed)))) {
      return "no initial state was found with up to six processes, though Z3 cannot rule one out";
    }
    const perRound = Math.min(EFFORT_PER_ROUND, settings.effort / 2);
    let second: LaneHandle | undefined;
    for (let round = 1; !ledger.isSettled; round++) {
      if (round === 2 && settings.engine === "auto")
        second = this.host.secondLane?.() ?? new Lane(model, settings, "second");
      const meanwhile = second?.advance(ledger.open, (round - 1) * perRound);
      // If the first lane settles everything, nobody waits for the second.
      Promise.resolve(meanwhile).catch(() => {});
      await this.hear(this.first, this.first.advance(ledger.open, round * perRound), round * perRound);
      if (second && !ledger.isSettled) await this.hear(second, await meanwhile!, (round - 1) * perRound);

      const hasMoreLanes = settings.engine === "auto" && !second;
      if (!hasMoreLanes && [...this.latest.values()].every(({ finished }) => finished)) return this.whyStuck();
      if (round * perRound >= this.limit)
        return ledger.isUnsafe
          ? "not settled by the short search that follows a bug"
          : "the search reached its effort limit";
    }
    return "";
  }

  /** Judges a lane's leads until its round is over. */
  private async hear(lane: LaneHandle, report: LaneReport, effort: number): Promise<void> {
    for (; ; report = await lane.advance(this.ledger.open, Math.min(effort, this.limit))) {
      this.latest.set(lane, report);
      if (report.lead) await this.judge(report.lead);
      if (this.ledger.isSettled) return;
      if (this.ledger.isUnsafe) {
        const spent = this.latest.get(this.first)!.effort;
        this.limit = Math.min(this.limit, Math.max(LEAST_EFFORT_WITH_A_BUG, FACTOR_AFTER_A_BUG * spent));
      }
      this.host.established?.(this.result());
      if (!report.lead) return;
    }
  }

  private async judge(lead: Lead): Promise<void> {
    const named = (name: string): Property =>
      [...this.model.properties, ...this.model.lemmas].find((claim) => claim.name === name)!;
    this.enter(lead.kind === "bug" ? "trace" : "check");
    if (lead.kind === "proof") {
      const judgement = await this.ledger.prove(this.solver, lead.claims.map(named), lead.invariants);
      if (judgement.accepted) this.method = { engine: lead.engine, smallModel: lead.smallModel };
      else if (lead.engine === "induction")
        this.failures.add(`induction: the properties alone are not shown inductive, at ${judgement.obligation}`);
      else if (lead.engine === "candidates")
        this.failures.add(`candidates: they alone are not shown inductive, at ${judgement.obligation}`);
      else
        this.failures.add(
          `${lead.engine}: Z3 ${judgement.refuted ? "rejected" : "could not confirm"} its proof, at ${judgement.obligation}`,
        );
    } else if (this.ledger.open.includes(lead.claim) && !(await this.refute(named(lead.claim), lead.suspicion))) {
      const rules = lead.suspicion.outlines[0].steps.map(({ rule }) => this.model.rules[rule].name);
      const way = rules.length > 6 ? `..., ${rules.slice(-6).join(", ")}` : rules.join(", ") || "no steps";
      this.failures.add(
        `${lead.engine}: its way to break ${lead.claim} (${way}) does not run once every process is heeded`,
      );
    }
    this.enter("search");
  }

  private async refute(claim: Property, { trace, outlines }: Suspicion): Promise<boolean> {
    if (trace && this.ledger.refute(claim, trace)) return true;
    for (const { sizes, steps } of outlines) {
      const solved = await solveRun(this.solver, this.model.exact ?? this.model, sizes, steps, claim.holds);
      if (typeof solved !== "string" && this.ledger.refute(claim, solved)) return true;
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
    this.host.progress?.({ phase, ...this.first.counts, bugFound: this.ledger.isUnsafe });
  }

  private result(): Result {
    const result = this.ledger.result();
    const rules = this.first.oracles.idleRules;
    const fired = new Set(result.properties.flatMap(({ trace }) => trace?.steps.map(({ rule }) => rule) ?? []));
    const idle = rules
      .filter(({ name }) => !fired.has(name))
      .map(({ name, at }) => `${formatPlace(at)}: the rule ${name} never fired in the random runs of small instances`);
    return {
      ...result,
      unchecked: this.model.progress?.length ? this.model.progress.map(({ name }) => name) : undefined,
      diagnosis: this.ledger.isSettled
        ? undefined
        : diagnose(this.model, this.settings, [...this.latest.values()], this.notes),
      warnings: [...result.warnings, ...idle],
      statistics: { ...this.method, ...this.first.statistics, obligations: this.ledger.obligations },
      seconds: this.clock.seconds,
    };
  }
}

/** Runs on the caller's thread, and cannot be interrupted. `Prover` puts it on a thread of its own. */
export function attempt(model: Model, settings: Settings, solver: Solver, host: Host = {}): Promise<Outcome> {
  if (model.properties.length === 0)
    throw new InputError("the model states no property, so there is nothing to prove", { file: model.file });
  return new Attempt(model, settings, solver, host).run();
}
