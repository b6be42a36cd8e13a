// The commands that carry a model into RTL: map, sva and witness.
import { join } from "node:path";
import { buildPack, buildTestbench, dimensions, readMap, starterMap, Vectors } from "../../rtl-bridge/index.js";
import type { Pack, SignalMap, Testbench } from "../../rtl-bridge/index.js";
import { replay } from "../finite/replay.js";
import { entryOf, parseJson } from "../formats/json.js";
import { loadModel } from "../formats/load.js";
import { readSource } from "../formats/source.js";
import { sizesOf } from "../library/instance.js";
import { checkFolder, checkNew, writeAll, writeWhole } from "../library/output-file.js";
import { indexSorts } from "../model/model.js";
import type { Sizes, Trace } from "../model/trace.js";
import type { Outcome } from "../prove/ledger.js";
import { Prover } from "../prove/prover.js";
import { readTrace } from "../prove/read-trace.js";
import type { Result } from "../prove/result.js";
import { counted, listed, printable } from "../report/style.js";
import type { MapCommand, SvaCommand, WitnessCommand } from "./arguments.js";
import { EXIT } from "./exit-codes.js";
import { print, supervise } from "./supervise.js";
import { write } from "./terminal.js";
import { V8_FLAGS } from "./v8-flags.js";

export async function map({ model: file, params, out }: MapCommand): Promise<number> {
  if (out !== undefined) checkNew(out);
  const text = starterMap(await loadModel(file, { params }));
  if (out === undefined) await write(process.stdout, text);
  else writeWhole(out, text);
  return EXIT.done;
}

/** Reads the map before the proof, so that a mistake in it shows at once. */
async function proveForMap(
  command: SvaCommand | WitnessCommand,
  inspect: (map: SignalMap) => void = () => {},
): Promise<{ outcome: Outcome; vectors?: Vectors }> {
  const { model: file, params, settings } = command;
  checkFolder(command.out);
  let vectors: Vectors | undefined;
  const outcome = await supervise(command, new Prover({ v8Flags: V8_FLAGS }), async (timeoutMs) => {
    const model = await loadModel(file, { timeoutMs, params });
    vectors = new Vectors(readMap(model, readSource(command.map), command.map));
    buildPack(vectors, [], command.out);
    inspect(vectors.map);
    return { model, settings };
  });
  return { outcome, vectors };
}

function packLines({ checks, leftOut }: Pack, folder: string): string[] {
  const count = (...kinds: string[]): number => checks.filter(({ kind }) => kinds.includes(kind)).length;
  const assertions = checks.length - count("assume", "cover");
  const contents = [
    counted(assertions, "assertion"),
    counted(count("assume"), "assumption"),
    counted(count("cover"), "cover"),
  ];
  const index = join(folder, "index.md");
  return [
    `Wrote ${listed(contents)}; ${index} says what each one means.`,
    ...(leftOut.length > 0
      ? [`Left out for want of a signal: ${counted(leftOut.length, "assertion")}, listed there too.`]
      : []),
  ];
}

async function finish(
  command: SvaCommand | WitnessCommand,
  result: Result,
  lines: string[],
  more: object,
): Promise<void> {
  await print({ ...result, ...more }, command.json);
  if (!command.json) await write(process.stdout, `\n${printable(lines.join("\n"))}\n`);
}

function summary({ files, checks, leftOut }: Pack, more: readonly string[] = []): object {
  return { files: [...Object.keys(files), ...more], checks, leftOut };
}

export async function sva(command: SvaCommand): Promise<number> {
  const { outcome, vectors } = await proveForMap(command);
  const { result, proof } = outcome;
  if (result.verdict !== "safe") {
    await finish(command, result, ["No assertions are written, since the model is not proved."], {});
    return EXIT[result.verdict];
  }
  const pack = buildPack(vectors!, proof!, command.out);
  writeAll(command.out, pack.files);
  await finish(command, result, packLines(pack, command.out), { pack: summary(pack) });
  return EXIT.done;
}

