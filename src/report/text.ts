// A result for a person: the verdict first, then what supports it.
import { GUESS_PREFIX } from "../model/original.js";
import { NO_DEADLOCK, type StoredProgressProof } from "../model/ranking.js";
import type {
  InductionFailure,
  Invariant,
  Phase,
  PropertyResult,
  Result,
  ResultTrace,
  Statistics,
  Verdict,
  Wait,
} from "../verdict/result.js";
import { withWholeCounters } from "./counters.js";
import { isToldByMessages, messageLines, withWholeNetworks } from "./messages.js";
import { counted, listed, printable, type Style } from "./style.js";

export interface TextOptions {
  readonly style: Style;
  readonly listInvariants: boolean;
  readonly totalSeconds: number;
}

const PHASES: Readonly<Record<Phase, string>> = {
  load: "start-up",
  sample: "sampling",
  bdd: "BDDs",
  search: "search",
  trace: "traces",
  check: "Z3",
};
const ENDINGS = {
  deadlock: ": no rule can change this state",
  trap: ": no run from this state gets there",
  loop: ": the loop never gets there",
} as const;
const WIDTH = 110;

function verdictWord(verdict: Verdict, style: Style): string {
  return verdict === "safe"
    ? style.good("safe")
    : verdict === "unsafe"
      ? style.bad("UNSAFE")
      : style.doubtful("unknown");
}

/** The fixed sizes behind a verdict other than "safe", where no trace gives them. */
export function keptSizes({ scope, trace }: Result): string {
  const kept = Object.entries(scope.fixed).filter(([sort]) => !Object.hasOwn(trace?.sizes ?? {}, sort));
  return kept.length > 0 ? `with ${listed(kept.map(([sort, size]) => `${sort} = ${size}`))}` : "";
}

export function exceptions({ unproved = [] }: Result): string {
  const names = listed(unproved.map(({ name, line }) => `"${name}" (line ${line})`));
  return names && `, except for ${names}, which held only as far as it was explored`;
}

/** The file's own properties, and one entry for the guesses of its translation that share a verdict. */
export function shownProperties({ properties }: Pick<Result, "properties">): PropertyResult[] {
  const guesses = properties.filter(({ name }) => name.startsWith(GUESS_PREFIX));
  const summaries = [...new Set(guesses.map(({ verdict }) => verdict))].map((verdict) => {
    const { length } = guesses.filter((one) => one.verdict === verdict);
    return { name: `${counted(length, "guess", "guesses")} of the translation`, verdict };
  });
  return [...properties.filter((one) => !guesses.includes(one)), ...summaries];
}

function headline(result: Result, style: Style): string {
  const { model, verdict, scope, invariants } = result;
  const fixed = listed(Object.entries(scope.fixed).map(([sort, size]) => `${sort} = ${size}`));
  const every = scope.everySize.length ? ` for every size of ${listed(scope.everySize)}` : "";
  const assumed = invariants.filter(({ origin }) => origin === "assumed").length;
  const extent = `${every}${fixed && `${every && ", and"} at size ${fixed} only`}${assumed ? `, assuming ${counted(assumed, "unproved invariant")}` : ""}`;
  const plural = scope.deadlockFromTwo
    ? ` (no deadlock: with at least two values of ${listed(scope.deadlockFromTwo)})`
    : "";
  const kept = keptSizes(result);
  return `${style.strong(printable(model))}: ${verdictWord(verdict, style)}${printable(verdict === "safe" ? extent + plural + exceptions(result) : kept && `, ${kept}`)}`;
}

function explorationLines({ states, complete, method, symmetry, firings = {} }: Result): string[] {
  if (states === undefined) return [];
  const spell = (count: string): string => BigInt(count).toLocaleString("en-US");
  const orbits =
    symmetry &&
    `up to the symmetry of ${listed(symmetry.sorts) || "nothing"}, standing for ${spell(symmetry.statesInOrbits)}`;
  return [
    printable(
      `States: ${complete ? "" : "at least "}${spell(states)}${orbits ? ` ${orbits}` : ""} (${method === "bdd" ? "BDDs" : "explicit search"}).`,
    ),
    "Firings:",
    ...wrapped(
      Object.entries(firings).map(([rule, count]) => `${rule} ${spell(count)}`),
      "  ",
    ),
  ];
}

/** Items joined by commas, in lines that fit. */
function wrapped(items: readonly string[], indent: string): string[] {
  const lines: string[] = [];
  for (const item of items) {
    if (lines.length && lines.at(-1)!.length + item.length < WIDTH) lines[lines.length - 1] += `, ${item}`;
    else lines.push(indent + item);
  }
  return lines.map((line, i) => printable(i < lines.length - 1 ? `${line},` : line));
}

