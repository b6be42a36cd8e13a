// When a rule is certain to be able to fire. Proofs of progress rest on this file: it may say "no" of a rule that can
// fire, but never "yes" of one that cannot.
import { interval, memo, product } from "./combinatorics.js";
import {
  and,
  bound,
  enumValue,
  exists,
  FALSE,
  isConstant,
  ite,
  conjuncts,
  eq,
  le,
  ne,
  none,
  numeral,
  or,
  read,
  sameTerm,
  TRUE,
} from "./expressions.js";
import type { Binder, Expr, Rule, Update, Variable } from "./model.js";
import { binding, freeBinders, mapChildren, mentions, subexpressions, reads, substitute } from "./traverse.js";

const MOST_LISTED = 16;

function listed({ sort, indices }: Variable): Expr[] | undefined {
  if (indices.length > 0) return undefined;
  if (sort.kind === "bool") return [FALSE, TRUE];
  if (sort.kind === "enum") return sort.values.map((_, i) => enumValue(sort, i));
  return sort.kind === "range" && sort.high - sort.low < MOST_LISTED
    ? interval(sort.low, sort.high).map((value) => numeral(value))
    : undefined;
}

/** That the condition holds for some value of the input, as far as some likely values show. */
function forSomeValue(condition: Expr, input: Variable, { parameters, inputs }: Rule): Expr {
  const { sort, optional } = input;
  if (!reads(condition, input)) return condition;
  if (input.indices.length > 0) return FALSE;
  const at = (value: Expr): Expr =>
    substitute(condition, new Map(), (cell) => (cell.variable.name === input.name ? value : cell));
  const values = listed(input);
  if (values) return or(values.map(at));
  if (sort.kind === "index") {
    const node = { name: "n", sort };
    return or([exists([node], at(bound(node))), optional ? at(none(sort)) : FALSE]);
  }
  const compared = [...subexpressions([condition])]
    .flatMap((part) =>
      part.op === "eq" || part.op === "le"
        ? [
            [part.left, part.right],
            [part.right, part.left],
          ]
        : [],
    )
    .flatMap(([one, other]) => (sameTerm(one, read(input)) ? [other] : []))
    .filter(
      (term) => !inputs.some((one) => reads(term, one)) && freeBinders(term).every((one) => parameters.includes(one)),
    );
  const fits = (term: Expr): Expr => {
    if (sort.kind === "range") return and([le(numeral(sort.low), term), le(term, numeral(sort.high))]);
    return sort.kind === "data" && !optional ? ne(term, none(sort)) : TRUE;
  };
  return or(compared.map((term) => and([fits(term), at(term)])));
}

/** That the update changes a cell. Where it can only change one of the rule's own nodes, that needs no quantifier. */
function changes(
  { parameters }: Rule,
  { variable, cell, value }: Update,
  differs: (next: Expr, old: Expr) => Expr,
): Expr {
  const old = read(variable, cell.map(bound));
  const done = new Map<Expr, Expr>();
  const isOwn = (binder: Binder, side: Expr): boolean => side.op === "bound" && side.binder === binder;
  const comparesNodes = (expr: Expr): boolean =>
    expr.op === "eq" &&
    cell.some((index) =>
      parameters.some((one) => [index, one].every((end) => isOwn(end, expr.left) || isOwn(end, expr.right))),
    );
  const elsewhere = (expr: Expr): Expr =>
    memo(done, expr, () => (comparesNodes(expr) ? FALSE : mapChildren(expr, elsewhere)));
  if (cell.length !== 1 || !sameTerm(elsewhere(value), old)) return exists(cell, differs(value, old));
  const own = product(cell.map(({ sort }) => parameters.filter((one) => one.sort.name === sort.name).map(bound)));
  return or(own.map((indices) => substitute(differs(value, old), binding(cell, indices))));
}

/** In terms of the rule's parameters. */
export function canFire(rule: Rule): Expr {
  return rule.inputs.reduce((condition, input) => forSomeValue(condition, input, rule), rule.guard);
}

/** The same for a firing that leads to another state. The data sorts in `plural` have at least two values. */
export function canChangeState(rule: Rule, plural: readonly string[]): Expr {
  const open = rule.inputs.filter((input) => !listed(input));
  const isOpen = (expr: Expr): boolean => open.some((input) => reads(expr, input));
  const hasChoice = ({ sort, indices }: Variable): boolean =>
    indices.length === 0 &&
    (sort.kind === "int" || sort.kind === "real" || (sort.kind === "data" && plural.includes(sort.name)));
  const differs = (next: Expr, old: Expr): Expr => {
    if (!isOpen(next)) return ne(next, old);
    if (next.op === "ite" && !isOpen(next.condition))
      return ite(next.condition, differs(next.then, old), differs(next.otherwise, old));
    const isChosen = next.op === "read" && open.some(({ name }) => name === next.variable.name);
    if (isChosen && hasChoice(next.variable) && !reads(rule.guard, next.variable)) return TRUE;
    return ne(next, old);
  };
  const changed = rule.updates.map((update) => changes(rule, update, differs));
  // A value that the guard does not tell may not be found, which must not hide the other changes.
  const [plain, chosen] = [false, true].map((wanted) => or(changed.filter((one) => isOpen(one) === wanted)));
  return or([plain, chosen].map((change) => canFire({ ...rule, guard: and([rule.guard, change]) })));
}

/** The same for one action that fairness is owed to. In a Murphi ruleset each value makes an action of its own. */
export function staysOneAction(rule: Rule): boolean {
  const fixes = (part: Expr, cell: Expr): boolean =>
    part.op === "eq"
      ? sameTerm(part.left, cell) && isConstant(part.right)
      : sameTerm(part.op === "not" ? part.operand : part, cell);
  const isFixed = (input: Variable): boolean => conjuncts(rule.guard).some((part) => fixes(part, read(input)));
  return !rule.inputs.some(
    (input) => rule.ruleset?.includes(input.name) && reads(rule.guard, input) && !isFixed(input),
  );
}

/** `exists`, with each node that a pointer must name taken first and alone, so that a solver need not look for it. */
export function atSomeNodes(nodes: readonly Binder[], condition: Expr): Expr {
  if (condition.op === "or") return or(condition.operands.map((operand) => atSomeNodes(nodes, operand)));
  const parts = conjuncts(condition);
  const pointerTo = (node: Binder, part: Expr): Expr | undefined => {
    if (part.op !== "eq") return undefined;
    const [pointer, target] = part.left.op === "read" ? [part.left, part.right] : [part.right, part.left];
    return pointer.op === "read" && sameTerm(target, bound(node)) && !mentions(pointer, node) ? pointer : undefined;
  };
  const node = nodes.findLast((one) => parts.some((part) => pointerTo(one, part)));
  if (!node) return exists(nodes, condition);
  const part = parts.find((one) => pointerTo(node, one))!;
  const pointer = pointerTo(node, part)!;
  const others = nodes.filter((one) => one !== node);
  const rest = and(parts.filter((one) => one !== part));
  const inner = atSomeNodes(
    others.filter((one) => !mentions(pointer, one)),
    rest,
  );
  return exists(
    others.filter((one) => mentions(pointer, one)),
    exists([node], and([eq(pointer, bound(node)), inner])),
  );
}
