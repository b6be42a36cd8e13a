// A system collects declarations; `modelOf` makes the typed model of them.
import { InputError, suggestion, type Position } from "../errors.js";
import { and, not, read, sortOf, TRUE } from "../expressions.js";
import type { Binder, Expr, Model, ProgressClaim, Property, Variable } from "../model.js";
import { FAILURE_PREFIX, flagOverflows } from "../overflow.js";
import type { MessageKind } from "../protocol.js";
import type { NamedSort, Sort } from "../sorts.js";
import { expressionsOfRule, expressionsWithProgress, subexpressions, variablesRead } from "../traverse.js";
import { checkModel } from "../typecheck.js";
import { bind, refuseSurplus } from "./callbacks.js";
import { callSite, fail, refuse } from "./callsite.js";
import { cell, layOut, variablesOf } from "./cells.js";
import { describe } from "./handles.js";
import { nameInputs, type Recorded } from "./lower.js";
import { kindHandle, readKind, strictly } from "./messages.js";
import type { Observer } from "./observer.js";
import { Recorder } from "./recorder.js";
import { checkScope } from "./scope.js";
import { checkIdentifier, checkName, entriesOf, namedShapes } from "./shapes.js";
import { addTable } from "./table.js";
import { toCondition } from "./terms.js";
import type { System } from "./types.js";
import { allMarked } from "./uncalled.js";

const DECLARATIONS = Symbol("declarations");

class Declarations {
  private sorts = new Map<string, NamedSort>();
  private stateNames = new Set<string>();
  private variables = new Set<Variable>();
  private initial: { holds: Expr; at: Position }[] = [];
  private rules = new Map<string, Recorded>();
  private kinds: MessageKind[] = [];
  private channels = new Set<string>();
  private claims = new Map<string, { kind: "property" | "lemma"; claim: Property }>();
  private progress = new Map<string, ProgressClaim>();
  private readonly name: string;
  private readonly at = callSite();

  constructor(
    name: unknown,
    readonly recorder: Recorder,
  ) {
    this.name = checkName(name, "the name of a system");
  }

  copy(name: unknown): Declarations {
    const copy = new Declarations(name, this.recorder);
    copy.sorts = new Map(this.sorts);
    copy.stateNames = new Set(this.stateNames);
    copy.variables = new Set(this.variables);
    copy.initial = [...this.initial];
    copy.rules = new Map(this.rules);
    copy.kinds = [...this.kinds];
    copy.channels = new Set(this.channels);
    copy.claims = new Map(this.claims);
    copy.progress = new Map(this.progress);
    return copy;
  }

  addState(types: unknown): Record<string, object> {
    this.recorder.checkOutsideRule("state");
    const at = callSite();
    const cells = [...namedShapes(types, "variable")].map(([name, shape]) => {
      refuse(this.stateNames.has(name) && `the variable "${name}" is declared twice`);
      this.stateNames.add(name);
      const layout = layOut(name, shape, at);
      for (const variable of variablesOf(layout)) {
        this.addSorts([...variable.indices, variable.counts ?? variable.sort]);
        this.variables.add(variable);
      }
      return [name, cell(this.recorder, layout)];
    });
    return new Proxy(Object.fromEntries(cells), {
      get: (known, key) =>
        typeof key === "symbol" || key in known
          ? known[key]
          : fail(`no variable "${key}" is declared here${suggestion(key, Object.keys(known))}`),
      set: (_, key) => fail(`= does not change the model's state; write .${String(key)}.set(value)`),
    });
  }

  addNetwork(what: "network" | "channel", title: unknown, messages: unknown): Record<string, object> {
    this.recorder.checkOutsideRule(what);
    const [name, at] = [checkIdentifier(title, `the name of a ${what}`), callSite()];
    refuse(this.stateNames.has(name) && `there is already a variable or network "${name}"`);
    const kinds = entriesOf(messages, `a ${what} needs an object with the fields of each kind of message`).map(
      ([kind, fields]) => readKind(name, kind, fields, at),
    );
    this.addSorts(kinds.flatMap(({ fields }) => fields.map(({ sort, counts }) => counts ?? sort)));
    this.stateNames.add(name);
    this.kinds.push(...kinds);
    if (what === "channel") this.channels.add(name);
    return strictly(
      kinds.map((kind) => [kind.name, kindHandle(this.recorder, kind)] as const),
      `${name} has no message`,
    );
  }

  unorder(title: unknown): void {
    this.recorder.checkOutsideRule("unorder");
    const name = checkName(title, "the name of a channel");
    refuse(!this.channels.delete(name) && `there is no channel "${name}"${suggestion(name, this.channels)}`);
  }

  removeRule(title: unknown): void {
    this.recorder.checkOutsideRule("removeRule");
    const name = checkName(title, "the name of a rule");
    refuse(!this.rules.delete(name) && `there is no rule "${name}" to remove${suggestion(name, this.rules.keys())}`);
  }

