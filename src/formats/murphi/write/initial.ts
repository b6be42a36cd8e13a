// Solves an initial condition for the variables that it determines, since a Murphi start state can only assign.
import { bound, FALSE, isFalse, isTrue, mayBeNone, none, not, TRUE } from "../../../model/expressions.js";
import type { Binder, Expr, Update, Variable } from "../../../model/model.js";
import { toNumber } from "../../../model/rational.js";
import { binding, mentions, substitute } from "../../../model/traverse.js";
import { outside } from "./expressions.js";
import { readsIn } from "./rule.js";

/** `body` holds for all `binders`, and mentions each of them. */
export interface Fact {
  readonly binders: readonly Binder[];
  readonly body: Expr;
}

/** Some of the initial states. Definitions and constraints read only variables that have no definition. */
export interface Solution {
  /** Processes that the condition says exist. */
  readonly witnesses: readonly Binder[];
  readonly definitions: readonly Update[];
  readonly constraints: readonly Fact[];
}

const MOST_CASES = 256;

function pushNegation(expr: Expr): Expr {
  if (expr.op !== "not") return expr;
  const { operand } = expr;
  if (operand.op === "or") return { op: "and", operands: operand.operands.map(not) };
  return operand.op === "exists" ? { op: "forall", binders: operand.binders, body: not(operand.body) } : expr;
}

/** Adds to `witnesses` the binders of each `exists` that is under no `forall`. */
function factsOf(condition: Expr, scope: readonly Binder[], witnesses: Binder[]): Fact[] {
  const body = pushNegation(condition);
  if (body.op === "and") return body.operands.flatMap((operand) => factsOf(operand, scope, witnesses));
  if (body.op === "forall") return factsOf(body.body, [...scope, ...body.binders], witnesses);
  const binders = scope.filter((binder) => mentions(body, binder));
  if (body.op !== "exists" || binders.length > 0) return isTrue(body) ? [] : [{ binders, body }];
  const fresh = body.binders.map((binder) => ({ ...binder }));
  witnesses.push(...fresh);
  return factsOf(substitute(body.body, binding(body.binders, fresh.map(bound))), [], witnesses);
}

/** The indices, if they are different ones of these binders, so that they run over the whole array. */
export function wholeArray(indices: readonly Expr[], binders: readonly Binder[]): Binder[] | undefined {
  const cell = indices.flatMap((index) =>
    index.op === "bound" && binders.includes(index.binder) ? [index.binder] : [],
  );
  return new Set(cell).size === indices.length ? cell : undefined;
}

/** Where the value may not fit, the equation also says something of what the value reads. */
function fits(value: Expr, variable: Variable): boolean {
  const { sort, optional } = variable;
  if (sort.kind !== "range") return optional || !mayBeNone(value);
  if (value.op === "ite") return fits(value.then, variable) && fits(value.otherwise, variable);
  if (value.op === "number") return sort.low <= toNumber(value.value) && toNumber(value.value) <= sort.high;
  const source = value.op === "read" ? value.variable.sort : undefined;
  return source?.kind === "range" && sort.low <= source.low && source.high <= sort.high;
}

/** What a fact may be taken to say as `target = value`. */
function equations({ binders, body }: Fact): [target: Expr, value: Expr][] {
  const both = (left: Expr, right: Expr): [Expr, Expr][] => [
    [left, right],
    [right, left],
  ];
  if (body.op === "eq") return both(body.left, body.right);
  if (body.op !== "not") return [[body, TRUE]];
  if (body.operand.op !== "eq") return [[body.operand, FALSE]];
  // A pointer that differs from every process.
  return both(body.operand.left, body.operand.right).flatMap(([target, other]): [Expr, Expr][] => {
    if (other.op !== "bound" || !binders.includes(other.binder) || mentions(target, other.binder)) return [];
    const { sort } = other.binder;
    return [[target, sort.open ? outside(sort) : none(sort)]];
  });
}

function definitionIn(fact: Fact): Update | undefined {
  for (const [target, value] of equations(fact)) {
    if (target.op !== "read") continue;
    const { variable } = target;
    const cell = wholeArray(target.indices, fact.binders);
    if (!cell || fact.binders.some((binder) => !cell.includes(binder) && mentions(value, binder))) continue;
    const isCircular = readsIn([value]).some((other) => other.variable.name === variable.name);
    if (!isCircular && fits(value, variable)) return { variable, cell, value };
  }
  return undefined;
}

function eliminate(expr: Expr, { variable, cell, value }: Update): Expr {
  if (!readsIn([expr]).some((other) => other.variable.name === variable.name)) return expr;
  return substitute(expr, new Map(), (other) =>
    other.variable.name === variable.name ? substitute(value, binding(cell, other.indices)) : other,
  );
}

/** None if the facts plainly contradict each other. */
function solve(facts: readonly Fact[], known: readonly Binder[]): Solution[] {
  const witnesses = [...known];
  let [constraints, definitions] = [facts, [] as Update[]];
  for (;;) {
    const source = constraints.find(definitionIn);
    if (!source) return constraints.some(({ body }) => isFalse(body)) ? [] : [{ witnesses, definitions, constraints }];
    const found = definitionIn(source)!;
    definitions = [...definitions.map((earlier) => ({ ...earlier, value: eliminate(earlier.value, found) })), found];
    constraints = constraints.flatMap((fact) => {
      const body = eliminate(fact.body, found);
      return fact === source ? [] : body === fact.body ? [fact] : factsOf(body, fact.binders, witnesses);
    });
  }
}

/** One solution for each case of the disjunctions, unless they are too many or some case leaves a constraint. */
function solveByCases(facts: readonly Fact[], witnesses: readonly Binder[]): Solution[] | undefined {
  const pending = [{ facts, witnesses }];
  const solutions: Solution[] = [];
  for (const current of pending) {
    const split = current.facts.find(({ binders, body }) => binders.length === 0 && body.op === "or");
    if (split?.body.op !== "or") {
      solutions.push(...solve(current.facts, current.witnesses));
      continue;
    }
    for (const operand of split.body.operands) {
      const more = [...current.witnesses];
      const inCase = current.facts.flatMap((fact) => (fact === split ? factsOf(operand, [], more) : [fact]));
      if (pending.push({ facts: inCase, witnesses: more }) > MOST_CASES) return undefined;
    }
  }
  return solutions.every(({ constraints }) => constraints.length === 0) ? solutions : undefined;
}

/** The initial states are those of all the solutions together. Where there are several, none has constraints. */
export function solveInitial(initial: Expr): Solution[] {
  const witnesses: Binder[] = [];
  const facts = factsOf(initial, [], witnesses);
  return solveByCases(facts, witnesses) ?? solve(facts, witnesses);
}
