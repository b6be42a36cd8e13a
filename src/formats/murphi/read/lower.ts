// One attempt at turning a parsed file into the typed model.
import { basename, extname } from "node:path";
import { memo } from "../../../model/combinatorics.js";
import type { Position } from "../../../model/errors.js";
import { and, bound, FALSE, forall, implies, isFalse, not, or, read, TRUE } from "../../../model/expressions.js";
import type { Binder, Expr, Model, ProgressClaim, Property, Rule, Update, Variable } from "../../../model/model.js";
import type { ErrorSite, Provenance } from "../../../model/original.js";
import { BOOL } from "../../../model/sorts.js";
import { checkModel } from "../../../model/typecheck.js";
import { positionOf, refuse, unsupported } from "../../cursor.js";
import type { Item, ItemOf, Program, Term } from "../syntax/syntax.js";
import { flatten, type Nested } from "../syntax/syntax.js";
import { defineRoutines, Executor } from "./execute.js";
import { anyStart, startCondition, type Setting } from "./initial.js";
import { NOTHING, type Leaf } from "./memory.js";
import { keptInRange } from "./numbers.js";
import type { Globals } from "./parameters.js";
import { Pointers } from "./pointers.js";
import { eachCopy, type Chooser, type Surroundings } from "./rulesets.js";
import type { Fault, Run, Selections } from "./run.js";
import { Scope } from "./scope.js";
import { BOOLEAN_OR_UNDEFINED, State } from "./state.js";
import { forSome, hasBinder, mayBeBlank, readsAny } from "./terms.js";
import { exactTwin, type Omission } from "./twin.js";
import { isInterval, sizeOf } from "./types.js";

/** What a start state leaves in each leaf, before it is known how the leaf is encoded. */
interface Start {
  readonly values: readonly Expr[];
  readonly parameters: readonly Variable[];
  readonly faults: readonly Fault[];
}

type Claims = Map<string, { readonly parts: Expr[]; readonly at: Position }>;

export interface Lowered {
  readonly model: Model;
  readonly errors: Provenance["errors"];
}

export class Lowering {
  private readonly pointers: Pointers;
  private readonly scope: Scope;
  private readonly rules: Rule[] = [];
  private readonly omissions = new Map<Rule, Omission[]>();
  private readonly progress: ProgressClaim[] = [];
  private readonly invariants: Claims = new Map();
  private readonly checks: Claims = new Map();
  private readonly flags = new Map<string, Variable>();
  private readonly sites = new Map<string, Map<string, ErrorSite>>();
  private readonly titles = new Map<Item, string>();

  readonly run: Run;
  private readonly program: Program;

  constructor(
    private readonly executor: Executor,
    private readonly globals: Globals,
    private readonly chooser?: Chooser,
  ) {
    const { run } = executor;
    [this.run, this.program] = [run, globals.program];
    this.pointers = new Pointers(run);
    this.scope = globals.scope.forReading();
  }

  /** Nothing if the findings changed on the way. */
  lower(): Lowered | undefined {
    const { run, program, scope } = this;
    const { plan } = run;
    const leaves = this.globals.variables.flatMap(({ name, type, isUnnamed }) => {
      const place = run.memory.allocate(name, type, isUnnamed);
      scope.define(name, place);
      return run.memory.stored(place.leaves);
    });
    defineRoutines(program.declarations, scope);
    const items = flatten(program.items);
    const startItems = items.filter(({ item }) => item.kind === "startstate");
    const cells = leaves.map(({ indices }) => indices.map((sort, i) => ({ name: "ij"[i], sort })));
    const starts = startItems.flatMap((entry) => this.starts(entry, leaves, cells));
    if (starts.length === 0) refuse("the model has no start state", program.end);

    const state = new State(run, leaves);
    for (const entry of items) if (entry.item.kind !== "startstate") this.item(entry, state);
    if (plan.isStale) return undefined;

    const { variables } = state;
    for (const { faults } of starts) for (const fault of faults) this.flag(fault);
    const conditions = starts.map(({ values, parameters, faults }) => {
      const settings = leaves.map((leaf, i): Setting => {
        return { variable: variables[i], cell: cells[i], value: state.stored(leaf, values[i]) };
      });
      for (const [claim, variable] of this.flags) {
        settings.push({
          variable,
          cell: [],
          value: or(faults.map((fault) => (fault.claim === claim ? fault.when : FALSE))),
        });
      }
      return startCondition(run, settings, parameters);
    });
    const initial = this.pointers.condition(anyStart(run, conditions));
    const sorts = [...plan.sorts.values()];
    if (variables.some(({ sort }) => sort === BOOLEAN_OR_UNDEFINED)) sorts.push(BOOLEAN_OR_UNDEFINED);
    const { file } = program.end;
    const model = checkModel({
      name: basename(file, extname(file)),
      file,
      sorts,
      variables: [...variables, ...this.flags.values()],
      initial,
      initialAt: positionOf(startItems[0].item.at),
      rules: this.rules,
      properties: this.properties(),
      lemmas: [],
      progress: this.progress,
      declaredSizes: new Map([...plan.sorts.keys()].filter(isInterval).map((type) => [type.name, sizeOf(type)])),
      fixedTypes: plan.fixed,
      asymmetries: new Map([...plan.findings.fixedBecause, ...plan.unrolled]),
      warnings: [...run.warnings],
    });
    return {
      model: this.omissions.size > 0 ? { ...model, exact: exactTwin(model, this.omissions) } : model,
      errors: new Map([...this.sites].map(([claim, sites]) => [this.nameOfCheck(claim), [...sites.values()]])),
    };
  }

