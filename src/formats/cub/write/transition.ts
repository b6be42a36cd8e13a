// Writes a rule as transitions. What a .cub update cannot say (a free choice, a cell behind a pointer, a quantifier) is
// read from a prophecy variable: the guard constrains it, and the transition then gives it any value for the next use.
import { memo } from "../../../model/combinatorics.js";
import {
  and,
  bound,
  conjuncts,
  enumValue,
  eq,
  FALSE,
  forall,
  isTrue,
  not,
  read,
  sameTerm,
  sortOf,
  TRUE,
} from "../../../model/expressions.js";
import type { Binder, Expr, ExprOf, Rule, Update, Variable } from "../../../model/model.js";
import { BOOL, type Sort } from "../../../model/sorts.js";
import { binding, expressionsOfRule, mapChildren, substitute } from "../../../model/traverse.js";
import { assumeDistinct, coincidences, type Coincidence } from "./coincidence.js";
import type { Names } from "./names.js";
import {
  contains,
  isIndexedByPointer,
  isQuantifier,
  mentionsAny,
  Normalizer,
  withoutPointers,
  type Branch,
} from "./normal-form.js";
import { Printer } from "./printer.js";
import type { Typing } from "./typing.js";

export interface Export {
  readonly names: Names;
  readonly typing: Typing;
  /** The prophecy variables so far. Transitions share them. */
  readonly prophecies: Map<string, Variable>;
}

export function writeRule(rule: Rule, target: Export): string[] {
  const normalizer = new Normalizer(rule.at);
  const cases = coincidences(rule.parameters, rule.guard, normalizer);
  if (cases.length === 0) cases.push({ parameters: rule.parameters, specialize: (expr) => expr });
  return cases.map((coincidence) => new TransitionWriter(rule, coincidence, target, normalizer).write());
}

class TransitionWriter {
  private readonly printer: Printer;
  /** The prophecy variables in use, by what they stand for. */
  private readonly used = new Map<string, Variable>();
  private readonly constraints: Expr[] = [];

  constructor(
    private readonly rule: Rule,
    private readonly coincidence: Coincidence,
    private readonly target: Export,
    private readonly normalizer: Normalizer,
  ) {
    this.printer = new Printer(target.names).within(coincidence.parameters);
  }

  write(): string {
    const { rule, printer } = this;
    const { names } = this.target;
    const required = this.specialize(rule.guard);
    const updates = rule.updates.flatMap((update) => this.update(update));
    const resets = [...this.used.values()].map((prophecy) => `${names.variable(prophecy)} := .`);
    const others = new Set<Binder>();
    const normal = withoutPointers(this.normalizer.formula(and([required, ...this.constraints])), "exists");
    const guard = this.splitUniversals(normal, others);
    return [
      `transition ${names.rule(rule.name)} (${printer.binders(this.coincidence.parameters)})`,
      ...(isTrue(guard) ? [] : [`requires ${printer.within([], others).block(guard)}`]),
      "{",
      ...[...updates, ...resets].map((update) => `  ${update};`),
      "}",
    ].join("\n");
  }

  /** Cubicle's own form of a universal guard: a case for each parameter, and `forall_other` for the rest. */
  private splitUniversals(guard: Expr, others: Set<Binder>): Expr {
    if (guard.op === "and" || guard.op === "or")
      return mapChildren(guard, (part) => this.splitUniversals(part, others));
    if (guard.op !== "forall" || guard.binders.length > 1 || contains(guard.body, isQuantifier)) return guard;
    const { parameters } = this.coincidence;
    const other = { ...guard.binders[0] };
    others.add(other);
    const at = (process: Binder): Expr =>
      assumeDistinct(substitute(guard.body, binding(guard.binders, [bound(process)])), [...parameters, other]);
    return and([...parameters.map(at), forall([other], at(other))]);
  }

  private prophecy(meaning: string, stem: string, sort: Sort, constraint: (prophecy: Variable) => Expr): Expr {
    const { names, prophecies } = this.target;
    const variable = memo(this.used, meaning, () => {
      for (let copy = 0; ; copy++) {
        const prophecy = memo(prophecies, `${stem} ${names.type(sort)} ${copy}`, () => names.addVariable(stem, sort));
        if ([...this.used.values()].includes(prophecy)) continue;
        this.constraints.push(constraint(prophecy));
        return prophecy;
      }
    });
    return read(variable);
  }

  private inputOf(expr: Expr): Variable | undefined {
    return expr.op === "read" ? this.rule.inputs.find(({ name }) => name === expr.variable.name) : undefined;
  }

