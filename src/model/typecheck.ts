// The rules that make a model well formed. Readers apply the small ones as they go, with exact positions;
// `checkModel` then holds the finished model to all of them, so that no engine meets an ill-sorted one.
import { InputError, type Position } from "./errors.js";
import { branchesOf, mayBeNone, sortOf } from "./expressions.js";
import type { Binder, Expr, Model, Variable } from "./model.js";
import { isNumeric, sameSort, sortName, type Sort } from "./sorts.js";
import { children, freeBinders } from "./traverse.js";

export const MOST_INDICES = 2;
/** Copying a deeper expression to another thread would overflow the stack. */
const DEEPEST = 1500;

function mismatch(expr: Expr, wanted: Sort): string | undefined {
  const found = sortOf(expr);
  return sameSort(found, wanted)
    ? undefined
    : `expected a value of ${sortName(wanted)}, but this is of ${sortName(found)}`;
}

function isProcess(index: Expr): boolean {
  if (index.op === "ite") return branchesOf(index).every(isProcess);
  if (index.op !== "read") return index.op !== "none";
  return index.variable.sort.kind === "index" && !index.variable.sort.open && !index.variable.optional;
}

/** Why this node is ill-sorted, if it is. Its children are taken to be well-sorted. */
export function sortError(expr: Expr): string | undefined {
  switch (expr.op) {
    case "not":
    case "and":
    case "or":
    case "forall":
    case "exists": {
      const stray = children(expr).find((child) => sortOf(child).kind !== "bool");
      return stray && `expected a condition, but this is a value of ${sortName(sortOf(stray))}`;
    }
    case "ite":
      return sortError({ op: "not", operand: expr.condition }) ?? mismatch(expr.otherwise, sortOf(expr.then));
    case "read":
      return indexError(expr.variable, expr.indices);
    case "eq":
    case "lt":
    case "le":
    case "add":
    case "sub":
    case "mul":
      return operandError(expr.op, expr.left, expr.right);
    default:
      return undefined;
  }
}

function indexError({ name, indices: sorts }: Variable, indices: readonly Expr[]): string | undefined {
  if (indices.length !== sorts.length) {
    return `${name} takes ${["no index", "one index", "two indices"][sorts.length]}, not ${indices.length}`;
  }
  for (const [i, index] of indices.entries()) {
    const sort = sortOf(index);
    if (!sameSort(sort, sorts[i])) return `${name} is indexed by ${sorts[i].name}, not by ${sortName(sort)}`;
    if (!isProcess(index)) {
      return `this index of ${name} may point to no ${sorts[i].name}; use a parameter that is required to equal it`;
    }
  }
  return undefined;
}

function operandError(op: "eq" | "lt" | "le" | "add" | "sub" | "mul", left: Expr, right: Expr): string | undefined {
  const [sort, other] = [sortOf(left), sortOf(right)];
  const comparison = op === "eq" || op === "lt" || op === "le";
  if (!sameSort(sort, other)) {
    return `cannot ${comparison ? "compare" : "combine"} ${sortName(sort)} with ${sortName(other)}`;
  }
  if (op === "eq") return undefined;
  if (comparison) {
    if (!isNumeric(sort) && !(sort.kind === "index" && sort.ordered)) return `${sortName(sort)} has no order`;
    return mayBeNone(left) || mayBeNone(right) ? "a value that may be none has no place in the order" : undefined;
  }
  if (!isNumeric(sort)) return `there is no arithmetic on ${sortName(sort)}`;
  const linear = op !== "mul" || left.op === "number" || right.op === "number";
  return linear ? undefined : "one factor of a product must be a number";
}

/** Why `value` cannot be stored in `variable`, if it cannot. */
export function assignmentError(variable: Variable, value: Expr): string | undefined {
  if (!sameSort(sortOf(value), variable.sort)) {
    return `${variable.name} holds ${sortName(variable.sort)}, but this value is of ${sortName(sortOf(value))}`;
  }
  return mayBeNone(value) && !variable.optional
    ? `${variable.name} is not optional, but this value may be none`
    : undefined;
}

