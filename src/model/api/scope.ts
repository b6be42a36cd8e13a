// JavaScript lets a value be kept and used anywhere, so each statement checks that what it mentions is in scope.
import type { Binder, Expr, Variable } from "../model.js";
import { asQuery, asSize } from "../protocol.js";
import { children } from "../traverse.js";
import { fail } from "./callsite.js";

export function checkScope(root: Expr, variables: ReadonlySet<Variable>, binders: readonly Binder[]): void {
  const seen = new Set([root]);
  for (const expr of seen) {
    const [query, size] = [asQuery(expr), asSize(expr)];
    if (query) checkScope(query.condition, new Set([...variables, ...query.fields]), binders);
    if (size) checkScope(size.member, variables, [...binders, size.binder]);
    if (query || size) continue;
    if (expr.op === "bound" && !binders.includes(expr.binder)) {
      fail(`${expr.binder.name} is used outside the rule, loop or quantifier that binds it`);
    } else if (expr.op === "read" && !variables.has(expr.variable)) {
      fail(`${expr.variable.name} belongs to another rule or system`);
    }
    if (expr.op === "forall" || expr.op === "exists") checkScope(expr.body, variables, [...binders, ...expr.binders]);
    else for (const child of children(expr)) seen.add(child);
  }
}
