// Invariants that say "some process": if exclusive is granted, some node is in the sharer set.
// A pre-image applies a universal guard only to the processes that it names, and so can hold reachable states in which
// another process blocks the rule. The oracle then shows a part of the cube that never comes with the guard true. That
// is a lemma "part implies some blocker". The rule's guard is strengthened by it, and it is proved with the rest.
// Often a pointer names the blocker. Then no lemma is needed: the guard is only applied to that pointer's process too.
import { memo } from "../model/combinatorics.js";
import {
  and,
  bound,
  distinct,
  eq,
  exists,
  FALSE,
  forall,
  implies,
  none,
  not,
  or,
  read,
  TRUE,
} from "../model/expressions.js";
import type { Binder, Expr, ExprOf, Model, Rule } from "../model/model.js";
import { sameSort } from "../model/sorts.js";
import { after, children, expressionsOfRule, mentions, subexpressions } from "../model/traverse.js";
import type { Cube } from "./cube.js";
import { Guesser } from "./guess.js";
import type { Condition, Literal, Process } from "./literals.js";
import type { Oracle } from "./oracle.js";
import { byNumber, literalExpr, neverExpr } from "./phrase.js";
import { CubeSystem, type Action } from "./system.js";

export interface Lemma {
  readonly holds: Expr;
  readonly rule: number;
  /** What the lemma says of the rule's parameters. */
  readonly atParameters: Expr;
}

/** The rule's outermost quantifiers that speak only of the state and its parameters, each read as a universal. */
function universalsOf(rule: Rule): Omit<Condition, "id">[] {
  const outermost = new Set(expressionsOfRule(rule));
  for (const expr of outermost) if (!("binders" in expr)) for (const child of children(expr)) outermost.add(child);
  const cells = rule.updates.flatMap(({ cell }) => cell);
  const readsInput = (expr: Expr): boolean =>
    [...subexpressions([expr])].some(
      (one) => one.op === "read" && rule.inputs.some(({ name }) => name === one.variable.name),
    );
  return [...outermost]
    .filter((expr) => "binders" in expr && !readsInput(expr) && !cells.some((binder) => mentions(expr, binder)))
    .map((expr) => ({
      binders: rule.parameters.filter((one) => mentions(expr, one)),
      holds: expr.op === "forall" ? expr : not(expr),
    }));
}

/** What a universal over one process says of the process that each scalar pointer names, if it names one. */
function atPointers({ variables }: Model, { holds }: Condition): Expr[] {
  const quantifier = (holds.op === "not" ? holds.operand : holds) as ExprOf<"forall" | "exists">;
  const [binder, ...others] = quantifier.binders;
  const body = holds.op === "not" ? not(quantifier.body) : quantifier.body;
  return variables
    .filter(
      ({ sort, indices }) =>
        others.length === 0 && indices.length === 0 && sameSort(sort, binder.sort) && !binder.sort.open,
    )
    .map((pointer) =>
      or([
        pointer.optional ? eq(read(pointer), none(binder.sort)) : FALSE,
        exists([binder], and([eq(read(pointer), bound(binder)), body])),
      ]),
    );
}

/** Whether breaking the claim takes all processes to be somehow, which no cube can say. */
export function speaksOfSomeProcess(holds: Expr, wanted = true): boolean {
  if (holds.op === "not") return speaksOfSomeProcess(holds.operand, !wanted);
  if ("binders" in holds) return (holds.op === "exists") === wanted || speaksOfSomeProcess(holds.body, wanted);
  if (holds.op === "and" || holds.op === "or") return holds.operands.some((one) => speaksOfSomeProcess(one, wanted));
  return [...subexpressions([holds])].some((one) => "binders" in one);
}

