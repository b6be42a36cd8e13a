// Checks one instance to the last state. What it finds holds at that size alone, and the result says so.
import { extentOf } from "../../finite/extent.js";
import { Instance, InstanceTooLarge } from "../../finite/instance.js";
import { replayLack, type Lack } from "../../finite/replay-progress.js";
import { traceOf, type Run } from "../../finite/run.js";
import { formatPlace, InputError } from "../../model/errors.js";
import { TRUE } from "../../model/expressions.js";
import { hasOutsideIds, type Model, type ProgressClaim } from "../../model/model.js";
import type { Sizes } from "../../model/trace.js";
import { BddLimit } from "../../symbolic/bdd/manager.js";
import { tooWideSlot } from "../../symbolic/encoding.js";
import { Reachability } from "../../symbolic/reachability.js";
import { describeTrace } from "../describe-trace.js";
import { Ledger } from "../ledger.js";
import { interrupted, summarize, undecided, type PropertyResult, type Result } from "../result.js";
import { BddRival } from "./rival.js";
import { surveyExplicitly, surveyWithBdds, type ExplicitSurveyOptions, type Survey } from "./survey.js";

export interface Exploration {
  readonly sizes: Sizes;
  /** By default explicit search, with BDDs as its rival once there are many states. */
  readonly method?: "explicit" | "bdd";
  readonly symmetry: boolean;
  readonly deadlock: boolean;
  /** Whether "leads to" may count on weak fairness. */
  readonly fair: boolean;
}

const OUTSIDERS = 1;
const MOST_TERMS = 5_000_000;
const MOST_STATES = 60_000_000;
/** With an unbounded number there may be no end of states, and with progress claims each step is stored too. */
const MOST_COSTLY_STATES = 5_000_000;
const ANY_ORDER = "a loop depends on the order of the nodes; symmetry takes it in any order, which may add states";

class Incomplete extends Error {}

class Explorer {
  private readonly instance: Instance;
  /** The properties whose counterexample did not replay. */
  private readonly doubted = new Set<string>();
  private fullGraph: Survey | undefined;

  constructor(
    private readonly model: Model,
    private readonly settings: Exploration,
    private readonly onProgress?: (states: number) => void,
  ) {
    this.instance = new Instance(model, settings.sizes, OUTSIDERS);
  }

  result(): Result {
    const { model, settings } = this;
    const survey = this.survey();
    if (survey.states === 0n && !survey.shortfall)
      throw new InputError(
        `the model has no initial state at this size${hasOutsideIds(model) ? ", with one outside id" : ""}`,
        model.initialAt,
      );
    const ledger = new Ledger(model);
    for (const claim of [...model.properties, ...model.lemmas]) {
      const run = survey.runBreaking(claim);
      if (run && !ledger.refute(claim, traceOf(run))) this.doubted.add(claim.name);
    }
    const { properties: safety, warnings } = ledger.result();
    const deadlock = settings.deadlock ? survey.runToDeadlock() : undefined;
    const properties = [
      ...safety.map((one) => (one.verdict === "unsafe" ? one : this.unbroken(one.name, survey))),
      ...(settings.deadlock
        ? [
            deadlock
              ? this.lacking("no deadlock", deadlock, { kind: "deadlock" })
              : this.unbroken("no deadlock", survey),
          ]
        : []),
      ...(model.progress ?? []).map((claim) => this.progress(claim, survey)),
    ];
    const firings = new Map<string, bigint>();
    model.rules.forEach(({ name }, i) => firings.set(name, (firings.get(name) ?? 0n) + BigInt(survey.firings[i])));
    const idle = survey.shortfall
      ? []
      : [...new Map(model.rules.map((rule) => [rule.name, rule])).values()].filter(
          ({ name }) => firings.get(name) === 0n,
        );
    return {
      ...undecided(
        model,
        hasOutsideIds(model) ? new Map(settings.sizes).set("outside ids", OUTSIDERS) : settings.sizes,
      ),
      ...summarize(properties),
      ...(survey.shortfall && properties.length === 0 && { verdict: "unknown", reason: survey.shortfall }),
      properties,
      states: String(survey.states),
      complete: !survey.shortfall,
      method: survey.method,
      symmetry: survey.symmetry && {
        sorts: survey.symmetry.sorts,
        statesInOrbits: String(survey.symmetry.statesInOrbits),
      },
      firings: Object.fromEntries([...firings].map(([name, count]) => [name, String(count)])),
      warnings: [
        ...warnings,
        ...(model.exact ? [ANY_ORDER] : []),
        ...idle.map(({ name, at }) => `${formatPlace(at)}: the rule ${name} never fires at this size`),
      ],
    };
  }

