// Which oracles serve a search.
import { TooHard } from "../cubes/effort.js";
import { JointOracle, type Oracle } from "../cubes/oracle.js";
import type { CubeSystem } from "../cubes/system.js";
import type { Run } from "../finite/run.js";
import type { Property, Rule } from "../model/model.js";
import type { Random } from "../model/random.js";
import { AskingOracle, type Ask } from "../oracles/asking-oracle.js";
import { ExactCrashOracle } from "../oracles/exact-crash-oracle.js";
import { SamplePool } from "../oracles/sample-pool.js";
import { SamplingOracle } from "../oracles/sampling-oracle.js";
import { BddOracle, type BddBudget } from "../symbolic/oracle.js";
import type { Phase, Statistics } from "../verdict/result.js";
import { cubesOf, suggesting } from "./candidates.js";
import type { Settings } from "./options.js";

/** Beside sampling, BDDs get about as long as Z3 takes to load. Alone they get about a minute. */
const BDD_BUDGETS: Readonly<Record<"auto" | "bdd", BddBudget>> = {
  auto: { reaching: 300_000, generalizing: 300_000, grows: false },
  bdd: { reaching: 500_000_000, generalizing: 5_000_000, grows: true },
};

/** The oracles of one portfolio, started when an engine first asks for them. */
export class Oracles {
  readonly pool: SamplePool;
  private sampling: SamplingOracle | undefined;
  private bdds: BddOracle | undefined;
  private suggested: Oracle | undefined;
  private readonly asking: Oracle | undefined;

  constructor(
    private readonly system: CubeSystem,
    private readonly settings: Settings,
    random: Random,
    private readonly onPhase: (phase: Phase) => void,
    ask?: Ask,
  ) {
    const { vocabulary } = system;
    this.asking = ask && new AskingOracle(vocabulary, ask);
    const { properties, lemmas } = vocabulary.model;
    this.pool = new SamplePool(vocabulary, [...properties, ...lemmas], random);
  }

  start(): Oracle | undefined {
    const { candidates = [], oracle } = this.settings;
    if (oracle === "none") return undefined;
    this.suggested ??= suggesting(cubesOf(this.system, candidates));
    return new JointOracle([this.suggested, ...(this.asking ? [this.asking] : this.own(oracle))]);
  }

  /** The exact oracle that a search over views thrives on, where the model is small enough. */
  exactCrashOracle(): ExactCrashOracle | undefined {
    this.start();
    return this.bdds && ExactCrashOracle.of(this.system.vocabulary);
  }

  private own(kind: Exclude<Settings["oracle"], "none">): Oracle[] {
    const { vocabulary } = this.system;
    if (kind !== "bdd" && !this.sampling) {
      this.onPhase("sample");
      this.sampling = new SamplingOracle(this.pool);
    }
    if (kind !== "sample" && !this.bdds && !this.pool.hasBrokenAll && (kind === "bdd" || this.sampling!.isSmall)) {
      this.onPhase("bdd");
      this.bdds = new BddOracle(vocabulary, BDD_BUDGETS[kind]);
    }
    if (kind === "bdd" && this.bdds?.obstacle) throw new TooHard(`${this.bdds.obstacle}; try --oracle sample`);
    return [this.sampling, this.bdds].filter((oracle) => oracle !== undefined);
  }

  get version(): number {
    return this.pool.states + (this.bdds?.version ?? 0);
  }

  counterexample(property: Property): Run | undefined {
    return this.pool.counterexample(property) ?? this.bdds?.counterexample(property);
  }

  /** The rules that fired in none of the random runs. Copies that one rule of the source expands to count as one. */
  get idleRules(): Rule[] {
    if (!this.sampling || this.pool.states === 0 || this.system.model.provenance?.approximation) return [];
    const { rules } = this.system.model;
    const keyOf = ({ name, at }: Rule): string => `${at.line}:${at.column} ${name}`;
    const fired = rules.filter((_, index) => this.pool.all.some(({ sampler }) => sampler.firings[index] > 0));
    const idle = new Map(rules.map((rule) => [keyOf(rule), rule]));
    for (const rule of fired) idle.delete(keyOf(rule));
    return [...idle.values()];
  }

  get statistics(): Pick<Statistics, "sampledStates" | "exactInstances" | "candidates"> {
    const exactInstances = (this.bdds?.exact ?? []).map(({ placer, reachability }) => ({
      processes: Math.max(0, ...placer.census),
      states: String(reachability.count()),
    }));
    return { sampledStates: this.pool.states, exactInstances, candidates: this.bdds?.candidates.length ?? 0 };
  }
}