function refuse(problem: string | undefined | false, at: Position): void {
  if (problem) throw new InputError(problem, at);
}

function checkUnique(what: string, items: readonly { name: string; at: Position }[]): void {
  const seen = new Set<string>();
  for (const { name, at } of items) {
    refuse(seen.has(name) && `${what} "${name}" appears twice`, at);
    seen.add(name);
  }
}

function checkVariable({ name, indices, sort, optional, at }: Variable): void {
  refuse(indices.length > MOST_INDICES && `${name} has ${indices.length} indices; an array takes one or two`, at);
  const canBeNone = sort.kind === "data" || (sort.kind === "index" && !sort.open);
  refuse(optional && !canBeNone && `${name} cannot be optional: only pointers and data can`, at);
}

function checkExpr(
  root: Expr,
  variables: ReadonlySet<string>,
  scope: readonly Binder[],
  at: Position,
  checkedQuantifiers = new Map<Expr, Binder[]>(),
): void {
  const seen = new Set<Expr>();
  const visit = (expr: Expr, depth: number): void => {
    refuse(depth > DEEPEST && `an expression is nested more than ${DEEPEST} deep`, at);
    if (seen.has(expr)) return;
    seen.add(expr);
    if (expr.op === "bound") {
      refuse(
        !scope.includes(expr.binder) && `${expr.binder.name} is used outside the rule or quantifier that binds it`,
        at,
      );
    } else if (expr.op === "read") {
      refuse(!variables.has(expr.variable.name) && `${expr.variable.name} is not a variable of this model`, at);
    }
    if (expr.op === "forall" || expr.op === "exists") {
      // One quantifier may be used within many others, and its body need be checked only once.
      const free = checkedQuantifiers.get(expr);
      if (free) for (const binder of free) visit({ op: "bound", binder }, depth);
      else checkExpr(expr.body, variables, [...scope, ...expr.binders], at, checkedQuantifiers);
      checkedQuantifiers.set(expr, free ?? [...new Set(freeBinders(expr))]);
    } else for (const child of children(expr)) visit(child, depth + 1);
    refuse(sortError(expr), at);
  };
  visit(root, 0);
}

export function checkModel(model: Model): Model {
  const state = new Set(model.variables.map(({ name }) => name));
  const checkCondition = (expr: Expr, variables: ReadonlySet<string>, scope: readonly Binder[], at: Position): void =>
    checkExpr({ op: "not", operand: expr }, variables, scope, at);

  checkUnique(
    "the sort",
    model.sorts.map(({ name }) => ({ name, at: model.initialAt })),
  );
  checkUnique("the variable", model.variables);
  checkUnique("the property", [...model.properties, ...model.lemmas]);
  checkUnique("the progress claim", model.progress ?? []);
  model.variables.forEach(checkVariable);
  checkCondition(model.initial, state, [], model.initialAt);
  for (const { holds, at } of [...model.properties, ...model.lemmas]) checkCondition(holds, state, [], at);
  for (const { binders, from, to, at } of model.progress ?? []) {
    for (const condition of [from, to]) checkCondition(condition, state, binders, at);
  }
  for (const { parameters, inputs, guard, updates, at } of model.rules) {
    checkUnique("the name", [...model.variables, ...inputs]);
    checkUnique(
      "an update of",
      updates.map(({ variable }) => ({ name: variable.name, at })),
    );
    inputs.forEach(checkVariable);
    const readable = new Set([...state, ...inputs.map(({ name }) => name)]);
    checkCondition(guard, readable, parameters, at);
    for (const { variable, cell, value } of updates) {
      refuse(!state.has(variable.name) && `${variable.name} is not a variable of this model`, at);
      refuse(
        indexError(
          variable,
          cell.map((binder) => ({ op: "bound", binder })),
        ),
        at,
      );
      checkExpr(value, readable, [...parameters, ...cell], at);
      refuse(assignmentError(variable, value), at);
    }
  }
  return model;
}
