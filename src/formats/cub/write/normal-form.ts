// Rewrites expressions into what .cub can spell: negation only on atoms, no conditional inside a term, and no index
// but a process's name.
import { InputError, type Place } from "../../../model/errors.js";
import {
  and,
  bound,
  eq,
  exists,
  FALSE,
  forall,
  implies,
  not,
  or,
  quantified,
  read,
  sameTerm,
  sortOf,
  TRUE,
} from "../../../model/expressions.js";
import type { Binder, Expr, ExprOf } from "../../../model/model.js";
import type { IndexSort } from "../../../model/sorts.js";
import { children, mapChildren, subexpressions, substitute } from "../../../model/traverse.js";

/** Conditionals are written out case by case, which can take exponential space. */
const MOST_STEPS = 2_000_000;

export type Quantifier = "forall" | "exists";

export function isQuantifier(expr: Expr): expr is ExprOf<Quantifier> {
  return expr.op === "forall" || expr.op === "exists";
}

export function contains(root: Expr, test: (expr: Expr) => boolean): boolean {
  for (const expr of subexpressions([root])) if (test(expr)) return true;
  return false;
}

export function mentionsAny(root: Expr, binders: readonly Binder[]): boolean {
  return contains(root, (expr) => expr.op === "bound" && binders.includes(expr.binder));
}

export function isIndexedByPointer(expr: Expr): expr is ExprOf<"read"> {
  return expr.op === "read" && expr.indices.some(({ op }) => op === "read");
}

/** The outermost choice in an atom or a term, if it has one. */
function choiceIn(expr: Expr): { condition: Expr; then: Expr; otherwise: Expr } | undefined {
  if (expr.op === "ite") return expr;
  for (const child of children(expr)) {
    const choice = choiceIn(child);
    if (!choice) continue;
    const taking = (branch: Expr): Expr => mapChildren(expr, (other) => (other === child ? branch : other));
    return { condition: choice.condition, then: taking(choice.then), otherwise: taking(choice.otherwise) };
  }
  return undefined;
}

export interface Branch {
  readonly condition: Expr;
  readonly value: Expr;
}

/** One for each rule or formula, which is blamed if it grows too large. */
export class Normalizer {
  private steps = 0;

  constructor(private readonly at: Place) {}

  spend(steps: number): void {
    this.steps += steps;
    if (this.steps > MOST_STEPS) throw new InputError("this has too many cases to be written as .cub", this.at);
  }

  /** Negation normal form, with no conditionals. */
  formula(expr: Expr, positive = true): Expr {
    this.spend(1);
    const split = (condition: Expr, then: Expr, otherwise: Expr): Expr =>
      or([
        and([this.formula(condition), this.formula(then, positive)]),
        and([this.formula(condition, false), this.formula(otherwise, positive)]),
      ]);
    if (expr.op === "not") return this.formula(expr.operand, !positive);
    if (expr.op === "and" || expr.op === "or") {
      return ((expr.op === "and") === positive ? and : or)(expr.operands.map((part) => this.formula(part, positive)));
    }
    if (isQuantifier(expr)) {
      return ((expr.op === "forall") === positive ? forall : exists)(expr.binders, this.formula(expr.body, positive));
    }
    if (
      expr.op === "eq" &&
      sortOf(expr.left).kind === "bool" &&
      (expr.left.op !== "read" || expr.right.op !== "read")
    ) {
      return split(expr.left, expr.right, not(expr.right));
    }
    const choice = choiceIn(expr);
    if (choice) return split(choice.condition, choice.then, choice.otherwise);
    return positive ? expr : not(expr);
  }

  /** A value as a list of plain terms, of which the first whose condition holds is meant. The last always holds. */
  branches(value: Expr, within: Expr = TRUE, list: Branch[] = []): Branch[] {
    this.spend(1);
    const isFormula = sortOf(value).kind === "bool" && !["literal", "read", "ite"].includes(value.op);
    const choice = isFormula ? { condition: value, then: TRUE, otherwise: FALSE } : choiceIn(value);
    if (choice) {
      this.branches(choice.then, and([within, choice.condition]), list);
      this.branches(choice.otherwise, within, list);
    } else list.push({ condition: this.formula(within), value });
    return list;
  }
}

/** A pointer that indexes a cell in `formula` and means the same throughout it. */
function sharedPointer(formula: Expr): ExprOf<"read"> | undefined {
  const nodes = [...subexpressions([formula])];
  const inner = nodes.flatMap((expr) => (isQuantifier(expr) ? expr.binders : []));
  const pointers = nodes.flatMap((expr) => (expr.op === "read" ? expr.indices.filter((i) => i.op === "read") : []));
  return pointers.find((pointer) => !pointer.indices.some(({ op }) => op === "read") && !mentionsAny(pointer, inner));
}

/**
 * Turns `P(cell[pointer])` into `exists h. h = pointer && P(cell[h])`, or into the `forall` form, which is the same
 * because the pointer is a process. Under a quantifier it takes the form of that one, to add no alternation.
 */
export function withoutPointers(formula: Expr, form: Quantifier): Expr {
  if (!contains(formula, isIndexedByPointer)) return formula;
  const pointer = sharedPointer(formula);
  if (!pointer) return mapChildren(formula, (part) => withoutPointers(part, isQuantifier(formula) ? formula.op : form));

  const binder = { name: "h", sort: pointer.variable.sort as IndexSort };
  const rename = (index: Expr): Expr => (sameTerm(index, pointer) ? bound(binder) : index);
  const uses = (part: Expr): boolean =>
    contains(part, (expr) => expr.op === "read" && expr.indices.some((index) => sameTerm(index, pointer)));
  const parts = formula.op === "and" || formula.op === "or" ? formula.operands : [formula];
  const join = formula.op === "or" ? or : and;
  const renamed = substitute(join(parts.filter(uses)), new Map(), (cell) =>
    read(cell.variable, cell.indices.map(rename)),
  );
  const [tie, claim] = [eq(bound(binder), pointer), withoutPointers(renamed, form)];
  const rest = withoutPointers(join(parts.filter((part) => !uses(part))), form);
  return join([rest, quantified(form, [binder], form === "exists" ? and([tie, claim]) : implies(tie, claim))]);
}
