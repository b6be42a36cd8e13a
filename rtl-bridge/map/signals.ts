// Reads the parts of a map that say how the design shows a value.
import { suggestion } from "../../src/model/errors.js";
import { enumValue, none, numeral, truth } from "../../src/model/expressions.js";
import { cellName, type Expr, type Variable } from "../../src/model/model.js";
import { isNumeric, sortName, type EnumSort, type IndexSort, type Sort } from "../../src/model/sorts.js";
import type { Entry } from "../../src/formats/json.js";
import { splitCell, type Encoding, type Family, type Holes, type Index, type Signal, type Types } from "./map.js";
import { needsNumbers, readTemplate, WAY, withHelpers, type Template } from "./template.js";

const SIGNAL_FIELDS = ["signal", "encoding", "cases", "is", "valid", "signed", "reset", "absent"] as const;

export function checkHoles(template: Template, indices: readonly Index[], holes?: Holes): Template {
  const own = indices.map(({ name }) => name);
  const filled = withHelpers(template, (name) => !own.includes(name) && Boolean(holes?.helpers.has(name)));
  const names = [...own, ...(holes?.wayNeeds ? [WAY] : [])];
  const stray = filled.holes.find((hole) => !names.includes(hole));
  if (stray !== undefined) {
    const known = [...names, ...(holes?.helpers ?? [])].filter((name) => !name.includes("$"));
    const offered = known.length ? `only ${known.map((name) => `\${${name}}`).join(" and ")}` : "no index";
    template.entry.fail(`\${${stray}} is unknown; this entry has ${offered}`);
  }
  if (!usesWay([filled], indices)) return filled;
  const unclear = holes!.wayNeeds!.find(
    ({ sort }) => indices.filter((one) => one.sort.name === sort.name).length !== 1,
  );
  if (unclear)
    template.entry.fail(
      `each ${unclear.sort.name} has its own \${way}, so this entry needs exactly one such index; read the way in a helper that has`,
    );
  if (filled.tokens.some(({ text }) => /.\$\{\s*way\s*\}/.test(text)))
    template.entry.fail("${way} cannot be part of a name; gather the ways in a helper first");
  return filled;
}

export function usesWay(family: Family, indices: readonly Index[]): boolean {
  return family.some(({ holes }) => holes.includes(WAY)) && !indices.some(({ name }) => name === WAY);
}

export function readFamily(entry: Entry, indices: readonly Index[], types: Types): Family {
  const { extents } = types;
  const family = entry.items().map((item) => checkHoles(readTemplate(item), indices, types));
  const sizes = indices.map(({ sort }) => extents.get(sort.name)!.size);
  const unknown = sizes.findIndex((size) => typeof size !== "number");
  if (unknown >= 0 && (entry.type === "array" || needsNumbers(family[0])))
    entry.fail(`with a name for each node, the size of ${indices[unknown].sort.name} in "types" must be a number`);
  const count = sizes.reduce<number>((total, size) => total * Number(size), 1);
  if (entry.type === "array" && family.length !== count)
    entry.fail(`expected ${count} expressions, one for each node, but there are ${family.length}`);
  return family;
}

function positionIn(sort: EnumSort, value: string, fail: (message: string) => never): number {
  const position = sort.values.indexOf(value);
  const hint = suggestion(value, sort.values) || `; its values are ${sort.values.join(", ")}`;
  return position >= 0 ? position : fail(`${sort.name} has no value ${JSON.stringify(value)}${hint}`);
}

export function readEncoding(entry: Entry, sort: Sort): Encoding {
  if (sort.kind !== "enum" && sort.kind !== "index") entry.fail("only an enumeration or a node has an encoding");
  if (sort.kind === "index" || entry.type !== "object") return entry.oneOf(["binary", "one-hot"] as const);
  const codes: Template[][] = sort.values.map(() => []);
  const owners = new Map<string, string>();
  for (const member of entry.members()) {
    codes[positionIn(sort, member.key, (message) => member.failAtKey(message))] = member.items().map((item) => {
      const owner = owners.get(String(item.value));
      if (owner !== undefined) item.fail(`this is already the code of ${owner}`);
      owners.set(String(item.value), member.key);
      return checkHoles(readTemplate(item), []);
    });
  }
  return codes;
}

function readConstant(entry: Entry, { sort, optional }: Variable, { extents }: Types): Expr {
  if (sort.kind === "bool") return truth(entry.boolean());
  if (sort.kind === "enum") {
    const position = positionIn(sort, entry.string(), (message) => entry.fail(message));
    return enumValue(sort, position);
  }
  if (sort.kind === "range") return numeral(entry.integer(sort.low, sort.high));
  if (sort.kind !== "index" && sort.kind !== "data") return numeral(entry.integer(-(2 ** 40), 2 ** 40));
  if (optional && entry.value === "none") return none(sort);
  if (sort.kind === "data") return entry.fail(`data has no constants${optional ? ' but "none"' : ""}`);
  const { base, size } = extents.get(sort.name)!;
  return { op: "process", sort, id: entry.integer(base, base + (Number(size) || 1000) - 1) - base + 1 };
}

