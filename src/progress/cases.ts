// Finds the invariants that would rule out a condition. It splits the condition into cases until no sampled state is left in
// one, and then guesses that the smallest such part of that case is unreachable. A universal is applied to the nodes named so
// far. Where that leaves samples, it names another node: a witness, the target of a pointer, or one that a lemma promises.
import { memo, product } from "../model/combinatorics.js";
import {
  and,
  bound,
  distinct,
  eq,
  exists,
  isFalse,
  isTrue,
  not,
  or,
  quantified,
  read,
  TRUE,
} from "../model/expressions.js";
import { indexSorts, type Binder, type Expr, type ExprOf, type Model } from "../model/model.js";
import { formatInvariant } from "../model/print.js";
import type { IndexSort } from "../model/sorts.js";
import { binding, mapChildren, substitute, variablesRead } from "../model/traverse.js";
import type { Columns } from "./columns.js";
import { someNodeIn } from "./lemmas.js";
import { Matches, nodesIn } from "./matches.js";
import { amongDistinct, isLiteral, normalForm } from "./normal-form.js";
import { MOST_NODES } from "./samples.js";

/** A condition of a case, with the splits that it comes from: one bit for each depth. */
interface Part {
  readonly holds: Expr;
  readonly splits: bigint;
}

interface Case {
  readonly depth: number;
  readonly nodes: readonly { readonly binder: Binder; readonly splits: bigint }[];
  readonly literals: readonly Part[];
  /** Disjunctions and existentials. */
  readonly choices: readonly Part[];
  readonly universals: readonly Part[];
  readonly matches: Matches;
}

/** What rules a case out, and the splits that this needs. It may have gaps, which Z3 can perhaps close. */
export interface Refutation {
  readonly splits: bigint;
  readonly guesses: readonly Expr[];
  /** They say that some node exists. */
  readonly lemmas: readonly Expr[];
  readonly hasGaps: boolean;
}

const GAP: Refutation = { splits: -1n, guesses: [], lemmas: [], hasGaps: true };
const DEEPEST = 150;

export class CaseSplitter {
  /** In words of bits looked at. */
  effort = 0;
  private limit = 0;
  private readonly named = new Map<string, Binder>();
  private readonly instances = new WeakMap<Expr, Map<string, Expr>>();
  private readonly texts = new WeakMap<Expr, string>();
  private readonly literals = new Map<string, Expr>();
  private readonly everywhere = new Map<string, Matches>();
  private readonly unseen: { literals: readonly Expr[]; guess: Expr }[] = [];
  /** By the normal form that cases use. */
  private readonly lemmas = new Map<Expr, Expr>();

  constructor(
    private readonly model: Model,
    private readonly samples: readonly Columns[],
    private readonly mostLemmas: number,
  ) {}

  /** The conditions are closed, and in normal form. `used` has the positions of those that the refutation needs. */
  refute(conditions: readonly Expr[], effort: number): Refutation & { readonly used: number[] } {
    this.limit = this.effort + effort;
    const start = { depth: 0, nodes: [], literals: [], choices: [], universals: [], matches: Matches.of(this.samples) };
    const parts = conditions.map((holds, i) => ({ holds, splits: 1n << BigInt(DEEPEST + 1 + i) }));
    const refutation = this.solve(start, parts);
    return { ...refutation, used: parts.flatMap(({ splits }, i) => (refutation.splits & splits ? [i] : [])) };
  }