/** The states from which one step could break a claim that holds there. If they are unreachable, it is preserved. */
export function threatsTo(system: CubeSystem, holds: Expr): Cube[] {
  const isNever = holds.op === "not" && holds.operand.op === "exists";
  const outer = isNever ? holds.operand : holds.op === "forall" ? holds : undefined;
  const [binders, body] =
    outer && "binders" in outer ? [outer.binders, isNever ? not(outer.body) : outer.body] : [[], holds];
  const names = new Set(
    [...subexpressions([body])].flatMap((expr) => (expr.op === "read" ? [expr.variable.name] : [])),
  );
  return system.model.rules
    .filter(({ updates }) => updates.some(({ variable }) => names.has(variable.name)))
    .flatMap((rule) =>
      system.violationsOf(
        forall([...binders, ...rule.parameters], implies(and([rule.guard, body]), after(rule, body))),
      ),
    );
}

export function strengthened(system: CubeSystem, lemmas: readonly Lemma[]): CubeSystem {
  if (lemmas.length === 0) return system;
  const rules = system.model.rules.map((rule, index) => ({
    ...rule,
    guard: and([rule.guard, ...lemmas.filter((lemma) => lemma.rule === index).map(({ atParameters }) => atParameters)]),
  }));
  return new CubeSystem({ ...system.model, rules }, system.vocabulary);
}

export class LemmaFinder {
  private readonly conditions: Condition[][];
  /** For each condition, its instances at pointers that are not yet in use. */
  private readonly instances = new Map<Condition, Condition[]>();
  private conditionCount = 0;
  private readonly guesser: Guesser;

  constructor(
    private readonly system: CubeSystem,
    private readonly oracle: Oracle,
  ) {
    this.conditions = system.model.rules.map((rule) =>
      universalsOf(rule).map((condition) => ({ ...condition, id: this.conditionCount++ })),
    );
    this.guesser = new Guesser(system, oracle, (guess) =>
      system.mayBreakInitially(neverExpr(system.vocabulary, guess)),
    );
  }

  /** A new lemma that keeps the action from firing in `cube`, though the cube itself is reachable. */
  find(cube: Cube, { rule, args }: Action): Lemma | undefined {
    const { vocabulary, model } = this.system;
    const assuming = (condition: Condition): Cube => {
      const processes = condition.binders.map((binder) => args[model.rules[rule].parameters.indexOf(binder)]);
      const unblocked = vocabulary.oneOf(vocabulary.conditionTerm(condition, processes), 0b10) as Literal;
      return { census: cube.census, literals: [unblocked, ...cube.literals] };
    };
    for (const condition of this.conditions[rule]) {
      const instances = memo(this.instances, condition, () =>
        atPointers(model, condition).map((holds) => ({ binders: condition.binders, holds, id: this.conditionCount++ })),
      );
      const blocking = instances.find((instance) => !this.oracle.witness(assuming(instance)));
      if (!blocking) continue;
      instances.splice(instances.indexOf(blocking), 1);
      return { rule, holds: TRUE, atParameters: implies(condition.holds, blocking.holds) };
    }
    for (const condition of this.conditions[rule]) {
      const guess = this.guesser.partOf(assuming(condition), Infinity);
      if (guess?.literals[0].atom.terms[0].kind !== "condition") continue;
      this.guesser.reject(guess);
      return { rule, holds: neverExpr(vocabulary, guess), atParameters: this.atParameters(guess, condition) };
    }
    return undefined;
  }

  private atParameters({ census, literals: [unblocked, ...part] }: Cube, { binders, holds }: Condition): Expr {
    const { vocabulary } = this.system;
    const actors = unblocked.atom.terms[0].processes;
    const binderOf = (process: Process): Binder =>
      binders[actors.indexOf(process)] ?? { name: "j", sort: vocabulary.sorts[vocabulary.sortOf(process)] };
    const named = new Map(vocabulary.freeProcesses(census).map((process) => [process, binderOf(process)]));
    const name = (process: Process): Expr =>
      named.has(process) ? bound(named.get(process)!) : byNumber(vocabulary)(process);
    const others = [...named.values()].filter((binder) => !binders.includes(binder));
    const applies = and([
      distinct([...named.values()]),
      ...binders.map((binder, i) => eq(bound(binder), name(actors[i]))),
      ...part.map((literal) => literalExpr(literal, name)),
    ]);
    return or([not(exists(others, applies)), not(holds)]);
  }
}
