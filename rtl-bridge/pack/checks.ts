// What a checker asserts, assumes and covers, and what it must leave out.
import { and, bound, eq, exists, forall, implies, ite, not, or, TRUE } from "../../src/model/expressions.js";
import type { Binder, Claim, Expr, Rule, Variable } from "../../src/model/model.js";
import { formatInvariant } from "../../src/model/print.js";
import { sortName } from "../../src/model/sorts.js";
import { substitute, variablesRead } from "../../src/model/traverse.js";
import { ruleKey, type Channel, type Event, type Fact, type TiedRule } from "../map/map.js";
import { Names } from "../sv/text.js";
import type { Blanks } from "./blanks.js";
import { any, atEachCell, cellOf, spelt, type Check, type Cycles } from "./check.js";
import { clausesOf, writeOf, type Clause } from "./clauses.js";
import type { CheckKind, LeftOut } from "./contents.js";
import { knownChecks } from "./known.js";
import { Sight } from "./sight.js";
import type { Start } from "./start.js";
import { cellAt, type Stage, type Vectors, type Width } from "./vectors.js";
import { inWords, namingSelf } from "./words.js";

const KIND_OF_FACT = { assume: "assume", assert: "design", width: "encoding", cover: "cover" } as const;

export class Checks {
  readonly all: Check[] = [];
  readonly leftOut: LeftOut[] = [];
  private readonly names = new Names();
  private readonly sight: Sight;

  constructor(
    private readonly vectors: Vectors,
    invariants: readonly Expr[],
    start: Start,
    private readonly blanks: Blanks,
    /** Where the proof's invariants are assumed and not asserted: the state of which they are. */
    assumedOf?: Stage,
  ) {
    this.sight = new Sight(blanks);
    const { model, tied, free, inputs, outputs, facts, links, transient } = vectors.map;
    for (const { name, holds } of model.properties) this.claim("property", "property", name, holds);
    const numbered = invariants.map((holds, i) => ({ name: String(i + 1), holds }));
    if (assumedOf) for (const claim of [...model.properties, ...numbered]) this.proved(claim, assumedOf);
    else for (const { name, holds } of numbered) this.claim("invariant", "invariant", name, holds);
    for (const { name, meaning, holds } of links)
      for (const clause of holds.op === "and" ? [{ binders: [], body: holds }] : clausesOf(holds))
        this.clause("invariant", this.names.fresh("link", name), clause, "tracking", meaning, false);
    this.initial(start);
    for (const variable of vectors.tracked) if (!this.isConstant(variable)) this.encoding(variable);
    for (const width of vectors.widths) this.width(width);
    for (const rule of tied)
      if (!rule.event) this.guard(rule);
      else if (rule === tied.find(({ event }) => event === rule.event)) this.event(rule, rule.event);
    for (const { rule } of tied) this.effect(rule);
    for (const rule of model.rules)
      if (!free.includes(rule) && !tied.some((one) => one.rule === rule)) this.untied(rule);
    for (const variable of vectors.mapped) if (!transient.includes(variable)) this.frame(variable);
    for (const variable of vectors.ghosts)
      this.output(
        variable,
        outputs.filter((channel) => channel.variable.name === variable.name),
      );
    for (const channel of inputs) this.input(channel);
    for (const fact of facts) this.fact(fact);
    for (const check of knownChecks(blanks)) this.all.push({ ...check, name: this.names.fresh("known", check.name) });
    for (const rule of [...tied.map((one) => one.rule), ...free]) if (!rule.isForbidden) this.cover(rule);
    this.qualifier();
  }

  private add(
    kind: CheckKind,
    prefix: string,
    name: string,
    meaning: string,
    clause: Clause & Pick<Check, "raw" | "trigger" | "cell" | "words" | "alarm">,
    cycles: Cycles,
  ): void {
    this.all.push({ name: this.names.fresh(prefix, name), kind, meaning, cycles, ...clause });
  }

  private leaveOut(name: string, meaning: string, missing: readonly Variable[]): void {
    const unique = [...new Set(missing.map(spelt))];
    this.leftOut.push({ name, meaning, reason: `${unique.join(", ")} ${unique.length > 1 ? "are" : "is"} not mapped` });
  }

