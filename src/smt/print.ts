// Expressions as SMT-LIB terms. How values, cells and quantifiers are spelt is up to a dialect.
import type { Binder, Expr, ExprOf, Variable } from "../model/model.js";
import type { Rational } from "../model/rational.js";
import { SolverFailure } from "./solver.js";

export type Names = ReadonlyMap<Binder, string>;

/** Whether the formula around a condition can only gain from its being true (1), false (-1), or may need either (0). */
export type Polarity = 1 | 0 | -1;

export interface Dialect {
  constant(expr: ExprOf<"literal" | "none" | "process">): string;
  cell(variable: Variable, indices: readonly string[]): string;
  quantifier(expr: ExprOf<"forall" | "exists">, names: Names, polarity: Polarity): string;
}

/** Shared subterms are written out each time, so a small expression can have a huge text. */
const MOST_NODES = 5_000_000;
const SYMBOLS = { eq: "=", lt: "<", le: "<=", add: "+", sub: "-", mul: "*" } as const;

export function application(head: string, args: readonly string[]): string {
  return args.length === 0 ? head : `(${head} ${args.join(" ")})`;
}

export function allOf(parts: readonly string[]): string {
  const needed = parts.filter((part) => part !== "true");
  return needed.length > 1 ? application("and", needed) : (needed[0] ?? "true");
}

export function anyOf(parts: readonly string[]): string {
  return parts.length > 1 ? application("or", parts) : (parts[0] ?? "false");
}

export function implication(premise: string, conclusion: string): string {
  return premise === "true" ? conclusion : `(=> ${premise} ${conclusion})`;
}

export function numberText({ numerator, denominator }: Rational, isReal: boolean): string {
  if (numerator < 0n) return `(- ${numberText({ numerator: -numerator, denominator }, isReal)})`;
  if (!isReal) return String(numerator);
  return denominator === 1n ? `${numerator}.0` : `(/ ${numerator}.0 ${denominator}.0)`;
}

/** A user's text as a comment, with nothing in it that could end the line. */
export function comment(text: string): string {
  return `; ${text.replace(/[^\x20-\x7e]/g, "?")}`;
}

export function withNames(names: Names, binders: readonly Binder[], terms: readonly string[]): Names {
  const extended = new Map(names);
  binders.forEach((binder, i) => extended.set(binder, terms[i]));
  return extended;
}

export function print(root: Expr, dialect: Dialect, names: Names, rootPolarity: Polarity = 1): string {
  let nodes = 0;
  const visit = (expr: Expr, polarity: Polarity): string => {
    if (++nodes > MOST_NODES) throw new SolverFailure("an expression is too large to write out for Z3");
    switch (expr.op) {
      case "literal":
        return expr.sort.kind === "bool" ? String(expr.value === 1) : dialect.constant(expr);
      case "none":
      case "process":
        return dialect.constant(expr);
      case "number":
        return numberText(expr.value, expr.sort.kind === "real");
      case "bound":
        return names.get(expr.binder)!;
      case "read":
        return dialect.cell(
          expr.variable,
          expr.indices.map((index) => visit(index, 0)),
        );
      case "not":
        return `(not ${visit(expr.operand, -polarity as Polarity)})`;
      case "and":
      case "or":
        return application(
          expr.op,
          expr.operands.map((operand) => visit(operand, polarity)),
        );
      case "ite":
        return `(ite ${visit(expr.condition, 0)} ${visit(expr.then, polarity)} ${visit(expr.otherwise, polarity)})`;
      case "forall":
      case "exists":
        return dialect.quantifier(expr, names, polarity);
      default:
        return `(${SYMBOLS[expr.op]} ${visit(expr.left, 0)} ${visit(expr.right, 0)})`;
    }
  };
  return visit(root, rootPolarity);
}
