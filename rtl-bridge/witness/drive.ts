// What a testbench puts on the design's ports to make a rule fire.
import type { CompiledMove } from "../../src/finite/compile.js";
import { suggestion } from "../../src/model/errors.js";
import { cellName, type Variable } from "../../src/model/model.js";
import { isNumeric, sortName } from "../../src/model/sorts.js";
import { splitCell, trackedVariables, type Encoding, type SignalMap, type TiedRule } from "../map/map.js";
import { fill, type Template, type Token } from "../map/template.js";
import { shown } from "../pack/wiring.js";
import { Leftovers } from "./leftovers.js";
import { DESIGN_INSTANCE, inWiring } from "./spelling.js";
import type { Table } from "./table.js";

interface Cell {
  readonly variable: Variable;
  readonly isInput: boolean;
  /** For each index, the position of the rule's parameter. */
  readonly indices: readonly number[];
  readonly encoding: Encoding;
}

function cellInHole(map: SignalMap, { rule, indices, values }: TiedRule, template: Template, hole: string): Cell {
  const names = indices.map(({ name }) => name);
  const known = [...rule.inputs, ...trackedVariables(map)];
  const written = splitCell(hole);
  const fixedIn = ({ name }: Variable): string[] => splitCell(name).indices;
  const variable = known.find(
    (one) =>
      splitCell(one.name).name === written.name &&
      fixedIn(one).every((own, i) => own === "" || own === written.indices[i]),
  );
  const positions = written.indices.flatMap((index, i) =>
    variable && fixedIn(variable)[i] ? [] : [names.indexOf(index)],
  );
  if (!variable || positions.some((at, i) => indices[at]?.sort.name !== variable.indices[i].name)) {
    const hint = suggestion(hole, [...names, ...known.map((one) => cellName(one, names))]);
    return template.entry.fail(`\${${hole}} is no parameter of the rule, nor a known cell at its parameters${hint}`);
  }
  if (variable.sort.kind === "real") template.entry.fail("a real number cannot be mapped");
  const isInput = rule.inputs.includes(variable);
  const channels = map.inputs.filter((channel) => channel.variable === variable).map(({ signal }) => signal);
  const signal = (isInput ? [values.get(variable.name)] : [...channels, map.mapped.get(variable.name)]).find(
    (one) => one?.form === "bits",
  );
  const encoding = signal?.encoding ?? map.encodings.get(sortName(variable.sort)) ?? "binary";
  return { variable, isInput, indices: positions, encoding };
}

const isLocal = ({ design }: SignalMap, name: string): boolean =>
  design.parameters.has(name) || design.ports.some((port) => port.name === name);

/** The design's own constants that a testbench uses. It also checks the holes of every `drive`. */
export function driveConstants(map: SignalMap): string[] {
  const driven = map.tied.flatMap((tied) =>
    (tied.drive ?? [])
      .flatMap(({ ports, until }) => [...ports.map(({ value }) => value), ...(until ? [until] : [])])
      .flatMap((value) => {
        const cells = value.holes.filter((hole) => !tied.indices.some(({ name }) => name === hole));
        const encodings = cells.map((hole) => cellInHole(map, tied, value, hole).encoding);
        return [value, ...encodings.flatMap((encoding) => (typeof encoding === "string" ? [] : encoding.flat()))];
      }),
  );
  const tokens = [
    ...driven,
    ...(map.design.resetDrive ?? []).map(({ value }) => value),
    ...map.design.ports.flatMap(({ idle }) => idle ?? []),
  ].flatMap((one) => one.tokens);
  const names = tokens.filter(({ isBare, isConstant, text }) => isBare && !isConstant && !text.includes("${"));
  return [...new Set(names.map(({ text }) => text))].filter((name) => !isLocal(map, name) && !isSize(map, name));
}

const isSize = ({ extents }: SignalMap, name: string): boolean =>
  [...extents.values()].some(({ size }) => size === name);

/** A name of the design, as the testbench reaches it. */
export function reach(map: SignalMap, { kind, text, isBare, isConstant }: Token): string {
  if (kind === "helper") return inWiring(text);
  if (isLocal(map, text) || isSize(map, text)) return text;
  return isBare && !isConstant ? inWiring(shown(text)) : `${DESIGN_INSTANCE}.${text}`;
}

/** For each beat of a rule's driver: what it sets, and when it ends. */
export function beatsOf(
  map: SignalMap,
  table: Table,
  tied: TiedRule,
  { args }: CompiledMove,
): { statements: string[]; ends: string }[] {
  const text = (template: Template): string =>
    fill(
      template,
      (hole) => holeText(template, hole),
      (name) => reach(map, name),
    );
  const holeText = (template: Template, hole: string): string => {
    const position = tied.indices.findIndex(({ name }) => name === hole);
    if (position >= 0) return String(args[position] - 1 + map.extents.get(tied.indices[position].sort.name)!.base);
    const { variable, isInput, indices, encoding } = cellInHole(map, tied, template, hole);
    const { sort } = variable;
    const [source, fields] = isInput ? ["brab_values", table.valuesOf(tied.rule)] : ["brab_before", table.state];
    const cell = indices.map((at) => args[at]);
    const bits = `${source}${fields.select(variable, cell)}`;
    if (sort.kind === "data") {
      const planned = `${source}[${fields.offset(variable, cell)} +: ${fields.cellWidth(sort) - 1}]`;
      return isInput ? planned : new Leftovers(table).driven(variable, cell, planned);
    }
    if (isNumeric(sort)) return `$signed(${bits})`;
    if (sort.kind === "bool") return bits;
    const count = sort.kind === "enum" ? sort.values.length : table.extents.get(sortName(sort))!;
    if (encoding === "one-hot") return `(${count}'d1 << ${bits})`;
    if (encoding === "binary") {
      const base = map.extents.get(sortName(sort))?.base ?? 0;
      return `${Math.max(1, Math.ceil(Math.log2(count + base + Number(sort.kind === "index" && sort.open))))}'(${bits} + ${base})`;
    }
    const arms = encoding.flatMap(([code], value) => (code ? [`${bits} == ${value} ? (${text(code)}) : `] : []));
    return `(${arms.join("")}'0)`;
  };
  return tied.drive!.map(({ ports, until }) => ({
    statements: ports.map(({ port, value }) => `${text(port)} = ${text(value)};`),
    ends: until ? `|(${text(until)})` : "1'b1",
  }));
}
