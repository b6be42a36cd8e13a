// The model inside the checker. In each cycle it starts from the design's state and its own ghosts, applies the rules
// that the design fires, one after another, then one free rule, and keeps the result for the next cycle to compare.
import { and, not, or } from "../../src/model/expressions.js";
import type { Binder, Rule, Variable } from "../../src/model/model.js";
import { ruleKey, type Event, type TiedRule } from "../map/map.js";
import type { Procedure, Scope } from "../sv/procedure.js";
import { block, comment } from "../sv/text.js";
import type { Blanks } from "./blanks.js";
import { writeOf } from "./clauses.js";
import { Sight } from "./sight.js";
import type { Start } from "./start.js";
import { cellAt, type Stage, type Vectors } from "./vectors.js";

/** Of `free_rule`, which counts from 1, and of each `free_arg`, which counts from 0. */
export const CHOICE_BITS = 16;

export function freeArguments({ map }: Vectors): string[] {
  const count = Math.max(0, ...map.free.map(({ parameters }) => parameters.length));
  return Array.from({ length: count }, (_, i) => `free_arg${i + 1}`);
}

export class Stepper {
  private readonly procedure: Procedure;
  private readonly sight: Sight;

  constructor(
    private readonly vectors: Vectors,
    private readonly start: Start,
    private readonly blanks: Blanks,
    /** Where only some nodes are followed: the cycles after which a variable may hold anything. */
    private readonly isLost?: (variable: Variable) => string,
  ) {
    this.sight = new Sight(blanks);
    this.procedure = vectors.procedure();
  }

  lines(): string[] {
    const { vectors } = this;
    const { tied, free } = vectors.map;
    const copies = (stage: Stage, variables = vectors.tracked): Variable[] =>
      variables.map((variable) => vectors.copy(stage, variable));
    const locals = [
      ...copies("start", vectors.ghosts),
      ...(["now", "next", "last", "kept"] as const).flatMap((stage) => copies(stage)),
      ...tied.flatMap(({ rule, event }) => [
        vectors.flag(event ? "fires" : "allowed", rule),
        vectors.flag("fired", rule),
      ]),
      ...new Set(tied.flatMap(({ event }) => (event ? [vectors.unanswered(event)] : []))),
      ...free.map((rule) => vectors.flag("fires", rule)),
      ...vectors.sent.map((ghost) => vectors.written(ghost)),
      ...this.sight.locals(),
    ];
    const body = [
      ...this.sight.statements(this.procedure),
      ...this.now(),
      ...this.assignAll("next", "now"),
      ...this.assignAll("last", "now"),
      ...this.noted().map((one) => `${vectors.written(one).name} = '0;`),
      "lawful = 1'b1;",
      ...tied.flatMap((one) => (one.event ? this.ruleOfEvent(one, one.event) : this.tiedRule(one))),
      ...free.flatMap((rule, i) => this.freeRule(rule, i + 1)),
    ];
    return [
      ...this.choices(),
      "",
      comment(
        "now: this cycle's state. next: after the design's rules. last: after the free rule. kept: last, a cycle later.",
      ),
      ...locals.map((vector) => `${vectors.declare(vector)};`),
      `logic lawful; ${comment("No rule has yet fired against its guard in this cycle.")}`,
      "",
      ...(vectors.tracked.length + tied.length > 0 ? this.procedure.finish(body) : []),
      "",
      ...block(`always @(${vectors.map.design.edge} clk)`, [
        ...vectors.tracked.map((one) => {
          const [kept, last] = [vectors.copy("kept", one).name, vectors.copy("last", one).name];
          return `${kept} <= ${this.isLost ? `${this.isLost(one)} ? ${vectors.copy("any", one).name} : ` : ""}${last};`;
        }),
        ...this.sight.registers(),
        ...tied.map(({ rule }) => {
          const [fired, fires] = [vectors.flag("fired", rule).name, vectors.flag("fires", rule).name];
          return `${fired} <= reset ? '0 : in_step ? ${fires} : ${fired} | ${fires};`;
        }),
      ]),
    ];
  }

  private choices(): string[] {
    const { vectors } = this;
    const { free } = vectors.map;
    const open = this.start.definitions.filter(({ value }) => !value).map(({ ghost }) => vectors.copy("open", ghost));
    const unshown = vectors.mapped.filter((one) => this.blanks.isAtTimesKept(one) && !this.blanks.first(one));
    open.push(...unshown.map((one) => vectors.copy("open", one)));
    const values = free.flatMap((rule) => vectors.knownInputs(rule).map((input) => vectors.value(rule, input)));
    const selectors = free.length > 0 ? ["free_rule", ...freeArguments(vectors)] : [];
    const declarations = [
      ...selectors.map((name) => `logic [${CHOICE_BITS - 1}:0] ${name}`),
      ...[...values, ...open, ...(this.isLost ? vectors.tracked.map((one) => vectors.copy("any", one)) : [])].map(
        (vector) => vectors.declare(vector),
      ),
    ];
    if (declarations.length === 0) return [];
    return [
      comment("The environment's choices. A formal tool makes them; in simulation a testbench sets them."),
      "`ifdef FORMAL",
      ...declarations.map((declaration) => `(* anyseq *) ${declaration};`),
      "`else",
      ...declarations.map((declaration) => `${declaration} = '0;`),
      "`endif",
    ];
  }

