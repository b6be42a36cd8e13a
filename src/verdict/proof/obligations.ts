// What must be unsatisfiable for some claims to hold in every reachable state of every instance: an initial state that
// breaks one of them and, for each rule, a step from a state where all hold to a state where one does not.
import { memo } from "../../model/combinatorics.js";
import {
  and,
  bound,
  conjuncts,
  eq,
  exists,
  FALSE,
  forall,
  isTrue,
  none,
  not,
  or,
  read,
} from "../../model/expressions.js";
import type { Hint, Hints } from "../../model/hints.js";
import type { Binder, Claim, Expr, Model, Rule, Variable } from "../../model/model.js";
import { after, binding, subexpressions } from "../../model/traverse.js";
import { wellTyped } from "../../model/typing.js";
import { allOf, anyOf, application, comment, implication, print, withNames, type Names } from "../../smt/print.js";
import { isNumbered, Signature } from "../../smt/signature.js";
import { WitnessPool, type Clause } from "./clauses.js";
import { Effect } from "./effect.js";
import { hintedInstances, premiseOf, type Premise } from "./premises.js";
import { Query } from "./query.js";

export interface Obligation {
  readonly name: string;
  /** The position of its rule, unless it is about the initial states. */
  readonly rule?: number;
  /** Assertions that it shares with other obligations. */
  readonly shared: string;
  /** Its own assertions. They are written only when asked for, so that Z3 need not wait for all of them. */
  readonly write: (isWide?: boolean) => Assertions;
}

export interface Goal {
  readonly name?: string;
  readonly term: string;
}

interface Assertions {
  readonly ground: string;
  /** Conditions of which none may be satisfiable with those assertions. */
  readonly goals: readonly Goal[];
  /** More, with quantifiers, that make the query say exactly what the obligation does. */
  readonly exact: () => string;
  readonly isCrowded: boolean;
}

/** The premises of some obligations, and those of their instances that all of these obligations assert. */
interface Given {
  readonly premises: readonly Premise[];
  readonly shared: ReadonlySet<string>;
  readonly text: string;
  /** The other instances, by the processes that a query names. */
  readonly further: Map<string, string[]>;
}

/**
 * `pruned`: one query for each rule, about the clauses that its text does not show to be safe from it.
 * `switched`: the same, with a constant for each claim, without which that claim is not a premise.
 * `complete`: one query for each rule and each clause, which takes nothing from `Effect`.
 */
export type Form = "pruned" | "switched" | "complete";

export class Obligations {
  readonly preamble: string;
  readonly all: readonly Obligation[];
  private readonly signature: Signature;
  private readonly witnesses = new WitnessPool();
  private readonly actors = new WitnessPool();
  private readonly names: Names;
  private readonly premises: readonly Premise[];
  /** The scalar pointers that the claims use as indices. */
  private readonly pointers: readonly Variable[];
  /** By their position among the invariants of the hints. */
  private readonly hinted = new Map<number, Premise>();
  private readonly givenByActors = new Map<string, Given>();
  private readonly written = new Map<Obligation, Assertions>();

  readonly switches: readonly string[];

