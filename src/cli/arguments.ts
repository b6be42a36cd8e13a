import { readFileSync } from "node:fs";
import yargs from "yargs";
import { InputError, suggestion } from "../model/errors.js";
import type { Exploration } from "../prove/explore/explore.js";
import { DEFAULT_SETTINGS, type Settings } from "../prove/options.js";
import { CONVERT_FLAGS, EXPLORE_FLAGS, MODEL, PROVE_FLAGS } from "./flags.js";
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

export type Command =
  ProveCommand | ExploreCommand | ConvertCommand | { readonly command: "print"; readonly text: string };

/** Of any other flag, the last value counts. */
const REPEATABLE = ["_", "param", "size", "can-reach", "leads-to"];
const LARGEST_SIZE = 1000;

function usageError(problem: string): InputError {
  const unknown = /^Unknown arguments?: ([^,]+)/.exec(problem)?.[1];
  const flags = Object.keys({ ...PROVE_FLAGS, ...EXPLORE_FLAGS, ...CONVERT_FLAGS }).filter((flag) => flag !== unknown);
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

export function parseArguments(args: readonly string[]): Command {
  let command: Command | undefined;
  yargs()
    .scriptName("brab")
    .locale("en")
    .parserConfiguration({ "camel-case-expansion": false, "dot-notation": false })
    .middleware((flags) => {
      for (const [name, value] of Object.entries(flags))
        if (Array.isArray(value) && !REPEATABLE.includes(name)) flags[name] = value.at(-1);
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
        const { engine, oracle, seed, timeout, certificate, invariants = false } = flags;
        if (!Number.isSafeInteger(seed)) throw usageError("--seed takes a whole number");
        if (certificate === "") throw usageError("--certificate takes the name of a file");
        // A user who sets a time limit wants all of that time used.
        const effort = timeout === undefined ? DEFAULT_SETTINGS.effort : Infinity;
        const settings = { engine, oracle, seed, effort, assumeInvariants: flags["assume-invariants"] ?? false };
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
