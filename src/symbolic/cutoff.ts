// The small-model theorem. A counterexample to induction stays one when it is cut down to the processes that something
// names: a pointer, a rule's parameter, or the witness of an existential. So no larger instance need be checked.
import { TooHard } from "../cubes/effort.js";
import { Instance } from "../finite/instance.js";
import { interval, memo, product } from "../model/combinatorics.js";
import { sortOf } from "../model/expressions.js";
import { indexSorts, type Binder, type Expr, type Model, type Rule, type Variable } from "../model/model.js";
import { sameSort, type IndexSort, type Sort } from "../model/sorts.js";
import type { Sizes } from "../model/trace.js";
import { after, children, expressionsOf, mentions, subexpressions } from "../model/traverse.js";

const sum = (numbers: readonly number[]): number => numbers.reduce((a, b) => a + b, 0);
const most = (numbers: readonly number[]): number => numbers.reduce((a, b) => Math.max(a, b), 0);

class Cutoffs {
  private readonly known = new Map<string, number>();
  private readonly pending = new Set<string>();
  private readonly quantified = new Map<Expr, boolean>();

  constructor(
    private readonly model: Model,
    private readonly claims: readonly Expr[],
  ) {}

  of(sort: IndexSort): number {
    return sort.size ?? memo(this.known, sort.name, () => this.count(sort));
  }

  private count(sort: IndexSort): number {
    if (this.pending.has(sort.name)) {
      throw new TooHard(
        `no small-model cutoff applies, since every ${sort.name} may name a further one, by a pointer or by an "exists" within a "forall"`,
      );
    }
    this.pending.add(sort.name);
    const { model, claims } = this;
    const named = (expr: Expr, truth: boolean): number => this.witnesses(sort, expr, truth, []);
    const assumed = sum(claims.map((claim) => named(claim, true)));
    const broken = most(claims.map((claim) => named(claim, false)));
    const brokenAfter = (rule: Rule): number => {
      const tests = [...new Set(rule.updates.flatMap(({ value }) => this.quantifiersIn(value)))];
      const cells = rule.updates.flatMap(({ cell }) => cell);
      // A test that is the same for every cell needs its witnesses only once.
      return tests.some((test) => cells.some((cell) => mentions(test, cell)))
        ? most(claims.map((claim) => named(after(rule, claim), false)))
        : broken + sum(tests.map((test) => Math.max(named(test, true), named(test, false))));
    };
    const inStep = (rule: Rule): number =>
      assumed +
      rule.parameters.filter((parameter) => sameSort(parameter.sort, sort)).length +
      this.pointers(sort, rule.inputs) +
      named(rule.guard, true) +
      brokenAfter(rule);
    const initially = named(model.initial, true) + broken;
    return Math.max(1, this.pointers(sort, model.variables) + most([initially, ...model.rules.map(inStep)]));
  }

  /** Where the sort is open, a process that only an array points to can become an outside id. */
  private pointers(sort: IndexSort, variables: readonly Variable[]): number {
    const counted = variables.filter((one) => sameSort(one.sort, sort) && !(sort.open && one.indices.length));
    return sum(counted.map(({ indices }) => this.tuples(indices)));
  }

  private tuples(sorts: readonly IndexSort[]): number {
    return sorts.reduce((count, sort) => count * this.of(sort), 1);
  }

  /** How many processes it takes to show that `expr` has this truth value, for all values of `varying`. */
  private witnesses(sort: IndexSort, expr: Expr, truth: boolean, varying: readonly Binder[]): number {
    if (!this.hasQuantifier(expr)) return 0;
    const within = (part: Expr, value: boolean): number => this.witnesses(sort, part, value, varying);
    switch (expr.op) {
      case "not":
        return within(expr.operand, !truth);
      case "and":
      case "or": {
        const isOneEnough = (expr.op === "or") === truth && varying.length === 0;
        return (isOneEnough ? most : sum)(expr.operands.map((operand) => within(operand, truth)));
      }
      case "forall":
      case "exists": {
        const isUniversal = (expr.op === "forall") === truth;
        const dependsOn = varying.filter((binder) => mentions(expr, binder));
        const inner = isUniversal || dependsOn.length ? [...dependsOn, ...expr.binders] : [];
        const own = isUniversal ? 0 : expr.binders.filter((binder) => sameSort(binder.sort, sort)).length;
        const copies = own && this.tuples(dependsOn.map((binder) => binder.sort));
        return own * copies + this.witnesses(sort, expr.body, truth, inner);
      }
      default:
        return sum(children(expr).map((child) => within(child, true) + within(child, false)));
    }
  }

  private quantifiersIn(expr: Expr): Expr[] {
    if (!this.hasQuantifier(expr)) return [];
    return "binders" in expr ? [expr] : children(expr).flatMap((child) => this.quantifiersIn(child));
  }

  private hasQuantifier(expr: Expr): boolean {
    return memo(
      this.quantified,
      expr,
      () => "binders" in expr || children(expr).some((one) => this.hasQuantifier(one)),
    );
  }
}

/** An instance has outside ids only before and after its processes, and so misses those in between. */
function refuseOrderedOutsiders(expressions: readonly Expr[]): void {
  for (const expr of subexpressions(expressions)) {
    if (expr.op !== "lt" && expr.op !== "le") continue;
    const sort = sortOf(expr.left);
    if (sort.kind === "index" && sort.open && children(expr).some(({ op }) => op !== "bound" && op !== "process"))
      throw new TooHard(`no small-model cutoff applies, since a ${sort.name} variable is compared by order`);
  }
}

/** For each index sort, the size up to which the claims must be inductive to be so always. It may throw `TooHard`. */
export function cutoffsOf(model: Model, claims: readonly Expr[]): Sizes {
  refuseOrderedOutsiders([...expressionsOf({ ...model, properties: [], lemmas: [] }), ...claims]);
  const cutoffs = new Cutoffs(model, claims);
  return new Map(indexSorts(model).map((sort) => [sort.name, cutoffs.of(sort)]));
}

/** Every size up to the cutoffs, with so many data values and outside ids that each cell can have its own. */
export function instancesUpTo(model: Model, cutoffs: Sizes): Instance[] {
  const sorts = indexSorts(model);
  const choices = product(sorts.map(({ name, size }) => interval(size ?? 1, cutoffs.get(name)!)));
  return choices.map((choice) => {
    const sizes = new Map(sorts.map(({ name }, i) => [name, choice[i]]));
    const cells = (sort: Sort, variables: readonly Variable[]): number =>
      sum(
        variables
          .filter((variable) => sameSort(variable.sort, sort))
          .map(({ indices }) => indices.reduce((count, { name }) => count * sizes.get(name)!, 1)),
      );
    const values = (sort: Sort): number =>
      cells(sort, model.variables) + most(model.rules.map(({ inputs }) => cells(sort, inputs)));
    for (const sort of model.sorts) if (sort.kind === "data") sizes.set(sort.name, Math.max(1, values(sort)));
    return new Instance(model, sizes, most(sorts.filter(({ open }) => open).map(values)));
  });
}