  /** The `assumed` claims must hold at the start, and are taken to stay true without proof. With `hints`, a query has only the instances of their invariants that they name. */
  constructor(
    private readonly model: Model,
    claims: readonly Claim[],
    assumed: readonly Claim[] = [],
    private readonly form: Form = "pruned",
    hints?: Hints,
  ) {
    this.switches = form === "switched" ? claims.map((_, i) => `use${i}`) : [];
    const signature = (this.signature = new Signature(model));
    let count = 0;
    const prepare = (some: readonly Claim[], switches: readonly string[] = []): Premise[] =>
      some.flatMap(({ name, holds }, i) =>
        (isTrue(holds) ? [] : this.witnesses.clausesOf(name, holds)).map((clause, _, { length }) => {
          const premise = premiseOf(clause, `inv${++count}`, switches[i] ?? "true");
          const position = length === 1 && !premise.hasQuantifier ? (hints?.invariants.indexOf(holds) ?? -1) : -1;
          if (position >= 0) this.hinted.set(position, premise);
          return premise;
        }),
      );
    const typing = prepare(
      model.variables.map((variable) => ({ name: `the sort of ${variable.name}`, holds: this.typingOf(variable) })),
    );
    const [proved, trusted] = [
      prepare(claims, this.switches),
      prepare(assumed.map((claim) => ({ ...claim, name: `assumed: ${claim.name}` }))),
    ];
    this.premises = [...typing, ...proved, ...trusted];
    for (const { parameters } of model.rules) this.actors.take(parameters.map(({ sort }) => sort));
    this.names = new Map([
      ...this.witnesses.all.map((one, i) => [one, `w${i}`] as const),
      ...this.actors.all.map((one, i) => [one, `a${i}`] as const),
    ]);
    const indices = [...subexpressions(this.premises.map(({ violation }) => violation))].flatMap((expr) =>
      expr.op === "read" ? expr.indices : [],
    );
    this.pointers = model.variables.filter(({ name }) =>
      indices.some((index) => index.op === "read" && index.indices.length === 0 && index.variable.name === name),
    );

    this.preamble = [
      "(set-logic ALL)",
      ...signature.declarations(),
      ...this.switches.map((name) => `(declare-const ${name} Bool)`),
      ...this.premises.flatMap((premise) => [comment(premise.name), this.define(premise)]),
      comment("Any processes: w for those of which an invariant might break, a for a rule's parameters."),
      ...[...this.names].map(([{ sort }, name]) => `(declare-const ${name} ${signature.sort(sort)})`),
      ...[...this.names].map(([{ sort }, name]) => `(assert ${signature.isProcess(sort, name)})`),
    ].join("\n");
    const preserved = [...typing, ...proved];
    const conditions = this.conditionsOf(preserved);
    this.all = [
      { name: "the initial states", shared: "", write: () => this.initiation([...proved, ...trusted], typing) },
      ...model.rules.map((rule, i) => ({
        name: `the rule ${rule.name}`,
        rule: i,
        shared: this.givenTo(rule).text,
        write: (isWide = false) => this.preservation(rule, preserved, conditions, isWide, hints?.byRule[i]),
      })),
    ];
  }

  /** A script keeps obligations with the same shared part together, and answers in that order. */
  get inScriptOrder(): Obligation[] {
    const parts = [...new Set(this.all.map(({ shared }) => shared))];
    return parts.flatMap((part) => this.all.filter(({ shared }) => shared === part));
  }

  /** A script has one `check-sat` for each of these. */
  goalsOf(obligation: Obligation): readonly Goal[] {
    const { goals } = memo(this.written, obligation, obligation.write);
    return this.form === "complete" ? goals : [{ term: anyOf(goals.map(({ term }) => term)) }];
  }

  /** Rewrites an obligation with more instances, and says so, if it had left out some of the processes that it names. */
  widen(obligation: Obligation): boolean {
    const { isCrowded } = memo(this.written, obligation, obligation.write);
    if (isCrowded) this.written.set(obligation, obligation.write(true));
    return isCrowded;
  }

  /** In pieces. */
  *script(
    obligations: readonly Obligation[],
    isExact: (obligation: Obligation) => boolean,
    ask = "(check-sat)",
  ): Iterable<string> {
    yield this.preamble;
    for (const shared of new Set(obligations.map((one) => one.shared))) {
      yield `(push 1)\n${shared}`;
      for (const one of obligations.filter((one) => one.shared === shared)) {
        const { ground, exact } = memo(this.written, one, one.write);
        const queries = this.goalsOf(one).flatMap(({ name, term }) =>
          name === undefined ? [`(assert ${term})`, ask] : [comment(name), `(push 1)(assert ${term})${ask}(pop 1)`],
        );
        yield [comment(one.name), "(push 1)", ground, ...(isExact(one) ? [exact()] : []), ...queries, "(pop 1)"].join(
          "\n",
        );
      }
      yield "(pop 1)";
    }
  }

  private initiation(claims: readonly Premise[], premises: readonly Premise[]): Assertions {
    const query = this.newQuery([]);
    query.assert(query.term(this.model.initial, this.names));
    const goals = claims.map(({ symbol, violation }) => ({ name: symbol, term: query.term(violation, this.names) }));
    return this.finish(query, goals, givenOf(premises, []));
  }

  private preservation(
    rule: Rule,
    clauses: readonly Premise[],
    violations: readonly Expr[][],
    isWide: boolean,
    hints: readonly Hint[] | undefined,
  ): Assertions {
    const actors = this.actorsOf(rule);
    const names = withNames(
      this.names,
      rule.parameters,
      actors.map((actor) => this.names.get(actor)!),
    );
    const query = this.newQuery(actors, isWide);
    query.lines.push(...rule.inputs.map((input) => this.signature.declare(input)));
    query.assert(query.term(and([...rule.inputs.map((input) => this.typingOf(input)), rule.guard]), names));
    const effect = this.form === "complete" ? undefined : new Effect(rule);
    const terms = new Map<Expr, string>();
    const afterwards = (part: Expr): string =>
      memo(terms, part, () => query.abbreviate(query.term(effect?.after(part) ?? after(rule, part), names)));
    const goals = violations.flatMap((conditions, i) => {
      // A clause that the rule cannot break is true afterwards because it was true before.
      if (effect && !effect.canMeet(conditions)) return [];
      const before = this.form === "switched" ? query.term(not(and(conditions)), names) : "true";
      return [{ name: clauses[i].symbol, term: allOf([before, ...conditions.map(afterwards)]) }];
    });
    const assertions = this.finish(query, goals, this.givenTo(rule));
    if (!hints) return assertions;
    const threatened = clauses.filter(({ symbol }) => goals.some(({ name }) => name === symbol));
    const instances = hintedInstances(hints, threatened, actors, query, { hinted: this.hinted, names: this.names });
    return { ...assertions, ground: [assertions.ground, ...new Set(instances)].join("\n") };
  }

