// The programs that can elaborate a design, and how to read what each says about the probe. None simulates it.
import { execFile } from "node:child_process";
import { PROBE_FILE } from "./probe.js";
import type { Parameters } from "./uses.js";

const LIMIT_SECONDS = 120;

/** Every path is relative to the folder in which the tool runs, and needs no quoting. */
export interface Build {
  readonly top: string;
  readonly files: readonly string[];
  /** `-I` and `-D`, which all three spell alike. */
  readonly options: readonly string[];
  readonly parameters: Parameters;
}

export interface Tool {
  readonly name: string;
  readonly program: string;
  readonly task: string;
  readonly args: (build: Build) => string[];
  /** The file that has the widths, where the output does not. */
  readonly product?: string;
  /** The groups are the line of the probe and the name. */
  readonly missing: RegExp;
  readonly outOfRange: RegExp;
}

export interface Outcome {
  readonly ok: boolean;
  readonly output: string;
}

const inProbe = (rest: RegExp): RegExp => new RegExp(`${PROBE_FILE}:(\\d+)${rest.source}`, "g");
const settings = ({ parameters }: Build, spell: (name: string, value: number) => string): string[] =>
  [...parameters].map(([name, value]) => spell(name.replace(/[^\w$]/g, ""), value));

export function yosysScript(build: Build, ...more: string[]): string[] {
  const script = [
    ["read_verilog -sv -formal -defer", ...build.options, ...build.files].join(" "),
    ["hierarchy -check -top", build.top, ...settings(build, (name, value) => `-chparam ${name} ${value}`)].join(" "),
    ...more,
  ];
  return ["-p", script.join("; ")];
}

export const YOSYS: Tool = {
  name: "Yosys",
  program: "yosys",
  task: "initial $display",
  args: yosysScript,
  // Newer versions put the name of the block first.
  missing: inProbe(/[^ ]*: Warning: Identifier `\\(?:\S*brab_probe\d+[^.]*\.)?(\S+)' is implicitly declared/),
  outOfRange: inProbe(/[^ ]*: Warning: Range .*out of bounds/),
};

/** The one that reads the most SystemVerilog comes first. */
export const TOOLS: readonly Tool[] = [
  {
    name: "Verilator",
    program: "verilator",
    task: "$info",
    args: (build) => [
      ...["--lint-only", "--no-timing", "-Wno-fatal", "--top-module", build.top],
      ...settings(build, (name, value) => `-G${name}=${value}`),
      ...build.options,
      ...build.files,
    ],
    missing: inProbe(/:\d+: (?:Can't find definition of|Member) [^'\n]*'([^'\n]+)'/),
    outOfRange: inProbe(/:\d+: Selection index out of range/),
  },
  {
    name: "Icarus Verilog",
    program: "iverilog",
    task: "initial $display",
    args: (build) => [
      ...["-g2012", "-Wselect-range", "-o", "probe.vvp", "-s", build.top],
      ...settings(build, (name, value) => `-P${build.top}.${name}=${value}`),
      ...build.options,
      ...build.files,
    ],
    product: "probe.vvp",
    missing: inProbe(/: error: Unable to bind [^`\n]*`([^'\n]+)'/),
    outOfRange: inProbe(/: warning: .*(?:is (?:after|before) vector|out of bounds|selecting (?:after|before))/),
  },
  YOSYS,
];

/** Each line of the probe, with a width that it had. Icarus leaves the two numbers in its product, in binary. */
export function widthsIn(text: string): [line: number, width: number][] {
  const printed = [...text.matchAll(/brab_width (\d+) +(\d+)/g)].map(([, line, width]) => [
    Number(line),
    Number(width),
  ]);
  const compiled = [...text.matchAll(/"brab_width %0d %0d", \d+'s?b([01]+), \d+'s?b([01]+)/g)].map((match) =>
    match.slice(1).map((bits) => parseInt(bits, 2)),
  );
  return [...printed, ...compiled] as [number, number][];
}

/** Nothing, if the program is not installed. */
export function runTool(
  program: string,
  args: string[],
  cwd: string,
  signal?: AbortSignal,
): Promise<Outcome | undefined> {
  const options = { cwd, signal, timeout: LIMIT_SECONDS * 1000, maxBuffer: 2 ** 28 };
  return new Promise((resolve) =>
    execFile(program, args, options, (error, stdout, stderr) => {
      if (error?.code === "ENOENT") return resolve(undefined);
      const stopped = error?.killed || error?.name === "AbortError" ? "error: it was stopped before it finished\n" : "";
      resolve({ ok: !error, output: `${stopped}${stderr}\n${stdout}` });
    }),
  );
}
