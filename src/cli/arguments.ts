import { readFileSync } from "node:fs";
import yargs from "yargs";
import { InputError, suggestion } from "../model/errors.js";
import type { Exploration } from "../prove/explore/explore.js";
import { DEFAULT_SETTINGS, type Settings } from "../prove/options.js";
import { CONVERT_FLAGS, EXPLORE_FLAGS, MAP_FLAGS, MODEL, PROVE_FLAGS, SVA_FLAGS, WITNESS_FLAGS } from "./flags.js";
import type { SizeFlags } from "./instance.js";

interface Reading {
  readonly model: string;
  readonly params?: string[];
}

export interface Checking extends Reading {
  readonly timeout?: number;
  readonly json: boolean;
}

export interface ProveCommand extends Checking {
  readonly command: "prove";
  readonly settings: Settings;
  readonly certificate?: string;
  readonly invariants: boolean;
}

export interface ExploreCommand extends Checking, SizeFlags, Omit<Exploration, "sizes"> {
  readonly command: "explore";
  readonly canReach: readonly string[];
  readonly leadsTo: readonly string[];
  /** Whether to check the model's own progress claims. */
  readonly progress: boolean;
}

export interface ConvertCommand extends Reading, SizeFlags {
  readonly command: "convert";
  readonly to: "cub" | "murphi";
}

export interface MapCommand extends Reading {
  readonly command: "map";
  readonly out?: string;
}

interface Bridging extends Checking {
  readonly settings: Settings;
  readonly map: string;
  readonly out: string;
}

export interface SvaCommand extends Bridging {
  readonly command: "sva";
}

export interface WitnessCommand extends Bridging, SizeFlags {
  readonly command: "witness";
  readonly trace?: string;
}

export type Command =
  | ProveCommand
  | ExploreCommand
  | ConvertCommand
  | MapCommand
  | SvaCommand
  | WitnessCommand
  | { readonly command: "print"; readonly text: string };

/** Of any other flag, the last value counts. */
const REPEATABLE = ["_", "param", "size", "can-reach", "leads-to"];
const LARGEST_SIZE = 1000;

