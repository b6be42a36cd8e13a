// One thread's share of the search: engines that take turns by effort, over shared oracles.
// A portfolio reports proposals as plain data. It makes no verdict, and never waits for Z3.
import { TooHard } from "../cubes/effort.js";
import type { Counts, Engine, Finding } from "../cubes/engine.js";
import { CubeSystem } from "../cubes/system.js";
import { InstanceTooLarge } from "../finite/instance.js";
import type { Hints } from "../model/hints.js";
import type { Expr, Model, Property } from "../model/model.js";
import { Random } from "../model/random.js";
import type { SmallModel } from "../model/small-model.js";
import type { Ask } from "../oracles/asking-oracle.js";
import { suspicionOfPath, suspicionOfRun, type Suspicion } from "../oracles/counterexample.js";
import { CrashOracle } from "../oracles/crash-oracle.js";
import { FiniteSearch } from "../oracles/finite-search.js";
import { RewiringOracle } from "../oracles/rewiring-oracle.js";
import type { Phase, Statistics } from "../verdict/result.js";
import type { Settings } from "./options.js";
import { Oracles } from "./oracles.js";
import { plan, type Entry, type Role } from "./plan.js";

/** Claims go by name, since a portfolio may be on another thread. */
export type Proposal =
  | {
      readonly kind: "proof";
      readonly engine: string;
      readonly claims: readonly string[];
      readonly invariants: readonly Expr[];
      readonly hints?: Hints["byRule"];
      readonly smallModel?: SmallModel;
    }
  | { readonly kind: "bug"; readonly engine: string; readonly claim: string; readonly suspicion: Suspicion };

export interface PortfolioReport {
  readonly proposal?: Proposal;
  /** No engine has anything left to try. */
  readonly finished: boolean;
  readonly effort: number;
  /** For each engine that has not succeeded, where it stands. */
  readonly notes: readonly string[];
  readonly safeUpTo: number;
}

export interface PortfolioHandle {
  /** Works on the open claims until it has a proposal, or has spent `effort` in all. */
  advance(open: readonly string[], effort: number): PortfolioReport | Promise<PortfolioReport>;
}

interface Task extends Entry {
  goals: readonly Property[];
  engine?: Engine;
  aimed: boolean;
  /** Effort spent, over the share. The task with the least goes next. */
  pass: number;
  stuck?: string;
}

const EFFORT_PER_TURN = 500_000;
const MOST_EFFORT_PER_TURN = 2e8;

export class Portfolio implements PortfolioHandle {
  readonly oracles: Oracles;
  private readonly system: CubeSystem;
  private readonly tasks: Task[];
  /** The claims whose counterexample from an oracle has been reported. */
  private readonly reported = new Set<Property>();
  private seenVersion = 0;

  constructor(
    private readonly model: Model,
    private readonly settings: Settings,
    role: Role,
    /** Told of each change of phase, and now and then during one. */
    private readonly onPhase: (phase: Phase) => void = () => {},
    ask?: Ask,
  ) {
    const random = new Random(role === "first" ? settings.seed : ~settings.seed);
    this.system = new CubeSystem(model);
    this.oracles = new Oracles(this.system, settings, random, onPhase, ask);
    const resources = {
      system: this.system,
      oracle: () => this.oracles.start(),
      exactCrashOracle: () => this.oracles.exactCrashOracle(),
      crashOracle: () => new CrashOracle(this.oracles.pool),
      rewiringOracle: () => (ask || settings.oracle === "bdd" ? undefined : new RewiringOracle(this.oracles.pool)),
      random,
    };
    this.tasks = plan(role, settings, resources).map((entry) => ({ ...entry, aimed: false, pass: 0 }));
  }

