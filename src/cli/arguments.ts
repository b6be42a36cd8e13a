import { readFileSync } from "node:fs";
import yargs from "yargs";
import { InputError, suggestion } from "../model/errors.js";
import { DEFAULT_SETTINGS, ENGINES, ORACLES, type Settings } from "../prove/options.js";

export interface ProveCommand {
  readonly command: "prove";
  readonly model: string;
  readonly settings: Settings;
  readonly timeout?: number;
  readonly certificate?: string;
  readonly json: boolean;
  readonly invariants: boolean;
}

export type Command =
  | ProveCommand
  | { readonly command: "convert"; readonly model: string; readonly to: "cub" }
  | { readonly command: "print"; readonly text: string };

const MODEL = { type: "string", demandOption: true, describe: "a .ts or .cub file" } as const;

const PROVE_OPTIONS = {
  invariants: { type: "boolean", describe: "List the invariants of the proof" },
  json: { type: "boolean", describe: "Print the result as JSON" },
  certificate: { type: "string", requiresArg: true, describe: "Write the proof to this file, for any SMT solver" },
  timeout: { type: "number", requiresArg: true, describe: "Give up after so many seconds" },
  engine: { choices: ENGINES, default: DEFAULT_SETTINGS.engine, requiresArg: true, describe: "The search method" },
  oracle: { choices: ORACLES, default: DEFAULT_SETTINGS.oracle, requiresArg: true, describe: "What vets the guesses" },
  seed: { type: "number", default: DEFAULT_SETTINGS.seed, requiresArg: true, describe: "Seeds the random runs" },
  "assume-invariants": { type: "boolean", describe: "Trust the model's own invariants, unproved" },
} as const;

const CONVERT_OPTIONS = { to: { choices: ["cub"], demandOption: true, describe: "The format to write" } } as const;

function usageError(problem: string): InputError {
  const unknown = /^Unknown arguments?: ([^,]+)/.exec(problem)?.[1];
  const flags = [PROVE_OPTIONS, CONVERT_OPTIONS]
    .flatMap((options) => Object.keys(options))
    .filter((flag) => flag !== unknown);
  const hint = unknown
    ? suggestion(
        `--${unknown}`,
        flags.map((flag) => `--${flag}`),
      )
    : "";
  const cause = problem.startsWith("Not enough non-option")
    ? "name a model, as in: brab systems/flash.ts"
    : problem.replace(/\s*\n\s*/g, " ");
  return new InputError(`${cause}${hint}\nRun brab --help for the usage.`);
}

function version(): string {
  return JSON.parse(readFileSync(new URL("../../../package.json", import.meta.url), "utf8")).version;
}

export function parseArguments(args: readonly string[]): Command {
  let command: Command | undefined;
  yargs()
    .scriptName("brab")
    .locale("en")
    .parserConfiguration({ "duplicate-arguments-array": false, "camel-case-expansion": false, "dot-notation": false })
    .command(
      "$0 <model>",
      "Prove a model's properties for every number of nodes",
      (parser) =>
        parser
          .positional("model", MODEL)
          .options(PROVE_OPTIONS)
          .example("$0 systems/flash.ts", "Prove FLASH")
          .example("$0 german.cub --invariants", "Prove a Cubicle model, and list its invariants")
          .epilogue("Exit codes: 0 safe, 1 unsafe, 2 bad input, 3 unknown, 4 a fault in brab."),
      ({ model, engine, oracle, seed, timeout, certificate, json = false, invariants = false, ...rest }) => {
        if (timeout !== undefined && !(timeout > 0)) throw usageError("--timeout takes a positive number of seconds");
        if (!Number.isSafeInteger(seed)) throw usageError("--seed takes a whole number");
        if (certificate === "") throw usageError("--certificate takes the name of a file");
        // A user who sets a time limit wants all of that time used.
        const effort = timeout === undefined ? DEFAULT_SETTINGS.effort : Infinity;
        const settings = { engine, oracle, seed, effort, assumeInvariants: rest["assume-invariants"] ?? false };
        command = { command: "prove", model, settings, timeout, certificate, json, invariants };
      },
    )
    .command(
      "convert <model>",
      "Write a model to standard output in another format",
      (parser) => parser.positional("model", MODEL).options(CONVERT_OPTIONS),
      ({ model, to }) => void (command = { command: "convert", model, to }),
    )
    .strict()
    .version(version())
    .alias("help", "h")
    .wrap(Math.min(110, process.stdout.columns || 110))
    .parseSync(args, {}, (error, _, text) => {
      if (error) throw error instanceof InputError ? error : usageError(error.message);
      command ??= { command: "print", text: `${text}\n` };
    });
  return command!;
}
