// Reads a signal map, and refuses one under which the checker could not keep its ghosts true.
import { suggestion } from "../../src/model/errors.js";
import { cellName, indexSorts, type Expr, type Model, type Rule, type Variable } from "../../src/model/model.js";
import { isFailureFlag } from "../../src/model/overflow.js";
import { variablesRead } from "../../src/model/traverse.js";
import { readDesign, readTypes } from "./design.js";
import { parseJson, type Entry } from "../../src/formats/json.js";
import { MAP_VERSION, ruleKey } from "./map.js";
import type { Channel, Design, Drive, Fact, Index, Signal, SignalMap, TiedRule, Types } from "./map.js";
import { checkHoles, readCell, readFamily, readSignal } from "./signals.js";
import { readTemplate } from "./template.js";

const SECTIONS = ["$schema", "types", "variables", "inputs", "outputs", "rules", "assume", "assert"] as const;

/** The names of a rule's parameters, made different from each other. */
export function indicesOf({ parameters }: Rule): Index[] {
  return parameters.map(({ name, sort }, i) => ({
    name: parameters.findIndex((other) => other.name === name) === i ? name : `${name}${i + 1}`,
    sort,
  }));
}

class MapReader {
  readonly mapped = new Map<string, Signal>();
  readonly ghosts = new Map<string, Entry>();
  /** The mapped variables that are ghosts at some nodes. */
  private readonly partGhosts = new Map<string, Entry>();
  readonly tied: TiedRule[] = [];
  readonly free: Rule[] = [];

  constructor(
    private readonly model: Model,
    private readonly design: Design,
    private readonly types: Types,
  ) {}

  variables(entries: readonly Entry[]): void {
    const seen = new Set<string>();
    for (const entry of entries) {
      const { variable, indices } = readCell(entry, this.model.variables);
      if (seen.has(variable.name)) entry.failAtKey("given twice");
      seen.add(variable.name);
      if (entry.value === "ghost" && variable.sort.kind !== "real") this.ghosts.set(variable.name, entry);
      else if (entry.type !== "null") this.signal(entry, variable, readSignal(entry, variable, indices, this.types));
    }
  }

  private signal(entry: Entry, variable: Variable, signal: Signal): void {
    const items = signal.form === "bits" ? signal.bits : [];
    const ghostCells = items.flatMap(({ entry: item }, nth) => (item.value === "ghost" ? [nth] : []));
    if (ghostCells.length > 0 && ghostCells.length === items.length)
      entry.fail('for a variable that is a ghost at every node, write just "ghost"');
    if (ghostCells.length > 0) this.partGhosts.set(variable.name, entry);
    this.mapped.set(variable.name, ghostCells.length > 0 ? { ...signal, ghostCells } : signal);
  }

  channels(entries: readonly Entry[]): Channel[] {
    return entries.flatMap((entry) => {
      const { variable, indices } = readCell(entry, this.model.variables);
      if (!this.ghosts.has(variable.name)) entry.failAtKey('this must be a "ghost" in "variables"');
      return entry.items().map((item) => {
        const signal = readSignal(item, variable, indices, this.types, ["when"]);
        return { variable, signal, when: readFamily(item.field("when"), indices, this.types) };
      });
    });
  }

  rules(entries: readonly Entry[]): void {
    const byKey = new Map(this.model.rules.map((rule) => [ruleKey(this.model, rule), rule]));
    for (const entry of entries) {
      const hint = byKey.has(`${entry.key}#1`)
        ? `several rules have this name; write "${entry.key}#1", "${entry.key}#2" and so on`
        : `the model has no such rule${suggestion(entry.key, byKey.keys())}`;
      const rule = byKey.get(entry.key) ?? entry.failAtKey(hint);
      if (entry.value === "free") this.freeRule(entry, rule);
      else if (entry.type === "object") this.tiedRule(entry, rule);
      else if (entry.type !== "null") entry.fail('expected "free", null, or an object with "fires"');
    }
    const known = new Set([...this.free, ...this.tied.map(({ rule }) => rule)]);
    for (const [key, rule] of byKey) {
      if (known.has(rule)) continue;
      for (const { variable } of rule.updates) {
        const cause = `the rule ${key} writes this ghost, so it needs an entry in "rules": "free", or when it fires`;
        this.ghosts.get(variable.name)?.failAtKey(cause);
        // With no rule at all, the checks that need such a ghost are left out.
        if (known.size > 0)
          this.partGhosts
            .get(variable.name)
            ?.failAtKey(`the rule ${key} writes the ghosts in this list, so "rules" must say when it fires`);
      }
    }
  }

  /** The flags that record a failure are brab's own, so it keeps them as ghosts wherever it can. */
  failureFlags(): string[] {
    const canKeep = (flag: string, rule: Rule): boolean => {
      const values = rule.updates.filter(({ variable }) => variable.name === flag).map(({ value }) => value);
      const inputs = this.free.includes(rule)
        ? rule.inputs.map(({ name }) => name)
        : this.tied.find((tied) => tied.rule === rule)?.values.keys();
      return values.length === 0 || (inputs !== undefined && this.unknown(values, [flag, ...inputs]).length === 0);
    };
    const flags = this.model.variables.filter(isFailureFlag).map(({ name }) => name);
    return flags.filter((flag) => !this.mapped.has(flag) && this.model.rules.every((rule) => canKeep(flag, rule)));
  }