  private claim(kind: CheckKind, prefix: string, name: string, holds: Expr): void {
    const clauses = clausesOf(holds);
    clauses.forEach((clause, i) => {
      const unique = this.names.fresh(prefix, clauses.length > 1 ? `${name}_${i + 1}` : name);
      this.clause(kind, unique, clause, "tracking", clauses.length === 1 ? formatInvariant(holds) : undefined);
    });
  }

  /** The state is the one that the model predicts, so a design that departs from it is not assumed away. */
  private proved({ name, holds }: Claim, stage: Stage): void {
    for (const { binders, body } of clausesOf(holds)) {
      const whole = forall(binders, body);
      const clause = { binders, body: this.vectors.over(stage, body), words: inWords(this.vectors.map.model, whole) };
      this.add("assume", "proved", name, `proved of the model: ${formatInvariant(whole)}`, clause, "predicting");
    }
  }

  private clause(
    kind: CheckKind,
    name: string,
    { binders, body }: Clause,
    cycles: Cycles,
    text?: string,
    isFormula = true,
  ): void {
    const words = isFormula ? inWords(this.vectors.map.model, forall(binders, body)) : undefined;
    const meaning = `${cycles === "starting" ? "after reset, " : ""}${text ?? formatInvariant(forall(binders, body))}`;
    const missing = this.vectors.missing(body);
    if (missing.length > 0) return this.leaveOut(name, meaning, missing);
    const { blanks } = this;
    const lost = blanks.unshowable(body, cycles === "starting");
    const stale = variablesRead([body]).find((one) => blanks.signal(one)?.ghostCells && !blanks.isFollowed(one));
    if (lost) this.leftOut.push({ name, meaning, reason: `no signal shows when ${spelt(lost)} is undefined` });
    else if (stale && cycles !== "starting")
      this.leftOut.push({
        name,
        meaning,
        reason: `no signal shows the rules that write the ghosts in ${spelt(stale)}`,
      });
    else
      this.all.push({
        name,
        kind,
        meaning,
        words,
        cycles,
        binders,
        body: this.vectors.over("now", body),
        trigger: "in_step",
      });
  }

  private initial({ asserted, assumed, possible }: Start): void {
    let count = 0;
    const add = (kind: CheckKind, clause: Clause, text?: string): void =>
      this.clause(kind, this.names.fresh("initial", String(++count)), clause, "starting", text);
    const { transient } = this.vectors.map;
    for (const clause of asserted)
      if (!variablesRead([clause.body]).some((one) => transient.includes(one))) add("initial", clause);
    if (possible) add("initial", { binders: [], body: possible });
    for (const { binders, body } of assumed)
      add("assume", { binders, body: implies(possible ?? TRUE, body) }, formatInvariant(forall(binders, body)));
  }

  private width({ vector, variable }: Width): void {
    const binders = vector.indices.map((sort, i) => ({ name: "ijkl"[i] ?? "m", sort }));
    const meaning = `the signal of ${spelt(variable)} has no more bits than the width of ${sortName(variable.sort)}`;
    this.add("encoding", "width", variable.name, meaning, { binders, body: cellAt(vector, binders) }, "running");
  }

  private fact(fact: Fact): void {
    const { name, indices: binders, meaning = `${name}, as the map states it` } = fact;
    const [kind, vector] = [KIND_OF_FACT[fact.kind], this.vectors.fact(fact)];
    const clause =
      kind === "cover"
        ? { binders: [], body: TRUE, raw: () => any(vector), alarm: fact.alarm }
        : { binders, body: cellAt(vector, binders) };
    this.add(kind, kind === "encoding" ? fact.kind : kind, name, meaning, clause, "running");
  }

  private untied(rule: Rule): void {
    const key = this.key(rule);
    const meaning = `${key} fires only when its guard holds, and has the rule's effect`;
    this.leftOut.push({ name: this.names.fresh("rule", key), meaning, reason: `no signal shows the firing of ${key}` });
  }

  private encoding(variable: Variable): void {
    const { layout } = this.vectors;
    if (!layout.legal(variable, "")) return;
    const now = this.vectors.copy("now", variable);
    const raw: Check["raw"] = (indices) => layout.legal(variable, layout.cell(now, indices))!;
    const meaning = `${spelt(variable)} holds a value of ${sortName(variable.sort)}${variable.optional ? ", or none" : ""}`;
    this.add("encoding", "encoding", variable.name, meaning, { ...atEachCell(variable), body: TRUE, raw }, "tracking");
  }

