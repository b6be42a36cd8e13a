// Carrying a model into RTL: a map to fill in, the assertion pack, and the testbench.
import type { Pack, SignalMap, Testbench } from "../../rtl-bridge/index.js";
import { buildPack, buildTestbench, checkDesign, dimensions, mapIn, Vectors } from "../../rtl-bridge/index.js";
import { contextOf } from "../formats/context.js";
import { entryOf, type Entry } from "../formats/json.js";
import { readTrace } from "../formats/result/trace.js";
import { indexSorts, type Model } from "../model/model.js";
import type { Sizes, Trace } from "../model/trace.js";
import { settingsOf } from "../prove/options.js";
import type { Result } from "../verdict/result.js";
import { firstWrongGuess, restsOn } from "../verdict/guesses.js";
import { judgeTrace } from "../verdict/trace/judge.js";
import type { Contents } from "./contents.js";
import { guessingAs } from "./guesses.js";
import { idleSizes, sizesOf, type SizeOptions } from "./instance.js";
import { checkFolder, writeAll } from "./output-file.js";
import { runProof, type ProofRequest } from "./prove.js";
import { run, type Finished } from "./run.js";

export type { Pack, Testbench };

export interface PackRequest extends ProofRequest {
  readonly map: Entry;
  /** The folder to write to. Without it, nothing is written. */
  readonly out?: string;
}

export interface WitnessRequest extends PackRequest, SizeOptions {
  readonly out: string;
  /** A saved result, whose counterexample the testbench is to replay. */
  readonly trace?: Entry;
}

export interface Witnessed {
  readonly result: Result;
  readonly written?: { readonly pack: Pack; readonly testbench: Testbench; readonly caveat?: string };
}

const CAVEATS = {
  safe: undefined,
  unsafe: "The model is UNSAFE, so a design that follows it breaks a property. This checker serves to replay that.",
  unknown: "The model is NOT proved, so this checker has no inferred invariants.",
} as const;

/** Reads the map before the proof, so that a mistake in it shows at once. */
async function proveForMap(
  contents: Contents,
  request: PackRequest,
  inspectMap: (map: SignalMap) => void = () => {},
): Promise<Finished & { vectors?: Vectors }> {
  if (request.out !== undefined) checkFolder(request.out);
  let vectors: Vectors | undefined;
  const inspect = (model: Model): void => {
    vectors = new Vectors(mapIn(model, request.map));
    buildPack(vectors, [], request.out ?? ".");
    inspectMap(vectors.map);
  };
  return { ...(await runProof(contents, { ...request, inspect })), vectors };
}

/** Only a proved model has a pack. */
export async function runSva(contents: Contents, request: PackRequest): Promise<{ result: Result; pack?: Pack }> {
  const { result, proof, vectors } = await proveForMap(contents, request);
  if (result.verdict !== "safe") return { result };
  const design = await checkDesign(vectors!.map, vectors!.map.design.parameters, request.signal);
  const pack = buildPack(vectors!, proof!, request.out ?? ".", undefined, design);
  if (request.out !== undefined) writeAll(request.out, pack.files);
  return { result, pack };
}

/** What the options leave open, the map's own sizes decide. */
function sizesFor({ model, extents, design }: SignalMap, { n, sizes }: SizeOptions): Sizes {
  const fromMap = indexSorts(model).flatMap(({ name }) => {
    const { size } = extents.get(name)!;
    const count = typeof size === "number" ? size : design.parameters.get(size);
    return n === undefined && count !== undefined ? [[name, count] as const] : [];
  });
  return sizesOf(model, { n, sizes: { ...Object.fromEntries(fromMap), ...sizes } });
}

function savedTrace({ proved: model }: SignalMap, saved: Entry): Trace {
  const entry = saved.field("trace");
  const { trace, property } = readTrace(model, entry);
  const { broken, rejected } = judgeTrace(
    { ...model, tiedSizes: undefined },
    contextOf(model).original,
    trace,
    property,
  );
  if (rejected) return entry.fail(`it is no counterexample of this model: ${rejected.text}`);
  const wrong = firstWrongGuess(model, broken[0].states, trace.sizes);
  return wrong
    ? entry.fail(`it is no counterexample of this model: ${restsOn(wrong.guesses[0], true)}`)
    : broken[0].trace;
}

/** The proof attempt's own trace has as few nodes as it can, which the user or the design may not allow. */
async function traceAtSize(map: SignalMap, request: WitnessRequest, found: Trace): Promise<Trace | undefined> {
  const { proved: model } = map;
  const sizes = new Map(found.sizes);
  for (const [name, size] of sizesFor(map, request)) {
    const isIndex = indexSorts(model).some((sort) => sort.name === name);
    const isFixed = isIndex && (request.n !== undefined || typeof map.extents.get(name)!.size === "number");
    if (isFixed || Object.hasOwn(request.sizes ?? {}, name)) sizes.set(name, size);
  }
  if ([...sizes].every(([name, size]) => found.sizes.get(name) === size)) return found;
  const job = {
    model: { ...model, progress: [] },
    exploration: { sizes, symmetry: false, deadlock: false, fair: true },
  };
  const { result } = await run({ file: model.file, withZ3: false, prepare: async () => ({ job }) }, request);
  return result.trace && readTrace(model, entryOf(result.trace, "the trace")).trace;
}

export async function runWitness(contents: Contents, request: WitnessRequest): Promise<Witnessed> {
  let saved: Trace | undefined;
  const {
    result,
    proof = [],
    trace,
    vectors,
  } = await proveForMap(guessingAs(request.trace, contents), request, (map) => {
    saved = request.trace && savedTrace(map, request.trace);
    dimensions(map, saved?.sizes ?? sizesFor(map, request));
  });
  if (!vectors) return { result };
  const wanted = saved ?? (trace ? await traceAtSize(vectors.map, request, trace) : sizesFor(vectors.map, request));
  const caveat = CAVEATS[result.verdict];
  const source = wanted ?? trace!;
  const { parameters } = dimensions(vectors.map, "steps" in source ? source.sizes : source);
  const design = await checkDesign(vectors.map, parameters, request.signal);
  const pack = buildPack(vectors, caveat ? [] : proof, request.out, caveat, design);
  const testbench = buildTestbench(vectors, source, settingsOf({ seed: request.seed }).seed);
  writeAll(request.out, { ...pack.files, [testbench.file]: testbench.text });
  const otherSize = "no counterexample was found at the size asked for, so the testbench has the size of the one shown";
  const warnings = [...result.warnings, ...idleSizes(vectors.map.model, request), ...(wanted ? [] : [otherSize])];
  return { result: { ...result, warnings }, written: { pack, testbench, caveat } };
}
