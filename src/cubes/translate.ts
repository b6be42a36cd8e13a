// From the model's expressions to formulas over literals. A term that branches (an if, or a cell behind a pointer)
// is lifted out of its comparison, by handing each of its possible values to a continuation.
import { interval, memo } from "../model/combinatorics.js";
import { and, bound, eq, exists, none, not, or, sortOf } from "../model/expressions.js";
import type { Binder, Expr, ExprOf, Variable } from "../model/model.js";
import { toNumber } from "../model/rational.js";
import { isNumeric, type Sort } from "../model/sorts.js";
import { pointerFollowed } from "../model/traverse.js";
import { junction, quantifier, type Formula } from "./formula.js";
import {
  ABOVE,
  AT,
  BELOW,
  coefficientOf,
  combine,
  constantSum,
  lone,
  lowestValue,
  maskWidth,
  SAME,
  valuesIn,
  type Literal,
  type Process,
  type Sum,
  type Term,
} from "./literals.js";
import type { Vocabulary } from "./vocabulary.js";

export type Bindings = ReadonlyMap<Binder, Process>;

type Continuation<T> = (value: T) => Formula;

const SIGNS = { eq: AT, lt: BELOW, le: BELOW | AT } as const;
const ALL_SIGNS = BELOW | AT | ABOVE;

export class Translator {
  private readonly state: ReadonlySet<string>;
  private readonly denials = new Map<Expr, Expr | null>();

  constructor(readonly vocabulary: Vocabulary) {
    this.state = new Set(vocabulary.model.variables.map(({ name }) => name));
  }

  and(parts: readonly Formula[]): Formula {
    return junction(this.vocabulary, "and", parts);
  }

  or(parts: readonly Formula[]): Formula {
    return junction(this.vocabulary, "or", parts);
  }

  /** The formula that says that `expr` has the truth value `wanted`. */
  formula(expr: Expr, wanted: boolean, bindings: Bindings = new Map()): Formula {
    this.vocabulary.effort.spend(30);
    switch (expr.op) {
      case "not":
        return this.formula(expr.operand, !wanted, bindings);
      case "and":
      case "or": {
        const decisive = (expr.op === "or") === wanted;
        const parts: Formula[] = [];
        for (const operand of expr.operands) {
          parts.push(this.formula(operand, wanted, bindings));
          if (parts.at(-1) === decisive) return decisive;
        }
        return decisive ? this.or(parts) : this.and(parts);
      }
      case "forall":
      case "exists": {
        const followed = expr.op === "exists" && !wanted ? memo(this.denials, expr, () => denialAtPointer(expr)) : null;
        if (followed) return this.formula(followed, true, bindings);
        return this.quantify((expr.op === "forall") === wanted, expr.binders, bindings, (inner) =>
          this.formula(expr.body, wanted, inner),
        );
      }
      case "eq":
      case "lt":
      case "le": {
        const mask = wanted ? SIGNS[expr.op] : ALL_SIGNS & ~SIGNS[expr.op];
        return this.withValue(expr.left, bindings, (left) =>
          this.withValue(expr.right, bindings, (right) =>
            this.relation(sortOf(expr.left), combine(left, 1, right, -1), mask),
          ),
        );
      }
      default:
        return this.withValue(expr, bindings, (value) =>
          this.bySign(combine(value, 1, constantSum(Number(wanted)), -1), AT),
        );
    }
  }

  /** The literal with each of its terms replaced by whatever values `valueOf` hands on. */
  replaceTerms({ atom, mask }: Literal, valueOf: (term: Term, then: Continuation<Sum>) => Formula): Formula {
    const { sort } = atom.terms[0];
    if (atom.kind === "finite") {
      const allowed = valuesIn(mask, sort);
      return valueOf(atom.terms[0], (value) => {
        if (value.parts.length === 0) return allowed.includes(value.constant);
        return this.or(allowed.map((one) => this.bySign(combine(value, 1, constantSum(one), -1), AT)));
      });
    }
    const signs = atom.kind === "comparison" ? mask : mask === SAME ? AT : BELOW | ABOVE;
    const from = (position: number, total: Sum): Formula => {
      if (position === atom.terms.length) return this.relation(sort, total, signs);
      const [term, coefficient] = atom.sum.parts[position];
      return valueOf(term, (value) => from(position + 1, combine(total, 1, value, coefficient)));
    };
    return from(0, constantSum(atom.sum.constant));
  }

  withValue(expr: Expr, bindings: Bindings, then: Continuation<Sum>): Formula {
    const { vocabulary } = this;
    vocabulary.effort.spend(2);
    switch (expr.op) {
      case "literal":
        return then(maskWidth(expr.sort) ? constantSum(expr.value) : lone(vocabulary.valueTerm(expr.sort, expr.value)));
      case "number":
        return then(constantSum(toNumber(expr.value)));
      case "none":
        return then(lone(vocabulary.noneTerm(expr.sort)));
      case "process":
        return then(lone(vocabulary.processTerm(vocabulary.process(vocabulary.sortNumber(expr.sort), expr.id - 1))));
      case "bound":
        return then(lone(vocabulary.processTerm(bindings.get(expr.binder)!)));
      case "read":
        return this.withCell(expr.variable, expr.indices, [], bindings, then);
      case "ite":
        return this.branch(expr.condition, bindings, (holds) =>
          this.withValue(holds ? expr.then : expr.otherwise, bindings, then),
        );
      case "add":
      case "sub":
      case "mul":
        return this.withValue(expr.left, bindings, (left) =>
          this.withValue(expr.right, bindings, (right) => {
            if (expr.op !== "mul") return then(combine(left, 1, right, expr.op === "add" ? 1 : -1));
            return then(
              left.parts.length ? combine(left, right.constant, right, 0) : combine(left, 0, right, left.constant),
            );
          }),
        );
      default:
        return this.branch(expr, bindings, (holds) => then(constantSum(Number(holds))));
    }
  }