  facts(kind: Fact["kind"], entries: readonly Entry[]): Fact[] {
    return entries.map((entry) => {
      const [, name, declared] =
        /^([^[\]]+)(?:\[([^[\]]+)\])?$/.exec(entry.key) ?? entry.failAtKey('expected "name" or "name[i: Type]"');
      const indices = (declared?.split(",") ?? []).map((one): Index => {
        const [index, type] = one.split(":").map((part) => part.trim());
        const sort = indexSorts(this.model).find((candidate) => candidate.name === type);
        return { name: index, sort: sort ?? entry.failAtKey(`expected a type of nodes after "${index}:"`) };
      });
      if (indices.length > 3) entry.failAtKey("at most three indices are allowed");
      return { kind, name, indices, holds: readFamily(entry, indices, this.types) };
    });
  }

  private freeRule(entry: Entry, rule: Rule): void {
    for (const { variable } of rule.updates) {
      if (this.mapped.has(variable.name)) entry.fail(`a free rule cannot write ${variable.name}, which is mapped`);
    }
    const values = rule.inputs.filter(({ sort }) => sort.kind !== "real").map(({ name }) => name);
    this.requireKnown(entry, rule, [rule.guard], values, "its guard");
    this.requireGhostsKnown(entry, rule, values);
    this.free.push(rule);
  }

  private tiedRule(entry: Entry, rule: Rule): void {
    const fields = entry.fields(["fires"], ["environment", "values", "drive"]);
    const indices = indicesOf(rule);
    const values = new Map<string, Signal>();
    for (const member of fields.values?.members() ?? []) {
      const cell = readCell(member, rule.inputs);
      values.set(cell.variable.name, readSignal(member, cell.variable, [...indices, ...cell.indices], this.types));
    }
    this.requireGhostsKnown(entry, rule, [...values.keys()]);
    this.tied.push({
      rule,
      indices,
      fires: readFamily(fields.fires, indices, this.types),
      byEnvironment: fields.environment?.boolean() ?? false,
      values,
      drive: fields.drive?.members().map((member) => this.drive(member, indices)),
    });
  }

  private drive(entry: Entry, indices: readonly Index[]): Drive {
    const port = checkHoles(readTemplate(entry.keyAsValue), indices);
    const { text } = port.tokens.find(({ kind }) => kind === "name") ?? entry.failAtKey("expected a port");
    const ports = this.design.ports.map(({ name }) => name);
    if (!ports.includes(text) && !text.includes("${"))
      entry.failAtKey(`${text} is not in design.ports${suggestion(text, ports)}`);
    return { port, value: readTemplate(entry) };
  }

  private requireGhostsKnown(entry: Entry, rule: Rule, values: readonly string[]): void {
    for (const { variable, value } of rule.updates) {
      if (this.ghosts.has(variable.name) || this.partGhosts.has(variable.name))
        this.requireKnown(entry, rule, [value], values, `the ghost ${variable.name}`);
    }
  }

  private unknown(exprs: readonly Expr[], values: readonly string[]): Variable[] {
    return variablesRead(exprs).filter(
      ({ name }) => !this.mapped.has(name) && !this.ghosts.has(name) && !values.includes(name),
    );
  }

  private requireKnown(entry: Entry, rule: Rule, exprs: Expr[], values: readonly string[], user: string): void {
    for (const variable of this.unknown(exprs, values)) {
      const section = rule.inputs.some(({ name }) => name === variable.name) ? "values" : "variables";
      entry.failAtKey(`${user} depends on ${cellName(variable, ["i", "j"])}, which "${section}" does not map`);
    }
  }
}

export function readMap(model: Model, text: string, file: string): SignalMap {
  return mapIn(model, parseJson(text, file, "the map"));
}

export function mapIn(model: Model, root: Entry): SignalMap {
  // Before the other fields, which a later version may have changed.
  root.optionalField("version")?.version(MAP_VERSION, "maps");
  const fields = root.fields(["version", "design"], SECTIONS);
  const section = (name: (typeof SECTIONS)[number]): Entry[] => fields[name]?.members() ?? [];
  const design = readDesign(fields.design);
  const types = readTypes(root, fields.types, model, design);
  const reader = new MapReader(model, design, types);
  reader.variables(section("variables"));
  reader.rules(section("rules"));
  if (reader.mapped.size + reader.tied.length === 0)
    (fields.variables ?? root).fail("nothing is mapped to the design yet, so there would be nothing to check");
  return {
    model,
    file: root.position.file,
    at: (fields.variables ?? root).position,
    design,
    ...types,
    mapped: reader.mapped,
    ghosts: new Set([...reader.ghosts.keys(), ...reader.failureFlags()]),
    inputs: reader.channels(section("inputs")),
    outputs: reader.channels(section("outputs")),
    tied: reader.tied,
    free: reader.free,
    facts: [...reader.facts("assume", section("assume")), ...reader.facts("assert", section("assert"))],
  };
}
