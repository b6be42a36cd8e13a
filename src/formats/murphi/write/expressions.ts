// Expressions as Murphi text. `none` is the undefined value, which is an error to read, so each read is guarded.
import { and, conjuncts, FALSE, ite, mayBeNone, none, not, or, sortOf, TRUE } from "../../../model/expressions.js";
import type { Binder, Expr, ExprOf, Variable } from "../../../model/model.js";
import { formatRational } from "../../../model/rational.js";
import type { DataSort, IndexSort } from "../../../model/sorts.js";
import { freeName, type Names } from "./names.js";

/** Something that a ruleset, a loop, a quantifier or a `var` inside a rule declares. Known by identity. */
export type Local = Binder | Variable;

const SYMBOLS = { eq: "=", lt: "<", le: "<=", add: "+", sub: "-", mul: "*" } as const;
const NEGATED = { eq: "!=", lt: ">=", le: ">" } as const;

/** A higher level binds tighter. Murphi's `!` binds less tightly than a comparison. */
const LEVEL = { choice: 0, or: 1, and: 2, not: 3, comparison: 4, sum: 5, product: 6, atom: 7 } as const;
const WIDEST_LINE = 100;

type Rendered = [text: string, level: number];

/** The one id of an open sort that is no process. It lies above them all. */
export function outside(sort: IndexSort): Expr {
  return { op: "process", sort, id: Infinity };
}

export function isNone(expr: Expr): Expr {
  if (!mayBeNone(expr)) return FALSE;
  if (expr.op === "none") return TRUE;
  if (expr.op === "ite") return ite(expr.condition, isNone(expr.then), isNone(expr.otherwise));
  return { op: "eq", left: expr, right: none(sortOf(expr) as DataSort | IndexSort) };
}

/** The same value wherever it is not none, as an expression that is taken never to be. Absent if it always is. */
function defined(expr: Expr, plain: (variable: Variable) => Variable): Expr | undefined {
  if (expr.op === "none") return undefined;
  if (expr.op === "read") return expr.variable.optional ? { ...expr, variable: plain(expr.variable) } : expr;
  if (expr.op !== "ite") return expr;
  const [then, otherwise] = [defined(expr.then, plain), defined(expr.otherwise, plain)];
  return then && otherwise ? ite(expr.condition, then, otherwise) : (then ?? otherwise);
}

export class Printer {
  constructor(
    private readonly names: Names,
    private readonly locals: ReadonlyMap<Local, string> = new Map(),
  ) {}

  /** A printer for an inner scope. Nothing is ever shadowed. */
  within(declared: readonly Local[]): Printer {
    const locals = new Map(this.locals);
    const taken = new Set(locals.values());
    for (const local of declared) {
      const name = freeName(local.name, (candidate) => taken.has(candidate) || this.names.has(candidate));
      taken.add(name);
      locals.set(local, name);
    }
    return new Printer(this.names, locals);
  }

  declaration(local: Local): string {
    const type = "indices" in local ? this.names.variableType(local) : this.names.type(local.sort);
    return `${this.locals.get(local)}: ${type}`;
  }

  text(expr: Expr, context = 0): string {
    const [text, level] = this.render(expr);
    return level < context ? `(${text})` : text;
  }

  /** A condition on one line, or if that is long, on one for each conjunct. */
  lines(expr: Expr): string[] {
    const whole = this.text(expr);
    if (whole.length <= WIDEST_LINE) return [whole];
    return conjuncts(expr).map((part, i, all) => this.text(part, LEVEL.and) + (i + 1 < all.length ? " &" : ""));
  }

  private render(expr: Expr): Rendered {
    switch (expr.op) {
      case "literal":
        return [this.names.value(expr.sort, expr.value), LEVEL.atom];
      case "number":
        return [formatRational(expr.value), expr.value.numerator < 0n ? LEVEL.sum : LEVEL.atom];
      case "none":
        throw new Error("none has no spelling in a Murphi expression");
      case "process":
        return [expr.id === Infinity ? this.names.outside(expr.sort) : String(expr.id), LEVEL.atom];
      case "bound":
        return [this.locals.get(expr.binder)!, LEVEL.atom];
      case "read": {
        const name = this.locals.get(expr.variable) ?? this.names.variable(expr.variable);
        return [name + expr.indices.map((index) => `[${this.text(index)}]`).join(""), LEVEL.atom];
      }
      case "not":
        return this.negation(expr.operand);
      case "and":
      case "or": {
        const operands = expr.operands.map((operand) => this.text(operand, LEVEL[expr.op]));
        return [operands.join(expr.op === "and" ? " & " : " | "), LEVEL[expr.op]];
      }
      case "ite": {
        const [condition, then, otherwise] = [expr.condition, expr.then, expr.otherwise].map((part) =>
          this.text(part, LEVEL.not),
        );
        return [`${condition} ? ${then} : ${otherwise}`, LEVEL.choice];
      }
      case "forall":
      case "exists": {
        const inner = this.within(expr.binders);
        const heads = expr.binders.map((binder) => `${expr.op} ${inner.declaration(binder)} do `);
        return [heads.join("") + inner.text(expr.body) + " end".repeat(heads.length), LEVEL.atom];
      }
      default:
        return mayBeNone(expr.left) || mayBeNone(expr.right)
          ? this.optionalEquality(expr.left, expr.right)
          : this.binary(expr, SYMBOLS[expr.op]);
    }
  }

  private negation(expr: Expr): Rendered {
    const isComparison = expr.op === "eq" || expr.op === "lt" || expr.op === "le";
    if (isComparison && !mayBeNone(expr.left) && !mayBeNone(expr.right)) return this.binary(expr, NEGATED[expr.op]);
    return [`!${this.text(expr, LEVEL.atom)}`, LEVEL.not];
  }

  /** Relies on `&` and `|` stopping at the first operand that decides, as they do in CMurphi and rumur. */
  private optionalEquality(left: Expr, right: Expr): Rendered {
    if (left.op === "read" && right.op === "none") return [`isundefined(${this.text(left)})`, LEVEL.atom];
    const locals = new Map(this.locals);
    const plain = (variable: Variable): Variable => {
      const twin = { ...variable, optional: false };
      if (locals.has(variable)) locals.set(twin, locals.get(variable)!);
      return twin;
    };
    const [a, b] = [defined(left, plain), defined(right, plain)];
    const same: Expr = a && b ? { op: "eq", left: a, right: b } : FALSE;
    const bothNone = and([isNone(left), isNone(right)]);
    return new Printer(this.names, locals).render(or([bothNone, and([not(isNone(left)), not(isNone(right)), same])]));
  }

  private binary({ op, left, right }: ExprOf<keyof typeof SYMBOLS>, symbol: string): Rendered {
    const level = op === "mul" ? LEVEL.product : op === "add" || op === "sub" ? LEVEL.sum : LEVEL.comparison;
    return [`${this.text(left, Math.max(level, LEVEL.sum))} ${symbol} ${this.text(right, level + 1)}`, level];
  }
}
