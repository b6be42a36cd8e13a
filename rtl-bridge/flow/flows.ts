// What `npm run rtl` and the tests establish.
import { findFailure, pdr, reachCovers } from "./abc.js";
import { withFault, type Bench, type Check, type Fault } from "./bench.js";
import type { Example } from "./examples.js";
import { tail } from "./programs.js";
import { proveBySbyScript } from "./sby.js";
import { icarus, lint, verilator, type Simulation, type Simulator } from "./simulators.js";
import { elaborate, induction, type Induction, type Verdict } from "./yosys.js";

export interface Finding {
  readonly ok: boolean;
  readonly claim: string;
  readonly detail?: string;
  /** Shown only if the claim fails. */
  readonly log?: string;
}

type Findings = AsyncGenerator<Finding>;

interface Options {
  /** Also see the tool fail on the example's `shownFault`. */
  readonly showFault: boolean;
}

export interface Flow {
  readonly name: string;
  readonly programs: readonly string[];
  readonly findings: (bench: Bench, options: Options) => Findings;
  readonly slow?: boolean;
  readonly appliesTo?: (example: Example) => boolean;
}

const INDUCTION_DEPTH = 2;
const FAULTS_AT_ONCE = 2;
const PDR_LIMIT_SECONDS = 30;

const time = ({ seconds }: { seconds: number }): string => `${seconds.toFixed(1)} s`;
const coversOf = ({ checks }: Bench): Check[] => checks.filter(({ kind }) => kind === "cover");
/** A width that fits is a constant, and so is a port whose every code is a kind, which the tools fold away. Only Icarus has unknown values. */
const assertionsOf = (bench: Bench): Check[] =>
  bench.checks.filter(({ kind, name }) => kind !== "cover" && !/^(width|known)_|^design_\w+_kind$/.test(name));
const at = ({ example }: Bench, size: number): string => `${example.sizeParameter} = ${size}`;

/** A broken assumption blames the testbench, not the design. */
const brokenAssertion = ({ checks }: Bench, failed: readonly string[]): string | undefined =>
  failed.find((name) => checks.some((check) => check.name === name && check.kind !== "assume"));

function withoutFault(bench: Bench, simulate: Simulator): Promise<Simulation> {
  if (!bench.simulations.has(simulate)) bench.simulations.set(simulate, simulate(bench));
  return bench.simulations.get(simulate)!;
}

function allOf(expected: readonly Check[], found: readonly string[], claim: string, detail?: string): Finding {
  const missing = expected.map(({ name }) => name).filter((name) => !found.includes(name));
  const ok = expected.length > 0 && missing.length === 0;
  return { ok, claim: `all ${expected.length} ${claim}`, detail, log: `Missing: ${missing.join(", ")}` };
}

/** These tools can drop an assertion without a word, so each must also be seen to fail. */
function shownFault(bench: Bench): { name: string; faulty: Bench } {
  const fault = bench.faults.find(({ name }) => name === bench.example.shownFault);
  if (!fault) throw new Error(`faults.json has no fault ${bench.example.shownFault}.`);
  return { name: fault.name, faulty: withFault(bench, fault) };
}

async function* lintFlow(bench: Bench): Findings {
  const leftOut = JSON.stringify(bench.leftOut);
  yield { ok: bench.leftOut.length === 0, claim: "the map leaves no assertion out", log: leftOut };
  const forms = { concurrent: [], immediate: ["-DBRAB_IMMEDIATE"] };
  for (const size of bench.example.sizes.induction)
    for (const [form, defines] of Object.entries(forms)) {
      const { ok, output } = await lint(bench, size, defines);
      yield { ok, claim: `the ${form} form is clean under -Wall at ${at(bench, size)}`, log: tail(output) };
    }
}

const simulationFlow = (simulate: Simulator): Flow["findings"] =>
  async function* (bench, { showFault }) {
    const good = await withoutFault(bench, simulate);
    const claim = `the witnesses pass at ${at(bench, bench.example.sizes.witness)}`;
    yield { ok: good.passed, claim, detail: time(good), log: tail(good.output) };
    // Verilator folds away an assumption that cannot fail at this size.
    const assertions = assertionsOf(bench).filter(({ kind }) => kind !== "assume");
    yield allOf(assertions, good.present, "assertions are compiled in");
    yield allOf(coversOf(bench), good.hit, "covers are hit");
    if (!showFault) return;

    const { name, faulty } = shownFault(bench);
    const { failed, output } = await simulate(faulty);
    const broken = brokenAssertion(bench, failed);
    yield {
      ok: good.passed && broken !== undefined,
      claim: `an assertion fails on ${name}`,
      detail: broken,
      log: tail(output),
    };
  };

function expectVerdict(result: Induction, verdict: Verdict, claim: string): Finding {
  const detail = `${result.verdict} at length ${result.length}, ${result.cells} cells, ${time(result)}`;
  return { ok: result.verdict === verdict, claim, detail };
}

async function* inductionFlow(bench: Bench, { showFault }: Options): Findings {
  const { sizes, searchCycles } = bench.example;
  const properties = bench.checks.filter(({ kind }) => kind === "property");
  for (const size of sizes.induction) {
    const pack = await induction(bench, elaborate(bench, { size }), INDUCTION_DEPTH);
    yield expectVerdict(pack, "proved", `the pack is proved at ${at(bench, size)}`);
    yield allOf(assertionsOf(bench), pack.present, "assertions and assumptions are in that netlist");

    const alone = await induction(bench, elaborate(bench, { size, propertiesOnly: true }), INDUCTION_DEPTH);
    yield expectVerdict(alone, "not inductive", `the properties alone are not inductive at ${at(bench, size)}`);
    yield allOf(properties, alone.present, "properties are in that netlist");
  }
  if (!showFault) return;

  const { name, faulty } = shownFault(bench);
  const result = await induction(faulty, elaborate(faulty, { size: sizes.search }), searchCycles);
  yield expectVerdict(result, "refuted", `a run from reset breaks an assertion on ${name}`);
}

