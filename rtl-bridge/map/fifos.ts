// Reads the "fifos" of a map, and spells each out as variables and rules that are tied to the design.
import type { Entry } from "../../src/formats/json.js";
import { clearValueOf } from "../../src/model/clear.js";
import { interval } from "../../src/model/combinatorics.js";
import { suggestion } from "../../src/model/errors.js";
import type { Rule, Variable } from "../../src/model/model.js";
import type { MessageKind } from "../../src/model/protocol.js";
import { sameSort } from "../../src/model/sorts.js";
import type { Extension } from "../extend/extension.js";
import { isSameKind, type Fifo, type FifoShape } from "../extend/fifos.js";
import type { HelperReader } from "./helpers.js";
import type { Signal } from "./map.js";
import { readFamily, readSignal } from "./signals.js";
import { textWith } from "./template.js";

const DEEPEST = 16;
const FIELDS = ["receives", "sends", "depth", "holds", "takes", "drive"] as const;

/** What "rules" would say of some rules. Several are one event. */
export interface Tie {
  readonly key: string;
  readonly rules: readonly Rule[];
  readonly entry: Entry;
  readonly isEvent: boolean;
}

function codesOf(entry: Entry): Entry {
  const { receives, sends } = entry.fields(["port"], FIELDS);
  if (Boolean(receives) === Boolean(sends)) entry.fail('expected either "receives" or "sends"');
  return (receives ?? sends)!;
}

export function readShape(
  extension: Extension,
  entry: Entry,
  others: readonly FifoShape[],
  hasMatches: boolean,
): FifoShape {
  const slots = extension.proved.lowering?.slots ?? entry.failAtKey("this model has no networks");
  if (!/^[A-Za-z_]\w*$/.test(entry.key)) entry.failAtKey("the name of a FIFO has only letters, digits and _");
  const isIncoming = codesOf(entry).key === "receives";
  const end = isIncoming ? "to" : "from";
  const fields = new Map<string, Variable>();
  const kinds = codesOf(entry)
    .members()
    .map((code) => {
      const found = slots.filter(({ kind }) => [kind.name, `${kind.network}.${kind.name}`].includes(code.key));
      const names = slots.map(({ kind }) => kind.name);
      if (found.length === 0) code.failAtKey(`the model has no such message${suggestion(code.key, names)}`);
      if (found.length > 1) code.failAtKey(`name its network too, as in "${found[0].kind.network}.${code.key}"`);
      const [{ kind, offersChoice }] = found;
      const party = kind[end];
      if (typeof party !== "string" && !extension.self(party))
        code.failAtKey(`a FIFO belongs to one node, so "types" must say which ${party.name} is "self"`);
      if (isIncoming && offersChoice)
        code.failAtKey(
          "several of these can overtake each other between two nodes, which a FIFO of a map cannot follow",
        );
      const rival = others.find((one) => one.isIncoming === isIncoming && one.kinds.some((k) => isSameKind(k, kind)));
      if (rival) code.failAtKey(`the FIFO ${rival.name} has this message already`);
      for (const field of kind.fields.filter(({ name }) => name !== end)) {
        if (["when", "kind"].includes(field.name)) code.failAtKey(`a FIFO cannot have a field named ${field.name}`);
        if (!sameSort((fields.get(field.name) ?? field).sort, field.sort))
          code.failAtKey(`its field ${field.name} has another type in another message of this FIFO`);
        fields.set(field.name, field);
      }
      return kind;
    });
  if (kinds.length === 0 || new Set(kinds.map(({ name }) => name)).size < kinds.length)
    codesOf(entry).fail("expected a code for each of one or more messages with different names");
  const rivals = slots.flatMap((slot) => (kinds.includes(slot.kind) ? slot.copies[0].behind : []));
  const apart = rivals.find(({ kind }) => !kinds.some((one) => isSameKind(one, kind)));
  if (apart) codesOf(entry).fail(`${apart.kind.name} keeps its order with these, so it must be in the same FIFO`);
  const depth = entry.optionalField("depth")?.integer(0, DEEPEST) ?? 0;
  const fail = (message: string): never => entry.failAtKey(message);
  return { name: entry.key, isIncoming, kinds, fields: [...fields.values()], depth, spare: hasMatches ? 2 : 1, fail };
}

export class FifoReader {
  private readonly codes: readonly string[];

  constructor(
    private readonly fifo: Fifo,
    private readonly entry: Entry,
    private readonly helpers: HelperReader,
  ) {
    this.codes = codesOf(entry)
      .members()
      .map((code) => `(${textWith(code)})`);
    const twice = this.codes.findIndex((code, i) => this.codes.indexOf(code) < i);
    if (twice >= 0) codesOf(entry).members()[twice].fail("this is already the code of another message");
  }

  /** What must be clear whenever the design matches the model. */
  get transient(): Variable[] {
    const { queue, shape } = this.fifo;
    return [...queue.places.slice(shape.depth).flat(), queue.overflow];
  }

