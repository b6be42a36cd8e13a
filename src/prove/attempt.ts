// One attempt at a model, from the first small instance to the verdicts.
import { Brab } from "../brab/brab.js";
import { TooHard } from "../cubes/effort.js";
import type { Engine, Finding, Goal } from "../cubes/engine.js";
import type { Oracle } from "../cubes/oracle.js";
import { neverExpr } from "../cubes/phrase.js";
import { CubeSystem } from "../cubes/system.js";
import { InstanceTooLarge } from "../finite/instance.js";
import { Random } from "../finite/random.js";
import { InputError } from "../model/errors.js";
import type { Model, Property } from "../model/model.js";
import type { Trace } from "../model/trace.js";
import { SolverFailure, type Solver } from "../smt/solver.js";
import { BddOracle } from "../symbolic/oracle.js";
import { Clock } from "./clock.js";
import { tracesOfPath, tracesOfRun } from "./counterexample.js";
import { findInitialState } from "./initial.js";
import { Ledger } from "./ledger.js";
import type { Settings } from "./options.js";
import { BDD_BUDGETS, JointOracle } from "./oracles.js";
import type { Progress, Result } from "./result.js";
import { Samples } from "./samples.js";
import { SamplingOracle } from "./sampling-oracle.js";

export interface Listener {
  progress(progress: Progress): void;
  /** What stands if the attempt is cut short now. */
  established(result: Result): void;
}

export interface Outcome {
  readonly result: Result;
  readonly certificate?: string;
}

interface ClaimGoal extends Goal {
  readonly claim: Property;
}

/** Once one property is broken the verdict is settled, so the others get only this much more effort. */
const EFFORT_AFTER_A_BUG = 1e8;
const EFFORT_BETWEEN_REPORTS = 2e6;

class Attempt {
  private readonly ledger: Ledger;
  private readonly clock = new Clock(() => this.report());
  private readonly system: CubeSystem;
  private readonly samples: Samples;
  private readonly claims: readonly Property[];
  private bdds: BddOracle | undefined;
  private engine: Engine<ClaimGoal> | undefined;
  private goals: ClaimGoal[] = [];
  /** The claims whose sampled counterexample did not replay. */
  private readonly doubted = new Set<Property>();
  private limit: number;
  private provedBy: string | undefined;

  constructor(
    private readonly model: Model,
    private readonly settings: Settings,
    private readonly solver: Solver,
    private readonly listener?: Listener,
  ) {
    this.ledger = new Ledger(model, settings.assumeInvariants);
    this.claims = [...model.properties, ...model.lemmas];
    this.system = new CubeSystem(model);
    this.samples = new Samples(this.system.vocabulary, this.claims, new Random(settings.seed));
    this.limit = settings.effort;
  }

  async run(): Promise<Outcome> {
    try {
      await this.decide();
    } catch (error) {
      if (!(error instanceof TooHard || error instanceof SolverFailure || error instanceof InstanceTooLarge))
        throw error;
      this.giveUp(error.message);
    }
    return { result: this.result(), certificate: this.ledger.certificate };
  }

  private async decide(): Promise<void> {
    if (!(await findInitialState(this.solver, this.model, this.samples.random))) {
      return this.giveUp("no initial state was found with up to six processes, though Z3 cannot rule one out");
    }
    const oracle = this.settings.engine === "backward" ? undefined : await this.startOracle();
    if (this.bdds?.obstacle && this.settings.oracle === "bdd")
      return this.giveUp(`${this.bdds.obstacle}; try --oracle sample`);
    this.clock.enter("search");
    this.engine = new Brab<ClaimGoal>(this.system, oracle);
    const provable = this.claims.filter((claim) => this.ledger.isOpen(claim) && !this.ledger.assumed.includes(claim));
    this.goals = provable.map((claim) => ({ claim, cubes: this.system.violationsOf(claim.holds) }));
    this.aim();
    const { effort } = this.system.vocabulary;
    for (let reported = 0, version = oracle?.version; this.isOpen();) {
      if (effort.spent > this.limit) return this.giveUp(this.outOfEffort());
      if (effort.spent > reported + EFFORT_BETWEEN_REPORTS) reported = (this.report(), effort.spent);
      const finding = this.engine.step();
      if (finding) await this.judge(finding);
      if (oracle?.version !== version) await this.collectBugs();
      version = oracle?.version;
    }
  }

