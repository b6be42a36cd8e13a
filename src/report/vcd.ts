// A trace as a value change dump, in which time n is the state after step n.
import type { ResultTrace } from "../verdict/result.js";
import { laneName, layOut, stepName, type Cell, type Declarations } from "./run.js";

/** `string` is GTKWave's addition to IEEE 1364, and the only type that shows a name with no set-up. */
const TYPES = { bit: "wire 1", integer: "integer 64", text: "string 1" } as const;

interface Signal {
  readonly name: string;
  readonly type: keyof typeof TYPES;
  /** Its new values, by time. */
  readonly values: ReadonlyMap<number, string>;
}

/** One word, with octal escapes for whatever a reader could take for the end of it or for a keyword. */
function escaped(text: string): string {
  const octal = (byte: number): string => `\\${byte.toString(8).padStart(3, "0")}`;
  return text.replace(/[^!-~]|[\\$]/gu, (character) => [...Buffer.from(character)].map(octal).join(""));
}

/** Distinct Verilog identifiers. A name that is one already has the first claim to it. */
function identifiers(names: readonly string[]): string[] {
  const taken = new Set<string>();
  return names.map((name) => {
    const words = name.split(/\W+/).filter((word) => word !== "");
    const stem = words.join("_").replace(/^(?=\d|$)/, "_");
    let identifier = stem;
    for (let n = 2; taken.has(identifier) || (identifier !== name && names.includes(identifier)); n++)
      identifier = `${stem}_${n}`;
    taken.add(identifier);
    return identifier;
  });
}

/** The short name by which changes refer to a signal: letters only. */
function codeOf(position: number): string {
  const letter = String.fromCharCode(97 + (position % 26));
  return position < 26 ? letter : codeOf(Math.floor(position / 26) - 1) + letter;
}

function typeOf({ variable }: Cell, values: readonly string[]): Signal["type"] {
  const kind = variable?.sort.kind;
  if (kind === "bool" && values.every((value) => value === "true" || value === "false")) return "bit";
  const fits = values.every((value) => /^-?\d{1,18}$/.test(value));
  return (kind === "int" || kind === "range") && fits ? "integer" : "text";
}

function change(type: Signal["type"], value: string, code: string): string {
  if (type === "bit") return `${value === "true" ? 1 : 0}${code}`;
  return type === "integer"
    ? `b${BigInt.asUintN(64, BigInt(value)).toString(2)} ${code}`
    : `s${escaped(value)} ${code}`;
}

export function formatVcd(title: string, trace: ResultTrace, model: Declarations): string {
  const { lanes, cells, steps } = layOut(trace, model);
  const end = steps.length;
  const histories = cells.map(({ initial }) => new Map([[0, initial]]));
  steps.forEach(({ changes }, i) => changes.forEach(({ cell, to }) => histories[cell].set(i + 1, to)));
  const state = cells.map((cell, i): Signal => ({
    name: cell.label,
    type: typeOf(cell, [...histories[i].values()]),
    values: histories[i],
  }));

  const marker = (name: string, from: number): Signal => ({
    name,
    type: "bit",
    values: new Map([[0, "false"]]).set(from, "true"),
  });
  const rules = ["start", ...steps.map((step) => stepName(step).replaceAll(" = ", "=").replaceAll(", ", ","))];
  const overall: Signal[] = [
    { name: "step", type: "integer", values: new Map(rules.map((_, time) => [time, String(time)])) },
    { name: "rule", type: "text", values: new Map(rules.entries()) },
    marker("violation", end),
    { name: "broken", type: "text", values: new Map([[0, "-"]]).set(end, trace.property) },
    ...(trace.loopStart === undefined ? [] : [marker("loop", trace.loopStart)]),
  ];
  const scopes = [undefined, ...lanes]
    .map((lane) => ({
      name: lane ? laneName(lane) : "shared",
      signals: state.filter((_, i) => cells[i].lane === lane),
    }))
    .filter(({ signals }) => signals.length > 0);
  const codes = new Map([...overall, ...state].map((signal, i) => [signal, codeOf(i)]));

  const declare = (signals: readonly Signal[]): string[] =>
    identifiers(signals.map(({ name }) => name)).flatMap((identifier, i) => {
      const { name, type } = signals[i];
      const note = name.replaceAll(".", "_") === identifier ? [] : [`$comment ${identifier} is ${escaped(name)} $end`];
      return [...note, `$var ${TYPES[type]} ${codes.get(signals[i])} ${identifier} $end`];
    });
  const scope = (name: string, lines: string[]): string[] => [`$scope module ${name} $end`, ...lines, "$upscope $end"];
  const changesAt = (time: number): string[] =>
    [...codes].flatMap(([{ type, values }, code]) => (values.has(time) ? change(type, values.get(time)!, code) : []));
  return [
    "$version brab $end",
    "$timescale 1ns $end",
    ...scope(identifiers([title])[0], [
      ...declare(overall),
      ...identifiers(scopes.map(({ name }) => name)).flatMap((name, i) => scope(name, declare(scopes[i].signals))),
    ]),
    "$enddefinitions $end",
    ...["#0", "$dumpvars", ...changesAt(0), "$end"],
    ...steps.flatMap((_, i) => [`#${i + 1}`, ...changesAt(i + 1)]),
    // Without a later time, a viewer gives the last state no width.
    `#${end + 1}\n`,
  ].join("\n");
}
