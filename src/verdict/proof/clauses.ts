// A claim about every state, taken apart into clauses "no processes are such that ...". All clauses draw those
// processes from one pool of witnesses, so that one query can ask whether any of them breaks.
import { memo } from "../../model/combinatorics.js";
import { and, bound, not, or } from "../../model/expressions.js";
import type { Binder, Expr } from "../../model/model.js";
import type { IndexSort } from "../../model/sorts.js";
import { binding, substitute } from "../../model/traverse.js";
import { pointerTested } from "../../smt/signature.js";

export interface Clause {
  /** What the claim is called. */
  readonly name: string;
  readonly witnesses: readonly Binder[];
  /** It is false for all values of the witnesses exactly if the clause holds. */
  readonly violation: Expr;
}

type Opened = Omit<Clause, "name">;

export class WitnessPool {
  private readonly bySort = new Map<string, Binder[]>();

  /** Binders of these sorts, the first of the pool that are not in use. */
  take(sorts: readonly IndexSort[], inUse: readonly Binder[] = []): Binder[] {
    const taken: Binder[] = [];
    for (const sort of sorts) {
      const pool = memo(this.bySort, sort.name, () => []);
      const free = pool.find((binder) => !inUse.includes(binder) && !taken.includes(binder));
      taken.push(free ?? pool[pool.push({ name: "w", sort }) - 1]);
    }
    return taken;
  }

  get all(): Binder[] {
    return [...this.bySort.values()].flat();
  }

  clausesOf(name: string, holds: Expr): Clause[] {
    return this.open(holds, false, []).map((opened) => ({ name, ...opened }));
  }

  /** Ways for `expr` to have the value `wanted`, with its outer existentials turned into witnesses. */
  private open(expr: Expr, wanted: boolean, witnesses: readonly Binder[]): Opened[] {
    if (expr.op === "not") return this.open(expr.operand, !wanted, witnesses);
    if ((expr.op === "exists" || expr.op === "forall") && (expr.op === "exists") === wanted && !pointerTested(expr)) {
      const fresh = this.take(
        expr.binders.map(({ sort }) => sort),
        witnesses,
      );
      return this.open(substitute(expr.body, binding(expr.binders, fresh.map(bound))), wanted, [
        ...witnesses,
        ...fresh,
      ]);
    }
    if (expr.op !== "and" && expr.op !== "or") return [{ witnesses, violation: wanted ? expr : not(expr) }];
    if ((expr.op === "or") === wanted) return expr.operands.flatMap((operand) => this.open(operand, wanted, witnesses));
    const parts = expr.operands.map((operand) => {
      const ways = this.open(operand, wanted, witnesses);
      witnesses = [...new Set(ways.flatMap((way) => way.witnesses))];
      return or(ways.map(({ violation }) => violation));
    });
    return [{ witnesses, violation: and(parts) }];
  }
}