  private async startOracle(): Promise<Oracle> {
    const oracles: Oracle[] = [];
    if (this.settings.oracle !== "bdd") {
      this.clock.enter("sample");
      oracles.push(new SamplingOracle(this.samples));
      await this.collectBugs();
    }
    if (this.settings.oracle !== "sample" && this.isOpen()) {
      this.clock.enter("bdd");
      oracles.push((this.bdds = new BddOracle(this.system.vocabulary, BDD_BUDGETS[this.settings.oracle])));
      await this.collectBugs();
    }
    return new JointOracle(oracles);
  }

  private async judge(finding: Finding<ClaimGoal>): Promise<void> {
    if (finding.kind === "path") {
      const { claim } = finding.goal;
      if (await this.refute(claim, tracesOfPath(this.solver, this.samples, finding.path, claim))) return;
      const rules = finding.path.steps.map(({ action }) => this.model.rules[action.rule].name).join(", ");
      this.ledger.giveUp(
        claim,
        `the search found a way to break ${claim.name} (${rules}) that does not run under the real guards`,
      );
      return this.aim();
    }
    this.clock.enter("check");
    const invariants = finding.cubes.map((cube) => neverExpr(this.system.vocabulary, cube));
    const judgement = await this.ledger.prove(
      this.solver,
      this.goals.map(({ claim }) => claim),
      invariants,
    );
    if (judgement.accepted) this.provedBy = this.settings.engine === "backward" ? "backward" : "brab";
    else
      this.giveUp(
        `Z3 ${judgement.refuted ? "rejected" : "could not confirm"} the search's proof, at ${judgement.obligation}`,
      );
  }

  /** Takes up the counterexamples that the oracles have come across. */
  private async collectBugs(): Promise<void> {
    for (const claim of this.claims) {
      if (!this.ledger.isUndecided(claim) || this.doubted.has(claim)) continue;
      const run = this.samples.counterexample(claim) ?? this.bdds?.counterexample(claim);
      if (run && !(await this.refute(claim, tracesOfRun(this.solver, run, claim)))) this.doubted.add(claim);
    }
  }

  private async refute(claim: Property, traces: AsyncIterable<Trace>): Promise<boolean> {
    const { phase } = this.clock;
    let refuted = false;
    this.clock.enter("trace");
    for await (const trace of traces) if ((refuted = this.ledger.refute(claim, trace))) break;
    this.clock.enter(phase);
    if (!refuted) return false;
    if (this.ledger.isUnsafe)
      this.limit = Math.min(this.limit, this.system.vocabulary.effort.spent + EFFORT_AFTER_A_BUG);
    this.listener?.established(this.result());
    this.aim();
    return true;
  }

  private aim(): void {
    this.goals = this.goals.filter(({ claim }) => this.ledger.isOpen(claim));
    this.engine?.aimAt(this.goals);
  }

  private isOpen(): boolean {
    return this.model.properties.some((property) => this.ledger.isOpen(property));
  }

  private giveUp(reason: string): void {
    for (const claim of this.claims) if (this.ledger.isOpen(claim)) this.ledger.giveUp(claim, reason);
  }

  private outOfEffort(): string {
    if (this.ledger.isUnsafe) return "not settled by the short search that follows a bug; fix that first";
    return `the search reached its effort limit with ${this.engine!.counts.waiting} cubes still waiting`;
  }

  private report(): void {
    const counts = this.engine?.counts ?? { cubes: 0, waiting: 0, refutedGuesses: 0 };
    this.listener?.progress({ phase: this.clock.phase, ...counts, sampledStates: this.samples.states });
  }

  private result(): Result {
    const exact = this.bdds?.exact ?? [];
    const statistics = {
      engine: this.provedBy,
      cubes: this.engine?.counts.cubes ?? 0,
      refutedGuesses: this.engine?.counts.refutedGuesses ?? 0,
      sampledStates: this.samples.states,
      exactInstances: exact.map(({ placer, reachability }) => ({
        processes: Math.max(0, ...placer.census),
        states: String(reachability.count()),
      })),
      candidates: this.bdds?.candidates.length ?? 0,
      obligations: this.ledger.obligations,
    };
    return { ...this.ledger.result(), statistics, seconds: this.clock.seconds };
  }
}

/** Runs on the caller's thread, and cannot be interrupted. `Prover` puts it on a thread of its own. */
export function attempt(model: Model, settings: Settings, solver: Solver, listener?: Listener): Promise<Outcome> {
  if (model.properties.length === 0)
    throw new InputError("the model states no property, so there is nothing to prove", { file: model.file });
  return new Attempt(model, settings, solver, listener).run();
}