  private now(): string[] {
    const { vectors, procedure } = this;
    const { layout } = vectors;
    const name = (stage: Stage, variable: Variable): string => vectors.copy(stage, variable).name;
    const shownAs = (one: Variable): Stage =>
      this.blanks.seen(one) === vectors.copy("design", one) ? "design" : "seen";
    const stageOf = (variable: Variable): Stage =>
      vectors.map.ghosts.has(variable.name) ? "start" : shownAs(variable);
    const starts = this.start.definitions.flatMap(({ ghost, cell, value }) =>
      procedure.loops(cell, new Map(), (scope) => {
        const target = vectors.copy("start", ghost);
        if (value) return procedure.assign(cellAt(target, cell), vectors.over(stageOf, value), scope);
        const [bits, choice] = [target, vectors.copy("open", ghost)].map((one) => this.bits(one, cell, scope));
        const legal = layout.legal(ghost, choice);
        return [`${bits} = ${legal ? `${legal} ? ${choice} : ${layout.first(ghost.sort)}` : choice};`];
      }),
    );
    return [
      ...starts,
      ...vectors.ghosts.map((one) => `${name("now", one)} = fresh ? ${name("start", one)} : ${name("kept", one)};`),
      ...vectors.mapped.map(
        (one) => `${name("now", one)} = in_step ? ${name(shownAs(one), one)} : ${name("kept", one)};`,
      ),
    ];
  }

  private tiedRule({ rule, byEnvironment }: TiedRule): string[] {
    const { vectors, procedure } = this;
    const [fires, allowed] = (["fires", "allowed"] as const).map((flag) => vectors.flag(flag, rule));
    const guard = vectors.missing(rule.guard, rule).length > 0 ? and([]) : vectors.over("next", rule.guard, rule);
    return this.forEachFiring(rule, (scope) => {
      const [firing, verdict] = [fires, allowed].map((flag) => this.bits(flag, rule.parameters, scope));
      const effect = this.takeEffect(rule, scope);
      return [
        ...procedure.assign(cellAt(allowed, rule.parameters), or([not(cellAt(fires, rule.parameters)), guard]), scope),
        ...this.forEachValue(rule, scope, (legal) => `if (${firing} && !(${legal})) ${verdict} = 1'b0;`),
        // After a wrong step of the design, assuming a guard could rule out the very cycle that shows it.
        byEnvironment ? `${verdict} = ${verdict} || !lawful;` : `lawful = lawful && ${verdict};`,
        ...(effect.length > 0 ? block(`if (${firing})`, effect) : []),
      ];
    });
  }

  private ruleOfEvent(tied: TiedRule, event: Event): string[] {
    const { vectors, procedure } = this;
    const { rule, indices, byEnvironment } = tied;
    const [fires, unanswered] = [vectors.flag("fires", rule), vectors.unanswered(event)];
    const decided = event.indices.map(({ name }) => rule.parameters[indices.findIndex((one) => one.name === name)]);
    const wanted = and([cellAt(unanswered, decided), vectors.over("next", rule.guard, rule)]);
    const lines = this.onlyIf(`${unanswered.name} != '0`, rule, (scope) => {
      const firing = this.bits(fires, rule.parameters, scope);
      return [
        ...procedure.assign(cellAt(fires, rule.parameters), wanted, scope),
        ...this.forEachValue(rule, scope, (legal) => `if (!(${legal})) ${firing} = 1'b0;`),
        ...block(`if (${firing})`, [
          `${this.bits(unanswered, decided, scope)} = 1'b0;`,
          ...this.takeEffect(rule, scope),
        ]),
      ];
    });
    const all = vectors.map.tied.filter((one) => one.event === event);
    const verdict = byEnvironment
      ? `if (!lawful) ${unanswered.name} = '0;`
      : `lawful = lawful && ${unanswered.name} == '0;`;
    return [
      ...(tied === all[0] ? ["", `${unanswered.name} = ${vectors.signalOf(tied).name};`] : []),
      ...lines,
      ...(tied === all.at(-1) && !event.mayIdle ? [verdict] : []),
    ];
  }

