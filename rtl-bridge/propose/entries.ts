// The entries of a proposed map, each with a comment that says why.
import { relative, sep } from "node:path";
import type { Model } from "../../src/model/model.js";
import type { EnumSort } from "../../src/model/sorts.js";
import { unmapped, type Line } from "../map/starter.js";
import type { Control } from "./controls.js";
import { namesIn, someOf, type Encodings } from "./encodings.js";
import type { Sized } from "./extents.js";
import { FAINT, type Candidate, type Choice } from "./matcher.js";
import { SLOT, type Signal } from "./netlist.js";
import { portType } from "./ports.js";
import type { Survey } from "./survey.js";
import { encodingOf, inOrder, type Encoding } from "./values.js";

const MOST_LISTED = 3;

/** JSON on one line, spaced as people write it. */
function json(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(json).join(", ")}]`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const members = Object.entries(value).flatMap(([key, one]) =>
    one === undefined ? [] : `${json(key)}: ${json(one)}`,
  );
  return members.length > 0 ? `{ ${members.join(", ")} }` : "{}";
}

const escaped = (name: string): string => (/^[A-Za-z_][\w$]*$/.test(name) ? name : `\\${name} `);
const runnersUp = (names: readonly string[]): string => (names.length > 0 ? `; runners-up: ${someOf(names)}` : "");
export const proposed = ({ best }: Choice): Candidate | undefined => (best?.reading.doubt ? undefined : best);

/** `folder` is that of the map. */
export function designLines(
  design: Survey,
  clock: Control,
  extents: ReadonlyMap<string, Sized>,
  folder: string,
): Line[] {
  const { files, includes, defines, timescale } = design.sources;
  const { reset } = design;
  const near = (path: string): string => {
    return relative(folder, path).replaceAll(sep, "/") || ".";
  };
  const parameters = [...new Set([...extents.values()].flatMap(({ parameter }) => parameter ?? []))].map(
    (name) => [name, design.parameters.get(name)!] as const,
  );
  const ports = design.inputs
    .filter(({ path }) => path !== clock.signal && path !== reset?.signal)
    .map((port): Line => {
      const { type, unpacked, isExact } = portType(port, parameters);
      const note = isExact ? undefined : "right only at the parameters above";
      return [escaped(port.path), json(unpacked ? { type, unpacked } : type), note];
    });
  const optional = (key: string, isThere: boolean, value: unknown): Line[] => (isThere ? [[key, json(value)]] : []);
  const why = (control: Control): string => `proposal: ${control.why}${runnersUp(control.others)}`;
  return [
    ["module", json(escaped(design.module))],
    ["files", json(files.map(near))],
    ...optional("includes", includes.length > 0, includes.map(near)),
    ...optional("defines", defines.size > 0, Object.fromEntries(defines)),
    ...optional("timescale", timescale !== undefined, timescale),
    ["parameters", json(Object.fromEntries(parameters.map(([name, size]) => [name, size[0]])))],
    ["clock", json(clock.isLow ? { signal: clock.signal, edge: "falling" } : clock.signal), why(clock)],
    reset
      ? ["reset", json({ signal: reset.signal, active: reset.isLow ? "low" : "high" }), why(reset)]
      : ["reset", json("1'b0"), "NOT FOUND: no check runs until this names the reset"],
    ["ports", ports],
  ];
}

/** The encoding of a type is that of its first proposed variable, if it has one. */
export function typeEncoding(sort: EnumSort, choices: readonly Choice[], encodings: Encodings): [Encoding, string] {
  const users = choices.filter(({ variable }) => variable.sort.kind === "enum" && variable.sort.name === sort.name);
  const first = users.map(proposed).find((one) => one !== undefined);
  if (first && !first.reading.isAssumed) return [first.reading.encoding!, `proposal: the codes of ${first.expression}`];
  const codes = first ? undefined : encodings.forType(sort);
  if (codes) return [encodingOf(codes), `proposal: by the names ${someOf(namesIn(codes))}`];
  return [inOrder(sort), "NOT FOUND in the design: this is the model's order"];
}

export function typeLines(
  model: Model,
  extents: ReadonlyMap<string, Sized>,
  defaults: ReadonlyMap<string, [Encoding, string]>,
): Line[] {
  return model.sorts.map(({ kind, name }): Line => {
    if (kind === "enum") return [name, json({ encoding: defaults.get(name)![0] }), undefined, defaults.get(name)![1]];
    const extent = extents.get(name);
    const size = extent?.parameter ?? extent?.size[0] ?? (kind === "data" ? 8 : (model.declaredSizes?.get(name) ?? 2));
    const value = json(kind === "data" ? { width: size } : { size, base: extent?.base || undefined });
    return [name, value, undefined, extent ? `proposal: ${extent.why}` : "NOT FOUND in the design: put yours here"];
  });
}

function declared({ path, axes }: Signal): string {
  const range = (i: number): string => `${axes[i].low}..${axes[i].low + axes[i].count - 1}`;
  return path
    .split(SLOT)
    .reduce((text, piece, i) => text + (axes[i - 1].kind === "name" ? `{${range(i - 1)}}` : range(i - 1)) + piece);
}

function whyNull({ best, candidates, misfits, rams }: Choice, free: readonly Candidate[]): string {
  if (rams.length > 0)
    return `no proposal: it seems to be in the RAM ${declared(rams[0])}${rams.length > 1 ? `, beside ${someOf(rams.slice(1).map(declared))}` : ""}. See "address" in docs/signal-map.md`;
  if (best) return `no proposal: ${best.expression} has the name, but ${best.reading.doubt}`;
  const listed = (all: readonly Candidate[]): string =>
    all
      .slice(0, MOST_LISTED)
      .map(({ expression }) => expression)
      .join(", ");
  const similar = candidates.filter(({ score }) => score >= FAINT);
  const fitting = free.filter(
    ({ score, signal, reading }) => score < FAINT && signal.isRegister && !reading.doubt && !reading.isLoose,
  );
  const wrong = misfits.slice(0, 2).map(({ signal }) => `${declared(signal)} of width ${signal.width[0]}`);
  const parts = [
    ...(similar.length > 0 ? [`candidates by name: ${listed(similar)}`] : []),
    ...(fitting.length > 0 ? [`by shape alone: ${listed(fitting)}${fitting.length > MOST_LISTED ? ", ..." : ""}`] : []),
    ...(wrong.length > 0 ? [`named alike, but no fit: ${wrong.join(", ")}`] : []),
  ];
  return `no proposal; ${parts.join("; ") || "nothing in the design is like it"}`;
}

export function variableLines(choices: readonly Choice[], defaults: ReadonlyMap<string, [Encoding, string]>): Line[] {
  const taken = new Set(choices.map((choice) => proposed(choice)?.signal));
  return choices.map((choice): Line => {
    const { variable, candidates } = choice;
    const [key, , note] = unmapped(variable);
    const free = candidates.filter(({ signal }) => !taken.has(signal));
    const best = proposed(choice);
    if (!best) return [key, "null", note, whyNull(choice, free)];
    const { expression: signal, reading } = best;
    const isDefault =
      variable.sort.kind === "enum" && json(defaults.get(variable.sort.name)![0]) === json(reading.encoding);
    const encoding = isDefault ? undefined : reading.encoding;
    const others = free.filter(({ score }) => score >= FAINT).slice(0, MOST_LISTED);
    const why = [
      `proposal: a ${best.signal.isRegister ? "register" : "wire"} with ${best.likeness > 0.99 ? "the" : "a like"} name and ${reading.why}`,
      ...(variable.indices.length > 1 ? ["check the order of the indices"] : []),
      others.length > 0 ? `runners-up: ${others.map(({ expression }) => expression).join(", ")}` : "no runner-up",
    ];
    return [
      key,
      json((encoding ?? reading.signed) ? { signal, encoding, signed: reading.signed } : signal),
      note,
      why.join("; "),
    ];
  });
}
