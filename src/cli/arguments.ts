import { createRequire } from "node:module";
import yargs from "yargs";
import { ENGINES, InputError, ORACLES } from "../library/basics.js";
import type { ExploreOptions } from "../library/explore.js";
import type { SizeOptions } from "../library/instance.js";
import type { DesignRequest } from "../library/map.js";
import { isSize, LARGEST_SIZE } from "../library/options.js";
import {
  CHECK_FLAGS,
  CONVERT_FLAGS,
  EXPLORE_FLAGS,
  GENERATE_FLAGS,
  MAP_FLAGS,
  MODEL,
  PROVE_FLAGS,
  SVA_FLAGS,
  WITNESS_FLAGS,
} from "./flags.js";
import { explainUsage, refuseUnknownCommand, usageError } from "./usage.js";

interface Reading {
  readonly model: string;
  readonly params?: string[];
}

export interface Checking extends Reading {
  readonly timeout?: number;
  readonly json: boolean;
}

export interface Outputs {
  readonly invariants?: boolean;
  readonly certificate?: string;
  readonly report?: string;
  readonly vcd?: string;
}

interface Searching {
  readonly engine: (typeof ENGINES)[number];
  readonly oracle: (typeof ORACLES)[number];
  readonly seed: number;
}

export interface ProveCommand extends Checking, Outputs, Searching {
  readonly command: "prove";
  readonly assumeInvariants?: boolean;
  readonly reuse?: string;
  readonly deadlock?: boolean;
  readonly progress?: boolean;
}

export interface CheckCommand extends Checking, Outputs {
  readonly command: "check";
  readonly result: string;
  readonly assumeInvariants: boolean;
}

export interface ExploreCommand extends Checking, Outputs, ExploreOptions {
  readonly command: "explore";
}

export interface ConvertCommand extends Reading, SizeOptions {
  readonly command: "convert";
  readonly to: "cub" | "murphi";
}

export interface MapCommand extends Reading {
  readonly command: "map";
  readonly out?: string;
  readonly request?: DesignRequest;
}

interface Bridging extends Checking, Searching {
  readonly map: string;
  readonly out: string;
}

export interface SvaCommand extends Bridging {
  readonly command: "sva";
}

export interface WitnessCommand extends Bridging, SizeOptions {
  readonly command: "witness";
  readonly trace?: string;
}

export interface GenerateCommand extends Reading, SizeOptions {
  readonly command: "generate";
  readonly out: string;
  readonly widths: ReadonlyMap<string, number>;
  readonly json: boolean;
}

export interface InitCommand {
  readonly command: "init";
  readonly file: string;
}

export type Command =
  | InitCommand
  | ProveCommand
  | CheckCommand
  | ExploreCommand
  | ConvertCommand
  | MapCommand
  | SvaCommand
  | WitnessCommand
  | GenerateCommand
  | { readonly command: "print"; readonly text: string };

/** Of any other flag, the last value counts. */
const REPEATABLE = ["_", "param", "size", "width", "can-reach", "leads-to", "design", "include", "define"];

function version(): string {
  return createRequire(import.meta.url)("brab/package.json").version;
}

function reading({ model, param }: { model: string; param: string[] }): Reading {
  return { model, params: param.length ? param : undefined };
}

function checking(flags: { model: string; param: string[]; timeout?: number; json?: boolean }): Checking {
  const { timeout, json = false } = flags;
  if (timeout !== undefined && !(timeout > 0)) throw usageError("--timeout takes a positive number of seconds");
  return { ...reading(flags), timeout, json };
}

function sizing({ n, size }: { n?: number; size: string[] }): SizeOptions {
  if (n !== undefined && !isSize(n)) throw usageError(`-n takes a whole number from 1 to ${LARGEST_SIZE}`);
  const sizes = size.map((text): [string, number] => {
    const [, name, count] = /^(.+)=(\d+)$/.exec(text) ?? [];
    if (!isSize(Number(count))) throw usageError(`--size takes TYPE=K, with K from 1 to ${LARGEST_SIZE}`);
    return [name, Number(count)];
  });
  return { n, sizes: Object.fromEntries(sizes) };
}

function widthOf(text: string): [name: string, bits: number] {
  const [, name, bits] = /^(.+)=(\d+)$/.exec(text) ?? [];
  if (name === undefined) throw usageError("--width takes NAME=BITS");
  return [name, Number(bits)];
}

function macroOf(text: string): [name: string, value: string] {
  const [, name, value = "1"] = /^([A-Za-z_]\w*)(?:=(.+))?$/.exec(text) ?? [];
  if (name === undefined) throw usageError("--define takes NAME or NAME=VALUE");
  return [name, value];
}

function designOf(
  flags: Record<"design" | "include" | "define", string[]> & { top?: string },
): DesignRequest | undefined {
  const { design, top, include, define } = flags;
  const empty = (["design", "include"] as const).find((name) => flags[name].includes(""));
  if (empty) throw usageError(`--${empty} needs a value`);
  if (design.length > 0) return { design, top, includes: include, defines: new Map(define.map(macroOf)) };
  const idle = (["top", "include", "define"] as const).find((name) => flags[name]?.length);
  if (idle) throw usageError(`--${idle} goes with --design`);
  return undefined;
}

function searching({ engine, oracle, seed }: Searching): Searching {
  if (!Number.isSafeInteger(seed)) throw usageError("--seed takes a whole number");
  return { engine, oracle, seed };
}

function outputs({ invariants, certificate, report, vcd }: Outputs): Outputs {
  return { invariants, certificate, report, vcd };
}

function refuseEmpty(flags: Record<string, unknown>): void {
  const empty = Object.keys(flags).find((name) => flags[name] === "" && name !== "model");
  if (empty) throw usageError(`--${empty} needs a value`);
}