  private branch(condition: Expr, bindings: Bindings, then: Continuation<boolean>): Formula {
    const positive = this.formula(condition, true, bindings);
    if (typeof positive === "boolean") return then(positive);
    const [yes, no] = [then(true), then(false)];
    if (yes === no) return yes;
    const negative = no === false ? false : this.formula(condition, false, bindings);
    // Where one side is simply true, the other needs no condition, and the cubes come out smaller.
    if (yes === true || no === true) return yes === true ? this.or([positive, no]) : this.or([negative, yes]);
    return this.or([this.and([positive, yes]), this.and([negative, no])]);
  }

  private withCell(
    variable: Variable,
    indices: readonly Expr[],
    known: readonly Process[],
    bindings: Bindings,
    then: Continuation<Sum>,
  ): Formula {
    const { vocabulary } = this;
    if (known.length === indices.length) {
      return then(lone(vocabulary.cell(this.state.has(variable.name) ? "cell" : "input", variable, known)));
    }
    const at = (process: Process): Formula => this.withCell(variable, indices, [...known, process], bindings, then);
    return this.withValue(indices[known.length], bindings, ({ parts: [[index]] }) => {
      if (index.kind === "process") return at(index.processes[0]);
      return quantifier("exists", vocabulary.sortNumber(variable.indices[known.length]), (process) =>
        this.and([vocabulary.equal(index, vocabulary.processTerm(process), true), at(process)]),
      );
    });
  }

  private quantify(
    universal: boolean,
    binders: readonly Binder[],
    bindings: Bindings,
    body: Continuation<Bindings>,
  ): Formula {
    if (binders.length === 0) return body(bindings);
    const [first, ...rest] = binders;
    return quantifier(universal ? "forall" : "exists", this.vocabulary.sortNumber(first.sort), (process) =>
      this.quantify(universal, rest, new Map(bindings).set(first, process), body),
    );
  }

  /** The difference of two values of `sort` has one of these signs. */
  private relation(sort: Sort, difference: Sum, signs: number): Formula {
    if (isNumeric(sort) || maskWidth(sort) || difference.parts.length === 0) return this.bySign(difference, signs);
    const [[a], [b]] = difference.parts;
    const isEquality = signs === AT || signs === (BELOW | ABOVE);
    return isEquality ? this.vocabulary.equal(a, b, signs === AT) : this.vocabulary.compare(difference, signs);
  }

  /** Terms with few values are split by value, so that they only ever appear in masks. */
  private bySign(sum: Sum, signs: number): Formula {
    const term = sum.parts.find(([{ sort }]) => maskWidth(sort))?.[0];
    if (!term) return this.vocabulary.compare(sum, signs);
    const coefficient = coefficientOf(sum, term);
    if (sum.parts.length === 1)
      return this.vocabulary.oneOf(term, maskWithSigns(term.sort, coefficient, sum.constant, signs));
    const rest = combine(sum, 1, lone(term), -coefficient);
    let sufficient = 0;
    const cases = interval(0, maskWidth(term.sort)! - 1).map((bit) => {
      const remainder = { parts: rest.parts, constant: rest.constant + coefficient * (bit + lowestValue(term.sort)) };
      const holds = this.bySign(remainder, signs);
      if (holds === true) sufficient |= 1 << bit;
      return typeof holds === "boolean" ? false : this.and([this.vocabulary.oneOf(term, 1 << bit), holds]);
    });
    return this.or([this.vocabulary.oneOf(term, sufficient), ...cases]);
  }
}

/** "No process is the pointer's and is so" says that the pointer's is not so. As a universal it would miss that process. */
function denialAtPointer(expr: ExprOf<"forall" | "exists">): Expr | null {
  const [followed, [binder]] = [pointerFollowed(expr), expr.binders];
  if (followed?.pointer.op !== "read" || binder.sort.open) return null;
  const { pointer, rest } = followed;
  return or([eq(pointer, none(binder.sort)), exists([binder], and([eq(pointer, bound(binder)), not(rest)]))]);
}

/** The values of a small sort for which `coefficient * value + constant` has one of these signs. */
function maskWithSigns(sort: Sort, coefficient: number, constant: number, signs: number): number {
  let mask = 0;
  for (let bit = maskWidth(sort)! - 1; bit >= 0; bit--) {
    const total = coefficient * (bit + lowestValue(sort)) + constant;
    if (signs & (total < 0 ? BELOW : total > 0 ? ABOVE : AT)) mask |= 1 << bit;
  }
  return mask;
}