  advance(open: readonly string[], limit: number): PortfolioReport {
    const { effort } = this.system.vocabulary;
    for (const task of this.tasks) this.narrow(task, (goal) => open.includes(goal.name));
    let proposal = this.oracleBug(open);
    for (let task; !proposal && effort.spent < limit && (task = this.nextTask());) {
      const before = effort.spent;
      proposal = this.takeTurn(task) ?? this.oracleBug(open);
      task.pass += (effort.spent - before + 1) / (task.share() || 1);
    }
    const finiteSearch = this.tasks.map(({ engine }) => engine).find((engine) => engine instanceof FiniteSearch);
    const noted = this.tasks.filter((task, i) => this.tasks.findIndex(({ name }) => name === task.name) === i);
    const notes = noted.flatMap((task) => {
      const note = task.stuck ?? (this.isLive(task) ? task.engine?.standing?.() : undefined);
      return note ? [`${task.name}: ${note}`] : [];
    });
    return {
      proposal,
      finished: !proposal && !this.nextTask(),
      effort: effort.spent,
      notes,
      safeUpTo: finiteSearch?.safeUpTo ?? 0,
    };
  }

  get counts(): Counts {
    return this.tasks[0].engine?.counts ?? { cubes: 0, waiting: 0, refutedGuesses: 0 };
  }

  get statistics(): Omit<Statistics, "obligations"> {
    return { cubes: this.counts.cubes, refutedGuesses: this.counts.refutedGuesses, ...this.oracles.statistics };
  }

  private isLive({ goals, stuck }: Task): boolean {
    return stuck === undefined && goals.some((goal) => this.model.properties.includes(goal));
  }

  private nextTask(): Task | undefined {
    const live = this.tasks.filter((task) => this.isLive(task) && task.share() > 0);
    const next = live.reduce<Task | undefined>(
      (best, task) => (!best || task.pass < best.pass ? task : best),
      undefined,
    );
    // A task that had no share does not get to catch up.
    for (const task of this.tasks) if (next) task.pass = Math.max(task.pass, next.pass);
    return next;
  }

  private narrow(task: Task, keep: (goal: Property) => boolean): void {
    if (task.goals.every(keep)) return;
    task.goals = task.goals.filter(keep);
    task.aimed = false;
  }

  private takeTurn(task: Task): Proposal | undefined {
    const { effort } = this.system.vocabulary;
    try {
      // Starting the oracles is a turn of its own, since it may turn up bugs that make the search needless.
      if (!task.engine) return void (task.engine = task.start());
      this.onPhase("search");
      effort.ceiling = effort.spent + Math.min(MOST_EFFORT_PER_TURN, this.settings.effort);
      if (!task.aimed) task.engine.aimAt(task.goals);
      task.aimed = true;
      for (const end = effort.spent + EFFORT_PER_TURN; effort.spent++ < end;) {
        const finding = task.engine.step();
        if (finding) return this.proposalOf(task, finding);
      }
    } catch (error) {
      if (error instanceof InstanceTooLarge) task.stuck = "the instance that it needs is too large to lay out";
      else if (error instanceof TooHard)
        task.stuck = [error.message, task.engine?.standing?.()].filter(Boolean).join("; ");
      else throw error;
    } finally {
      effort.ceiling = Infinity;
    }
    return undefined;
  }

  private proposalOf(task: Task, finding: Finding): Proposal | undefined {
    if (finding.kind === "stuck") return void (task.stuck = finding.reason);
    const { name: engine, goals } = task;
    this.narrow(task, (goal) => finding.kind !== "proof" && goal !== finding.goal);
    if (finding.kind === "proof") return { ...finding, engine, claims: goals.map(({ name }) => name) };
    this.onPhase("trace");
    const suspicion =
      finding.kind === "trace"
        ? { trace: finding.trace, outlines: [finding.trace] }
        : suspicionOfPath(this.oracles.pool, finding.path, finding.goal);
    return { kind: "bug", engine, claim: finding.goal.name, suspicion };
  }

  private oracleBug(open: readonly string[]): Proposal | undefined {
    if (this.seenVersion === this.oracles.version) return undefined;
    for (const claim of [...this.model.properties, ...this.model.lemmas]) {
      const run = open.includes(claim.name) && !this.reported.has(claim) && this.oracles.counterexample(claim);
      if (!run) continue;
      this.reported.add(claim);
      this.onPhase("trace");
      return { kind: "bug", engine: "finite search", claim: claim.name, suspicion: suspicionOfRun(run, claim) };
    }
    this.seenVersion = this.oracles.version;
    return undefined;
  }
}
