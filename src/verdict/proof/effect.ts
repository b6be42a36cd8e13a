// Which clauses a rule might break. Most rules leave most clauses alone for a reason that their text shows, and Z3's
// time goes with the size of a query. Where the text does not settle it, the clause stays in.
import { memo } from "../../model/combinatorics.js";
import { branchesOf, conjuncts, FALSE, isFalse, isTrue, sameTerm, TRUE } from "../../model/expressions.js";
import type { Expr, ExprOf, Rule } from "../../model/model.js";
import { after, subexpressions, substitute } from "../../model/traverse.js";

/** The scalar that a part of a guard fixes, and its value. */
function fixedBy(part: Expr): [string, Expr][] {
  const [cell, value] =
    part.op === "eq" ? [part.left, part.right] : part.op === "not" ? [part.operand, FALSE] : [part, TRUE];
  return cell.op === "read" && cell.indices.length === 0 && value.op === "literal" ? [[cell.variable.name, value]] : [];
}

export class Effect {
  private readonly written: ReadonlySet<string>;
  private readonly fixed: ReadonlyMap<string, Expr>;
  private readonly rising = new Map<Expr, boolean>();
  private readonly outcomes = new Map<Expr, Expr>();

  constructor(private readonly rule: Rule) {
    this.written = new Set(rule.updates.map(({ variable }) => variable.name));
    this.fixed = new Map(conjuncts(rule.guard).flatMap(fixedBy));
  }

  /** Whether the rule might make all of these conditions true, from a state where they are not all true. */
  canMeet(conditions: readonly Expr[]): boolean {
    return conditions.some((one) => this.canRise(one)) && !conditions.some((one) => isFalse(this.after(one)));
  }

  /** What the condition will be once the rule has fired, given that its guard holds. */
  after(condition: Expr): Expr {
    return memo(this.outcomes, condition, () => this.underGuard(after(this.rule, condition)));
  }

  /** Whether the condition might be false before the rule and true after it. */
  private canRise(condition: Expr): boolean {
    return memo(this.rising, condition, () => {
      const nodes = [...subexpressions([condition])];
      const [cell, ...others] = nodes.filter((node) => this.isWritten(node));
      if (!cell || isTrue(this.underGuard(condition))) return false;
      const hasQuantifier = nodes.some(({ op }) => op === "forall" || op === "exists");
      if (hasQuantifier || others.some((other) => !sameTerm(other, cell))) return true;
      // Only this cell can change it, and only by taking a new value.
      const given = (value: Expr): Expr =>
        substitute(condition, new Map(), (read) => (this.isWritten(read) ? value : read));
      return branchesOf(after(this.rule, cell)).some((value) => !sameTerm(value, cell) && !isFalse(given(value)));
    });
  }

  private isWritten(expr: Expr): expr is ExprOf<"read"> {
    return expr.op === "read" && this.written.has(expr.variable.name);
  }

  private underGuard(expr: Expr): Expr {
    return substitute(expr, new Map(), (read) => this.fixed.get(read.variable.name) ?? read);
  }
}