function assignments(values: Readonly<Record<string, string>>): string[] {
  return Object.entries(values).map(([name, value]) => `${name} = ${value}`);
}

/** A cell of an array is folded into `array[*]` where all its cells start alike. */
function initialValues(initial: Readonly<Record<string, string>>): string[] {
  const byArray = new Map<string, [string, string][]>();
  for (const entry of Object.entries(initial)) {
    const array = entry[0].replace(/\[\d+\]/g, "[*]");
    byArray.set(array, [...(byArray.get(array) ?? []), entry]);
  }
  return [...byArray].flatMap(([array, cells]) =>
    cells.length > 1 && cells.every(([, value]) => value === cells[0][1])
      ? [`${array} = ${cells[0][1]}`]
      : assignments(Object.fromEntries(cells)),
  );
}

export function waiterName({ rule, args }: Wait): string {
  return `${rule}${args.length ? `(${args.join(", ")})` : ""}`;
}

export function waitText(wait: Wait): string {
  return `${waiterName(wait)} waits until ${wait.waitsFor.join(", and until ")}`;
}

function cycleText(cycle: readonly Wait[]): string {
  return `Each waits for the next: ${[...cycle, cycle[0]].map(waiterName).join(" -> ")}`;
}

function traceLines(trace: ResultTrace, style: Style): string[] {
  const { property, sizes, initial, steps, violation, ending, loopStart, error } = withWholeNetworks(
    withWholeCounters(trace),
  );
  const instance = listed(Object.entries(sizes).map(([sort, size]) => `${sort} = ${size}`));
  const culprits = listed(violation.processes.map(({ sort, id }) => `${sort} ${id}`));
  const indent = " ".repeat(8);
  return [
    printable(
      `${property} breaks ${steps.length ? `after ${counted(steps.length, "step")}` : "at the start"}${instance && `, at size ${instance}`}:`,
    ),
    "     start",
    ...wrapped(initialValues(initial), indent).map(style.faint),
    ...steps.flatMap((step, i) => {
      const { rule, args, parameters, inputs } = step;
      const changes = step.changes.filter(({ cell }) => !isToldByMessages(step, cell));
      const given = [...args.map((id, k) => `${parameters[k]} = ${id}`), ...assignments(inputs)];
      return [
        ...(i === loopStart ? [`     ${style.strong("from here the run repeats for ever")}`] : []),
        `${String(i + 1).padStart(3)}. ${style.strong(printable(rule))}${given.length ? printable(`(${given.join(", ")})`) : ""}`,
        ...messageLines(step).map((line) => printable(indent + line)),
        ...wrapped(
          changes.map(({ cell, from, to }) => `${cell}: ${from} -> ${to}`),
          indent,
        ),
      ];
    }),
    `     ${style.bad(printable(`${property} fails${culprits && ` for ${culprits}`}${ending ? ENDINGS[ending] : ""}`))}`,
    ...wrapped(error ? [error] : assignments(violation.cells), indent),
    ...(trace.waits ?? []).map((wait) => printable(indent + waitText(wait))),
    ...(trace.waitCycle ? [printable(indent + cycleText(trace.waitCycle))] : []),
  ];
}

function failureLines({ invariant, sizes, before, step, violation }: InductionFailure, style: Style): string[] {
  const trace = { property: invariant, processes: 0, sizes, initial: before, steps: step ? [step] : [], violation };
  const instance = listed(Object.entries(sizes).map(([sort, size]) => `${sort} = ${size}`));
  const head = step
    ? "The invariants are not inductive. All hold in this state, which need not be reachable"
    : "This initial state breaks an invariant";
  return [printable(`${head}${instance && `, at size ${instance}`}:`), ...traceLines(trace, style).slice(1)];
}

function smallModelLine({ generalizedFrom, indices, cutoff }: NonNullable<Statistics["smallModel"]>): string {
  return `Generalized from N = ${generalizedFrom} onto ${counted(indices, "index", "indices")}; inductive by BDDs up to the cutoff N = ${cutoff}.`;
}

