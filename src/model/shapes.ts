import { memo } from "./combinatorics.js";
import * as make from "./expressions.js";
import type { Binder, Expr } from "./model.js";
import { children } from "./traverse.js";

/** Numbers expressions so that two with the same structure get the same number. */
export class Shapes {
  private readonly known = new Map<Expr, number>();
  private readonly binders = new Map<Binder, number>();

  /** Two that share their `numbers` agree on expressions that differ only in their binders, if they meet those in the same order. */
  constructor(private readonly numbers = new Map<string, number>()) {}

  of(expr: Expr): number {
    return memo(this.known, expr, () => {
      const text = `${expr.op} ${this.detail(expr)} ${this.ofAll(children(expr))}`;
      return memo(this.numbers, text, () => this.numbers.size);
    });
  }

  ofAll(exprs: readonly Expr[]): string {
    return exprs.map((expr) => this.of(expr)).join();
  }

  unique(exprs: readonly Expr[]): Expr[] {
    return [...new Map(exprs.map((expr) => [this.of(expr), expr])).values()];
  }

  /** A condition, simplified by the facts that appear in it word for word. */
  given(facts: readonly Expr[], condition: Expr): Expr {
    if (condition.op === "literal") return condition;
    const truths = new Map<number, Expr>();
    const learn = (fact: Expr, holds: boolean): void => {
      truths.set(this.of(fact), make.truth(holds));
      if (fact.op === "not") learn(fact.operand, !holds);
      else if (fact.op === (holds ? "and" : "or")) for (const part of children(fact)) learn(part, holds);
    };
    for (const fact of facts) learn(fact, true);
    const visit = (expr: Expr): Expr =>
      memo(truths, this.of(expr), () => {
        if (expr.op === "not") return make.not(visit(expr.operand));
        if (expr.op === "and" || expr.op === "or") return make[expr.op](expr.operands.map(visit));
        return expr.op === "ite" ? make.either(visit(expr.condition), visit(expr.then), visit(expr.otherwise)) : expr;
      });
    return visit(condition);
  }

  private detail(expr: Expr): string | number {
    const numberOf = (binder: Binder): number => memo(this.binders, binder, () => this.binders.size);
    if (expr.op === "bound") return numberOf(expr.binder);
    if (expr.op === "read") return expr.variable.name;
    if (expr.op === "process") return expr.id;
    if (expr.op === "number") return String(expr.value.numerator);
    if (expr.op === "literal") return `${expr.sort.kind} ${expr.value}`;
    return "binders" in expr ? expr.binders.map(numberOf).join() : "";
  }
}