/** The variable that a key such as `cache[i].state` names, and the indices that it brings in. */
export function readCell(entry: Entry, variables: readonly Variable[]): { variable: Variable; indices: Index[] } {
  const { name, indices } = splitCell(entry.key);
  const spelt = (one: Variable): string => cellName(one, ["i", "j"]);
  const variable = variables.find((one) => splitCell(one.name).name === name && isSameCell(one, indices));
  if (!variable) {
    const close = variables.find((one) => one.name.replaceAll("[]", "") === name.replaceAll("[]", ""));
    const hint = close ? `; did you mean "${spelt(close)}"?` : suggestion(entry.key, variables.map(spelt));
    return entry.failAtKey(`there is no such variable${hint}`);
  }
  const names = indices.filter((_, i) => splitCell(variable.name).indices[i] === "");
  if (names.some((one, i) => !/^[A-Za-z_]\w*$/.test(one) || names.indexOf(one) !== i))
    entry.failAtKey(`give each index a name of its own, as in "${spelt(variable)}"`);
  return { variable, indices: names.map((one, i) => ({ name: one, sort: variable.indices[i] })) };
}

/** A Murphi array over an enumeration is one variable for each value, which stands in the brackets of its name. */
function isSameCell(variable: Variable, indices: readonly string[]): boolean {
  return splitCell(variable.name).indices.every((own, i) => own === "" || own === indices[i]);
}

export function readSignal(
  entry: Entry,
  variable: Variable,
  indices: readonly Index[],
  types: Types,
  alsoRequired: readonly string[] = [],
  alsoAllowed: readonly string[] = [],
): Signal {
  const { sort } = variable;
  if (sort.kind === "real") entry.fail("a real number cannot be mapped");
  const isShort = entry.type !== "object" && alsoRequired.length === 0;
  const fields: Partial<Record<(typeof SIGNAL_FIELDS)[number], Entry>> = isShort
    ? { signal: entry }
    : entry.fields(alsoRequired, [...SIGNAL_FIELDS, ...alsoAllowed]);
  const { signal, encoding, cases, is, valid, signed, reset, absent } = fields;
  if ([signal, cases, is].filter(Boolean).length !== 1)
    entry.fail('expected exactly one of "signal", "cases" and "is"');
  if (!signal) (encoding ?? signed)?.failAtKey('this goes with "signal"');
  if (!isNumeric(sort)) signed?.failAtKey(`${sortName(sort)} is not a number`);
  if (!variable.optional && !(sort.kind === "index" && sort.open))
    valid?.failAtKey(`${variable.name} always has a value`);

  const family = (one: Entry): Family => readFamily(one, indices, types);
  const constant = (one?: Entry): Expr | undefined => one && readConstant(one, variable, types);
  const common = { indices, valid: valid && family(valid), reset: constant(reset), absent: constant(absent) };
  if (is) return { ...common, form: "constant", value: readConstant(is, variable, types) };
  if (cases) {
    if (sort.kind !== "enum") return cases.failAtKey("only an enumeration has cases");
    const position = (one: Entry): number => positionIn(sort, one.key, (message) => one.failAtKey(message));
    return { ...common, form: "cases", cases: cases.members().map((one) => [position(one), family(one)]) };
  }
  return {
    ...common,
    form: "bits",
    bits: family(signal!),
    encoding: encoding ? readEncoding(encoding, sort) : (types.encodings.get(sortName(sort)) ?? "binary"),
    signed: signed?.boolean() ?? false,
  };
}

export function familiesOfSignal(signal: Signal): Family[] {
  const own =
    signal.form === "bits" ? [signal.bits] : signal.form === "cases" ? signal.cases.map(([, one]) => one) : [];
  return signal.valid ? [...own, signal.valid] : own;
}

/** Splits a key such as `busy[i: Node]` into its name and its indices. */
export function readIndexed(entry: Entry, sorts: readonly IndexSort[]): { name: string; indices: Index[] } {
  const [, name, declared] =
    /^([^[\]]+)(?:\[([^[\]]+)\])?$/.exec(entry.key) ?? entry.failAtKey('expected "name" or "name[i: Type]"');
  const indices = (declared?.split(",") ?? []).map((one): Index => {
    const [index, type] = one.split(":").map((part) => part.trim());
    const sort = sorts.find((candidate) => candidate.name === type);
    return { name: index, sort: sort ?? entry.failAtKey(`expected a type of nodes after "${index}:"`) };
  });
  if (indices.length > 3) entry.failAtKey("at most three indices are allowed");
  return { name, indices };
}
