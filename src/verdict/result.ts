// What a proof attempt comes to. It is plain data, and `--json` prints it as it is: docs/command-line.md has the format.
import type { Model } from "../model/model.js";
import type { StoredProgressProof } from "../model/ranking.js";
import type { StoredSlots } from "../model/slots.js";
import type { SmallModel } from "../model/small-model.js";
import type { Sizes } from "../model/trace.js";
import { RESULT_VERSION } from "../model/versions.js";
import type { WrittenParty } from "../model/written.js";

export { NO_DEADLOCK } from "../model/ranking.js";

export type Verdict = "safe" | "unsafe" | "unknown";

export interface Change {
  readonly cell: string;
  readonly from: string;
  readonly to: string;
}

/** A record that enters or leaves a network. */
export interface Message {
  /** The multiset, queue or channel that holds it, such as `Net[2]`. */
  readonly network: string;
  readonly kind: string;
  readonly fields: Readonly<Record<string, string>>;
  /** A node's id in decimal, or the name of a fixed party such as a home. Absent where the model does not tell. */
  readonly from?: string;
  readonly to?: string;
}

export interface TraceStep {
  readonly rule: string;
  /** Process ids from 1, in the order of the rule's parameters. */
  readonly args: readonly number[];
  /** The names of those parameters. */
  readonly parameters: readonly string[];
  /** The rule's data parameters and nondeterministic choices. */
  readonly inputs: Readonly<Record<string, string>>;
  readonly changes: readonly Change[];
  /** In a file that is searched as written: the party that takes the step, spelt as a message's `from` is. */
  readonly actor?: string;
  /** What the step puts into networks, and takes out of them. `changes` covers both. */
  readonly sent?: readonly Message[];
  readonly received?: readonly Message[];
  /** The step in the `.cub` export, where it is spelt differently there. */
  readonly cub?: { readonly rule: string; readonly args: readonly number[] };
}

/** A rule that is called for at some nodes, and the parts of its guard that block it. */
export interface Wait {
  readonly rule: string;
  readonly args: readonly number[];
  readonly waitsFor: readonly string[];
}

/** A run that has been replayed, and ends in a state that breaks `property`. */
export interface ResultTrace {
  readonly property: string;
  /** The size of the largest index sort. */
  readonly processes: number;
  readonly sizes: Readonly<Record<string, number>>;
  /** The value of every cell at the start. */
  readonly initial: Readonly<Record<string, string>>;
  readonly steps: readonly TraceStep[];
  /** In a file that is searched as written: its nodes and fixed parties. */
  readonly parties?: readonly WrittenParty[];
  /** The counters of a TypeScript model. Where `x` is no cell, it is the number of true `x.plus[]` less that of `x.minus[]`. */
  readonly counters?: readonly string[];
  /** Each network, the cell that counts its messages if one does, and the messages that it starts with. */
  readonly networks?: readonly {
    readonly name: string;
    readonly length?: string;
    readonly initial: readonly Message[];
  }[];
  /** For a progress claim: no rule can change the last state, no run from it meets the claim, or the run repeats. */
  readonly ending?: "deadlock" | "trap" | "loop";
  /** With an `ending`: the rules that come closest to firing in the last state. */
  readonly waits?: readonly Wait[];
  /** Blocked rules of which each waits for something that the next would bring about, and the last for the first. */
  readonly waitCycle?: readonly Wait[];
  /** In a file that is searched as written: the place and the text of the error at which the last step, or the start, stops. */
  readonly error?: string;
  /** The steps from this position on repeat for ever. */
  readonly loopStart?: number;
  /** The processes of which the property fails, and the cells that show it, at the end. */
  readonly violation: {
    readonly processes: readonly { readonly sort: string; readonly id: number }[];
    readonly cells: Readonly<Record<string, string>>;
  };
}

export interface PropertyResult {
  readonly name: string;
  readonly verdict: Verdict;
  readonly reason?: string;
  readonly trace?: ResultTrace;
}

export interface Invariant {
  /** Found by the search, declared as a lemma and proved, declared and trusted, or a promise of a variable's sort. */
  readonly origin: "inferred" | "lemma" | "assumed" | "sort";
  readonly text: string;
  /** Of a translation, whose `text` names its slots: the same in the file's messages and fields, for people only. */
  readonly words?: string;
  /** The states that never occur, as `.cub` blocks. Present where the model can be written as `.cub`. */
  readonly cub?: string;
}

/** Why some invariants are not inductive. All hold in `before`, which need not be reachable. */
export interface InductionFailure {
  /** The one that breaks, or the name of a property. */
  readonly invariant: string;
  /** With `step` and `after`, absent where `before` is an initial state that breaks it. */
  readonly rule?: string;
  readonly sizes: Readonly<Record<string, number>>;
  readonly before: Readonly<Record<string, string>>;
  readonly step?: TraceStep;
  readonly after?: Readonly<Record<string, string>>;
  readonly violation: ResultTrace["violation"];
}

/** What must hold before a rule fires for the proof to hold after it, beyond each claim's holding itself. */
export interface Support {
  readonly rule: string;
  /** Positions in the result's `invariants`. */
  readonly invariants: readonly number[];
  readonly properties: readonly string[];
}