const symbolic = (bench: Bench): Bench => ({
  ...bench,
  sources: bench.sources.with(-1, `${bench.module}_symbolic.sv`),
});

async function refutedSymbolically({ name, faulty }: { name: string; faulty: Bench }): Promise<Finding> {
  const failure = await findFailure(symbolic(faulty), faulty.example.searchCycles);
  const claim = `the symbolic checker catches ${name} at ${at(faulty, faulty.example.sizes.search)}`;
  return { ok: failure !== undefined, claim, detail: failure && `${failure.name} in cycle ${failure.cycle}` };
}

async function* symbolicFlow(bench: Bench, { showFault }: Options): Findings {
  const { sizes } = bench.example;
  const size = sizes.symbolic!;
  const result = await induction(bench, elaborate(symbolic(bench), { size }), INDUCTION_DEPTH);
  yield expectVerdict(result, "proved", `the symbolic checker is proved at ${at(bench, size)}`);
  if (showFault) yield await refutedSymbolically(shownFault(bench));
}

async function* symbolicFaultsFlow(bench: Bench): Findings {
  const { onlyStop = [] } = bench.example;
  for (const fault of bench.faults.filter(({ name }) => !onlyStop.includes(name)))
    yield await refutedSymbolically({ name: fault.name, faulty: withFault(bench, fault) });
}

async function* sbyFlow(bench: Bench): Findings {
  const result = await proveBySbyScript(bench);
  yield expectVerdict(result, "proved", `the netlist that ${bench.module}.sby builds is proved`);
  yield allOf(assertionsOf(bench), result.present, "assertions and assumptions are in that netlist");
}

async function* coversFlow(bench: Bench): Findings {
  const result = await reachCovers(bench);
  const names = result.reached.map(({ name }) => name);
  const detail = `by cycle ${Math.max(...result.reached.map(({ cycle }) => cycle))}, ${time(result)}`;
  const claim = `covers are reachable within the assumptions at ${at(bench, bench.example.sizes.covers ?? bench.example.sizes.search)}`;
  yield allOf(coversOf(bench), names, claim, detail);
}

async function catchInIcarus(faulty: Bench): Promise<string | undefined> {
  const { failed, complaint } = await icarus(faulty);
  return brokenAssertion(faulty, failed) ?? (complaint && `testbench, ${complaint}`);
}

async function catchFormally(faulty: Bench): Promise<string | undefined> {
  const failure = await findFailure(faulty);
  return failure && `${failure.name} in cycle ${failure.cycle}`;
}

/** A miss takes far longer than a catch, so the likelier tool goes first. */
async function hunt(bench: Bench, fault: Fault): Promise<Finding> {
  const faulty = withFault(bench, fault);
  const tools = Object.entries({ Icarus: catchInIcarus, formal: catchFormally });
  const catches: string[] = [];
  let ok = false;
  for (const [tool, attempt] of bench.example.needFormal.includes(fault.name) ? tools.toReversed() : tools) {
    const caught = await attempt(faulty);
    catches.push(`${tool}: ${caught ?? "missed"}`);
    ok = Boolean(caught);
    if (ok) break;
  }
  return { ok, claim: `${fault.name} is caught`, detail: catches.join("; ") };
}

async function* faultsFlow(bench: Bench): Findings {
  if (!(await withoutFault(bench, icarus)).passed)
    throw new Error("The witnesses fail with no fault, so a failure shows nothing.");
  const hunts: Promise<Finding>[] = [];
  for (const fault of bench.faults) {
    const broken = (error: Error): Finding => ({
      ok: false,
      claim: `the tools run on ${fault.name}`,
      log: error.message,
    });
    const turn = Promise.resolve(hunts.at(-FAULTS_AT_ONCE));
    hunts.push(turn.then(() => hunt(bench, fault)).catch(broken));
  }
  yield* hunts;
}

async function* pdrFlow(bench: Bench): Findings {
  for (const size of bench.example.sizes.induction) {
    const result = await pdr(bench, size, PDR_LIMIT_SECONDS);
    yield {
      ok: result.assertions > 0 && (result.verdict === "proved" || result.verdict === "out of time"),
      claim: `PDR does not refute the properties at ${at(bench, size)}`,
      detail: `${result.verdict}, ${time(result)}`,
    };
  }
}

const hasSymbolic = ({ sizes }: Example): boolean => sizes.symbolic !== undefined;

export const FLOWS: readonly Flow[] = [
  { name: "lint", programs: ["verilator"], findings: lintFlow },
  { name: "icarus", programs: ["iverilog"], findings: simulationFlow(icarus) },
  { name: "verilator", programs: ["verilator", "g++", "make"], findings: simulationFlow(verilator) },
  { name: "induction", programs: [], findings: inductionFlow },
  { name: "symbolic", programs: ["yosys-abc"], findings: symbolicFlow, appliesTo: hasSymbolic },
  {
    name: "symbolic-faults",
    programs: ["yosys-abc"],
    findings: symbolicFaultsFlow,
    appliesTo: hasSymbolic,
    slow: true,
  },
  { name: "sby", programs: [], findings: sbyFlow },
  { name: "covers", programs: ["yosys-abc"], findings: coversFlow },
  { name: "faults", programs: ["iverilog", "yosys-abc"], findings: faultsFlow },
  { name: "pdr", programs: ["yosys-abc"], findings: pdrFlow, slow: true },
];
