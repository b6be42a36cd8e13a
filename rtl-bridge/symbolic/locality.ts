// What decides whether a few freely chosen nodes can stand for all. docs/rtl-formal.md has the argument.
import { sortOf } from "../../src/model/expressions.js";
import type { Expr, Rule, Update } from "../../src/model/model.js";
import { children, expressionsOfRule, subexpressions } from "../../src/model/traverse.js";
import { ruleKey, type SignalMap } from "../map/map.js";
import { writeOf } from "../pack/clauses.js";
import { gapIn } from "../pack/complete.js";
import type { Start } from "../pack/start.js";
import type { Vectors } from "../pack/vectors.js";

const hasQuantifier = (expr: Expr): boolean => [...subexpressions([expr])].some((part) => "binders" in part);

/** How many nodes it takes to show that the condition is not as wanted. Infinity, if that may take all of them. */
export function witnesses(expr: Expr, wanted = true): number {
  if (!hasQuantifier(expr)) return 0;
  if (expr.op === "not") return witnesses(expr.operand, !wanted);
  if (expr.op === "forall" || expr.op === "exists")
    return (expr.op === "forall") === wanted ? expr.binders.length + witnesses(expr.body, wanted) : Infinity;
  if (expr.op === "ite" && !hasQuantifier(expr.condition))
    return Math.max(witnesses(expr.then, wanted), witnesses(expr.otherwise, wanted));
  if (expr.op !== "and" && expr.op !== "or") return Infinity;
  const counts = expr.operands.map((operand) => witnesses(operand, wanted));
  return (expr.op === "and") === wanted ? Math.max(...counts) : counts.reduce((a, b) => a + b);
}

/** Whether it needs more of a node than its identity, where that node may not be followed. */
export function looksAtAnyNode(expr: Expr): boolean {
  const isLoose = (node: Expr): boolean => node.op !== "bound" && sortOf(node).kind === "index";
  return [...subexpressions([expr])].some(
    (part) => part.op === "process" || (["read", "lt", "le"].includes(part.op) && children(part).some(isLoose)),
  );
}

/** Whether all of the rule's nodes index each cell that it writes, so that the cell is followed only if they are. */
export function staysLocal(rule: Rule, update: Update): boolean {
  const { indices } = writeOf(rule, update);
  return rule.parameters.every((parameter) => indices.includes(parameter));
}

/** The design's rules that, fired at a node which is not followed, can change a cell which is. */
export function sharingRules({ tied }: SignalMap): Rule[] {
  return tied.map(({ rule }) => rule).filter((rule) => !rule.updates.every((update) => staysLocal(rule, update)));
}

/** Enough to follow the nodes of any one check, together with those of the firing that changes shared state. */
export function nodesNeeded(map: SignalMap): number {
  const sharing = sharingRules(map);
  const acting = Math.max(0, ...sharing.map(({ parameters }) => parameters.length));
  const guards = map.tied.map(
    ({ rule }) => rule.parameters.length + witnesses(rule.guard) + (sharing.includes(rule) ? 0 : acting),
  );
  const cells = map.model.variables.map(({ indices }) => indices.length + acting);
  return Math.max(2, witnesses(map.model.initial), ...guards, ...cells);
}

/** Why there can be no such checker, if there cannot. */
export function obstacleIn(vectors: Vectors, { possible }: Start): string | undefined {
  const { map } = vectors;
  const { model } = map;
  if (!model.sorts.some(({ kind }) => kind === "index")) return "the model has no nodes";
  if (model !== map.proved) return "the map has a node that stands alone, a counter or a FIFO";
  if (map.tied.some(({ event }) => event)) return 'the map has "tries", or one signal for several rules';
  if ([...map.mapped.values()].some(({ ghostCells }) => ghostCells)) return "the map has a list with ghosts in it";
  if (possible || witnesses(model.initial) === Infinity || looksAtAnyNode(model.initial))
    return "the initial condition speaks of some one node";
  const wide = model.rules.find(
    (rule) =>
      witnesses(rule.guard) === Infinity ||
      rule.updates.some(({ value }) => hasQuantifier(value)) ||
      expressionsOfRule(rule).some(looksAtAnyNode),
  );
  return gapIn(vectors) ?? (wide && `the rule ${ruleKey(model, wide)} depends on a node that it does not name`);
}
