// Turns a parsed transition into a rule, with one update for each variable that it assigns.
import { and, bound, distinct, eq, ite, read, TRUE } from "../../../model/expressions.js";
import type { Binder, Expr, Rule, Update, Variable } from "../../../model/model.js";
import { assignmentError } from "../../../model/typecheck.js";
import { positionOf, refuse } from "../../cursor.js";
import type { Token } from "../syntax/lexer.js";
import { startOf, type Assignment, type Branch, type Node, type Transition } from "../syntax/syntax.js";
import { coerce, extend, type Resolver, type Scope } from "./resolver.js";

/** Each branch, and each update of a single cell, nests the value one level deeper. */
const MOST_BRANCHES = 1000;

export function readTransition(transition: Transition, resolver: Resolver): Rule {
  let scope = resolver.open(transition.parameters);
  const guard = and([distinct(scope.own), transition.guard ? resolver.condition(transition.guard, scope) : TRUE]);
  for (const { name, value } of transition.lets) {
    // A mistake in a definition is reported even if nothing uses it.
    resolver.value(value, scope);
    scope = extend(scope, [name], [{ node: value, scope }]);
  }
  const effects = new Effects(resolver, scope);
  for (const assignment of transition.assignments) effects.add(assignment);
  const { name } = transition;
  const updates = [...effects.updates.values()];
  return { name: name.text, parameters: scope.own, inputs: effects.inputs, guard, updates, at: positionOf(name) };
}

class Effects {
  readonly updates = new Map<Variable, Update>();
  readonly inputs: Variable[] = [];
  private readonly assigned = new Set<string>();
  private readonly branchCounts = new Map<Variable, number>();

  constructor(
    private readonly resolver: Resolver,
    private readonly scope: Scope,
  ) {}

  add(assignment: Assignment): void {
    const { target, indices } = assignment;
    const variable = this.resolver.symbols.variable(target);
    if (this.resolver.symbols.constants.has(variable)) {
      refuse(`${target.text} is a constant; declare it with "var" to update it`, target);
    }
    const count =
      (this.branchCounts.get(variable) ?? 0) + (assignment.kind === "case" ? assignment.branches.length : 1);
    if (count > MOST_BRANCHES) refuse(`the update of ${target.text} has over ${MOST_BRANCHES} branches`, target);
    this.branchCounts.set(variable, count);
    const update =
      assignment.kind === "case"
        ? this.everyCell(variable, target, indices, assignment.branches)
        : this.oneCell(variable, target, indices, assignment.kind === "term" ? assignment.value : undefined);
    this.updates.set(variable, update);
  }

  private everyCell(variable: Variable, target: Token, indices: readonly Token[], branches: readonly Branch[]): Update {
    if (this.updates.has(variable)) refuse(`${target.text} is updated twice in this transition`, target);
    for (const [i, index] of indices.entries()) {
      const { text } = index;
      if (index.kind === "process" || this.scope.own.some(({ name }) => name === text)) {
        refuse(`"case" updates every cell, so its index needs a new name, as in "case | k = ${text} : ..."`, index);
      }
      if (i > 0 && indices[0].text === text) refuse(`the indices of a "case" need different names`, index);
    }
    const cell = this.resolver.binders(indices);
    const scope = extend(this.scope, indices, cell);
    this.locate(target, indices, scope);
    const resolved = branches.map(({ condition, value }) => ({
      condition: condition ? this.resolver.condition(condition, scope) : TRUE,
      value: this.stored(variable, value, scope),
    }));
    const last = resolved.pop()!.value;
    const value = resolved.reduceRight((otherwise, branch) => ite(branch.condition, branch.value, otherwise), last);
    return { variable, cell, value };
  }

  /** Without a `term`, the cell takes any value. */
  private oneCell(variable: Variable, target: Token, indices: readonly Token[], term?: Node): Update {
    const place = this.locate(target, indices, this.scope);
    const spelling = target.text + (indices.length > 0 ? `[${indices.map(({ text }) => text).join(", ")}]` : "");
    const earlier = this.updates.get(variable);
    if (this.assigned.has(spelling) || (earlier && indices.length === 0)) {
      refuse(`${spelling} is updated twice in this transition`, target);
    }
    this.assigned.add(spelling);
    const written = term ? this.stored(variable, term, this.scope) : this.choice(variable, spelling, target);
    const cell: readonly Binder[] = earlier?.cell ?? variable.indices.map((sort, i) => ({ name: "jk"[i], sort }));
    const here = and(cell.map((binder, i) => eq(bound(binder), place[i])));
    return { variable, cell, value: ite(here, written, earlier?.value ?? read(variable, cell.map(bound))) };
  }

  /** The indices of the assigned cell, once they are known to suit the variable. */
  private locate(target: Token, indices: readonly Token[], scope: Scope): readonly Expr[] {
    const nodes = indices.map((at): Node => ({ kind: at.kind === "process" ? "process" : "name", at }));
    return this.resolver.cell(target, nodes, scope).indices;
  }

  private stored(variable: Variable, term: Node, scope: Scope): Expr {
    const value = coerce(this.resolver.value(term, scope), variable.sort);
    const problem = assignmentError(variable, value);
    return problem ? refuse(problem, startOf(term)) : value;
  }

  private choice({ sort }: Variable, spelling: string, at: Token): Expr {
    // No declared name has a space in it.
    const input: Variable = { name: `new ${spelling}`, indices: [], sort, optional: false, at: positionOf(at) };
    this.inputs.push(input);
    return read(input);
  }
}
