// Checks one instance to the last state. What it finds holds at that size alone, and the result says so.
import { Instance, InstanceTooLarge } from "../finite/instance.js";
import { traceOf } from "../finite/run.js";
import { contextOf } from "../formats/context.js";
import { InputError } from "../model/errors.js";
import { extentOf } from "../model/extent.js";
import { hasOutsideIds, type Model, type ProgressClaim } from "../model/model.js";
import type { Sizes } from "../model/trace.js";
import { BddLimit } from "../symbolic/bdd/manager.js";
import { tooWideSlot } from "../symbolic/encoding.js";
import { Reachability } from "../symbolic/reachability.js";
import { InstanceVerdicts } from "../verdict/instance.js";
import { interrupted, NO_DEADLOCK, summarize, undecided, type PropertyResult, type Result } from "../verdict/result.js";
import { OUTSIDERS } from "../verdict/trace/replay-progress.js";
import { tallyFirings } from "./firings.js";
import { InterleavedBdds } from "./interleaved-bdds.js";
import { searchReduced } from "./reduction.js";
import {
  explicitSpace,
  symbolicSpace,
  type ExplicitSpace,
  type ExplicitSpaceOptions,
  type StateSpace,
} from "./state-space.js";

export interface Exploration {
  readonly sizes: Sizes;
  /** By default explicit search, taking turns with BDDs once there are many states. */
  readonly method?: "explicit" | "bdd";
  readonly symmetry: boolean;
  readonly deadlock: boolean;
  /** Whether "leads to" may count on weak fairness. */
  readonly fair: boolean;
  readonly mostStates?: number;
}

const MOST_TERMS = 5_000_000;
const MOST_STATES = 60_000_000;
/** With an unbounded number there may be no end of states, and with progress claims each step is stored too. */
const MOST_COSTLY_STATES = 5_000_000;

class Incomplete extends Error {}

class Explorer {
  private readonly instance: Instance;
  private readonly warnings: string[] = [];
  private fullGraph: StateSpace | undefined;

  constructor(
    private readonly model: Model,
    private readonly settings: Exploration,
    private readonly onProgress?: (states: number) => void,
  ) {
    this.instance = new Instance(
      { ...(model.exact ?? model), properties: model.properties, lemmas: model.lemmas, progress: model.progress },
      settings.sizes,
      OUTSIDERS,
    );
  }

  result(): Result {
    const { model, settings } = this;
    const space = this.stateSpace();
    if (space.states === 0n && !space.shortfall)
      throw new InputError(
        `the model has no initial state at this size${hasOutsideIds(model) ? ", with one outside id" : ""}`,
        model.initialAt,
      );
    const verdicts = new InstanceVerdicts(model, contextOf(model), settings.sizes, space.shortfall);
    for (const claim of [...model.properties, ...model.lemmas]) {
      const run = space.runBreaking(claim);
      if (run) verdicts.refute(claim, traceOf(run));
    }
    const properties = [
      ...verdicts.properties,
      ...(settings.deadlock ? [this.deadlock(space, verdicts)] : []),
      ...(model.progress ?? []).map((claim) => this.progress(claim, space, verdicts)),
    ];
    const { firings, warnings } = tallyFirings(model.rules, space.firings, !space.shortfall);
    return {
      ...undecided(
        model,
        hasOutsideIds(model) ? new Map(settings.sizes).set("outside ids", OUTSIDERS) : settings.sizes,
      ),
      ...summarize(properties),
      ...(space.shortfall && properties.length === 0 && { verdict: "unknown", reason: space.shortfall }),
      properties,
      states: String(space.states),
      complete: !space.shortfall && !verdicts.hasWrongGuess,
      method: space.method,
      symmetry: space.symmetry && {
        sorts: space.symmetry.sorts,
        statesInOrbits: String(space.symmetry.statesInOrbits),
      },
      firings,
      warnings: [...verdicts.warnings, ...this.warnings, ...warnings],
    };
  }