  /** The parts of each violation. Parts that read alike are one object, so that a rule's effect is found once. */
  private conditionsOf(premises: readonly Premise[]): Expr[][] {
    const byText = new Map<string, Expr>();
    return premises.map(({ violation }) =>
      conjuncts(violation).map((part) => memo(byText, print(part, this.signature, this.names), () => part)),
    );
  }

  private actorsOf(rule: Rule): Binder[] {
    return this.actors.take(rule.parameters.map(({ sort }) => sort));
  }

  private givenTo(rule: Rule): Given {
    const actors = this.actorsOf(rule);
    return memo(this.givenByActors, String(actors.map((actor) => this.names.get(actor))), () => {
      const hinted = new Set(this.hinted.values());
      const premises = this.premises.filter((premise) => !hinted.has(premise));
      return givenOf(premises, this.instancesOf(premises, this.newQuery(actors)));
    });
  }

  private finish(query: Query, goals: readonly Goal[], { premises, shared, further }: Given): Assertions {
    for (const premise of premises)
      if (premise.hasQuantifier) query.assert(implication(premise.enabled, query.term(closed(premise), this.names)));
    query.instantiate();
    const more = memo(further, query.named, () => this.instancesOf(premises, query).filter((one) => !shared.has(one)));
    const exact = (): string =>
      [
        ...query.exactly(),
        ...premises.map(
          (premise) => `(assert ${implication(premise.enabled, print(closed(premise), this.signature, this.names))})`,
        ),
      ].join("\n");
    return { ground: [...query.lines, ...more].join("\n"), goals, exact, isCrowded: query.isCrowded };
  }

  private newQuery(actors: readonly Binder[], isWide = false): Query {
    const query = new Query(this.signature, isWide);
    for (const binder of [...this.witnesses.all, ...actors]) query.name(binder.sort, this.names.get(binder)!);
    for (const pointer of this.pointers)
      if (pointer.sort.kind === "index") query.name(pointer.sort, this.signature.cell(pointer, []));
    return query;
  }

  private instancesOf(premises: readonly Premise[], query: Query): string[] {
    return premises.flatMap(({ symbol, witnesses, apart, hasQuantifier }) => {
      const tuples = hasQuantifier
        ? []
        : query.tuples(witnesses).filter((tuple) => apart.every(([i, j]) => tuple[i] !== tuple[j]));
      return tuples.map((tuple) => `(assert ${application(symbol, tuple)})`);
    });
  }

  private define({ symbol, enabled, witnesses, violation }: Premise): string {
    const ids = witnesses.map((_, i) => `p${i}`);
    const range = allOf([enabled, ...witnesses.map(({ sort }, i) => this.signature.isProcess(sort, ids[i]))]);
    const body = print(not(violation), this.signature, binding(witnesses, ids));
    const declared = witnesses.map(({ sort }, i) => `(${ids[i]} ${this.signature.sort(sort)})`).join(" ");
    return `(define-fun ${symbol} (${declared}) Bool ${implication(range, body)})`;
  }

  /** What the declaration promises and the SMT sort does not. It is proved for variables, and assumed of inputs. */
  private typingOf(variable: Variable): Expr {
    const { sort } = variable;
    if (sort.kind !== "index" || sort.open || !isNumbered(sort)) return wellTyped(variable, this.signature.withNone);
    const binders = variable.indices.map((index) => ({ name: "i", sort: index }));
    const [cell, process] = [read(variable, binders.map(bound)), { name: "p", sort }];
    return forall(
      binders,
      or([exists([process], eq(cell, bound(process))), variable.optional ? eq(cell, none(sort)) : FALSE]),
    );
  }
}

function givenOf(premises: readonly Premise[], instances: readonly string[]): Given {
  const shared = new Set(instances);
  return { premises, shared, text: [...shared].join("\n"), further: new Map() };
}

function closed({ witnesses, violation }: Clause): Expr {
  return forall(witnesses, not(violation));
}
