// From literals back to the model's expressions.
import {
  and,
  arithmetic,
  bound,
  distinct,
  enumValue,
  eq,
  exists,
  le,
  lt,
  none,
  not,
  numeral,
  or,
  read,
  truth,
} from "../model/expressions.js";
import type { Binder, Expr } from "../model/model.js";
import { widen, type Sort } from "../model/sorts.js";
import { binding, substitute } from "../model/traverse.js";
import type { Cube } from "./cube.js";
import { ABOVE, AT, BELOW, SAME, valuesIn, type Literal, type Process, type Sum, type Term } from "./literals.js";
import type { Vocabulary } from "./vocabulary.js";

type Naming = (process: Process) => Expr;

function termExpr(term: Term, name: Naming): Expr {
  if (term.kind === "process") return name(term.processes[0]);
  if (term.kind === "condition")
    return substitute(term.condition.holds, binding(term.condition.binders, term.processes.map(name)));
  if ("variable" in term) return read(term.variable, term.processes.map(name));
  return term.kind === "value" ? constantOf(term.sort, term.value) : none(term.sort as Parameters<typeof none>[0]);
}

function constantOf(sort: Sort, value: number): Expr {
  return sort.kind === "enum"
    ? enumValue(sort, value)
    : sort.kind === "bool"
      ? truth(value === 1)
      : numeral(value, sort);
}

/** The two sides of `sum ? 0`, with no negative factors. */
function sides({ parts, constant }: Sum, name: Naming): [Expr, Expr] {
  const sort = widen(parts[0][0].sort);
  const side = (sign: number): Expr[] =>
    parts
      .filter(([, factor]) => factor * sign > 0)
      .map(([term, factor]) =>
        factor === sign ? termExpr(term, name) : arithmetic("mul", numeral(factor * sign, sort), termExpr(term, name)),
      );
  const [left, right] = [side(1), side(-1)];
  if (constant < 0 || right.length === 0) right.push(numeral(-constant, sort));
  else if (constant > 0) left.push(numeral(constant, sort));
  const total = (terms: Expr[]): Expr => terms.reduce((sum, term) => arithmetic("add", sum, term));
  return [total(left), total(right)];
}

/** What is most particular goes on the left: `cache[i].data = latest`, `owner = i`. */
function prominence(term: Term): number {
  return "variable" in term ? 1 + term.processes.length : 0;
}

export function literalExpr({ atom, mask }: Literal, name: Naming): Expr {
  const [first, second] = atom.terms;
  if (atom.kind === "finite") {
    const [allowed, excluded] = [valuesIn(mask, first.sort), valuesIn(atom.full & ~mask, first.sort)];
    const isOneOf = (values: number[]): Expr =>
      or(values.map((value) => eq(termExpr(first, name), constantOf(first.sort, value))));
    return excluded.length < allowed.length ? not(isOneOf(excluded)) : isOneOf(allowed);
  }
  if (atom.kind === "equality") {
    const [left, right] = prominence(first) < prominence(second) ? [second, first] : [first, second];
    const same = eq(termExpr(left, name), termExpr(right, name));
    return mask === SAME ? same : not(same);
  }
  const [left, right] = sides(atom.sum, name);
  if (mask === AT || mask === (BELOW | ABOVE)) return mask === AT ? eq(left, right) : not(eq(left, right));
  const relation = mask & AT ? le : lt;
  return mask & BELOW ? relation(left, right) : relation(right, left);
}

/** The naming under which process number k of a sort is the process with id k + 1 in a finite instance. */
export function byNumber(vocabulary: Vocabulary): Naming {
  return (process) => ({
    op: "process",
    sort: vocabulary.sorts[vocabulary.sortOf(process)],
    id: vocabulary.positionOf(process) + 1,
  });
}

/** A variable that always names a process, which one of the literals says is `binder`. */
function pointerTo(binder: Binder, literals: readonly Expr[]): Expr | undefined {
  for (const literal of literals) {
    if (literal.op !== "eq") continue;
    for (const [pointer, target] of [
      [literal.left, literal.right],
      [literal.right, literal.left],
    ]) {
      const isSure =
        pointer.op === "read" && pointer.indices.length === 0 && !pointer.variable.optional && !binder.sort.open;
      if (isSure && target.op === "bound" && target.binder === binder) return pointer;
    }
  }
  return undefined;
}

function phrased(
  vocabulary: Vocabulary,
  cube: Cube,
): { binders: Binder[]; literals: Expr[]; pointers: (Expr | undefined)[] } {
  const processes = vocabulary.freeProcesses(cube.census);
  const binders = processes.map((process, i): Binder => ({
    name: `p${i + 1}`,
    sort: vocabulary.sorts[vocabulary.sortOf(process)],
  }));
  const name: Naming = (process) =>
    processes.includes(process) ? bound(binders[processes.indexOf(process)]) : byNumber(vocabulary)(process);
  const literals = cube.literals.toSorted((a, b) => a.atom.id - b.atom.id).map((literal) => literalExpr(literal, name));
  return { binders, literals, pointers: binders.map((binder) => pointerTo(binder, literals)) };
}

/** The processes that `neverExpr` has binders for, in their order. */
export function quantifiedProcesses(vocabulary: Vocabulary, cube: Cube): Process[] {
  const { pointers } = phrased(vocabulary, cube);
  return vocabulary.freeProcesses(cube.census).filter((_, i) => !pointers[i]);
}

/** "No state is in this cube". A process that the cube says is `home` is written so, and needs no quantifier. */
export function neverExpr(vocabulary: Vocabulary, cube: Cube): Expr {
  const { binders, literals, pointers } = phrased(vocabulary, cube);
  const kept = binders
    .filter((_, i) => !pointers[i])
    .map((binder, i) => ({ binder, renamed: { ...binder, name: "ijklmn"[i] ?? `i${i}` } }));
  const values = binders.map((binder, i) => pointers[i] ?? bound(kept.find((one) => one.binder === binder)!.renamed));
  return not(
    exists(
      kept.map(({ renamed }) => renamed),
      substitute(and([distinct(binders), ...literals]), binding(binders, values)),
    ),
  );
}