  private event(tied: TiedRule, event: Event): void {
    if (event.mayIdle) return;
    const { vectors } = this;
    const binders = event.indices.map((index) => ({ ...index }));
    const keys = vectors.map.tied.filter((one) => one.event === event).map(({ rule }) => this.key(rule));
    const meaning = `${event.key} happens only when the guard of one of its rules holds: ${keys.join("; ")}`;
    const clause = {
      binders,
      body: not(cellAt(vectors.unanswered(event), binders)),
      trigger: any(vectors.signalOf(tied)),
    };
    this.add(tied.byEnvironment ? "assume" : "guard", "guard", event.key, meaning, clause, "tracking");
  }

  private guard({ rule, byEnvironment }: TiedRule): void {
    const { model, origins } = this.vectors.map;
    const key = this.key(rule);
    const guard = namingSelf(this.vectors.map, rule.guard);
    const isOfFifo = !origins[model.rules.indexOf(rule)];
    const meaning = isOfFifo
      ? `${key} only if it is the next message ${byEnvironment ? "that its network can deliver" : "in that FIFO"}`
      : `${key} fires only when its guard holds: ${formatInvariant(guard)}`;
    const words = isOfFifo ? undefined : `Its guard: ${inWords(model, guard)}`;
    const missing = this.vectors.missing(rule.guard, rule);
    if (missing.length > 0) return this.leaveOut(this.names.fresh("guard", key), meaning, missing);
    const clause = { binders: rule.parameters, body: cellAt(this.vectors.flag("allowed", rule), rule.parameters) };
    this.add(
      byEnvironment ? "assume" : "guard",
      "guard",
      key,
      meaning,
      { ...clause, words, trigger: any(this.vectors.flag("fires", rule)) },
      "tracking",
    );
  }

  private effect(rule: Rule): void {
    const { vectors } = this;
    const key = this.key(rule);
    for (const update of rule.updates) {
      const { variable, value } = update;
      if (vectors.map.ghosts.has(variable.name)) continue;
      const name = `${key}_${variable.name}`;
      const meaning = `after ${key}, ${spelt(variable)} has the value that the rule gives it`;
      const missing = [...vectors.missing(cellAt(variable, update.cell)), ...vectors.missing(value, rule)];
      if (missing.length > 0) {
        this.leaveOut(this.names.fresh("effect", name), meaning, missing);
        continue;
      }
      const { loops, indices } = writeOf(rule, update);
      const body = implies(cellAt(vectors.flag("fired", rule), rule.parameters), this.isAsKept(variable, indices));
      const more = { trigger: any(vectors.flag("fired", rule)), cell: { variable, indices } };
      this.add(
        "effect",
        "effect",
        name,
        meaning,
        { binders: [...rule.parameters, ...loops], body, ...more },
        "comparing",
      );
    }
  }

  private frame(variable: Variable): void {
    const { vectors } = this;
    const cell = cellOf(variable);
    const meaning = `${spelt(variable)} changes only when a rule that writes it fires`;
    const writers = vectors.map.model.rules.flatMap((rule) =>
      rule.updates.filter((update) => update.variable.name === variable.name).map((update) => ({ rule, update })),
    );
    const untied = writers.filter(({ rule }) => !vectors.map.tied.some((tied) => tied.rule === rule));
    if (untied.length > 0) {
      const reason = `no signal shows the firing of ${untied.map(({ rule }) => this.key(rule)).join(", ")}`;
      return void this.leftOut.push({ name: this.names.fresh("frame", variable.name), meaning, reason });
    }
    const excuses = writers.map(({ rule, update }) => {
      const { indices } = writeOf(rule, update);
      const pinned = rule.parameters.filter((parameter) => indices.includes(parameter));
      const here = indices.map((index, i) => (pinned.includes(index) ? eq(bound(index), bound(cell[i])) : TRUE));
      const fired = and([cellAt(vectors.flag("fired", rule), rule.parameters), ...here]);
      const atThisCell = substitute(fired, new Map(pinned.map((one) => [one, bound(cell[indices.indexOf(one)])])));
      return exists(
        rule.parameters.filter((parameter) => !pinned.includes(parameter)),
        atThisCell,
      );
    });
    const body = or([this.isAsKept(variable, cell), ...excuses]);
    this.add("frame", "frame", variable.name, meaning, { ...atEachCell(variable, cell), body }, "comparing");
  }

