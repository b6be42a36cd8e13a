// The commands that carry a model into RTL: map, sva and witness.
import { join } from "node:path";
import type { Result } from "../library/basics.js";
import { fileContents } from "../library/contents.js";
import { readJson } from "../library/input-file.js";
import { runSva, runWitness, type Pack, type Testbench } from "../library/rtl.js";
import { counted, listed, printable } from "../report/style.js";
import type { SvaCommand, WitnessCommand } from "./arguments.js";
import { print } from "./deliver.js";
import { EXIT } from "./exit-codes.js";
import { Supervisor } from "./supervise.js";
import { write } from "./terminal.js";

function packLines({ checks, leftOut, design }: Pack, folder: string): string[] {
  const count = (...kinds: string[]): number => checks.filter(({ kind }) => kinds.includes(kind)).length;
  const assertions = checks.length - count("assume", "cover");
  const contents = [
    counted(assertions, "assertion"),
    counted(count("assume"), "assumption"),
    counted(count("cover"), "cover"),
  ];
  const index = join(folder, "index.md");
  const properties = leftOut.filter(({ name }) => name.startsWith("property_")).map(({ name }) => name);
  return [
    design.checked
      ? `Checked the map's names and widths against the design, with ${design.tool}.`
      : `The map was NOT checked against the design: ${design.reason}.`,
    ...design.warnings.map((warning) => `Warning: ${warning}.`),
    `Wrote ${listed(contents)}; ${index} says what each one means.`,
    ...(leftOut.length > 0
      ? [`Left out for want of a signal: ${counted(leftOut.length, "assertion")}, listed there too.`]
      : []),
    ...(properties.length > 0 ? [`So the pack does NOT check ${listed(properties)}.`] : []),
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

function summary({ files, checks, leftOut, symbolic, design }: Pack, more: readonly string[] = []): object {
  return { files: [...Object.keys(files), ...more], checks, leftOut, symbolic, design };
}

export async function sva(command: SvaCommand, supervisor: Supervisor): Promise<number> {
  const contents = fileContents(command.model, command.params);
  const request = { ...command, map: readJson(command.map, "the map") };
  const { result, pack } = await supervisor.supervise((options) => runSva(contents, { ...request, ...options }));
  if (pack) await finish(command, result, packLines(pack, command.out), { pack: summary(pack) });
  else await finish(command, result, ["No assertions are written, since the model is not proved."], {});
  return EXIT[result.verdict];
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

export async function witness(command: WitnessCommand, supervisor: Supervisor): Promise<number> {
  const contents = fileContents(command.model, command.params);
  const trace = command.trace === undefined ? undefined : readJson(command.trace, "the result");
  const request = { ...command, map: readJson(command.map, "the map"), trace };
  const { result, written } = await supervisor.supervise((options) => runWitness(contents, { ...request, ...options }));
  if (!written) {
    await print(result, command.json);
    return EXIT.unknown;
  }
  const { pack, testbench, caveat } = written;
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