export function parseArguments(args: readonly string[]): Command {
  refuseUnknownCommand(args);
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
          .example("$0 init", "Write model.ts, to start from")
          .example("$0 model.ts", "Prove it")
          .example("$0 german.m --invariants", "Prove a Murphi model, and list its invariants")
          .example("$0 explore model.ts -n 3 --deadlock", "Check three nodes, state by state")
          .example("$0 sva --help", "Show the flags and examples of one command")
          .epilogue("Exit codes: 0 safe, 1 unsafe, 2 bad input, 3 unknown, 4 a fault in brab."),
      (flags) => {
        const { reuse, deadlock, progress, "assume-invariants": assumeInvariants } = flags;
        command = {
          command: "prove",
          ...checking(flags),
          ...outputs(flags),
          ...searching(flags),
          assumeInvariants,
          deadlock,
          progress,
          reuse,
        };
      },
    )
    .command(
      "init [file]",
      "Write a small model to start from",
      (parser) =>
        parser
          .positional("file", { type: "string", default: "model.ts", describe: "a new .ts file" })
          .example("$0 init lock.ts", "Write lock.ts, unless it exists"),
      ({ file }) => void (command = { command: "init", file }),
    )
    .command(
      "explore <model>",
      "Check one instance, with deadlock and progress",
      (parser) =>
        parser
          .positional("model", MODEL)
          .options(EXPLORE_FLAGS)
          .example("$0 explore model.ts -n 3 --deadlock", "Check three nodes, also for deadlock")
          .example("$0 explore model.ts --can-reach 'holder = none'", "Check that the lock can always come free"),
      (flags) => {
        const { method, symmetry = false, deadlock = false, fairness, progress } = flags;
        if (symmetry && method === "bdd") throw usageError("--symmetry works with --method explicit");
        const claims = { canReach: flags["can-reach"], leadsTo: flags["leads-to"], progress };
        command = {
          command: "explore",
          ...outputs(flags),
          ...checking(flags),
          ...sizing(flags),
          ...claims,
          method,
          symmetry,
          deadlock,
          fairness,
        };
      },
    )
    .command(
      "check <model> <result>",
      "Check a saved result again, with no search",
      (parser) =>
        parser
          .positional("model", MODEL)
          .positional("result", { type: "string", demandOption: true, describe: "what --json printed" })
          .options(CHECK_FLAGS)
          .example("$0 model.ts --json > proof.json", "Save a result")
          .example("$0 check model.ts proof.json", "Check it"),
      (flags) => {
        const { result, "assume-invariants": assumeInvariants = false } = flags;
        command = { command: "check", ...checking(flags), ...outputs(flags), result, assumeInvariants };
      },
    )
    .command(
      "convert <model>",
      "Write a model to standard output in another format",
      (parser) =>
        parser
          .positional("model", MODEL)
          .options(CONVERT_FLAGS)
          .example("$0 convert model.ts --to cub > model.cub", "For Cubicle")
          .example("$0 convert model.ts --to murphi -n 3 > model.m", "For Murphi, with three nodes"),
      (flags) => void (command = { command: "convert", ...reading(flags), ...sizing(flags), to: flags.to }),
    )
    .command(
      "map <model>",
      "Write a signal map to fill in, or propose one from a design",
      (parser) =>
        parser
          .positional("model", MODEL)
          .options(MAP_FLAGS)
          .example("$0 map model.ts --out map.json", "Start a map, with an entry for each variable and rule")
          .example("$0 map model.ts --design rtl.f --out map.json", "Propose signals by their names and widths"),
      (flags) => void (command = { command: "map", ...reading(flags), out: flags.out, request: designOf(flags) }),
    )
    .command(
      "sva <model>",
      "Prove a model, then write SystemVerilog assertions for a design",
      (parser) =>
        parser
          .positional("model", MODEL)
          .options(SVA_FLAGS)
          .example("$0 sva model.ts --map map.json --out pack", "Write the assertions into pack/"),
      (flags) => {
        command = { command: "sva", ...checking(flags), ...searching(flags), map: flags.map, out: flags.out };
      },
    )
    .command(
      "witness <model>",
      "Write those assertions, and the model's runs as a testbench",
      (parser) =>
        parser
          .positional("model", MODEL)
          .options(WITNESS_FLAGS)
          .example("$0 witness model.ts --map map.json -n 4 --out pack", "Add a testbench for four nodes"),
      (flags) => {
        const { map, out, trace } = flags;
        if (trace !== undefined && (flags.n !== undefined || flags.size.length > 0))
          throw usageError("a saved trace has its own size, so --trace goes without -n and --size");
        command = {
          command: "witness",
          ...checking(flags),
          ...sizing(flags),
          ...searching(flags),
          map,
          out,
          trace,
        };
      },
    )
    .command(
      "generate <model>",
      "Write a synthesizable design and its signal map",
      (parser) =>
        parser
          .positional("model", MODEL)
          .options(GENERATE_FLAGS)
          .example("$0 generate model.ts -n 4 --out rtl", "Write a design for four nodes into rtl/")
          .example("$0 generate model.ts --width Data=64 --out rtl", "Give the type Data 64 bits"),
      (flags) => {
        const { out, json = false } = flags;
        const widths = new Map(flags.width.map(widthOf));
        command = { command: "generate", ...reading(flags), ...sizing(flags), out, widths, json };
      },
    )
    .strict()
    .version(version())
    .alias("help", "h")
    .wrap(Math.min(110, process.stdout.columns || 110))
    .parseSync(args, {}, (error, _, text) => {
      if (error) throw error instanceof InputError ? error : explainUsage(error.message, args);
      command ??= { command: "print", text: `${text}\n` };
    });
  return command!;
}
