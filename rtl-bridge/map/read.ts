// Reads a signal map, section by section.
import { parseJson, type Entry } from "../../src/formats/json.js";
import { indexSorts, type Model, type Rule } from "../../src/model/model.js";
import { Extension } from "../extend/extension.js";
import { Fifo, type FifoShape } from "../extend/fifos.js";
import { addViewForKey, splitForKey } from "../extend/views.js";
import { readDesign, readTypes } from "./design.js";
import { FifoReader, readShape } from "./fifos.js";
import { HelperReader } from "./helpers.js";
import { globOf, MAP_VERSION, ruleKey, type Fact, type SignalMap, type Types } from "./map.js";
import { RuleReader } from "./rules.js";
import { checkHoles, readFamily, readIndexed } from "./signals.js";
import { readTemplate } from "./template.js";
import { VariableReader } from "./variables.js";

const SECTIONS = [
  "$schema",
  "types",
  "address",
  "helpers",
  "variables",
  "inputs",
  "outputs",
  "fifos",
  "rules",
  "handshakes",
  "invariants",
  "assume",
  "assert",
] as const;

type Sections = (name: (typeof SECTIONS)[number]) => Entry[];

function extend(
  proved: Model,
  { extents }: Types,
  section: Sections,
  hasMatches: boolean,
): { extension: Extension; fifos: Fifo[] } {
  const extension = new Extension(proved, extents);
  const shapes: FifoShape[] = [];
  for (const entry of section("fifos")) shapes.push(readShape(extension, entry, shapes, hasMatches));
  for (const shape of shapes) Fifo.prepare(extension, shape);
  for (const entry of section("rules")) splitForKey(extension, entry);
  for (const entry of [...section("variables"), ...section("inputs"), ...section("outputs")])
    addViewForKey(extension, entry);
  return { extension, fifos: shapes.map((shape) => new Fifo(extension, shape)) };
}

export function readMap(model: Model, text: string, file: string): SignalMap {
  return mapIn(model, parseJson(text, file, "the map"));
}

export function mapIn(proved: Model, root: Entry): SignalMap {
  // Before the other fields, which a later version may have changed.
  root.optionalField("version")?.version(MAP_VERSION, "maps");
  const fields = root.fields(["version", "design"], SECTIONS);
  const section: Sections = (name) => fields[name]?.members() ?? [];
  const design = readDesign(fields.design);
  const nodes = indexSorts(proved);
  const helpers = new HelperReader(
    nodes,
    readTypes(root, fields.types, proved, design),
    fields.address,
    section("helpers"),
  );
  const { types } = helpers;
  const matches = fields.design.optionalField("matches");
  const { extension, fifos } = extend(proved, types, section, matches !== undefined);
  const model = extension.finish();

  const readers = fifos.map((fifo, i) => new FifoReader(fifo, section("fifos")[i], helpers));
  const [incoming, outgoing] = [true, false].map((way) => readers.filter((_, i) => fifos[i].shape.isIncoming === way));
  const variables = new VariableReader(model, types);
  for (const [name, signal] of readers.flatMap((reader) => reader.signals())) variables.mapped.set(name, signal);
  variables.read(section("variables"));
  const rules = new RuleReader(model, design, types, variables);
  const hasEntry = (rule: Rule): boolean =>
    section("rules").some(({ key, type }) => type === "object" && globOf(key).test(ruleKey(model, rule)));
  rules.read(
    section("rules"),
    [...incoming.flatMap((reader) => reader.passages()), ...readers.flatMap((reader) => reader.takes(hasEntry))],
    outgoing.flatMap((reader) => reader.passages()),
  );
  if (variables.mapped.size + rules.tied.length === 0)
    (fields.variables ?? root).fail("nothing is mapped to the design yet, so there would be nothing to check");

  for (const entry of section("handshakes")) helpers.handshake(entry);
  const facts = (["assume", "assert"] as const).flatMap((kind) =>
    section(kind).map((entry): Fact => {
      const { name, indices } = readIndexed(entry, nodes);
      return { kind, name, indices, holds: readFamily(entry, indices, types) };
    }),
  );
  const isAssumed = fields.invariants?.oneOf(["asserted", "assumed"]) === "assumed";
  const alone = section("types").flatMap((type) => type.optionalField("self") ?? [])[0];
  return {
    ...types,
    proved,
    model,
    origins: extension.drafts.map(({ origin }) => origin),
    links: extension.links,
    transient: readers.flatMap((reader) => reader.transient),
    assumesInvariants: fields.invariants ? (isAssumed ? fields.invariants : undefined) : alone,
    address: helpers.address,
    added: helpers.helpers,
    file: root.position.file,
    at: (fields.variables ?? root).position,
    design: { ...design, matches: matches && checkHoles(readTemplate(matches), [], { helpers: types.helpers }) },
    mapped: variables.mapped,
    ghosts: new Set([...variables.ghosts.keys(), ...rules.failureFlags()]),
    inputs: variables.channels(section("inputs")),
    outputs: variables.channels(section("outputs")),
    tied: rules.tied,
    free: rules.free,
    facts: [...facts, ...helpers.facts],
  };
}
