// Reads the "rules" of a map, and refuses those under which the checker could not keep its ghosts true.
import type { Entry } from "../../src/formats/json.js";
import { suggestion } from "../../src/model/errors.js";
import { cellName, type Expr, type Model, type Rule } from "../../src/model/model.js";
import { isFailureFlag } from "../../src/model/overflow.js";
import { SELF } from "../extend/views.js";
import type { Tie } from "./fifos.js";
import { globOf, indicesOf, ruleKey } from "./map.js";
import type { Beat, Design, Drive, Event, Index, Signal, TiedRule, Types } from "./map.js";
import { checkHoles, readCell, readFamily, readSignal } from "./signals.js";
import { readTemplate, withHelpers } from "./template.js";
import type { VariableReader } from "./variables.js";

const LONGEST_LATENCY = 64;
const UNTIL = "until";

export class RuleReader {
  readonly tied: TiedRule[] = [];
  readonly free: Rule[] = [];
  private readonly byKey: ReadonlyMap<string, Rule>;

  constructor(
    private readonly model: Model,
    private readonly design: Design,
    private readonly types: Types,
    private readonly variables: VariableReader,
  ) {
    this.byKey = new Map(model.rules.map((rule) => [ruleKey(model, rule), rule]));
  }

  /** The rules of FIFOs come `first` and `last` in a cycle. */
  read(entries: readonly Entry[], first: readonly Tie[], last: readonly Tie[]): void {
    const ofFifos = new Set([...first, ...last].flatMap(({ rules }) => rules));
    const taken = new Set([...ofFifos, ...entries.flatMap(({ key }) => this.byKey.get(key) ?? [])]);
    const ties = entries.map((entry): Tie => {
      const { key } = entry;
      const rule = this.byKey.get(key);
      if (rule && ofFifos.has(rule)) entry.failAtKey('this rule belongs to one of the "fifos"');
      if (rule) return { key, rules: [rule], entry, isEvent: false };
      return { key, rules: this.matching(entry, taken), entry, isEvent: true };
    });
    for (const tie of [...first, ...ties, ...last]) {
      const { entry, rules } = tie;
      if (entry.value === "free") for (const rule of rules) this.freeRule(entry, rule);
      else if (entry.type === "object") this.tie(tie);
      else if (entry.type !== "null") entry.fail('expected "free", null, or an object with "fires"');
    }
    this.requireWritersKnown();
  }

  /** The flags that record a failure are brab's own, so it keeps them as ghosts wherever it can. */
  failureFlags(): string[] {
    const { model, variables } = this;
    const canKeep = (flag: string, rule: Rule): boolean => {
      const values = rule.updates.filter(({ variable }) => variable.name === flag).map(({ value }) => value);
      const inputs = this.free.includes(rule)
        ? rule.inputs.map(({ name }) => name)
        : this.tied.find((tied) => tied.rule === rule)?.values.keys();
      return values.length === 0 || (inputs !== undefined && variables.unknown(values, [flag, ...inputs]).length === 0);
    };
    const flags = model.variables.filter(isFailureFlag).map(({ name }) => name);
    return flags.filter((flag) => !variables.mapped.has(flag) && model.rules.every((rule) => canKeep(flag, rule)));
  }

  /** The rules that a key with a `*` names, and no other key has. No signal fires one that must never fire. */
  private matching(entry: Entry, taken: Set<Rule>): Rule[] {
    const { byKey } = this;
    if (!entry.key.includes("*"))
      entry.failAtKey(
        byKey.has(`${entry.key}#1`)
          ? `several rules have this name; write "${entry.key}#1", "${entry.key}#2" and so on`
          : `the model has no such rule${suggestion(entry.key, byKey.keys())}`,
      );
    const glob = globOf(entry.key);
    const fits = (rule: Rule): boolean => !taken.has(rule) && !(rule.isForbidden && entry.type === "object");
    const rules = [...byKey].flatMap(([key, rule]) => (glob.test(key) && fits(rule) ? [rule] : []));
    if (rules.length === 0 && entry.key !== "*")
      entry.failAtKey("no rule that is still without an entry has such a name");
    for (const rule of rules) taken.add(rule);
    return rules;
  }

  private requireWritersKnown(): void {
    const { ghosts, partGhosts } = this.variables;
    const known = new Set([...this.free, ...this.tied.map(({ rule }) => rule)]);
    for (const [key, rule] of this.byKey) {
      if (known.has(rule)) continue;
      for (const { variable } of rule.updates) {
        const cause = `the rule ${key} writes this ghost, so it needs an entry in "rules": "free", or when it fires`;
        ghosts.get(variable.name)?.failAtKey(cause);
        // With no rule at all, the checks that need such a ghost are left out.
        if (known.size > 0)
          partGhosts
            .get(variable.name)
            ?.failAtKey(`the rule ${key} writes the ghosts in this list, so "rules" must say when it fires`);
      }
    }
  }