  addInitial(conditions: readonly unknown[]): void {
    this.recorder.checkOutsideRule("initially");
    this.initial.push({ holds: and(conditions.map((condition) => this.overState(condition))), at: callSite() });
  }

  addClaim(kind: "property" | "lemma", title: unknown, conditions: readonly unknown[]): void {
    this.recorder.checkOutsideRule(kind);
    const name = this.newClaimName(title, kind);
    refuse(conditions.length !== 1 && `a ${kind} takes one condition; combine several with and`);
    this.claims.set(name, { kind, claim: { name, holds: this.overState(conditions[0]), at: callSite() } });
  }

  addCanReach(title: unknown, conditions: readonly unknown[]): void {
    this.recorder.checkOutsideRule("canAlwaysReach");
    refuse(conditions.length !== 1 && "canAlwaysReach takes one condition; combine several with and");
    this.addProgress("canReach", title, [], TRUE, this.overState(conditions[0]));
  }

  addLeadsTo(title: unknown, rest: readonly unknown[]): void {
    this.recorder.checkOutsideRule("leadsTo");
    refuse(rest.length !== 2 && "write leadsTo(name, P, Q), or leadsTo(name, Node, (n) => [P, Q])");
    const [types, body] = rest;
    const { binders, operands } =
      typeof body === "function" ? bind(types, body, "leadsTo") : { binders: [], operands: [] };
    const pair: unknown = typeof body === "function" ? body(...operands) : rest;
    if (!Array.isArray(pair) || pair.length !== 2) fail("the body of leadsTo must return two conditions, as in [P, Q]");
    this.addSorts(binders.map(({ sort }) => sort));
    this.addProgress("leadsTo", title, binders, this.overState(pair[0], binders), this.overState(pair[1], binders));
  }

  addRule(kind: "rule" | "replaceRule", title: unknown, rest: readonly unknown[]): void {
    this.recorder.checkOutsideRule(kind);
    const name = checkName(title, "the name of a rule");
    if (kind === "rule") refuse(this.rules.has(name) && `there is already a rule "${name}"`);
    else refuse(!this.rules.has(name) && `there is no rule "${name}" to replace${suggestion(name, this.rules.keys())}`);
    refuse(rest.length > 2 && "a rule takes a name, its parameters if any, and one body; guards go in requires");
    const recorded = this.recorder.record(name, this.variables, rest.length > 1 ? rest[0] : {}, rest.at(-1));
    const { rule } = recorded;
    this.addSorts([...rule.parameters, ...rule.inputs].map(({ sort }) => sort));
    this.addSortsIn(expressionsOfRule(rule));
    this.addSortsIn(recorded.traffic.sends.flatMap(({ condition, values }) => [condition, ...values]));
    this.rules.set(name, recorded);
  }

  toModel(): Model {
    const claims = (wanted: string): Property[] =>
      [...this.claims.values()].flatMap(({ kind, claim }) => (kind === wanted ? [claim] : []));
    const recorded = [...this.rules.values()].map((one) => nameInputs(one, this.stateNames));
    const written = recorded.flatMap(({ rule }) => rule.updates.map(({ variable }) => variable));
    const flags = [
      ...new Map(written.filter((one) => !this.variables.has(one)).map((one) => [one.name, one])).values(),
    ];
    const nevers = flags.map((flag) => ({
      name: flag.name.slice(FAILURE_PREFIX.length),
      holds: not(read(flag)),
      at: flag.at,
    }));
    const model: Model = {
      name: this.name,
      file: this.at.file,
      sorts: [...this.sorts.values()],
      variables: [...this.variables, ...flags],
      initial: and([...this.initial, ...nevers].map(({ holds }) => holds)),
      initialAt: this.initial[0]?.at ?? this.at,
      rules: recorded.map(({ rule }) => rule),
      properties: [...claims("property"), ...nevers],
      lemmas: claims("lemma"),
      progress: [...this.progress.values()],
    };
    const traffic = recorded.map((one) => one.traffic);
    const isPlain =
      this.kinds.length === 0 &&
      traffic.every(({ receives, sends }) => !receives && sends.length === 0) &&
      ![...model.variables, ...variablesRead(expressionsWithProgress(model))].some(({ counts }) => counts);
    return isPlain ? model : { ...model, protocol: { kinds: this.kinds, channels: this.channels, traffic } };
  }

  private addProgress(kind: ProgressClaim["kind"], title: unknown, binders: Binder[], from: Expr, to: Expr): void {
    const name = this.newClaimName(title, "progress claim");
    this.progress.set(name, { kind, name, binders, from, to, at: callSite() });
  }