function usageError(problem: string): InputError {
  const unknown = /^Unknown arguments?: ([^,]+)/.exec(problem)?.[1];
  const flags = Object.keys({ ...PROVE_FLAGS, ...EXPLORE_FLAGS, ...CONVERT_FLAGS, ...WITNESS_FLAGS }).filter(
    (flag) => flag !== unknown,
  );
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

function reading({ model, param }: { model: string; param: string[] }): Reading {
  return { model, params: param.length ? param : undefined };
}

function checking(flags: { model: string; param: string[]; timeout?: number; json?: boolean }): Checking {
  const { timeout, json = false } = flags;
  if (timeout !== undefined && !(timeout > 0)) throw usageError("--timeout takes a positive number of seconds");
  return { ...reading(flags), timeout, json };
}

function sizing({ n, size }: { n?: number; size: string[] }): SizeFlags {
  const isSize = (value: number): boolean => Number.isInteger(value) && value >= 1 && value <= LARGEST_SIZE;
  if (n !== undefined && !isSize(n)) throw usageError(`-n takes a whole number from 1 to ${LARGEST_SIZE}`);
  const sizes = size.map((text): [string, number] => {
    const [, name, count] = /^(.+)=(\d+)$/.exec(text) ?? [];
    if (!isSize(Number(count))) throw usageError(`--size takes TYPE=K, with K from 1 to ${LARGEST_SIZE}`);
    return [name, Number(count)];
  });
  return { n, sizes: new Map(sizes) };
}

function searching({
  engine,
  oracle,
  seed,
  timeout,
}: Pick<Settings, "engine" | "oracle" | "seed"> & { timeout?: number }): Settings {
  if (!Number.isSafeInteger(seed)) throw usageError("--seed takes a whole number");
  // A user who sets a time limit wants all of that time used.
  return { ...DEFAULT_SETTINGS, engine, oracle, seed, ...(timeout !== undefined && { effort: Infinity }) };
}

function refuseEmpty(flags: Record<string, unknown>): void {
  const empty = Object.keys(flags).find((name) => flags[name] === "" && name !== "model");
  if (empty) throw usageError(`--${empty} needs a value`);
}

export function parseArguments(args: readonly string[]): Command {
  let command: Command | undefined;
  yargs()
    .scriptName("brab")
    .locale("en")
    .parserConfiguration({ "camel-case-expansion": false, "dot-notation": false })
    .middleware((flags) => {
      for (const [name, value] of Object.entries(flags))
        if (Array.isArray(value) && !REPEATABLE.includes(name)) flags[name] = value.at(-1);
      refuseEmpty(flags);
    }, true)
    .command(
      "$0 <model>",
      "Prove a model's properties for every number of nodes",
      (parser) =>
        parser
          .positional("model", MODEL)
          .options(PROVE_FLAGS)
          .example("$0 systems/flash.ts", "Prove FLASH")
          .example("$0 german.m --invariants", "Prove a Murphi model, and list its invariants")
          .example("$0 explore systems/german.ts -n 3 --deadlock", "Check three nodes, state by state")
          .epilogue("Exit codes: 0 safe, 1 unsafe, 2 bad input, 3 unknown, 4 a fault in brab."),
      (flags) => {
        const { certificate, invariants = false } = flags;
        const settings = { ...searching(flags), assumeInvariants: flags["assume-invariants"] ?? false };
        command = { command: "prove", ...checking(flags), settings, certificate, invariants };
      },
    )
    .command(
      "explore <model>",
      "Check one instance, with deadlock and progress",
      (parser) => parser.positional("model", MODEL).options(EXPLORE_FLAGS),
      (flags) => {
        const { method, symmetry = false, deadlock = false, fairness: fair, progress } = flags;
        if (symmetry && method === "bdd") throw usageError("--symmetry works with --method explicit");
        const claims = { canReach: flags["can-reach"], leadsTo: flags["leads-to"], progress };
        command = {
          command: "explore",
          ...checking(flags),
          ...sizing(flags),
          ...claims,
          method,
          symmetry,
          deadlock,
          fair,
        };
      },
    )
    .command(
      "convert <model>",
      "Write a model to standard output in another format",
      (parser) => parser.positional("model", MODEL).options(CONVERT_FLAGS),
      (flags) => void (command = { command: "convert", ...reading(flags), ...sizing(flags), to: flags.to }),
    )
    .command(
      "map <model>",
      "Write a signal map to fill in",
      (parser) => parser.positional("model", MODEL).options(MAP_FLAGS).example("$0 map mine.ts --out map.json", ""),
      (flags) => void (command = { command: "map", ...reading(flags), out: flags.out }),
    )
    .command(
      "sva <model>",
      "Prove a model, then write SystemVerilog assertions for a design",
      (parser) =>
        parser.positional("model", MODEL).options(SVA_FLAGS).example("$0 sva mine.ts --map map.json --out pack", ""),
      (flags) => {
        command = { command: "sva", ...checking(flags), settings: searching(flags), map: flags.map, out: flags.out };
      },
    )
    .command(
      "witness <model>",
      "Write those assertions, and the model's runs as a testbench",
      (parser) =>
        parser
          .positional("model", MODEL)
          .options(WITNESS_FLAGS)
          .example("$0 witness mine.ts --map map.json -n 4 --out pack", ""),
      (flags) => {
        const { map, out, trace } = flags;
        if (trace !== undefined && (flags.n !== undefined || flags.size.length > 0))
          throw usageError("a saved trace has its own size, so --trace goes without -n and --size");
        command = {
          command: "witness",
          ...checking(flags),
          ...sizing(flags),
          settings: searching(flags),
          map,
          out,
          trace,
        };
      },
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
