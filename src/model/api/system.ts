// A system collects declarations; `modelOf` makes the typed model of them.
import { InputError, suggestion, type Position } from "../errors.js";
import { and, sortOf, TRUE } from "../expressions.js";
import type { Binder, Expr, Model, ProgressClaim, Property, Rule, Variable } from "../model.js";
import { flagOverflows } from "../overflow.js";
import type { NamedSort, Sort } from "../sorts.js";
import { expressionsOfRule, subexpressions } from "../traverse.js";
import { checkModel } from "../typecheck.js";
import { bind, refuseSurplus } from "./callbacks.js";
import { callSite, fail, refuse } from "./callsite.js";
import { cell, layOut, variablesOf } from "./cells.js";
import { describe } from "./handles.js";
import { nameInputs } from "./lower.js";
import type { Observer } from "./observer.js";
import { Recorder } from "./recorder.js";
import { checkScope } from "./scope.js";
import { checkName, namedShapes } from "./shapes.js";
import { toCondition } from "./terms.js";
import type { System } from "./types.js";
import { allMarked } from "./uncalled.js";

const DECLARATIONS = Symbol("declarations");

class Declarations {
  private sorts = new Map<string, NamedSort>();
  private stateNames = new Set<string>();
  private variables = new Set<Variable>();
  private initial: { holds: Expr; at: Position }[] = [];
  private rules = new Map<string, Rule>();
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
        this.addSorts([...variable.indices, variable.sort]);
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
    const parameters = namedShapes(rest.length > 1 ? rest[0] : {}, "parameter");
    const rule = this.recorder.record(name, this.variables, parameters, rest.at(-1));
    this.addSorts([...rule.parameters, ...rule.inputs].map(({ sort }) => sort));
    this.addSortsIn(expressionsOfRule(rule));
    this.rules.set(name, rule);
  }

  toModel(): Model {
    const claims = (wanted: string): Property[] =>
      [...this.claims.values()].flatMap(({ kind, claim }) => (kind === wanted ? [claim] : []));
    return {
      name: this.name,
      file: this.at.file,
      sorts: [...this.sorts.values()],
      variables: [...this.variables],
      initial: and(this.initial.map(({ holds }) => holds)),
      initialAt: this.initial[0]?.at ?? this.at,
      rules: [...this.rules.values()].map((rule) => nameInputs(rule, this.stateNames)),
      properties: claims("property"),
      lemmas: claims("lemma"),
      progress: [...this.progress.values()],
    };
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
  return checkModel(flagOverflows(declarations.toModel()));
}
