// Evaluates expressions over the symbolic memory.
import { interval } from "../../../model/combinatorics.js";
import { suggestion } from "../../../model/errors.js";
import * as make from "../../../model/expressions.js";
import type { Expr } from "../../../model/model.js";
import { refuse, unsupported } from "../../cursor.js";
import type { Token } from "../syntax/lexer.js";
import type { Alias, Quantifier, Term, TermOf } from "../syntax/syntax.js";
import { spellingOf } from "./intervals.js";
import type { Place } from "./memory.js";
import { checkedNumber } from "./numbers.js";
import { asNumber, convert, defined, equal, isMember, operate, unify } from "./operators.js";
import type { Run } from "./run.js";
import type { Constant, Scope } from "./scope.js";
import { hasBinder, whenUndefined } from "./terms.js";
import { BOOLEAN, INTEGER, isSimple, nameInClaims, type Simple } from "./types.js";
import { valueOf, type Value } from "./value.js";

export type Call = (name: Token, args: readonly Term[], scope: Scope) => Place | undefined;

/** One value of a quantifier, which it takes if `when` holds. */
export interface Round {
  readonly value: Value;
  readonly when: Expr;
}

/** All or a part of the values of a quantifier. */
export interface Domain {
  readonly type: Simple;
  /** One of them, as a value of the quantifier's own type. */
  widened(value: Value): Value;
}

const MOST_ROUNDS = 10_000;
const WORK_PER_ROUND = 3;

export class Evaluator {
  constructor(
    protected readonly run: Run,
    private readonly call: Call,
  ) {}

  condition(term: Term, scope: Scope): Expr {
    const { type, expr } = this.used(term, scope);
    return type === BOOLEAN ? expr : refuse(`expected a condition, but this is a value of ${type.name}`, term.at);
  }

  used(term: Term, scope: Scope): Value {
    return defined(this.run, this.copied(term, scope), term.at);
  }

  /** The same, but an undefined node passes where the file's dialect lets it. */
  compared(term: Term, scope: Scope): Value {
    const value = this.copied(term, scope);
    const mayPass =
      this.run.plan.purpose.comparesUndefined && (value.type.kind === "scalarset" || value.type.kind === "union");
    return mayPass ? value : defined(this.run, value, term.at);
  }

  /** A simple value, which may be undefined. */
  copied(term: Term, scope: Scope): Value {
    return this.load(this.operand(term, scope), term.at);
  }