  private stateSpace(): StateSpace {
    const { method, symmetry } = this.settings;
    const wide = tooWideSlot(this.instance);
    if (method === "bdd" && wide)
      throw new InputError(
        `${wide.variable.name} has too many values for a BDD; use --method explicit`,
        wide.variable.at,
      );
    if (symmetry) {
      const { space, warnings } = searchReduced(this.model, this.instance, (sorts) => this.explicitly(sorts));
      this.warnings.push(...warnings);
      return space;
    }
    if (method === "explicit" || wide) return this.explicitly();
    const withBdds = (states: Reachability): StateSpace => symbolicSpace(states, (claim) => this.onFullGraph(claim));
    if (method === "bdd") {
      const reachability = new Reachability(this.instance);
      reachability.saturate();
      return withBdds(reachability);
    }
    const bdds = new InterleavedBdds(this.instance);
    // "Leads to" needs the whole explicit search anyway.
    const needsGraph = this.model.progress?.some(({ kind }) => kind === "leadsTo");
    const explicit = this.explicitly(undefined, (states, waiting) => !needsGraph && bdds.takeTurn(states, waiting));
    if (explicit.states >= this.mostStates) bdds.takeLastTurn();
    try {
      return bdds.finished ? withBdds(bdds.finished) : explicit;
    } catch (error) {
      if (!(error instanceof BddLimit)) throw error;
      return this.explicitly();
    }
  }

  private get mostStates(): number {
    const isCostly = Boolean(this.model.progress?.length) || this.instance.slots.some(({ high }) => high === Infinity);
    return this.settings.mostStates ?? (isCostly ? MOST_COSTLY_STATES : MOST_STATES);
  }

  private explicitly(symmetry?: readonly string[], shouldStop?: ExplicitSpaceOptions["shouldStop"]): ExplicitSpace {
    const { mostStates, onProgress, settings } = this;
    return explicitSpace(this.instance, { mostStates, symmetry, fair: settings.fair, onProgress, shouldStop });
  }

  /** Fairness and claims about one process need the full graph of states, which neither BDDs nor orbits give. */
  private onFullGraph(claim: ProgressClaim): ReturnType<StateSpace["failureOf"]> {
    const space = (this.fullGraph ??= this.explicitly());
    if (space.shortfall) throw new Incomplete(space.shortfall);
    return space.failureOf(claim);
  }

  private deadlock(space: StateSpace, verdicts: InstanceVerdicts): PropertyResult {
    const run = space.runToDeadlock();
    const reason = this.model.lowering?.hiddenDeadlock;
    if (!run && reason) return { name: NO_DEADLOCK, verdict: "unknown", reason };
    return run ? verdicts.lacking(NO_DEADLOCK, traceOf(run), { kind: "deadlock" }) : verdicts.unbroken(NO_DEADLOCK);
  }

  private progress(claim: ProgressClaim, space: StateSpace, verdicts: InstanceVerdicts): PropertyResult {
    if (space.shortfall) return verdicts.unbroken(claim.name);
    try {
      const failure =
        space.symmetry && (claim.kind === "leadsTo" || claim.binders.length > 0)
          ? this.onFullGraph(claim)
          : space.failureOf(claim);
      if (!failure) return verdicts.unbroken(claim.name);
      const lack = { kind: "claim", claim, ...failure, fair: this.settings.fair } as const;
      return verdicts.lacking(claim.name, traceOf(failure.run), lack);
    } catch (error) {
      if (error instanceof Incomplete) return { name: claim.name, verdict: "unknown", reason: error.message };
      throw error;
    }
  }
}

export function explore(model: Model, settings: Exploration, onProgress?: (states: number) => void): Result {
  const start = performance.now();
  try {
    if (extentOf(model.exact ?? model, settings.sizes).whole > MOST_TERMS) throw new InstanceTooLarge();
    const result = new Explorer(model, settings, onProgress).result();
    return { ...result, seconds: { search: Math.round(performance.now() - start) / 1000 } };
  } catch (error) {
    if (error instanceof BddLimit)
      return interrupted(undecided(model, settings.sizes), "the BDDs outgrew memory; try --method explicit");
    if (error instanceof InstanceTooLarge)
      return interrupted(undecided(model, settings.sizes), "the instance is too large to lay out");
    throw error;
  }
}