  private starts(entry: Nested, leaves: readonly Leaf[], cells: readonly Binder[][]): Start[] {
    const { run, executor } = this;
    const starts: Start[] = [];
    [run.at, run.faults, run.memory.store] = [
      entry.item.at,
      [],
      new Map(leaves.map((leaf) => [leaf, leaf.blank ?? NOTHING])),
    ];
    eachCopy(
      run,
      executor.evaluator,
      entry,
      this.scope,
      ({ scope, inputs }) => {
        executor.body(entry.item as ItemOf<"startstate">, scope);
        const values = leaves.map((leaf, i) => run.memory.store.get(leaf)!(cells[i].map(bound)));
        for (const { name } of leaves.filter((_, i) => mayBeBlank(values[i]))) run.plan.findings.undefinable.add(name);
        starts.push({ values, parameters: inputs, faults: run.faults });
      },
      this.chooser,
    );
    return starts;
  }

  private item(entry: Nested, state: State): void {
    const { run } = this;
    const { item } = entry;
    const at = positionOf(item.at);
    [run.at, run.faults, run.memory.store] = [at, [], state.store()];
    eachCopy(
      run,
      this.executor.evaluator,
      entry,
      this.scope,
      (around) => {
        if (item.kind === "rule") return this.rule(item, around, state);
        const { parameters } = around;
        const observe = (term?: Term): Expr => this.pointers.condition(this.observe(term, around, state));
        if (item.kind === "invariant") {
          this.claim(
            this.invariants,
            this.title(item),
            forall(parameters, implies(this.pointers.condition(and(run.path)), observe(item.holds))),
            at,
          );
        } else if (item.kind === "canReach" || item.kind === "leadsTo") {
          const labels = around.labels.map(({ input, pin }) => describeLabel(input, pin));
          const name = [this.title(item), ...labels].join(", ");
          this.progress.push({
            kind: item.kind,
            name,
            binders: parameters,
            from: observe(item.from),
            to: observe(item.to),
            at,
          });
        }
        for (const fault of run.faults) this.check(fault, parameters);
      },
      this.chooser,
    );
  }

  /** The item's own name, made unique among the claims. */
  private title(item: ItemOf<"invariant" | "canReach" | "leadsTo">): string {
    return memo(this.titles, item, () => {
      const { text, line, column } = item.at;
      const name = item.name ?? `${text} on line ${line}`;
      return [...this.titles.values()].includes(name) ? `${name} (${line}:${column})` : name;
    });
  }

  /** A guard or a claim, which must leave the state alone. */
  private observe(term: Term | undefined, { scope }: Surroundings, state: State): Expr {
    if (!term) return TRUE;
    const holds = this.executor.evaluator.condition(term, scope);
    const changed = state.updates(this.run.memory.store).at(0);
    return changed ? refuse(`this condition calls a function that changes ${changed.variable.name}`, term.at) : holds;
  }