  private freeRule(entry: Entry, rule: Rule): void {
    for (const { variable } of rule.updates) {
      if (!this.variables.mapped.has(variable.name)) continue;
      const key = ruleKey(this.model, rule);
      const which = key === entry.key ? "a free rule" : `the free rule ${key}`;
      const [node] = indicesOf(rule).filter(({ sort }) => this.types.extents.get(sort.name)!.self);
      const advice = node ? `; say when "${key} (${node.name}=${SELF})" fires, or the rule at any node` : "";
      entry.fail(`${which} cannot write ${variable.name}, which is mapped${advice}`);
    }
    const values = rule.inputs.filter(({ sort }) => sort.kind !== "real").map(({ name }) => name);
    this.requireKnown(entry, rule, [rule.guard], values, "its guard");
    this.requireGhostsKnown(entry, rule, values);
    this.free.push(rule);
  }

  private tie({ key, rules, entry, isEvent }: Tie): void {
    const fields = entry.fields([], ["fires", "tries", "latency", "environment", "values", "drive"]);
    if (fields.fires) fields.tries?.failAtKey('a rule has "fires" or "tries", not both');
    const signal = fields.tries ?? entry.field("fires");
    if (rules.length === 0) entry.failAtKey("no rule is left for this");
    const common = indicesOf(rules[0]).filter(({ name, sort }) =>
      rules.every((rule) => indicesOf(rule).some((one) => one.name === name && one.sort.name === sort.name)),
    );
    const isNamed = ({ name }: Index): boolean => signal.items().some((one) => readTemplate(one).holes.includes(name));
    const decided = isEvent && signal.type !== "array" ? common.filter(isNamed) : common;
    const fires = readFamily(signal, decided, this.types);
    const event: Event | undefined =
      isEvent || fields.tries ? { key, indices: decided, mayIdle: Boolean(fields.tries) } : undefined;
    for (const rule of rules) {
      const indices = indicesOf(rule);
      const values = new Map<string, Signal>();
      for (const member of fields.values?.members() ?? []) {
        const cell = readCell(member, rule.inputs);
        values.set(cell.variable.name, readSignal(member, cell.variable, [...indices, ...cell.indices], this.types));
      }
      this.requireGhostsKnown(entry, rule, [...values.keys()]);
      if (event) this.requireKnown(entry, rule, [rule.guard], [...values.keys()], "its guard");
      this.tied.push({
        rule,
        indices,
        fires,
        event,
        latency: fields.latency?.integer(0, LONGEST_LATENCY) ?? 0,
        byEnvironment: fields.environment?.boolean() ?? false,
        values,
        drive: fields.drive?.items().map((beat) => this.beat(beat, rule, fields.drive!.type === "array")),
        isHeld: fields.drive?.type !== "array",
      });
    }
  }

  private beat(entry: Entry, rule: Rule, mayWait: boolean): Beat {
    const until = mayWait ? entry.optionalField(UNTIL) : undefined;
    const ports = entry.members().filter(({ key }) => !until || key !== UNTIL);
    return {
      ports: ports.map((member) => this.drive(member, rule)),
      until: until && checkHoles(readTemplate(until), indicesOf(rule), { helpers: this.types.helpers }),
    };
  }

  private drive(entry: Entry, rule: Rule): Drive {
    const { helpers } = this.types;
    const port = checkHoles(readTemplate(entry.keyAsValue), indicesOf(rule), { helpers });
    const { text } = port.tokens.find(({ kind }) => kind === "name") ?? entry.failAtKey("expected a port");
    const ports = this.design.ports.map(({ name }) => name);
    if (!ports.includes(text) && !text.includes("${"))
      entry.failAtKey(`${text} is not in design.ports${suggestion(text, ports)}`);
    const own = [...indicesOf(rule), ...rule.inputs].map(({ name }) => name);
    return { port, value: withHelpers(readTemplate(entry), (name) => helpers.has(name) && !own.includes(name)) };
  }

  private requireGhostsKnown(entry: Entry, rule: Rule, values: readonly string[]): void {
    const { ghosts, partGhosts } = this.variables;
    for (const { variable, value } of rule.updates) {
      if (ghosts.has(variable.name) || partGhosts.has(variable.name))
        this.requireKnown(entry, rule, [value], values, `the ghost ${variable.name}`);
    }
  }

  private requireKnown(entry: Entry, rule: Rule, exprs: Expr[], values: readonly string[], user: string): void {
    for (const variable of this.variables.unknown(exprs, values)) {
      const section = rule.inputs.some(({ name }) => name === variable.name) ? "values" : "variables";
      entry.failAtKey(`${user} depends on ${cellName(variable, ["i", "j"])}, which "${section}" does not map`);
    }
  }
}
