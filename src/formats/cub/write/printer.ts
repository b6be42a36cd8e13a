// Spells terms, and formulas in normal form, as .cub text.
import { InputError } from "../../../model/errors.js";
import { conjuncts, isTrue, sortOf } from "../../../model/expressions.js";
import type { Binder, Expr } from "../../../model/model.js";
import { formatRational, plus, rational, times, type Rational } from "../../../model/rational.js";
import { claim, lower, type Names } from "./names.js";

const LINE_WIDTH = 100;
const ONE = rational(1);
/** The key of the constant term in a linear form. */
const UNIT = "";

const RELATIONS = { eq: ["<>", "="], lt: [">=", "<"], le: [">", "<="] } as const;

export function comment(text: string): string {
  return `(* ${text.replace(/\s+/g, " ").replaceAll("(*", "( *").replaceAll("*)", "* )")} *)`;
}

function isDecimal(value: Rational): boolean {
  return !formatRational(value).includes("/");
}

function spellLinear(form: ReadonlyMap<string, Rational>, real: boolean): string {
  const number = (value: Rational, asReal: boolean): string => {
    if (!isDecimal(value)) throw new InputError(`.cub has no way to write the number ${formatRational(value)}`);
    return formatRational(value) + (asReal && value.denominator === 1n ? ".0" : "");
  };
  const terms = [...form].filter(([, { numerator }]) => numerator !== 0n);
  terms.sort(([a], [b]) => Number(a === UNIT) - Number(b === UNIT));
  const spelt = terms.map(([name, factor], i) => {
    const subtracted = i > 0 && factor.numerator < 0n;
    const shown = number(subtracted ? times(factor, rational(-1)) : factor, real && name === UNIT);
    const product = name === UNIT ? shown : shown === "1" ? name : `${shown} * ${name}`;
    return i === 0 ? product : `${subtracted ? "-" : "+"} ${product}`;
  });
  return spelt.join(" ") || number(rational(0), real);
}

export class Printer {
  constructor(
    private readonly names: Names,
    private readonly spellings: ReadonlyMap<Binder, string> = new Map(),
    /** The binders of universal quantifiers that leave out the transition's parameters. */
    private readonly others: ReadonlySet<Binder> = new Set(),
  ) {}

  /** A printer that also knows these binders. None of them hides another. */
  within(binders: readonly Binder[], others = this.others): Printer {
    const spellings = new Map(this.spellings);
    const taken = new Set(spellings.values());
    for (const binder of binders) spellings.set(binder, claim(lower(binder.name), taken));
    return new Printer(this.names, spellings, others);
  }

  binders(binders: readonly Binder[], separator = " "): string {
    return binders.map((binder) => this.spellings.get(binder)).join(separator);
  }

  term(expr: Expr): string {
    switch (expr.op) {
      case "literal":
        return this.names.value(expr.sort, expr.value);
      case "none":
        return this.names.variable(this.names.none(expr.sort));
      case "process":
        return `#${expr.id}`;
      case "bound":
        return this.binders([expr.binder]);
      case "read": {
        const indices = expr.indices.map((index) => this.term(index)).join(", ");
        return this.names.variable(expr.variable) + (indices && `[${indices}]`);
      }
      default:
        return spellLinear(this.linear(expr, ONE), sortOf(expr).kind === "real");
    }
  }

  /** Terms have no brackets in .cub, so they are multiplied out. */
  private linear(expr: Expr, factor: Rational, form = new Map<string, Rational>()): Map<string, Rational> {
    const add = (name: string, amount: Rational): Map<string, Rational> =>
      form.set(name, plus(form.get(name) ?? rational(0), amount));
    if (expr.op === "number") return add(UNIT, times(factor, expr.value));
    if (expr.op === "read") return add(this.term(expr), factor);
    if (expr.op === "add" || expr.op === "sub") {
      this.linear(expr.left, factor, form);
      return this.linear(expr.right, expr.op === "add" ? factor : times(factor, rational(-1)), form);
    }
    if (expr.op === "mul") {
      const { left, right } = expr;
      if (left.op === "number") return this.linear(right, times(factor, left.value), form);
      if (right.op === "number") return this.linear(left, times(factor, right.value), form);
    }
    throw new Error(`"${expr.op}" is not a linear term`);
  }

  /** Both sides of a comparison. Fractions such as 1/3 are scaled away. */
  private sides(left: Expr, right: Expr): string[] {
    if (sortOf(left).kind !== "real") return [this.term(left), this.term(right)];
    let scale = ONE;
    for (const factor of [...this.linear(left, ONE).values(), ...this.linear(right, ONE).values()]) {
      const scaled = times(factor, scale);
      if (!isDecimal(scaled)) scale = times(scale, rational(scaled.denominator));
    }
    return [left, right].map((side) => spellLinear(this.linear(side, scale), true));
  }

  private atom(expr: Expr, positive: boolean): string {
    if (expr.op !== "eq" && expr.op !== "lt" && expr.op !== "le") {
      return `${this.term(expr)} = ${positive ? "True" : "False"}`;
    }
    return this.sides(expr.left, expr.right).join(` ${RELATIONS[expr.op][Number(positive)]} `);
  }

  formula(expr: Expr): string {
    switch (expr.op) {
      case "literal":
        return String(isTrue(expr));
      case "not":
        return this.atom(expr.operand, false);
      case "and":
      case "or":
        return expr.operands.map((operand) => this.operand(operand)).join(expr.op === "and" ? " && " : " || ");
      case "forall":
      case "exists": {
        const inner = this.within(expr.binders);
        const prefix = (binder: Binder): string =>
          `${expr.op}${this.others.has(binder) ? "_other" : ""} ${inner.binders([binder])}. `;
        return expr.binders.map(prefix).join("") + inner.formula(expr.body);
      }
      default:
        return this.atom(expr, true);
    }
  }

  private operand(expr: Expr): string {
    return "operands" in expr || "body" in expr ? `(${this.formula(expr)})` : this.formula(expr);
  }

  /** A formula in braces, with a line for each conjunct if it is long. */
  block(expr: Expr): string {
    const text = this.formula(expr);
    if (text.length <= LINE_WIDTH || expr.op !== "and") return `{ ${text} }`;
    const lines = conjuncts(expr).map((part) => `  ${this.operand(part)}`);
    return `{\n${lines.join(" &&\n")}\n}`;
  }
}
