// The typed model indexes and orders only what is certain to be a process. Where Murphi uses a pointer that can be
// undefined, a process that equals the pointer takes its place. If there is none, then either a fault is on record or
// the use is in a branch that is not taken, and the rest of the expression must keep its value.
import { interval, memo } from "../../../model/combinatorics.js";
import type { Position } from "../../../model/errors.js";
import { and, bound, eq, exists, ite, mayBeNone, none, or, read, sortOf } from "../../../model/expressions.js";
import { termCounter } from "../../../model/extent.js";
import type { Expr, Rule, Update, Variable } from "../../../model/model.js";
import type { IndexSort } from "../../../model/sorts.js";
import { children, freeBinders, mapChildren } from "../../../model/traverse.js";
import { unsupported } from "../../cursor.js";
import type { Run } from "./run.js";

const WORK_PER_TERM = 4;
const MOST_TERMS = 20_000;

export class Pointers {
  private readonly conditions = new Map<Expr, Expr>();
  private readonly terms = termCounter(() => 1);
  private readonly doubts = new Map<Expr, Expr | undefined>();

  constructor(private readonly run: Run) {}

  /** Makes every condition within the expression safe. */
  condition(expr: Expr): Expr {
    return memo(this.conditions, expr, () => {
      this.run.spend(WORK_PER_TERM);
      const inner = mapChildren(expr, (child) => this.condition(child));
      const { isInstance, isAnyOrder } = this.run.plan.purpose;
      if (isInstance && !isAnyOrder) return needsProcesses(inner) ? mapChildren(inner, byCases) : inner;
      const pointer = sortOf(inner).kind === "bool" ? this.doubtful(inner) : undefined;
      if (!pointer) return inner;
      const binder = { name: "target", sort: sortOf(pointer) as IndexSort };
      const body = this.condition(this.replace(inner, pointer, bound(binder)));
      const pointing = exists([binder], and([eq(pointer, bound(binder)), body]));
      const otherwise = this.whereUnused(inner, pointer);
      if (this.terms(pointing) > MOST_TERMS)
        unsupported("the model is too large once its chains of pointers are expanded", this.run.at);
      return otherwise ? or([pointing, and([eq(pointer, none(binder.sort)), this.condition(otherwise)])]) : pointing;
    });
  }

  /** A value that is no condition has no room for a quantifier, so the rule gets an input. */
  rule(rule: Rule): Rule {
    const inputs = [...rule.inputs];
    const guards = [this.condition(rule.guard)];
    const targets = new Map<number, Expr>();
    const targetOf = (pointer: Expr, at: Position): Expr => {
      const sort = sortOf(pointer) as IndexSort;
      if (freeBinders(pointer).some((binder) => !rule.parameters.includes(binder))) {
        this.run.plan.giveUp(this.run.plan.typeOf(sort), "each cell follows a pointer that may be undefined", at);
      }
      const input: Variable = { name: `target ${targets.size + 1}`, indices: [], sort, optional: false, at };
      inputs.push(input);
      guards.push(or([eq(pointer, read(input)), eq(pointer, none(sort))]));
      return read(input);
    };
    const safe = (update: Update): Update => {
      let value = this.condition(update.value);
      for (let found; (found = this.doubtful(value));) {
        const pointer = found;
        const target = memo(targets, this.run.shapes.of(pointer), () => targetOf(pointer, rule.at));
        value = this.replace(value, pointer, target);
      }
      return { ...update, value };
    };
    const updates = rule.updates.map(safe);
    return { ...rule, inputs, guard: and(guards), updates };
  }

  /** The expression on those of its branches that do not need the pointer to be a process. Nothing if all do. */
  private whereUnused(root: Expr, pointer: Expr): Expr | undefined {
    const { shapes } = this.run;
    const done = new Map<Expr, Expr | undefined>();
    const prune = (expr: Expr): Expr | undefined => {
      if (!this.doubtful(expr)) return expr;
      if (needsProcesses(expr) && children(expr).some((child) => shapes.of(child) === shapes.of(pointer)))
        return undefined;
      if (expr.op !== "ite")
        return children(expr).every(visit) ? mapChildren(expr, (child) => visit(child)!) : undefined;
      const [then, otherwise] = [visit(expr.then), visit(expr.otherwise)];
      return then && otherwise ? ite(expr.condition, then, otherwise) : (then ?? otherwise);
    };
    const visit = (expr: Expr): Expr | undefined => (done.has(expr) ? done : done.set(expr, prune(expr))).get(expr);
    return visit(root);
  }

  /** An innermost pointer that may be `none` where a process is needed. */
  private doubtful(expr: Expr): Expr | undefined {
    if (this.doubts.has(expr)) return this.doubts.get(expr);
    let found: Expr | undefined;
    for (const child of children(expr)) found ??= this.doubtful(child);
    if (needsProcesses(expr)) found ??= children(expr).find(mayBeNone);
    this.doubts.set(expr, found);
    return found;
  }

  private replace(root: Expr, pointer: Expr, process: Expr): Expr {
    const { shapes } = this.run;
    const done = new Map<Expr, Expr>();
    const visit = (expr: Expr): Expr =>
      memo(done, expr, () => {
        this.run.spend(WORK_PER_TERM);
        if (!this.doubtful(expr)) return expr;
        return mapChildren(expr, (child) =>
          needsProcesses(expr) && shapes.of(child) === shapes.of(pointer) ? process : visit(child),
        );
      });
    return visit(root);
  }
}

function needsProcesses({ op }: Expr): boolean {
  return op === "read" || op === "lt" || op === "le";
}

/** Where the processes can be listed, the last of them stands in for `none`. */
function byCases(pointer: Expr): Expr {
  if (!mayBeNone(pointer)) return pointer;
  const sort = sortOf(pointer) as IndexSort;
  const processes = interval(1, sort.size!).map((id): Expr => ({ op: "process", sort, id }));
  return processes.reduceRight((rest, process) => ite(eq(pointer, process), process, rest));
}