  private rule(item: ItemOf<"rule" | "startstate">, around: Surroundings, state: State): void {
    const { run } = this;
    if (item.priority) unsupported("the priority of a rule is not translated", item.at);
    const { parameters, labels } = around;
    const selections: Selections = { parameters, inputs: [], constraints: [], omissions: [], steps: new Map() };
    const add = (guard: Expr, updates: readonly Update[]): void => {
      if (run.plan.isStale) return;
      const rule = this.pointers.rule({
        name: item.name ?? `rule on line ${item.at.line}`,
        parameters,
        ruleset: around.ruleset,
        lastOfLoops: selections.omissions.map(({ input }) => input.name),
        inputs: [...labels.map(({ input }) => input), ...around.inputs, ...selections.inputs],
        guard: and([
          ...labels.map(({ pin }) => pin ?? TRUE),
          guard,
          ...selections.constraints.map((part) => run.shapes.given([guard], part)),
        ]),
        updates,
        at: positionOf(item.at),
      });
      this.rules.push(rule);
      const omissions = selections.omissions.map((omission) => ({
        ...omission,
        isLast: this.pointers.condition(omission.isLast),
      }));
      if (omissions.length > 0) this.omissions.set(rule, omissions);
    };
    run.selections = selections;
    run.isInGuard = true;
    const guard = and([...run.path, this.observe(item.guard, around, state)]);
    run.isInGuard = false;
    // Murphi evaluates every guard in every state, so a fault in one is a property of the state, inputs permitting.
    for (const fault of run.faults.splice(0)) {
      if (!readsAny(fault.when, [...around.inputs, ...selections.inputs])) this.check(fault, parameters);
      else add(fault.when, this.raise([{ ...fault, when: TRUE }], TRUE));
    }
    if (!isFalse(guard)) run.assuming(guard, () => this.executor.body(item, around.scope));
    // A copy that its ruleset's values rule out is no rule at all.
    if (!isFalse(guard) || labels.length === 0)
      add(guard, [...keptInRange(state.updates(run.memory.store), run.faults), ...this.raise(run.faults, guard)]);
    run.selections = undefined;
  }

  private raise(faults: readonly Fault[], guard: Expr): Update[] {
    const { shapes } = this.run;
    const causes = new Map<Variable, Expr[]>();
    for (const fault of faults) memo(causes, this.flag(fault), () => []).push(shapes.given([guard], fault.when));
    return [...causes].map(([variable, whens]) => ({
      variable,
      cell: [],
      value: or([read(variable), ...shapes.unique(whens)]),
    }));
  }

  private noteSite({ kind, claim, at }: Fault): void {
    memo(this.sites, claim, () => new Map()).set(`${kind} ${at.line}:${at.column}`, { kind, at });
  }

  private flag(fault: Fault): Variable {
    const { claim, at } = fault;
    this.noteSite(fault);
    return memo(this.flags, claim, () => {
      const flag = { name: `failure of ${claim.replaceAll("[]", "")}`, indices: [], sort: BOOL, optional: false, at };
      while ([...this.flags.values()].some(({ name }) => name === flag.name)) flag.name += "'";
      this.claim(this.checks, claim, not(read(flag)), at);
      return flag;
    });
  }

  private check(fault: Fault, parameters: readonly Binder[]): void {
    const { claim, when, at } = fault;
    this.noteSite(fault);
    const used = parameters.filter((binder) => hasBinder(when, binder));
    const happens = used.reduceRight((body, binder) => forSome(binder, body), when);
    if (!this.run.plan.isStale) this.claim(this.checks, claim, not(this.pointers.condition(happens)), at);
  }

  private claim(claims: Claims, name: string, holds: Expr, at: Position): void {
    memo(claims, name, () => ({ parts: [], at })).parts.push(holds);
  }

  private nameOfCheck(claim: string): string {
    return this.invariants.has(claim) ? `${claim} (assertion)` : claim;
  }

  private properties(): Property[] {
    const checks = [...this.checks].map(([name, claim]) => [this.nameOfCheck(name), claim] as const);
    return [...this.invariants, ...checks].map(([name, { parts, at }]) => ({
      name,
      holds: and(this.run.shapes.unique(parts)),
      at,
    }));
  }
}

function describeLabel({ name, sort }: Variable, pin?: Expr): string {
  if (sort.kind === "range") return `${name} = ${sort.low}`;
  const isNamed = sort.kind === "enum" && pin?.op === "eq" && pin.right.op === "literal";
  return `${name} = ${isNamed ? sort.values[pin.right.value] : pin?.op !== "not"}`;
}