  /** An expression of the rule, over this transition's parameters and with prophecies for the inputs. */
  private specialize(expr: Expr): Expr {
    const special = this.coincidence.specialize(expr);
    if (this.rule.inputs.length === 0) return special;
    return substitute(special, new Map(), (cell) => {
      const input = this.inputOf(cell);
      if (!input) return cell;
      const { name, sort } = input;
      const stem = /^(any|new) /.test(name) ? name : `any ${name}`;
      return this.prophecy(`input ${name}`, stem, sort, (prophecy) =>
        this.target.typing.of({ ...input, name: prophecy.name }),
      );
    });
  }

  /** Whether an update is just `X := .`: its value is an input that nothing else reads and no typing restricts. */
  private isFreeChoice(update: Update): boolean {
    const input = this.inputOf(update.value);
    if (!input || update.cell.length > 0 || !isTrue(this.target.typing.of(input))) return false;
    const readers = expressionsOfRule(this.rule).filter((root) => contains(root, (e) => this.inputOf(e) === input));
    return readers.length === 1;
  }

  /** Replaces by prophecies the quantifiers and cells behind pointers that do not depend on `varying`. */
  private hoist(expr: Expr, varying: readonly Binder[]): Expr {
    if (isQuantifier(expr)) {
      if (mentionsAny(expr, varying))
        return mapChildren(expr, (body) => this.hoist(body, [...varying, ...expr.binders]));
      const universal = this.normalizer.formula(expr, expr.op === "forall");
      const holds = this.prophecy(this.printer.formula(universal), "Holds", BOOL, (prophecy) =>
        eq(read(prophecy), universal),
      );
      return expr.op === "forall" ? holds : not(holds);
    }
    if (!isIndexedByPointer(expr) || mentionsAny(expr, varying)) {
      return mapChildren(expr, (child) => this.hoist(child, varying));
    }
    const cell = this.printer.term(expr);
    return this.prophecy(cell, cell, sortOf(expr), (prophecy) => eq(read(prophecy), expr));
  }

  private branches({ cell, value }: Update): Branch[] {
    return this.normalizer.branches(this.specialize(value)).flatMap((branch) => {
      const condition = this.hoist(branch.condition, cell);
      const term = this.hoist(branch.value, cell);
      return isIndexedByPointer(term) ? byValue(condition, term) : [{ condition, value: term }];
    });
  }

  private update(update: Update): string[] {
    const { variable, cell } = update;
    const name = this.target.names.variable(variable);
    if (this.isFreeChoice(update)) return [`${name} := .`];
    const branches = this.branches(update);
    const printer = this.printer.within(cell);
    const old = read(variable, cell.map(bound));
    const [first] = branches;
    const keepsOthers = sameTerm(branches.at(-1)!.value, old);
    if (branches.length === 1 && keepsOthers) return [];
    if (branches.length === 1 && cell.length === 0) return [`${name} := ${printer.term(first.value)}`];

    const place = branches.length === 2 && keepsOthers ? onlyCell(first.condition, cell) : undefined;
    if (place) {
      const value = substitute(first.value, binding(cell, place));
      return [`${printer.term(read(variable, place))} := ${printer.term(value)}`];
    }
    const lines = branches.map(({ condition, value }, i) => {
      const test = i === branches.length - 1 ? "_" : printer.formula(withoutPointers(condition, "exists"));
      return `\n    | ${test} : ${printer.term(value)}`;
    });
    return [`${printer.term(old)} := case${lines.join("")}`];
  }
}

/** A boolean or enumerated cell that cannot be a term, as a branch for each value that it may hold. */
function byValue(condition: Expr, cell: ExprOf<"read">): Branch[] {
  const { sort } = cell.variable;
  const values = sort.kind === "enum" ? sort.values.map((_, i) => enumValue(sort, i)) : [TRUE, FALSE];
  const last = values.pop()!;
  const earlier = values.map((value) => ({ condition: and([condition, eq(cell, value)]), value }));
  return [...earlier, { condition, value: last }];
}

/** The parameters or numbered processes that `condition` requires the indices to be, if that is all it says. */
function onlyCell(condition: Expr, cell: readonly Binder[]): Expr[] | undefined {
  const tests = conjuncts(condition);
  if (tests.length !== cell.length) return undefined;
  const place = tests.flatMap((test, i) => {
    if (test.op !== "eq") return [];
    const index = bound(cell[i]);
    const other = sameTerm(test.left, index) ? test.right : sameTerm(test.right, index) ? test.left : undefined;
    return other?.op === "process" || (other?.op === "bound" && !cell.includes(other.binder)) ? [other] : [];
  });
  return place.length === cell.length ? place : undefined;
}