export interface Statistics {
  /** The engine whose proof was accepted. */
  readonly engine?: string;
  readonly smallModel?: SmallModel;
  readonly cubes: number;
  readonly refutedGuesses: number;
  readonly sampledStates: number;
  /** The instances that BDDs finished. */
  readonly exactInstances: readonly { readonly processes: number; readonly states: string }[];
  /** How many candidate invariants those gave. */
  readonly candidates: number;
  /** How many queries Z3 answered to accept the proof. */
  readonly obligations: number;
}

/** Of the properties that are unknown. */
export interface Diagnosis {
  /** They hold in every instance of up to this many processes, which was searched to the end. */
  readonly safeUpTo: number;
  readonly established?: string;
  /** Where each engine stood. */
  readonly stuck: readonly string[];
  readonly advice: readonly string[];
}

export type Phase = "load" | "bdd" | "sample" | "search" | "trace" | "check";

export interface Result {
  readonly version: typeof RESULT_VERSION;
  readonly model: string;
  readonly verdict: Verdict;
  /** Why the verdict is unknown. */
  readonly reason?: string;
  readonly diagnosis?: Diagnosis;
  /** The sorts for which "safe" means at every size, and those whose size the model fixes. */
  readonly scope: {
    readonly everySize: readonly string[];
    readonly fixed: Readonly<Record<string, number>>;
    /** The types of data for which "no deadlock" holds only from two values on. */ readonly deadlockFromTwo?: readonly string[];
  };
  readonly properties: readonly PropertyResult[];
  /** Together with the safe properties, these are inductive. */
  readonly invariants: readonly Invariant[];
  /** With `--report`. A rule is missing where Z3 could not tell. */
  readonly support?: readonly Support[];
  /** From `check`. */
  readonly failure?: InductionFailure;
  /** From the library, on request. */
  readonly certificate?: string;
  /** The checks for room in a network that a "safe" for every size leaves out. */
  readonly unproved?: readonly { readonly name: string; readonly line: number }[];
  /** How the translation of a Murphi file laid out its multisets and queues, which `check` needs again. */
  readonly slots?: StoredSlots;
  /** With `--deadlock` or `--progress`: one for each of those claims that is safe. */
  readonly progressProofs?: readonly StoredProgressProof[];
  /** The progress claims, unless `--progress` was given. */
  readonly unchecked?: readonly string[];
  /** The trace of the first unsafe property. */
  readonly trace?: ResultTrace;
  /** From `explore`: the number of states found, and whether those are all. With symmetry it counts orbits. */
  readonly states?: string;
  readonly complete?: boolean;
  readonly method?: "explicit" | "bdd";
  readonly symmetry?: { readonly sorts: readonly string[]; readonly statesInOrbits: string };
  /** From `explore`: for each rule, how often it can fire in all the states together. */
  readonly firings?: Readonly<Record<string, string>>;
  readonly warnings: readonly string[];
  readonly statistics: Statistics;
  /** Where the time went. The only part that differs between two runs with one seed. */
  readonly seconds: Readonly<Partial<Record<Phase, number>>>;
}

export interface Progress {
  readonly phase: Phase;
  readonly cubes: number;
  readonly waiting: number;
  readonly refutedGuesses: number;
  /** The verdict is unsafe already, and the search goes on for the other properties. */
  readonly bugFound: boolean;
  /** While exploring, the states found so far. */
  readonly states?: number;
}

/** The progress of a search through states, which has no cubes. */
export function progressAt(states: number): Progress {
  return { phase: "search", cubes: 0, waiting: 0, refutedGuesses: 0, bugFound: false, states };
}

/** The result before any work is done, for every size or for one instance. */
export function undecided(
  {
    name,
    sorts = [],
    properties,
    fixedTypes = new Map(),
    warnings = [],
  }: Pick<Model, "name" | "fixedTypes" | "warnings"> & {
    sorts?: Model["sorts"];
    properties: readonly { name: string }[];
  },
  instance?: Sizes,
): Result {
  const fixed = sorts.flatMap((sort) =>
    sort.kind === "index" && sort.size !== undefined ? [[sort.name, sort.size] as const] : [],
  );
  const free = sorts.filter((sort) => sort.kind === "data" || (sort.kind === "index" && sort.size === undefined));
  return {
    version: RESULT_VERSION,
    model: name,
    verdict: "unknown",
    scope: {
      everySize: instance ? [] : free.map((sort) => sort.name),
      fixed: Object.fromEntries([...(instance ?? fixed), ...fixedTypes]),
    },
    properties: properties.map((property) => ({ name: property.name, verdict: "unknown" })),
    invariants: [],
    warnings,
    statistics: { cubes: 0, refutedGuesses: 0, sampledStates: 0, exactInstances: [], candidates: 0, obligations: 0 },
    seconds: {},
  };
}

/** The verdict on a whole model, from those on its properties. */
export function summarize(properties: readonly PropertyResult[]): Pick<Result, "verdict" | "reason" | "trace"> {
  const broken = properties.find(({ verdict }) => verdict === "unsafe");
  if (broken) return { verdict: "unsafe", trace: broken.trace };
  const open = properties.find(({ verdict }) => verdict === "unknown");
  return open ? { verdict: "unknown", reason: open.reason } : { verdict: "safe" };
}

/** The result of an attempt that was cut short, from what it had established. */
export function interrupted(sofar: Result, reason: string): Result {
  const properties = sofar.properties.map((one) =>
    one.verdict === "unknown" && !one.reason ? { ...one, reason } : one,
  );
  return { ...sofar, ...(properties.length ? summarize(properties) : { verdict: "unknown", reason }), properties };
}