function proofLines({ invariants, statistics }: Result, listInvariants: boolean): string[] {
  const shown = invariants.filter(({ origin }) => origin !== "sort");
  const inferred = shown.filter(({ origin }) => origin === "inferred").length;
  const hint = shown.length && !listInvariants ? " (--invariants lists them)" : "";
  const line = ({ origin, text, words = text }: Invariant, i: number): string =>
    printable(`${String(i + 1).padStart(5)}. ${words}${origin === "inferred" ? "" : `  (${origin})`}`);
  return [
    `Proof: ${counted(inferred, "inferred invariant")}${hint}, confirmed by Z3 in ${counted(statistics.obligations, "query", "queries")}.`,
    ...(statistics.smallModel ? [smallModelLine(statistics.smallModel)] : []),
    ...(listInvariants ? shown.map(line) : []),
  ];
}

function progressLines({ claim, ranking, invariants, lemmas }: StoredProgressProof, isListed: boolean): string[] {
  const { helpful = [], entries = [] } = ranking ?? {};
  const ranked = ranking
    ? `, and a ranking of ${counted(entries.length, "entry", "entries")} that ${counted(helpful.length, "helpful rule")} must lower`
    : "";
  const head = `Proof of ${claim}: ${counted(invariants.length + lemmas.length, "invariant")}${ranked}.`;
  if (!isListed) return [printable(head)];
  const ranks = entries.map(
    ({ counts, condition }) => `rank: ${counts ? `the number of q in ${counts} with` : "whether"} ${condition}`,
  );
  return [
    printable(head),
    ...[...invariants, ...lemmas, ...ranks].map((line, i) => printable(`${String(i + 1).padStart(5)}. ${line}`)),
    ...wrapped([...new Set(helpful.map(({ name }, i) => (i === 0 ? `helpful: ${name}` : name)))], "       "),
  ];
}

function uncheckedLines({ verdict, states, properties, unchecked }: Result): string[] {
  const skipsDeadlock =
    verdict === "safe" && states === undefined && !properties.some(({ name }) => name === NO_DEADLOCK);
  const skipped = [
    ...(skipsDeadlock ? ["deadlock (--deadlock)"] : []),
    ...(unchecked ? [`${listed(unchecked)} (--progress)`] : []),
  ];
  return skipped.length > 0 ? [printable(`Not checked: ${skipped.join("; ")}.`)] : [];
}

function diagnosisLines({ diagnosis, verdict, reason }: Result): string[] {
  if (!diagnosis) return [];
  const established = diagnosis.established ? [`Established: ${diagnosis.established}.`] : [];
  if (verdict === "unsafe") return established;
  const stuck = diagnosis.stuck.filter((note) => !note.endsWith(reason!));
  const section = (title: string, items: readonly string[]): string[] =>
    items.length ? [title, ...items.map((item) => `  - ${item}`)] : [];
  return [...established, ...section("Where the search stood:", stuck), ...section("What to try:", diagnosis.advice)];
}

function timeLine({ seconds }: Result, totalSeconds: number): string {
  const phases = (Object.keys(PHASES) as Phase[]).flatMap((phase) =>
    (seconds[phase] ?? 0) >= 0.005 ? [`${PHASES[phase]} ${seconds[phase]!.toFixed(2)}`] : [],
  );
  return `Time: ${totalSeconds.toFixed(2)} s${phases.length ? ` (${phases.join(", ")})` : ""}`;
}

export function formatResult(result: Result, { style, listInvariants, totalSeconds }: TextOptions): string {
  const { properties } = result;
  const shown = shownProperties(result);
  const width = Math.max(0, ...shown.map(({ name }) => name.length));
  const reasons = [...new Set([result.reason, ...properties.map(({ reason }) => reason)])].filter(
    (reason) => reason !== undefined,
  );
  const others = properties.filter(({ trace }) => trace && trace.property !== result.trace?.property).length;
  const paragraphs = [
    [
      headline(result, style),
      ...shown.map(({ name, verdict }) => `  ${printable(name).padEnd(width)}  ${verdictWord(verdict, style)}`),
    ],
    [...reasons.map((reason) => `Unknown: ${reason}.`), ...diagnosisLines(result)].map(printable),
    result.trace ? traceLines(result.trace, style) : [],
    result.failure ? failureLines(result.failure, style) : [],
    [
      ...(others
        ? [
            `--json has the ${others === 1 ? "trace of the other broken property" : "traces of the other broken properties"}.`,
          ]
        : []),
      ...(result.statistics.obligations > 0 ? proofLines(result, listInvariants) : []),
      ...(result.progressProofs ?? []).flatMap((proof) => progressLines(proof, listInvariants)),
      ...uncheckedLines(result),
      ...explorationLines(result),
      style.faint(timeLine(result, totalSeconds)),
    ],
  ];
  return `${paragraphs
    .filter(({ length }) => length > 0)
    .map((lines) => lines.join("\n"))
    .join("\n\n")}\n`;
}
