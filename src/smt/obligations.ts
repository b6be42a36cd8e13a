// What must be unsatisfiable for some claims to hold in every reachable state of every instance: an initial state that
// breaks one of them and, for each rule, a step from a state where all hold to a state where one does not.
import { memo, product } from "../model/combinatorics.js";
import { and, bound, eq, exists, forall, isFalse, isTrue, none, not, or, read, FALSE } from "../model/expressions.js";
import type { Binder, Expr, Model, Rule, Variable } from "../model/model.js";
import { after, binding, subexpressions, substitute } from "../model/traverse.js";
import { wellTyped } from "../model/typing.js";
import { WitnessPool, type Clause } from "./clauses.js";
import { allOf, anyOf, application, comment, implication, print, withNames, type Names } from "./print.js";
import { Query } from "./query.js";
import { isNumbered, pointerTested, Signature } from "./signature.js";

export interface Claim {
  readonly name: string;
  readonly holds: Expr;
}

export interface Obligation {
  readonly name: string;
  /** The position of its rule, unless it is about the initial states. */
  readonly rule?: number;
  /** Assertions that it shares with other obligations. */
  readonly shared: string;
  readonly own: string;
  /** More assertions, with quantifiers, that make the query say exactly what the obligation does. */
  readonly exact: () => string;
}

interface Premise extends Clause {
  /** The function that says that the clause holds of some processes. */
  readonly symbol: string;
  /** It is assumed only where this holds. */
  readonly enabled: string;
  readonly variables: ReadonlySet<string>;
  readonly hasQuantifier: boolean;
  /** The pairs of witnesses for which the clause says nothing when they are one process. */
  readonly apart: readonly (readonly [number, number])[];
}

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
  private readonly sharedBySorts = new Map<string, { text: string; instances: ReadonlySet<string> }>();

  /** With `switched`, a constant for each claim, without which that claim is not a premise. */
  readonly switches: readonly string[];

  /** The `assumed` claims are taken to hold in every reachable state, without proof. */
  constructor(
    private readonly model: Model,
    claims: readonly Claim[],
    assumed: readonly Claim[] = [],
    private readonly switched = false,
  ) {
    this.switches = switched ? claims.map((_, i) => `use${i}`) : [];
    const signature = (this.signature = new Signature(model));
    let count = 0;
    const prepare = (some: readonly Claim[], switches: readonly string[] = []): Premise[] =>
      some.flatMap(({ name, holds }, i) =>
        (isTrue(holds) ? [] : this.witnesses.clausesOf(name, holds)).map((clause) =>
          premiseOf(clause, `inv${++count}`, switches[i] ?? "true"),
        ),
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
    this.all = [
      this.initiation(proved, [...typing, ...trusted]),
      ...model.rules.map((rule, i) => ({ ...this.preservation(rule, [...typing, ...proved]), rule: i })),
    ];
  }

  /** A script keeps obligations with the same shared part together, and answers in that order. */
  get inScriptOrder(): Obligation[] {
    const parts = [...new Set(this.all.map(({ shared }) => shared))];
    return parts.flatMap((part) => this.all.filter(({ shared }) => shared === part));
  }

  /** A script with one `check-sat` for each of these obligations. */
  script(
    obligations: readonly Obligation[],
    isExact: (obligation: Obligation) => boolean,
    ask = "(check-sat)",
  ): string {
    const groups = new Map<string, string[]>();
    for (const one of obligations) {
      memo(groups, one.shared, () => []).push(
        comment(one.name),
        "(push 1)",
        one.own,
        ...(isExact(one) ? [one.exact()] : []),
        ask,
        "(pop 1)",
      );
    }
    return [
      this.preamble,
      ...[...groups].flatMap(([shared, lines]) => ["(push 1)", shared, ...lines, "(pop 1)"]),
      "",
    ].join("\n");
  }

  private initiation(claims: readonly Premise[], given: readonly Premise[]): Obligation {
    const query = this.newQuery([]);
    query.assert(query.term(this.model.initial, this.names));
    query.assert(anyOf(claims.map(({ violation }) => query.term(violation, this.names))));
    return this.finish("the initial states", query, given, { text: "", instances: new Set() });
  }

  private preservation(rule: Rule, claims: readonly Premise[]): Obligation {
    const actors = this.actors.take(rule.parameters.map(({ sort }) => sort));
    const names = withNames(
      this.names,
      rule.parameters,
      actors.map((actor) => this.names.get(actor)!),
    );
    const query = this.newQuery(actors);
    query.lines.push(...rule.inputs.map((input) => this.signature.declare(input)));
    query.assert(query.term(and([...rule.inputs.map((input) => this.typingOf(input)), rule.guard]), names));
    // A clause that reads nothing that the rule writes is true afterwards because it was true before.
    const touched = claims.filter(({ variables }) => rule.updates.some(({ variable }) => variables.has(variable.name)));
    const broken = this.switched
      ? or(touched.map(({ violation }) => and([not(violation), after(rule, violation)])))
      : after(rule, or(touched.map(({ violation }) => violation)));
    query.assert(query.term(broken, names));

    const shared = memo(this.sharedBySorts, String(actors.map((actor) => this.names.get(actor))), () => {
      const instances = new Set(this.instancesOf(this.premises, this.newQuery(actors)));
      return { text: [...instances].join("\n"), instances };
    });
    return this.finish(`the rule ${rule.name}`, query, this.premises, shared);
  }

  private finish(
    name: string,
    query: Query,
    given: readonly Premise[],
    shared: { text: string; instances: ReadonlySet<string> },
  ): Obligation {
    for (const premise of given)
      if (premise.hasQuantifier) query.assert(implication(premise.enabled, query.term(closed(premise), this.names)));
    query.instantiate();
    const more = this.instancesOf(given, query).filter((line) => !shared.instances.has(line));
    const exact = (): string =>
      [
        ...query.exactly(),
        ...given.map(
          (premise) => `(assert ${implication(premise.enabled, print(closed(premise), this.signature, this.names))})`,
        ),
      ].join("\n");
    return { name, shared: shared.text, own: [...query.lines, ...more].join("\n"), exact };
  }

  private newQuery(actors: readonly Binder[]): Query {
    const query = new Query(this.signature);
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

function closed({ witnesses, violation }: Clause): Expr {
  return forall(witnesses, not(violation));
}

function premiseOf(clause: Clause, symbol: string, enabled: string): Premise {
  const { witnesses, violation } = clause;
  const nodes = [...subexpressions([violation])];
  const positions = [...witnesses.keys()];
  const isVacuous = ([i, j]: number[]): boolean =>
    i < j &&
    witnesses[i].sort.name === witnesses[j].sort.name &&
    isFalse(substitute(violation, new Map([[witnesses[j], bound(witnesses[i])]])));
  return {
    ...clause,
    symbol,
    enabled,
    variables: new Set(nodes.flatMap((expr) => (expr.op === "read" ? [expr.variable.name] : []))),
    hasQuantifier: nodes.some((expr) => (expr.op === "forall" || expr.op === "exists") && !pointerTested(expr)),
    apart: product([positions, positions]).filter(isVacuous) as [number, number][],
  };
}