/** What the flags leave open, the map's own sizes decide. */
function sizesFor({ model, extents, design }: SignalMap, { n, sizes }: WitnessCommand): Sizes {
  const fromMap = indexSorts(model).flatMap(({ name }) => {
    const { size } = extents.get(name)!;
    const count = typeof size === "number" ? size : design.parameters.get(size);
    return n === undefined && count !== undefined ? [[name, count] as const] : [];
  });
  return sizesOf(model, { n, sizes: new Map([...fromMap, ...sizes]) });
}

function savedTrace({ model }: SignalMap, file: string): Trace {
  const entry = parseJson(readSource(file), file, "the result").field("trace");
  const { trace, property } = readTrace(model, entry);
  const replayed = replay(model.exact ?? model, trace, property);
  return "rejected" in replayed ? entry.fail(`it is no counterexample of this model: ${replayed.rejected}`) : trace;
}

/** The proof attempt's own trace has as few nodes as it can, which the user or the design may not allow. */
async function traceAtSize(map: SignalMap, command: WitnessCommand, found: Trace): Promise<Trace> {
  const { model } = map;
  const sizes = new Map(found.sizes);
  const asked = sizesFor(map, command);
  for (const { name } of indexSorts(model)) {
    const isFixed =
      command.n !== undefined || command.sizes.has(name) || typeof map.extents.get(name)!.size === "number";
    if (isFixed) sizes.set(name, asked.get(name)!);
  }
  if ([...sizes].every(([name, size]) => found.sizes.get(name) === size)) return found;
  const exploration = { sizes, symmetry: false, deadlock: false, fair: true };
  const { result } = await supervise(command, new Prover({ withZ3: false }), async () => ({
    model: { ...model, progress: [] },
    exploration,
  }));
  if (result.trace) return readTrace(model, entryOf(result.trace, "the trace")).trace;
  await write(
    process.stderr,
    "warning: no counterexample was found at the size asked for, so the testbench has the size of the one shown\n",
  );
  return found;
}

function testbenchLines({ file, runs, idleRules, coverage }: Testbench, folder: string): string[] {
  const steps = counted(runs.flat().length, "step");
  if (!coverage) return [`Wrote ${join(folder, file)}, which replays a counterexample in ${steps}.`];
  const extent = coverage.isComplete ? "all that can be met at this size" : "all that a bounded search found";
  return [
    `Wrote ${join(folder, file)}: ${counted(runs.length, "run")} of ${steps} in all, which meet ${counted(coverage.goals, "goal")}, ${extent}.`,
    idleRules.length > 0 ? `No run fires ${listed(idleRules)}.` : "Every rule fires.",
  ];
}

export async function witness(command: WitnessCommand): Promise<number> {
  let saved: Trace | undefined;
  const { outcome, vectors } = await proveForMap(command, (map) => {
    saved = command.trace === undefined ? undefined : savedTrace(map, command.trace);
    dimensions(map, saved?.sizes ?? sizesFor(map, command));
  });
  const { result, proof = [], trace } = outcome;
  if (!vectors) {
    await print(result, command.json);
    return EXIT.unknown;
  }
  const source = saved ?? (trace ? await traceAtSize(vectors.map, command, trace) : sizesFor(vectors.map, command));
  const caveat = {
    safe: undefined,
    unsafe: "The model is UNSAFE, so a design that follows it breaks a property. This checker serves to replay that.",
    unknown: "The model is NOT proved, so this checker has no inferred invariants.",
  }[result.verdict];
  const pack = buildPack(vectors, caveat ? [] : proof, command.out, caveat);
  const testbench = buildTestbench(vectors, source, command.settings.seed);
  writeAll(command.out, { ...pack.files, [testbench.file]: testbench.text });
  const { runs, idleRules, coverage } = testbench;
  await finish(
    command,
    result,
    [...packLines(pack, command.out), ...(caveat ? [caveat] : []), ...testbenchLines(testbench, command.out)],
    {
      pack: summary(pack, [testbench.file]),
      witness: {
        runs: runs.length,
        steps: runs.flat().length,
        idleRules,
        goals: coverage?.goals,
        complete: coverage?.isComplete,
      },
    },
  );
  return EXIT[result.verdict];
}
