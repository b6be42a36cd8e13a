// Reads the parts of a map that describe the module and its sizes.
import { dirname, relative, resolve } from "node:path";
import { suggestion } from "../../src/model/errors.js";
import type { Model } from "../../src/model/model.js";
import type { Entry } from "../../src/formats/json.js";
import { readFileList } from "./file-list.js";
import type { Design, Encoding, Extent, Port, Types } from "./map.js";
import { checkHoles, readEncoding } from "./signals.js";
import { fill, readName, readTemplate, type Template } from "./template.js";

const MOST_NODES = 1000;
const WIDEST_DATA = 4096;

const plain = (entry: Entry): Template => checkHoles(readTemplate(entry), []);
const text = (entry: Entry): string => fill(plain(entry), String);

function readPort(entry: Entry): Port {
  const fields = entry.type === "object" ? entry.fields(["type"], ["unpacked", "idle"]) : undefined;
  return {
    name: readName(entry.keyAsValue),
    type: text(fields?.type ?? entry),
    unpacked: fields?.unpacked ? text(fields.unpacked) : "",
    idle: fields?.idle && plain(fields.idle),
  };
}

/** A clock or reset: its expression, and whether it is the other way up than usual. */
function readControl(
  entry: Entry,
  field: string,
  ways: readonly [usual: string, other: string],
  more: readonly string[] = [],
): [Template, boolean] {
  if (entry.type !== "object") return [plain(entry), false];
  const fields = entry.fields(["signal"], [field, ...more]);
  return [plain(fields.signal), fields[field]?.oneOf(ways) === ways[1]];
}

function readFileName(entry: Entry): string {
  return /^[^\p{Cc}]+$/u.test(entry.string()) ? entry.string() : entry.fail("expected the name of a file");
}

/** It goes on command lines and into a script of Yosys, which has no quoting. */
export const MACRO_VALUE = /^[\w'.+\-*()[\]:<>=!&|^~?,$]+$/;

function readDefine(entry: Entry): [string, string] {
  if (!/^[A-Za-z_]\w*$/.test(entry.key)) entry.failAtKey("expected the name of a macro");
  const value =
    entry.value === true ? "1" : entry.type === "string" || entry.type === "number" ? String(entry.value) : "";
  if (!MACRO_VALUE.test(value)) entry.fail("expected true, a number, or a value with no spaces, quotes or comments");
  return [entry.key, value];
}

function readTimescale(entry: Entry): string {
  const match = /^\s*(10{0,2})\s*([munpf]?)s\s*\/\s*(10{0,2})\s*([munpf]?)s\s*$/.exec(entry.string());
  if (!match) return entry.fail('expected a unit and a precision, such as "1ns/1ps"');
  const power = (at: number): number => match[at].length - 3 * ["", "m", "u", "n", "p", "f"].indexOf(match[at + 1]);
  if (power(3) > power(1)) entry.fail("the precision cannot be coarser than the unit");
  return entry.string().replace(/\s/g, "");
}

/** The files, include folders and macros, with each file list (`.f`) opened in its place. */
function readSources(
  mapFile: string,
  fields: Partial<Record<"files" | "includes" | "defines", Entry>>,
): Pick<Design, "files" | "includes" | "defines"> {
  const folder = dirname(mapFile);
  const fromMap = (path: string): string => relative(folder, path) || ".";
  const [files, includes] = [[] as string[], fields.includes?.items().map(readFileName) ?? []];
  const defines = new Map<string, string>();
  for (const item of fields.files?.items() ?? []) {
    const name = readFileName(item);
    if (!name.endsWith(".f")) {
      files.push(name);
      continue;
    }
    const list = readFileList(resolve(folder, name), (message) => item.fail(message));
    files.push(...list.files.map(fromMap));
    includes.push(...list.includes.map(fromMap));
    for (const define of item.holding(Object.fromEntries(list.defines)).members()) defines.set(...readDefine(define));
  }
  for (const define of fields.defines?.members() ?? []) defines.set(...readDefine(define));
  return { files, includes, defines };
}

/** Without `matches`, which may use the map's helpers. */
export function readDesign(entry: Entry): Design {
  const fields = entry.fields(
    ["module", "clock", "reset"],
    ["files", "includes", "defines", "timescale", "parameters", "matches", "ports"],
  );
  const [clock, isFalling] = readControl(fields.clock, "edge", ["rising", "falling"]);
  const [reset, resetIsLow] = readControl(fields.reset, "active", ["high", "low"], ["drive"]);
  const drive = fields.reset.type === "object" ? fields.reset.optionalField("drive") : undefined;
  const ports = fields.ports?.members().map(readPort) ?? [];
  const resetDrive = drive?.members().map((one) => {
    if (!ports.some(({ name }) => name === one.key)) one.failAtKey(`${one.key} is not in design.ports`);
    return { port: plain(one.keyAsValue), value: plain(one) };
  });
  const parameters = fields.parameters?.members() ?? [];
  return {
    module: readName(fields.module),
    ...readSources(entry.position.file, fields),
    timescale: fields.timescale && readTimescale(fields.timescale),
    parameters: new Map(parameters.map((one) => [readName(one.keyAsValue), one.integer(-(2 ** 31), 2 ** 31 - 1)])),
    clock,
    edge: isFalling ? "negedge" : "posedge",
    reset,
    resetIsLow,
    resetDrive,
    ports,
  };
}

export function readTypes(
  root: Entry,
  entry: Entry | undefined,
  model: Model,
  { parameters }: Design,
): Pick<Types, "extents" | "encodings"> {
  const extents = new Map<string, Extent>();
  const encodings = new Map<string, Encoding>();
  const sizeIn = (one: Entry, most: number): number | string => {
    if (one.type !== "string") return one.integer(1, most);
    const value = parameters.get(readName(one)) ?? 1;
    return value >= 1 && value <= most ? readName(one) : one.fail(`this parameter must be from 1 to ${most}`);
  };
  const names = model.sorts.map(({ name }) => name);
  for (const member of entry?.members() ?? []) {
    const sort = model.sorts.find(({ name }) => name === member.key);
    if (!sort) member.failAtKey(`the model has no such type${suggestion(member.key, names)}`);
    else if (sort.kind === "enum")
      encodings.set(sort.name, readEncoding(member.fields(["encoding"], []).encoding, sort));
    else if (sort.kind === "data") {
      const { width } = member.fields(["width"], []);
      extents.set(sort.name, { size: sizeIn(width, WIDEST_DATA), base: 0, entry: width });
    } else {
      const { size, base: from, self } = member.fields(["size"], ["base", "self"]);
      if (sort.size !== undefined && size.value !== sort.size)
        size.fail(`the model is proved only for ${sort.size}, so this must be that number`);
      const [count, base] = [sizeIn(size, MOST_NODES), from?.integer(0, 2 ** 20) ?? 0];
      const most = typeof count === "number" ? count : (parameters.get(count) ?? MOST_NODES);
      extents.set(sort.name, {
        size: count,
        base,
        self: self && self.integer(base, base + most - 1) - base + 1,
        entry: size,
      });
    }
  }
  for (const { kind, name } of model.sorts) {
    if (kind === "enum" || extents.has(name)) continue;
    const example = kind === "data" ? '{ "width": 8 }' : '{ "size": "N" }';
    (entry ?? root).fail(`"types" needs an entry such as ${JSON.stringify(name)}: ${example}`);
  }
  return { extents, encodings };
}