  private survey(): Survey {
    const { method, symmetry } = this.settings;
    const wide = tooWideSlot(this.instance);
    if (method === "bdd" && wide)
      throw new InputError(
        `${wide.variable.name} has too many values for a BDD; use --method explicit`,
        wide.variable.at,
      );
    if (method === "explicit" || wide || symmetry) return this.explicitly(symmetry);
    const withBdds = (states: Reachability): Survey => surveyWithBdds(states, (claim) => this.onFullGraph(claim));
    if (method === "bdd") {
      const reachability = new Reachability(this.instance);
      reachability.saturate();
      return withBdds(reachability);
    }
    const rival = new BddRival(this.instance);
    // "Leads to" needs the whole explicit search anyway.
    const needsGraph = this.model.progress?.some(({ kind }) => kind === "leadsTo");
    const explicit = this.explicitly(false, (states, waiting) => !needsGraph && rival.takeTurn(states, waiting));
    if (explicit.states >= this.mostStates) rival.takeLastTurn();
    try {
      return rival.finished ? withBdds(rival.finished) : explicit;
    } catch (error) {
      if (!(error instanceof BddLimit)) throw error;
      return this.explicitly(false);
    }
  }

  private get mostStates(): number {
    const isCostly = Boolean(this.model.progress?.length) || this.instance.slots.some(({ high }) => high === Infinity);
    return isCostly ? MOST_COSTLY_STATES : MOST_STATES;
  }

  private explicitly(symmetry: boolean, shouldStop?: ExplicitSurveyOptions["shouldStop"]): Survey {
    const { mostStates, onProgress, settings } = this;
    return surveyExplicitly(this.instance, { mostStates, symmetry, fair: settings.fair, onProgress, shouldStop });
  }

  /** Fairness and claims about one process need the full graph of states, which neither BDDs nor orbits give. */
  private onFullGraph(claim: ProgressClaim): ReturnType<Survey["failureOf"]> {
    const survey = (this.fullGraph ??= this.explicitly(false));
    if (survey.shortfall) throw new Incomplete(survey.shortfall);
    return survey.failureOf(claim);
  }

  private progress(claim: ProgressClaim, survey: Survey): PropertyResult {
    if (survey.shortfall) return this.unbroken(claim.name, survey);
    try {
      const failure =
        survey.symmetry && (claim.kind === "leadsTo" || claim.binders.length > 0)
          ? this.onFullGraph(claim)
          : survey.failureOf(claim);
      if (!failure) return this.unbroken(claim.name, survey);
      return this.lacking(claim.name, failure.run, { kind: "claim", claim, ...failure, fair: this.settings.fair });
    } catch (error) {
      if (error instanceof Incomplete) return { name: claim.name, verdict: "unknown", reason: error.message };
      throw error;
    }
  }

  private unbroken(name: string, { shortfall }: Survey): PropertyResult {
    const reason = this.doubted.has(name) ? "the run that breaks it does not replay exactly" : shortfall;
    return reason ? { name, verdict: "unknown", reason } : { name, verdict: "safe" };
  }

  private lacking(name: string, run: Run, lack: Lack): PropertyResult {
    const trace = traceOf(run);
    const replayed = replayLack(this.instance, trace, lack);
    if ("rejected" in replayed)
      return { name, verdict: "unknown", reason: `the run that breaks it does not replay: ${replayed.rejected}` };
    const described = describeTrace(this.model, trace, replayed.states, {
      name,
      holds: TRUE,
      at: this.model.initialAt,
    });
    if (lack.kind === "deadlock") return { name, verdict: "unsafe", trace: { ...described, ending: "deadlock" } };
    const violation = {
      processes: lack.claim.binders.map(({ sort }, i) => ({ sort: sort.name, id: lack.processes[i] })),
      cells: {},
    };
    const ending = lack.loopStart === undefined ? "trap" : lack.loopStart === trace.steps.length ? "deadlock" : "loop";
    return {
      name,
      verdict: "unsafe",
      trace: { ...described, violation, ending, ...(ending === "loop" && { loopStart: lack.loopStart }) },
    };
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