  /** Of one of the design's rules, which the next one then sees. */
  private takeEffect(rule: Rule, scope: Scope): string[] {
    const written = this.knownUpdates(rule).map(({ variable }) => variable);
    return [...this.effect(rule, scope), ...this.noteWrites(rule, scope), ...this.assignAll("next", "last", written)];
  }

  private freeRule(rule: Rule, number: number): string[] {
    const { vectors, procedure } = this;
    const fires = vectors.flag("fires", rule);
    const selectors = freeArguments(vectors);
    const isChosen = `free_rule == ${CHOICE_BITS}'d${number}`;
    return this.onlyIf(isChosen, rule, (scope) => {
      const firing = this.bits(fires, rule.parameters, scope);
      const chosen = rule.parameters.map(
        (parameter, i) => `${selectors[i]} == ${CHOICE_BITS}'(${scope.get(parameter)})`,
      );
      const before: string[] = [];
      const guard = procedure.value(vectors.over("next", rule.guard, rule), scope, before);
      const effect = this.effect(rule, scope);
      return [
        ...before,
        `${firing} = ${[isChosen, ...chosen, guard].join(" && ")};`,
        ...this.forEachValue(rule, scope, (legal) => `if (!(${legal})) ${firing} = 1'b0;`),
        ...(effect.length > 0 ? block(`if (${firing})`, effect) : []),
      ];
    });
  }

  /** A simulator then skips the guards of rules that cannot fire. In a netlist the test would only add logic. */
  private onlyIf(condition: string, rule: Rule, body: (scope: Scope) => string[]): string[] {
    const [blank, title, ...loops] = this.forEachFiring(rule, body);
    return [
      blank,
      title,
      `${this.vectors.flag("fires", rule).name} = '0;`,
      ...block(`\`BRAB_ONLY_IF(${condition})`, loops),
    ];
  }

  private forEachFiring(rule: Rule, body: (scope: Scope) => string[]): string[] {
    const title = comment(`Rule ${ruleKey(this.vectors.map.model, rule)}`);
    return ["", title, ...this.procedure.loops(rule.parameters, new Map(), body)];
  }

  /** A statement for each cell of the rule's inputs, given the condition that the cell holds a legal value. */
  private forEachValue(rule: Rule, outer: Scope, statement: (legal: string) => string): string[] {
    const { vectors } = this;
    return vectors.knownInputs(rule).flatMap((input) => {
      if (!vectors.layout.legal(input, "")) return [];
      const cell = input.indices.map((sort) => ({ name: "i", sort }));
      const indices = vectors.map.free.includes(rule) ? cell : [...rule.parameters, ...cell];
      return this.procedure.loops(cell, outer, (scope) => [
        statement(vectors.layout.legal(input, this.bits(vectors.value(rule, input), indices, scope))!),
      ]);
    });
  }

  private knownUpdates(rule: Rule): Rule["updates"] {
    const { vectors } = this;
    return rule.updates.filter(
      ({ variable, value }) =>
        vectors.tracked.some(({ name }) => name === variable.name) && vectors.missing(value, rule).length === 0,
    );
  }

  /** Reads `next` and writes `last`, which makes the updates simultaneous. */
  private effect(rule: Rule, outer: Scope): string[] {
    const { vectors, procedure } = this;
    return this.knownUpdates(rule).flatMap((update) => {
      const { loops, indices, value } = writeOf(rule, update);
      const target = cellAt(vectors.copy("last", update.variable), indices);
      return procedure.loops(loops, outer, (scope) =>
        procedure.assign(target, vectors.over("next", value, rule), scope),
      );
    });
  }

  /** The variables for which the checker notes which cells are written. */
  private noted(): Variable[] {
    return [...this.vectors.sent, ...this.blanks.free];
  }

  private noteWrites(rule: Rule, outer: Scope): string[] {
    const { vectors, procedure } = this;
    return rule.updates
      .filter(({ variable }) => this.noted().some(({ name }) => name === variable.name))
      .filter(({ value }) => vectors.missing(value, rule).length === 0)
      .flatMap((update) => {
        const { loops, indices, happens } = writeOf(rule, update);
        const flag = cellAt(vectors.written(update.variable), indices);
        const value = or([flag, vectors.over("next", happens, rule)]);
        return procedure.loops(loops, outer, (scope) => procedure.assign(flag, value, scope));
      });
  }

  private assignAll(to: Stage, from: Stage, variables = this.vectors.tracked): string[] {
    const { vectors } = this;
    return variables.map((one) => `${vectors.copy(to, one).name} = ${vectors.copy(from, one).name};`);
  }

  private bits(vector: Variable, binders: readonly Binder[], scope: Scope): string {
    return this.vectors.layout.cell(
      vector,
      binders.map((binder) => scope.get(binder)!),
    );
  }
}