  private solve(outer: Case, added: readonly Part[]): Refutation {
    const { nodes } = outer;
    const [literals, choices, universals] = [[...outer.literals], [...outer.choices], [...outer.universals]];
    let { matches } = outer;
    const waiting = [...added];
    for (const part of waiting) {
      const { holds, splits } = part;
      if (isFalse(holds)) return { splits, guesses: [], lemmas: [], hasGaps: false };
      if (holds.op === "and") waiting.push(...holds.operands.map((operand) => ({ holds: operand, splits })));
      else if (holds.op === "forall") {
        universals.push(part);
        waiting.push(...this.instancesOf(part, nodes));
      } else if (!isLiteral(holds)) choices.push(part);
      else if (!isTrue(holds)) {
        const literal = memo(this.literals, this.textOf(holds), () => holds);
        if (literals.some((one) => one.holds === literal)) continue;
        literals.push({ holds: literal, splits });
        matches = matches.where(literal);
        if (matches.isEmpty) return this.guess(literals);
      }
    }
    this.effort += (matches.size + 200) * (choices.length + 1);
    if (this.effort > this.limit || outer.depth > DEEPEST) return GAP;
    const current = { ...outer, literals, choices, universals, matches };
    const choice = this.narrowest(current) ?? this.naming(current);
    if (choice) return this.split({ ...current, choices: choices.filter((one) => one !== choice) }, choice);
    return this.byLemma(current);
  }

  private split(outer: Case, { holds, splits }: Part): Refutation {
    const own = 1n << BigInt(outer.depth);
    const inner = { ...outer, depth: outer.depth + 1 };
    const part = (condition: Expr): Part => ({ holds: condition, splits: splits | own });
    const branches = holds.op === "exists" ? this.witnesses(inner, holds, part) : this.disjuncts(inner, holds, part);
    let all: Refutation = { splits, guesses: [], lemmas: [], hasGaps: false };
    for (const branch of branches) {
      const one = branch();
      if ((one.splits & own) === 0n) return one;
      all = {
        splits: all.splits | (one.splits & ~own),
        guesses: [...all.guesses, ...one.guesses],
        lemmas: [...all.lemmas, ...one.lemmas],
        hasGaps: all.hasGaps || one.hasGaps,
      };
    }
    return all;
  }

  /** Those that have samples come first, since their refutation may show that the split was not needed. */
  private disjuncts(inner: Case, holds: Expr, part: (condition: Expr) => Part): (() => Refutation)[] {
    const operands = (holds as ExprOf<"or">).operands.toSorted((a, b) => Number(isLiteral(b)) - Number(isLiteral(a)));
    const branches = operands.map((operand, i) => [operand, ...operands.slice(0, i).filter(isLiteral).map(not)]);
    const isLive = branches.map((conditions) => inner.matches.someMeetsAll(conditions));
    return [true, false].flatMap((wanted) =>
      branches
        .filter((_, i) => isLive[i] === wanted)
        .map((conditions) => () => this.solve(inner, conditions.map(part))),
    );
  }

  private witnesses(
    inner: Case,
    holds: ExprOf<"exists" | "forall">,
    part: (condition: Expr) => Part,
  ): (() => Refutation)[] {
    const { sort } = holds.binders[0];
    const known = inner.nodes.filter(({ binder }) => binder.sort.name === sort.name);
    const nodeSplits = known.reduce((all, { splits }) => all | splits, 0n);
    const fresh = (): Refutation => {
      if (known.length === (sort.size ?? MOST_NODES))
        return sort.size ? { ...GAP, splits: nodeSplits | part(TRUE).splits, hasGaps: false } : GAP;
      const node = { binder: this.node(sort, known.length), splits: part(TRUE).splits };
      const nodes = [...inner.nodes, node];
      const instances = inner.universals.flatMap((universal) => this.instancesOf(universal, nodes, node.binder));
      const matches = inner.matches.withNode(node.binder);
      return matches.isEmpty
        ? GAP
        : this.solve({ ...inner, nodes, matches }, [part(this.at(holds, [node.binder])), ...instances]);
    };
    return [
      fresh,
      ...known.map(
        ({ binder }) =>
          () =>
            this.solve(inner, [part(this.at(holds, [binder]))]),
      ),
    ];
  }

  /** Of the choices that some match fails, the one with the fewest cases, and then the one that the most fail. */
  private narrowest({ choices, matches }: Case): Part | undefined {
    let [best, least, most]: [Part | undefined, number, number] = [undefined, Infinity, 0];
    for (const choice of choices) {
      const { holds } = choice;
      if (matches.every(holds)) continue;
      const cases = !matches.some(holds)
        ? 0
        : holds.op === "or"
          ? holds.operands.filter((one) => matches.some(one)).length
          : MOST_NODES;
      if (cases > least) continue;
      const failing = matches.count(holds, false);
      if (cases < least || failing > most) [best, least, most] = [choice, cases, failing];
    }
    return best;
  }