  /** Place k of the model is the k-th entry of the design for which `when` holds. */
  signals(): [string, Signal][] {
    const { shape, queue } = this.fifo;
    const { types } = this.helpers;
    const constants = this.transient.map(({ name, sort }): [string, Signal] => [
      name,
      { indices: [], form: "constant", value: clearValueOf(sort) },
    ]);
    if (shape.depth === 0) return this.entry.optionalField("holds")?.failAtKey('this needs a "depth"') ?? constants;
    const parts = this.partsOf(this.entry.field("holds"));
    const at = (part: Entry, entry: number): string => {
      if (part.type === "array" && part.items().length !== shape.depth)
        part.fail(`expected ${shape.depth} expressions, one for each entry`);
      return `(${textWith(part.items()[entry] ?? part, new Map([["entry", entry]]))})`;
    };
    const entries = interval(0, shape.depth - 1);
    const held = entries.map((entry) => this.helpers.wire(parts.when, `|${at(parts.when, entry)}`));
    const places = entries.flatMap((place) => {
      const candidates = entries.slice(place).map((entry) => {
        const ahead = ["0", ...held.slice(0, entry)].join(" + ");
        return { entry, isIt: this.helpers.wire(parts.when, `${held[entry]} && ${ahead} == ${place}`) };
      });
      const isHeld = `(${candidates.map(({ isIt }) => isIt).join(" || ")})`;
      const chosen = (part: Entry): string =>
        `(${candidates.map(({ entry, isIt }, i) => `${i < candidates.length - 1 ? `${isIt} ? ` : ""}${at(part, entry)}`).join(" : ")})`;
      const isKind = (i: number): string => (parts.kind ? `${chosen(parts.kind)} == ${this.codes[i]}` : "1'b1");
      const [kind, ...fields] = queue.places[place];
      const cases = Object.fromEntries([
        [queue.sort.values[0], `!${isHeld}`],
        ...shape.kinds.map(({ name }, i) => [name, isKind(i)]),
      ]);
      const ofField = (variable: Variable, { name }: Variable): [string, Signal] => {
        const part = parts[name]!;
        const bits = part.type === "object" ? part.field("signal") : part;
        const signal = readSignal(part.holding({ ...plainFields(part), signal: chosen(bits) }), variable, [], types);
        if (variable.optional) return [variable.name, signal];
        const users = shape.kinds.flatMap((one, i) => (one.fields.some((own) => own.name === name) ? [isKind(i)] : []));
        const valid = readFamily(part.holding(`${isHeld} && (${users.join(" || ")})`), [], types);
        return [variable.name, { ...signal, valid, absent: clearValueOf(variable.sort) }];
      };
      return [
        [kind.name, readSignal((parts.kind ?? parts.when).holding({ cases }), kind, [], types)] as [string, Signal],
        ...fields.map((variable, i) => ofField(variable, shape.fields[i])),
      ];
    });
    return [...places, ...constants];
  }

  /** The rules of its port. It also states that the port shows no other kind. */
  passages(): Tie[] {
    const { shape, passages } = this.fifo;
    const port = this.entry.field("port");
    const parts = this.partsOf(port);
    const when = `(${textWith(parts.when)})`;
    const isKind = this.codes.map((code) => (parts.kind ? `(${textWith(parts.kind)}) == ${code}` : "1'b1"));
    if (parts.kind)
      this.helpers.facts.push({
        kind: shape.isIncoming ? "assume" : "assert",
        name: `${shape.name}_kind`,
        indices: [],
        holds: readFamily(parts.kind.holding(`!${when} || ${isKind.join(" || ")}`), [], this.helpers.types),
        meaning: `what passes the port of ${shape.name} is one of its messages`,
      });
    return passages.map(({ rule }, i) => {
      const values = rule.inputs.map(({ name }) => [name, plainValue(parts[name]!)]);
      const tie = {
        fires: `${when} && ${isKind[i]}`,
        environment: shape.isIncoming,
        values: Object.fromEntries(values),
        drive: this.driveFor(shape.kinds[i], this.codes[i]),
      };
      return { key: rule.name, rules: [rule], entry: port.holding(tie), isEvent: false };
    });
  }

  /** A rule that has an entry of its own is left to that. */
  takes(hasEntry: (rule: Rule) => boolean): Tie[] {
    const { shape, takers } = this.fifo;
    if (!shape.isIncoming) return this.entry.optionalField("takes")?.failAtKey('this goes with "receives"') ?? [];
    const rules = takers.map(({ rule }) => rule).filter((rule) => !hasEntry(rule));
    if (rules.length === 0) return this.entry.optionalField("takes")?.failAtKey("no rule is left for this") ?? [];
    const takes = this.entry.optionalField("takes") ?? (shape.depth > 0 ? this.entry.field("takes") : undefined);
    const fires = takes ?? this.entry.field("port").field("when");
    return [{ key: `${shape.name}: take`, rules, entry: fires.holding({ fires: textWith(fires) }), isEvent: true }];
  }

  private partsOf(entry: Entry): { when: Entry } & Partial<Record<string, Entry>> {
    const { fields, kinds } = this.fifo.shape;
    const names = fields.map(({ name }) => name);
    return entry.fields(["when", ...names, ...(kinds.length > 1 ? ["kind"] : [])], ["kind"]) as { when: Entry };
  }

  /** A field that this kind lacks is driven as 0. */
  private driveFor(kind: MessageKind, code: string): unknown {
    const drive = this.entry.optionalField("drive");
    const lacking = this.fifo.shape.fields.filter(({ name }) => !kind.fields.some((own) => own.name === name));
    const holes = new Map([["kind", code], ...lacking.map(({ name }) => [name, "0"] as const)]);
    const beat = (one: Entry): object =>
      Object.fromEntries(one.members().map((port) => [port.key, textWith(port, holes)]));
    return drive && (drive.type === "array" ? drive.items().map(beat) : beat(drive));
  }
}

function plainValue(entry: Entry): unknown {
  if (entry.type === "array") return entry.items().map(plainValue);
  return entry.type === "object" ? plainFields(entry) : entry.value;
}

function plainFields(entry: Entry): object {
  return entry.type === "object" ? Object.fromEntries(entry.members().map((one) => [one.key, plainValue(one)])) : {};
}
