// The flags of each command, as yargs takes them.
import { DEFAULT_SETTINGS, ENGINES, ORACLES } from "../library/basics.js";

export const MODEL = { type: "string", demandOption: true, describe: "a .ts, .cub or .m file" } as const;

const single = { requiresArg: true } as const;
const repeatable = {
  type: "string",
  array: true,
  nargs: 1,
  default: [] as string[],
  defaultDescription: "none",
} as const;

const READING = { param: { ...repeatable, describe: "A Murphi type that is to hold at every size" } } as const;

const CHECKING = {
  ...READING,
  json: { type: "boolean", describe: "Print the result as JSON" },
  timeout: { ...single, type: "number", describe: "Give up after so many seconds" },
} as const;

const SIZING = {
  n: { ...single, type: "number", describe: "The number of nodes" },
  size: { ...repeatable, describe: "The size of one type, as TYPE=K" },
} as const;

const SEARCHING = {
  engine: { ...single, choices: ENGINES, default: DEFAULT_SETTINGS.engine, describe: "The search method" },
  oracle: { ...single, choices: ORACLES, default: DEFAULT_SETTINGS.oracle, describe: "What vets the guesses" },
  seed: { ...single, type: "number", default: DEFAULT_SETTINGS.seed, describe: "Seeds the random runs" },
} as const;

const SHOWING = {
  report: { ...single, type: "string", describe: "Write the result to this HTML file" },
  vcd: { ...single, type: "string", describe: "Write the trace to this file, for a waveform viewer" },
} as const;

export const CHECK_FLAGS = {
  invariants: { type: "boolean", describe: "List the invariants of the proof" },
  certificate: { ...single, type: "string", describe: "Write the proof to this file, for any SMT solver" },
  ...SHOWING,
  ...CHECKING,
  "assume-invariants": { type: "boolean", describe: "Trust the model's own invariants, unproved" },
} as const;

export const PROVE_FLAGS = {
  ...CHECK_FLAGS,
  deadlock: { type: "boolean", describe: "Prove too that no state is stuck" },
  progress: { type: "boolean", describe: "Prove the model's progress claims too" },
  reuse: { ...single, type: "string", describe: "Start from the invariants of this saved result" },
  ...SEARCHING,
} as const;

export const MAP_FLAGS = {
  out: { ...single, type: "string", describe: "A new file for it, in place of standard output" },
  design: { ...repeatable, describe: "A source or a .f list of the design, to propose signals from" },
  top: { ...single, type: "string", describe: "The design's top module" },
  include: { ...repeatable, describe: "A folder for the design's `include" },
  define: { ...repeatable, describe: "A macro of the design, as NAME or NAME=VALUE" },
  ...READING,
} as const;

export const SVA_FLAGS = {
  map: { ...single, type: "string", demandOption: true, describe: "The signal map" },
  out: { ...single, type: "string", demandOption: true, describe: "The folder to write to" },
  ...CHECKING,
  ...SEARCHING,
} as const;

export const WITNESS_FLAGS = {
  ...SVA_FLAGS,
  ...SIZING,
  trace: { ...single, type: "string", describe: "Replay the counterexample in this saved result" },
} as const;

export const GENERATE_FLAGS = {
  out: SVA_FLAGS.out,
  ...SIZING,
  width: { ...repeatable, describe: "The bits of a type of data or of an integer, as NAME=BITS" },
  json: CHECKING.json,
  ...READING,
} as const;

export const EXPLORE_FLAGS = {
  ...SIZING,
  method: { ...single, choices: ["explicit", "bdd"], describe: "How to find the states" },
  symmetry: { type: "boolean", describe: "Keep one of the states that differ only in their ids" },
  deadlock: { type: "boolean", describe: "Look for a state that no rule can change" },
  "can-reach": { ...repeatable, describe: "A condition that must always stay reachable" },
  "leads-to": { ...repeatable, describe: "'P ~> Q': every fair run gets from P to Q" },
  fairness: { type: "boolean", default: true, describe: "--no-fairness counts unfair runs too" },
  progress: { type: "boolean", default: true, describe: "--no-progress skips the model's progress claims" },
  ...SHOWING,
  ...CHECKING,
} as const;

export const CONVERT_FLAGS = {
  to: { ...single, choices: ["cub", "murphi"], demandOption: true, describe: "The format to write" },
  ...SIZING,
  ...READING,
} as const;

export const FLAGS_OF: Readonly<Record<string, object>> = {
  prove: PROVE_FLAGS,
  init: {},
  explore: EXPLORE_FLAGS,
  check: CHECK_FLAGS,
  convert: CONVERT_FLAGS,
  map: MAP_FLAGS,
  sva: SVA_FLAGS,
  witness: WITNESS_FLAGS,
  generate: GENERATE_FLAGS,
};