  /** A choice that brings in a node: first one that has a witness, then a pointer, and last any node at all. */
  private naming({ choices, universals, nodes, matches }: Case): Part | undefined {
    const binders = nodes.map(({ binder }) => binder);
    const unwitnessed = choices.find(({ holds }) => !matches.every(this.among(holds, binders)));
    if (unwitnessed) return unwitnessed;
    const splits = nodes.reduce((all, node) => all | node.splits, 0n);
    let [best, most]: [Part | undefined, number] = [undefined, -1];
    for (const variable of variablesRead(universals.map(({ holds }) => holds))) {
      const { sort } = variable;
      if (sort.kind !== "index") continue;
      const target = this.node(sort, binders.filter((one) => one.sort.name === sort.name).length);
      for (const indices of product(
        variable.indices.map(({ name }) => binders.filter((one) => one.sort.name === name)),
      )) {
        const pointer = read(variable, indices.map(bound));
        const pointing = matches.withNode(target).where(eq(pointer, bound(target)));
        if (pointing.isEmpty) continue;
        const gain = pointing.count(and(universals.map(({ holds }) => this.among(holds, [...binders, target]))), false);
        const some = { name: "n", sort };
        const points = exists([some], eq(pointer, bound(some)));
        const nowhere = variable.optional
          ? eq(pointer, { op: "none", sort })
          : sort.open
            ? normalForm(not(points))
            : or([]);
        if (gain > most) [best, most] = [{ holds: or([points, nowhere]), splits }, gain];
      }
    }
    if (best && (most > 0 || binders.length > 0)) return best;
    const unnamed = indexSorts(this.model).find((sort) => !binders.some((one) => one.sort.name === sort.name));
    return unnamed && { holds: { op: "exists", binders: [{ name: "n", sort: unnamed }], body: TRUE }, splits: 0n };
  }

  private byLemma(current: Case): Refutation {
    const binders = current.nodes.map(({ binder }) => binder);
    const use = (): Refutation | undefined => {
      for (const [form, lemma] of this.lemmas) {
        const whole = { holds: form, splits: 0n };
        const instances = form.op === "forall" ? this.instancesOf(whole, current.nodes) : [whole];
        const needed = instances.find(({ holds }) => !current.matches.every(this.among(holds, binders)));
        if (!needed) continue;
        const refutation = this.split(current, needed);
        return { ...refutation, lemmas: [...refutation.lemmas, lemma] };
      }
      return undefined;
    };
    const known = use();
    if (known || this.lemmas.size >= this.mostLemmas) return known ?? GAP;
    const promising = (promise: Expr): Refutation => {
      const premises = this.fewest(current.literals, [not(promise)]).map(({ holds }) => holds);
      const lemma = this.never([...premises, not(promise)]);
      const form = normalForm(lemma);
      this.lemmas.set(form, lemma);
      const refutation = use() ?? GAP;
      if (refutation.hasGaps) this.lemmas.delete(form);
      return refutation;
    };
    // Often any second node will do.
    const two = binders.length === 1 ? ["p", "q"].map((name) => ({ name, sort: binders[0].sort })) : undefined;
    const another = two && exists(two, distinct(two));
    const byAnother = another && current.matches.every(another) ? promising(another) : GAP;
    if (!byAnother.hasGaps) return byAnother;
    const promise = someNodeIn(this.model, current.matches, binders, Matches.of(this.samples));
    return promise ? promising(promise) : GAP;
  }

  private guess(literals: readonly Part[]): Refutation {
    const has = (literal: Expr): boolean => literals.some(({ holds }) => holds === literal);
    let known = this.unseen.find((one) => one.literals.every(has));
    if (!known) {
      const needed = this.fewest(literals, []).map(({ holds }) => holds);
      this.unseen.push((known = { literals: needed, guess: this.never(needed) }));
    }
    const splits = literals.reduce((all, one) => (known.literals.includes(one.holds) ? all | one.splits : all), 0n);
    return { splits, guesses: [known.guess], lemmas: [], hasGaps: false };
  }