  private newClaimName(title: unknown, kind: string): string {
    const name = checkName(title, `the name of a ${kind}`);
    const earlier = this.progress.has(name) ? "progress claim" : this.claims.get(name)?.kind;
    refuse(earlier && `there is already a ${earlier} "${name}"`);
    return name;
  }

  private overState(value: unknown, binders: readonly Binder[] = []): Expr {
    const condition = toCondition(value);
    checkScope(condition, this.variables, binders);
    this.addSortsIn([condition]);
    return condition;
  }

  private addSortsIn(roots: readonly Expr[]): void {
    for (const expr of subexpressions(roots)) {
      this.addSorts("binders" in expr ? expr.binders.map(({ sort }) => sort) : [sortOf(expr)]);
    }
  }

  private addSorts(sorts: readonly Sort[]): void {
    for (const sort of sorts) {
      if (!("name" in sort)) continue;
      const known = this.sorts.get(sort.name);
      if (!known) this.sorts.set(sort.name, sort);
      else refuse(known !== sort && `two types are called "${sort.name}"; declare it once, or rename one`);
    }
  }
}

function systemOver(declarations: Declarations): System {
  const { recorder } = declarations;
  const functions: System = {
    state: (types, ...extra: unknown[]) => {
      refuseSurplus("state", extra);
      return declarations.addState(types) as never;
    },
    network: (name, messages, ...extra: unknown[]) => {
      refuseSurplus("network", extra);
      return declarations.addNetwork("network", name, messages) as never;
    },
    channel: (name, messages, ...extra: unknown[]) => {
      refuseSurplus("channel", extra);
      return declarations.addNetwork("channel", name, messages) as never;
    },
    table: (name, table, ...extra: unknown[]) => {
      refuse(extra.length > 0 && "table takes a name and one object");
      recorder.checkOutsideRule("table");
      addTable(recorder, (rule, ...rest) => declarations.addRule("rule", rule, rest), name, table);
    },
    never: (property, ...extra: unknown[]) => {
      refuse(extra.length > 0 && "never takes a name; for a condition, write when(condition, () => never(name))");
      recorder.current("never").never(checkName(property, "the property that never breaks"));
    },
    initially: (...conditions) => declarations.addInitial(conditions),
    rule: (name: string, ...rest: unknown[]) => declarations.addRule("rule", name, rest),
    requires: (...conditions) => conditions.forEach((condition) => recorder.current("requires").require(condition)),
    when: (condition, body, ...extra: unknown[]) => {
      refuse(extra.length > 0 && "when takes one body; write when(condition, body).otherwise(body)");
      return recorder.current("when").branch("when", condition, body);
    },
    forEach: (types: unknown, body: unknown, ...extra: unknown[]) => {
      refuse(extra.length > 0 && "several types go in a list, as in forEach([Node, Node], (i, j) => ...)");
      recorder.current("forEach").loop(types, body);
    },
    property: (name, ...conditions) => declarations.addClaim("property", name, conditions),
    lemma: (name, ...conditions) => declarations.addClaim("lemma", name, conditions),
    canAlwaysReach: (name, ...conditions) => declarations.addCanReach(name, conditions),
    leadsTo: (name: string, ...rest: unknown[]) => declarations.addLeadsTo(name, rest),
    variant: (name, ...extra: unknown[]) => {
      refuseSurplus("variant", extra);
      return systemOver(declarations.copy(name));
    },
    replaceRule: (name: string, ...rest: unknown[]) => declarations.addRule("replaceRule", name, rest),
    removeRule: (name, ...extra: unknown[]) => {
      refuse(extra.length > 0 && "removeRule takes one name");
      declarations.removeRule(name);
    },
    unorder: (name, ...extra: unknown[]) => {
      refuse(extra.length > 0 && "unorder takes one name");
      declarations.unorder(name);
    },
  };
  return Object.assign(allMarked(functions), { [DECLARATIONS]: declarations });
}

/** The function `system`, for systems that report to `observer`. */
export function observedBy(observer: Observer | undefined): (name: string) => System {
  return function system(name, ...extra: unknown[]) {
    refuseSurplus("system", extra);
    return systemOver(new Declarations(name, new Recorder(observer)));
  };
}

/** Starts a model. A model file exports it as its default. */
export const system: (name: string) => System = observedBy(undefined);

/** Makes any later declaration an error, since the model has been taken and would not have it. */
export function seal(system: unknown): void {
  (Object(system)[DECLARATIONS] as Declarations).recorder.seal();
}

export function modelOf(system: unknown): Model {
  const declarations = Object(system)[DECLARATIONS] as Declarations | undefined;
  if (!declarations) throw new InputError(`expected what system(...) returns, but this is ${describe(system)}`);
  const model = declarations.toModel();
  // One with networks or counters is checked when it is lowered.
  return model.protocol ? model : checkModel(flagOverflows(model));
}