  private output(variable: Variable, channels: readonly Channel[]): void {
    if (channels.length === 0) return;
    const { vectors } = this;
    const cell = cellOf(variable);
    const [now, next] = (["now", "next"] as const).map((stage) => cellAt(vectors.copy(stage, variable), cell));
    const isSent = or(channels.map((channel) => cellAt(vectors.when(channel), cell)));
    const body = and([
      ...channels.map((channel) => this.carries(channel, cell, next)),
      ite(isSent, cellAt(vectors.written(variable), cell), eq(next, now)),
    ]);
    const meaning = `the design's outputs write ${spelt(variable)} exactly as its rules do`;
    this.add("output", "output", variable.name, meaning, { ...atEachCell(variable, cell), body }, "tracking");
  }

  private input(channel: Channel): void {
    const { variable } = channel;
    const cell = cellOf(variable);
    const body = this.carries(channel, cell, cellAt(this.vectors.copy("now", variable), cell));
    const meaning = `where ${String(channel.when[0].entry.value)}, the design's inputs show ${spelt(variable)}`;
    this.add(
      "assume",
      "input",
      variable.name,
      meaning,
      { binders: cell, body, trigger: any(this.vectors.when(channel)) },
      "tracking",
    );
  }

  private carries(channel: Channel, cell: readonly Binder[], value: Expr): Expr {
    const { vectors } = this;
    const { variable, signal } = channel;
    const hidden = this.blanks.hidden(variable, signal);
    const anyBitsDo = hidden ? [eq(value, hidden)] : [];
    return or([
      not(cellAt(vectors.when(channel), cell)),
      eq(cellAt(this.sight.carried(channel), cell), value),
      ...anyBitsDo,
    ]);
  }

  private cover(rule: Rule): void {
    const raw = (): string => `|${this.vectors.flag("fires", rule).name}`;
    this.add("cover", "cover", this.key(rule), `${this.key(rule)} fires`, { binders: [], body: TRUE, raw }, "tracking");
  }

  /** A qualifier that never holds would silence every assertion. */
  private qualifier(): void {
    const { vectors } = this;
    const always = { binders: [], body: TRUE };
    const meaning = "the design is compared with the model after a cycle has passed";
    this.add("cover", "cover", "running", "a reset ends", { ...always, raw: () => "running" }, "was_reset");
    if (vectors.map.design.matches)
      this.add(
        "cover",
        "cover",
        "matches",
        "design.matches is true after reset",
        { ...always, raw: () => "in_step" },
        "running",
      );
    this.add("cover", "cover", "comparing", meaning, { ...always, raw: () => "comparing" }, "running");
    if (!vectors.map.design.matches || vectors.map.tied.length === 0) return;
    const firings = [
      ...new Set(vectors.map.tied.filter(({ event }) => !event?.mayIdle).map((tied) => vectors.signalOf(tied).name)),
    ];
    if (firings.length === 0) return;
    const raw = (): string => `in_step || !fresh || {${firings.join(", ")}} == '0`;
    const quiet = "after reset, no rule fires before the design first matches the model";
    this.add("initial", "initial", "quiet", quiet, { ...always, raw }, "running");
  }

  private isAsKept(variable: Variable, cell: readonly Binder[]): Expr {
    const { blanks } = this;
    const kept = cellAt(this.vectors.copy("kept", variable), cell);
    const hidden = blanks.hidden(variable, blanks.signal(variable));
    return or([eq(cellAt(blanks.seen(variable), cell), kept), ...(hidden ? [eq(kept, hidden)] : [])]);
  }

  /** A check of it alone could not fail. */
  private isConstant(variable: Variable): boolean {
    const { transient, design } = this.vectors.map;
    return transient.includes(variable) && !design.matches;
  }

  private key(rule: Rule): string {
    return ruleKey(this.vectors.map.model, rule);
  }
}
