// A proved model with what a map adds to it. Rules are only split, narrowed and given more to write, and the new rules
// write only new variables. So each run of the result is, on the old variables, a run of the proved model.
import { memo } from "../../src/model/combinatorics.js";
import { and, bound, FALSE, ne } from "../../src/model/expressions.js";
import type { Binder, Expr, Model, Rule, Variable } from "../../src/model/model.js";
import type { ShownMessage } from "../../src/model/protocol.js";
import type { IndexSort, NamedSort } from "../../src/model/sorts.js";
import { binding, mapChildren, substitute } from "../../src/model/traverse.js";
import { indicesOf, ruleKey, type Link, type SignalMap, type Types } from "../map/map.js";

/** A rule on its way into the extended model. */
export interface Draft {
  rule: Rule;
  readonly origin?: SignalMap["origins"][number];
  readonly received: readonly ShownMessage[];
  sent: readonly ShownMessage[];
  /** The parameters that are known not to be `self`. */
  readonly others: readonly Binder[];
}

/** An expression, given that these binders are not the node that the design is. */
export function apartFromSelf(
  root: Expr,
  others: readonly Binder[],
  self: (sort: IndexSort) => Expr | undefined,
): Expr {
  const done = new Map<Expr, Expr>();
  const asksForSelf = (expr: Expr): boolean => {
    if (expr.op !== "eq" || expr.left.op !== "bound" || expr.right.op !== "process") return false;
    const own = self(expr.left.binder.sort);
    return others.includes(expr.left.binder) && own?.op === "process" && own.id === expr.right.id;
  };
  const visit = (expr: Expr): Expr => memo(done, expr, () => (asksForSelf(expr) ? FALSE : mapChildren(expr, visit)));
  return visit(root);
}

export function mapMessage(message: ShownMessage, change: (expr: Expr) => Expr): ShownMessage {
  const values = message.values.map((value) =>
    "op" in value ? change(value) : value.map((term) => ({ ...term, condition: change(term.condition) })),
  );
  return { ...message, values, condition: change(message.condition) };
}

export class Extension {
  drafts: Draft[];
  readonly links: Link[] = [];
  readonly sorts: NamedSort[] = [];
  private readonly variables: Variable[] = [];
  private readonly initial: Expr[] = [];

  constructor(
    readonly proved: Model,
    private readonly extents: Types["extents"],
  ) {
    this.drafts = proved.rules.map((rule, i) => ({
      rule,
      origin: { rule: i },
      others: [],
      ...(proved.lowering?.messages[i] ?? { received: [], sent: [] }),
    }));
  }

  readonly self = (sort: IndexSort): Expr | undefined => {
    const id = this.extents.get(sort.name)!.self;
    return id === undefined ? undefined : { op: "process", sort, id };
  };

  has(name: string): boolean {
    return [...this.variables, ...this.proved.variables].some((variable) => variable.name === name);
  }

  add(variable: Variable, initial: Expr): void {
    this.variables.push(variable);
    this.initial.push(initial);
  }

  /** The key that a map has for a rule of the proved model. */
  keyOf({ origin }: Draft): string {
    return ruleKey(this.proved, this.proved.rules[origin!.rule]);
  }

  /** Makes two rules of one: for `self` as this parameter, and for every other node. */
  split(draft: Draft, parameter: Binder): Draft {
    const { rule } = draft;
    const self = this.self(parameter.sort)!;
    const pinned = rule.parameters.indexOf(parameter);
    const atSelf = (expr: Expr): Expr => substitute(expr, binding([parameter], [self]));
    const own: Draft = {
      rule: {
        ...rule,
        name: `${this.keyOf(draft)} (${indicesOf(rule)[pinned].name}=self)`,
        parameters: rule.parameters.toSpliced(pinned, 1),
        ruleset: undefined,
        guard: atSelf(rule.guard),
        updates: rule.updates.map((update) => ({ ...update, value: atSelf(update.value) })),
      },
      origin: { rule: draft.origin!.rule, pinned: this.proved.rules[draft.origin!.rule].parameters.indexOf(parameter) },
      others: draft.others,
      received: draft.received.map((message) => mapMessage(message, atSelf)),
      sent: draft.sent.map((message) => mapMessage(message, atSelf)),
    };
    const rest = {
      ...draft,
      rule: { ...rule, guard: and([ne(bound(parameter), self), rule.guard]) },
      others: [...draft.others, parameter],
    };
    this.drafts = [...this.drafts.map((one) => (one === draft ? rest : one)), own];
    return own;
  }

  finish(): Model {
    const { proved } = this;
    const isUnchanged = this.variables.length === 0 && this.drafts.length === proved.rules.length;
    if (isUnchanged) return proved;
    return {
      ...proved,
      sorts: [...proved.sorts, ...this.sorts],
      // First, so that the key `cache[self].state` finds its own variable and not `cache[].state`.
      variables: [...this.variables, ...proved.variables],
      initial: and([proved.initial, ...this.initial]),
      rules: this.drafts.map(({ rule }) => rule),
      progress: undefined,
      exact: undefined,
    };
  }
}