  load(operand: Value | Place, at: Token): Value {
    if (operand.kind === "value") return operand;
    const { type, leaves, cases } = operand;
    if (!isSimple(type)) refuse("expected a simple value, but this is a record or an array", at);
    const source = leaves[cases[0].offset].name.replace(/\[[^\]]+\]/g, "[]");
    const { plan, memory } = this.run;
    const walk = plan.walkOf(type);
    const expr = memory.read(operand)(walk ? [make.bound(walk.binder)] : []);
    if (walk && hasBinder(whenUndefined(expr), walk.binder))
      plan.fix(type, "a counter up to its size may be undefined", at);
    return { kind: "value", type, expr, source };
  }

  place(term: Term, scope: Scope): Place {
    const operand = this.operand(term, scope);
    return operand.kind === "place" ? operand : refuse("expected a variable or a part of one", term.at);
  }

  withAliases(aliases: readonly Alias[], scope: Scope): Scope {
    return aliases.reduce((outer, { name, value }) => outer.with(name, this.operand(value, outer)), scope);
  }

  /** What a quantifier runs over, in order. */
  domainsOf(quantifier: Quantifier, scope: Scope): Domain[] {
    return [{ type: "type" in quantifier ? scope.simpleType(quantifier.type) : INTEGER, widened: (value) => value }];
  }

  /** The values of a quantifier over something that is no parameter. */
  rounds(quantifier: Quantifier, scope: Scope, member?: Simple): Round[] {
    const { run } = this;
    const { name } = quantifier;
    if ("type" in quantifier) {
      const type = member ?? scope.simpleType(quantifier.type);
      run.plan.rangeOver(type, name);
      const values = run.plan.valuesOf(type, name);
      run.spend(WORK_PER_ROUND * values.length);
      return values.map((expr) => ({ value: valueOf(type, expr), when: make.TRUE }));
    }
    const number = (term: Term): Expr => asNumber(run, this.used(term, scope), term.at);
    const [from, to] = [number(quantifier.from), number(quantifier.to)];
    const [step, largestStep] = quantifier.step ? run.bounds(number(quantifier.step)) : [1, 1];
    if (step !== largestStep || step === 0) refuse("the step must be a constant other than 0", name);
    if (from.op !== "number" && Math.abs(step) > 1) unsupported("a loop with this step must start at a constant", name);
    const [first, last] = [run.bounds(from)[Number(step < 0)], run.bounds(to)[Number(step > 0)]];
    const count = Math.floor((last - first) / step) + 1;
    if (!(count <= MOST_ROUNDS)) unsupported(`this takes over ${MOST_ROUNDS} values`, name);
    run.spend(WORK_PER_ROUND * Math.max(0, count));
    const isConstant = (word: string): boolean => !scope.isLocal(word) && scope.find(word)?.kind === "constant";
    const spelling = spellingOf({ low: quantifier.from, high: quantifier.to }, isConstant);
    if (spelling && /[a-z_]/i.test(spelling) && step === 1) run.plan.fixed.set(spelling, Math.max(0, count));
    const [low, high] = step > 0 ? [from, to] : [to, from];
    return interval(0, Math.max(count, 0) - 1).map((i) => {
      const expr = make.numeral(first + i * step);
      return { value: valueOf(INTEGER, expr), when: make.and([make.le(low, expr), make.le(expr, high)]) };
    });
  }

  operand(term: Term, scope: Scope): Value | Place {
    const { run } = this;
    const { at } = term;
    run.spend(1);
    switch (term.kind) {
      case "number":
        return valueOf(INTEGER, make.numeral(checkedNumber(Number(at.text), at)));
      case "truth":
        return valueOf(BOOLEAN, make.truth(at.text === "true"));
      case "name": {
        const meaning = scope.lookUp(at);
        if (meaning.kind === "type" || meaning.kind === "routine") refuse(`"${at.text}" is not a value`, at);
        if (meaning.kind !== "constant") return meaning;
        const walk = scope.isLocal(at.text) ? undefined : run.plan.walkTo(at.text);
        return walk ? valueOf(walk.counter, make.TRUE) : this.constant(meaning, at);
      }
      case "field":
        return this.field(this.place(term.record, scope), at);
      case "element":
        return this.element(this.place(term.array, scope), this.used(term.index, scope), term.index.at);
      case "call":
        return this.call(at, term.args, scope) ?? refuse(`the procedure "${at.text}" has no value`, at);
      case "not":
        return valueOf(BOOLEAN, make.not(this.condition(term.operand, scope)));
      case "negate": {
        const number = asNumber(run, this.used(term.operand, scope), at);
        return valueOf(INTEGER, make.arithmetic("sub", make.numeral(0), number));
      }
      case "isundefined":
        return valueOf(BOOLEAN, whenUndefined(this.copied(term.operand, scope).expr));
      case "ismember":
        return valueOf(BOOLEAN, isMember(run, this.compared(term.operand, scope), scope.simpleType(term.type), at));
      case "and":
      case "or": {
        const parts = term.operands.map((operand) => (): Expr => this.condition(operand, scope));
        return valueOf(BOOLEAN, this.junction(term.kind, parts, term.hasCall));
      }
      case "binary":
        return operate(run, at, this.compared(term.left, scope), this.compared(term.right, scope));
      case "conditional": {
        const condition = this.condition(term.condition, scope);
        const arm = (when: Expr, value: Term): Value =>
          run.onlyIf(when, () => this.compared(value, scope), term.hasCall);
        return this.either(condition, arm(condition, term.then), arm(make.not(condition), term.otherwise), at);
      }
      case "count":
        return refuse("expected a multiset", term.choice.multiset.at);
      case "forall":
      case "exists": {
        const parts = this.domainsOf(term.quantifier, scope).map(
          (domain) => (): Expr => this.quantified(term, domain, scope),
        );
        return valueOf(
          BOOLEAN,
          parts.length === 1 ? parts[0]() : this.junction(term.kind === "forall" ? "and" : "or", parts, term.hasCall),
        );
      }
    }
  }

  equal(a: Value, b: Value, at: Token): Expr {
    return equal(this.run, a, b, at);
  }

  protected either(condition: Expr, then: Value, otherwise: Value, at: Token): Value {
    const [type, a, b] = unify(this.run, then, otherwise, at);
    return valueOf(type, make.ite(condition, a, b));
  }

  protected constant({ type, value, constants }: Constant, at: Token): Value {
    const { plan } = this.run;
    plan.useConstants(constants, "this expression", at);
    const sort = plan.sortOf(type);
    if (sort.kind === "enum") return valueOf(type, make.enumValue(sort, value));
    return valueOf(type, type === BOOLEAN ? make.truth(value === 1) : make.numeral(value));
  }

  field(record: Place, name: Token): Place {
    if (record.type.kind !== "record") refuse(`only a record has fields such as "${name.text}"`, name);
    let skipped = 0;
    for (const [field, type] of record.type.fields) {
      if (field === name.text) {
        const cases = record.cases.map((one) => ({ ...one, offset: one.offset + skipped }));
        return { ...record, type, cases, isUnnamed: record.type.unnamed.has(field) };
      }
      skipped += this.run.memory.width(type);
    }
    refuse(`${record.type.name} has no field "${name.text}"${suggestion(name.text, record.type.fields.keys())}`, name);
  }

  element(array: Place, value: Value, at: Token): Place {
    const { run } = this;
    if (array.type.kind !== "array") refuse("only an array takes an index", at);
    const { index: domain, element: type, isUnnamed } = array.type;
    const index = convert(run, value, domain, `the index on line ${at.line} stays in ${nameInClaims(domain)}`, at);
    if (run.plan.parameterOf(domain))
      return {
        ...array,
        type,
        isUnnamed,
        cases: array.cases.map((one) => ({ ...one, indices: [...one.indices, index] })),
      };
    const width = run.memory.width(type);
    const hits = run.plan.valuesOf(domain, at).map((candidate) => make.eq(index, candidate));
    run.spend(hits.length * array.cases.length);
    const cases = array.cases.flatMap(({ when, offset, indices }) =>
      hits.flatMap((hit, i) =>
        make.isFalse(hit) ? [] : [{ when: make.and([when, hit]), offset: offset + i * width, indices }],
      ),
    );
    // An index has no case only on a path that is never taken.
    return { ...array, type, isUnnamed, cases: cases.length ? cases : array.cases };
  }

  /** A part is evaluated only where those before it leave the result open. */
  protected junction(op: "and" | "or", parts: readonly (() => Expr)[], hasCall?: boolean): Expr {
    const { run } = this;
    let result = make.truth(op === "and");
    for (const part of parts) {
      const isOpen = op === "and" ? result : make.not(result);
      if (make.isFalse(isOpen)) break;
      result = make[op]([result, run.onlyIf(isOpen, part, hasCall)]);
      if ("operands" in result) run.spend(result.operands.length / 16);
    }
    return result;
  }

  private quantified(
    { kind, quantifier, body, hasCall }: TermOf<"forall" | "exists">,
    { type, widened }: Domain,
    scope: Scope,
  ): Expr {
    const { run } = this;
    const { name } = quantifier;
    const sort = run.plan.indexSort(type, name);
    const holdsOf = (value: Value): Expr => this.condition(body, scope.with(name, widened(value)));
    if (sort) {
      const binder = { name: name.text, sort };
      const before = hasCall ? run.memory.copyOfStore() : [];
      const known = run.faults.length;
      const holds = run.within([binder], () => holdsOf(valueOf(type, make.bound(binder))));
      run.failInSearch(binder, run.faults.splice(known), kind === "exists" ? holds : make.not(holds));
      if ([...before].some(([leaf, contents]) => run.memory.store.get(leaf) !== contents)) {
        run.plan.fix(type, "this quantifier calls a function that assigns", name);
      }
      return make.quantified(kind, [binder], holds);
    }
    const parts = this.rounds(quantifier, scope, type).map(({ value, when }) => (): Expr => {
      const holds = run.onlyIf(when, () => holdsOf(value), hasCall);
      return kind === "forall" ? make.implies(when, holds) : make.and([when, holds]);
    });
    return this.junction(kind === "forall" ? "and" : "or", parts, hasCall);
  }
}