  /** The fewest that no sample meets together with `also`. One or two that suffice are the likeliest to be true. */
  private fewest(literals: readonly Part[], also: readonly Expr[]): Part[] {
    const isUnseen = (some: readonly Part[]): boolean => {
      const conditions = [...some.map(({ holds }) => holds).reverse(), ...also];
      const nodes = nodesIn(conditions).sort((a, b) => a.name.localeCompare(b.name));
      const matches = memo(this.everywhere, nodes.map(({ name }) => name).join(), () =>
        Matches.of(this.samples, nodes),
      );
      this.effort += 200;
      return !matches.someMeetsAll(conditions);
    };
    const last = also.length > 0 ? [] : literals.slice(-1);
    const rest = literals.slice(0, literals.length - last.length);
    const short = [last, ...rest.map((one) => [one, ...last])].find(isUnseen);
    if (short) return short;
    let kept = [...literals];
    for (const literal of rest.toReversed())
      if (isUnseen(kept.filter((one) => one !== literal))) kept = kept.filter((one) => one !== literal);
    return kept;
  }

  /** That no distinct nodes meet all of these. */
  private never(conditions: readonly Expr[]): Expr {
    const nodes = nodesIn(conditions);
    const fresh = nodes.map(({ sort }, i) => ({ name: "ijklmn"[i] ?? `i${i}`, sort }));
    return not(exists(fresh, and([distinct(fresh), substitute(and(conditions), binding(nodes, fresh.map(bound)))])));
  }

  private node(sort: IndexSort, nth: number): Binder {
    const name = `n${indexSorts(this.model).findIndex((one) => one.name === sort.name)}_${nth}`;
    return memo(this.named, name, () => ({ name, sort }));
  }

  private textOf(literal: Expr): string {
    if (!this.texts.has(literal)) this.texts.set(literal, formatInvariant(literal));
    return this.texts.get(literal)!;
  }

  private remembered(expr: Expr, key: string, make: () => Expr): Expr {
    if (!this.instances.has(expr)) this.instances.set(expr, new Map());
    return memo(this.instances.get(expr)!, key, make);
  }

  /** With these nodes for its first binders. */
  private at(expr: ExprOf<"exists" | "forall">, nodes: readonly Binder[]): Expr {
    return this.remembered(expr, nodes.map(({ name }) => name).join(), () => {
      const rest = quantified(expr.op, expr.binders.slice(nodes.length), expr.body);
      const filled = substitute(rest, binding(expr.binders.slice(0, nodes.length), nodes.map(bound)));
      return amongDistinct(filled, (binder) => this.named.get(binder.name) === binder);
    });
  }

  /** Given `including`, only those that have that node. */
  private instancesOf({ holds, splits }: Part, nodes: Case["nodes"], including?: Binder): Part[] {
    const universal = holds as ExprOf<"forall" | "exists">;
    return product(universal.binders.map(({ sort }) => nodes.filter(({ binder }) => binder.sort.name === sort.name)))
      .filter((tuple) => !including || tuple.some(({ binder }) => binder === including))
      .map((tuple) => ({
        holds: this.at(
          universal,
          tuple.map(({ binder }) => binder),
        ),
        splits: tuple.reduce((all, node) => all | node.splits, splits),
      }));
  }

  /** The condition as if there were no other nodes. */
  private among(expr: Expr, nodes: readonly Binder[]): Expr {
    if (isLiteral(expr)) return expr;
    return this.remembered(expr, `among ${nodes.map(({ name }) => name)}`, () => {
      if (expr.op !== "forall" && expr.op !== "exists") return mapChildren(expr, (child) => this.among(child, nodes));
      const tuples = product(expr.binders.map(({ sort }) => nodes.filter((one) => one.sort.name === sort.name)));
      return (expr.op === "forall" ? and : or)(tuples.map((tuple) => this.among(this.at(expr, tuple), nodes)));
    });
  }
}
