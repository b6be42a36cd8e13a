// Expressions as a person reads them, in the model's own names.
import { conjuncts, not, sameTerm } from "./expressions.js";
import { type Binder, type Expr, type ExprOf, type Variable } from "./model.js";
import { formatRational } from "./rational.js";
import { isPlainName, spellCell, spellSort, spellValue } from "./spelling.js";
import type { Sizes, Value } from "./trace.js";
import { freeBinders, subexpressions } from "./traverse.js";

const SYMBOLS = { eq: "=", lt: "<", le: "<=", add: "+", sub: "-", mul: "*" } as const;
const NEGATED = { eq: "!=", lt: ">=", le: ">" } as const;

/** A higher level binds tighter. */
export const LEVEL = { quantifier: 0, or: 1, and: 2, comparison: 3, sum: 4, product: 5, atom: 6 } as const;

export type Printed = [text: string, level: number];

/** The values of `x = a || x = b || ...`, if that is what this is. */
function membership(expr: Expr): { term: Expr; values: Expr[] } | undefined {
  if (expr.op !== "or" || expr.operands[0].op !== "eq") return undefined;
  const term = expr.operands[0].left;
  const isValue = ({ op }: Expr): boolean => op === "literal" || op === "number";
  const values = expr.operands.flatMap((one) =>
    one.op === "eq" && sameTerm(one.left, term) && isValue(one.right) ? [one.right] : [],
  );
  return values.length === expr.operands.length ? { term, values } : undefined;
}

export class Printer {
  private readonly names = new Map<Binder, string>();

  /** The words of the expression, which a binder must not hide. */
  private readonly reserved: ReadonlySet<string>;

  constructor(root: Expr) {
    const words = [...subexpressions([root])].flatMap((expr) => {
      if (expr.op === "read") return expr.variable.name.match(/^[^[.]+$|(?<=\[)[^\]]+/g) ?? [];
      return expr.op === "literal" && expr.sort.kind === "enum" ? [expr.sort.values[expr.value]] : [];
    });
    this.reserved = new Set([...words, ...freeBinders(root).map(({ name }) => name)]);
  }

  text(expr: Expr, context = 0): string {
    const [text, level] = this.render(expr);
    return level < context ? `(${text})` : text;
  }

  /** As an implication, where it has the form "this never happens". */
  invariant(holds: Expr): string {
    const isNever = holds.op === "not" && (holds.operand.op === "exists" || holds.operand.op === "and");
    return isNever ? this.never(holds.operand) : this.text(holds);
  }

  protected conjunction(parts: readonly Expr[]): string[] {
    return parts.map((part) => this.text(part, LEVEL.and));
  }

  /** "No processes are such that a, b and c" as "for all: a && b => !c". */
  private never(expr: Expr): string {
    const binders = expr.op === "exists" ? expr.binders : [];
    const parts = conjuncts(expr.op === "exists" ? expr.body : expr);
    const isDistinctness = (part: Expr): boolean =>
      part.op === "not" &&
      part.operand.op === "eq" &&
      part.operand.left.op === "bound" &&
      part.operand.right.op === "bound";
    const isDenial = (part: Expr): boolean => (part.op === "not" && !isDistinctness(part)) || part.op === "forall";
    const deniesRelation = (part: Expr): boolean =>
      isDenial(part) && part.op === "not" && part.operand.op === "eq" && part.operand.right.op !== "literal";
    // The conclusion reads best as something that is so, and best of all as what a pointer or datum is.
    const conclusion = parts.findLast(deniesRelation) ?? parts.findLast(isDenial) ?? parts.at(-1) ?? expr;
    const prefix = binders.length ? `for all ${this.declare(binders)}: ` : "";
    const premises = this.conjunction(parts.filter((part) => part !== conclusion));
    return `${prefix}${premises.length ? `${premises.join(" && ")} => ` : ""}${this.text(not(conclusion))}`;
  }

  private declare(binders: readonly Binder[]): string {
    for (const binder of binders) {
      if (this.names.has(binder)) continue;
      const taken = new Set([...this.names.values(), ...this.reserved]);
      const stem = isPlainName(binder.name) ? binder.name : "x";
      let name = stem;
      for (let copy = 2; taken.has(name); copy++) name = `${stem}${copy}`;
      this.names.set(binder, name);
    }
    const endsGroup = (i: number): boolean => binders[i + 1]?.sort.name !== binders[i].sort.name;
    return binders
      .map((binder, i) => `${this.names.get(binder)}${endsGroup(i) ? ` in ${spellSort(binder.sort.name)}` : ""}`)
      .join(", ");
  }

  protected render(expr: Expr): Printed {
    switch (expr.op) {
      case "literal":
        return [
          expr.sort.kind === "enum" ? spellValue(expr.sort.values[expr.value]) : String(expr.value === 1),
          LEVEL.atom,
        ];
      case "number":
        return [formatRational(expr.value), LEVEL.atom];
      case "none":
        return ["none", LEVEL.atom];
      case "process":
        return [`#${expr.id}`, LEVEL.atom];
      case "bound":
        return [this.names.get(expr.binder) ?? expr.binder.name, LEVEL.atom];
      case "read":
        return [
          spellCell(
            expr.variable,
            expr.indices.map((index) => this.text(index)),
          ),
          LEVEL.atom,
        ];
      case "not":
        return this.negation(expr.operand);
      case "and":
        return [this.conjunction(expr.operands).join(" && "), LEVEL.and];
      case "or": {
        const joined = expr.operands.map((operand) => this.text(operand, LEVEL.or)).join(" || ");
        return this.oneOf(expr, "in") ?? [joined, LEVEL.or];
      }
      case "ite":
        return [
          `if ${this.text(expr.condition)} then ${this.text(expr.then)} else ${this.text(expr.otherwise)}`,
          LEVEL.quantifier,
        ];
      case "forall":
      case "exists":
        return [
          `for ${expr.op === "forall" ? "all" : "some"} ${this.declare(expr.binders)}: ${this.text(expr.body)}`,
          LEVEL.quantifier,
        ];
      default:
        return this.binary(expr, SYMBOLS[expr.op]);
    }
  }

  protected negation(expr: Expr): Printed {
    if (expr.op === "eq" || expr.op === "lt" || expr.op === "le") return this.binary(expr, NEGATED[expr.op]);
    if (expr.op === "forall") return this.render({ op: "exists", binders: expr.binders, body: not(expr.body) });
    return this.oneOf(expr, "not in") ?? [`!${this.text(expr, LEVEL.atom)}`, LEVEL.atom];
  }

  private oneOf(expr: Expr, relation: string): Printed | undefined {
    const set = membership(expr);
    return (
      set && [
        `${this.text(set.term)} ${relation} {${set.values.map((value) => this.text(value)).join(", ")}}`,
        LEVEL.comparison,
      ]
    );
  }

  private binary({ op, left, right }: ExprOf<keyof typeof SYMBOLS>, symbol: string): Printed {
    const level = op === "mul" ? LEVEL.product : op === "add" || op === "sub" ? LEVEL.sum : LEVEL.comparison;
    return [`${this.text(left, Math.max(level, LEVEL.sum))} ${symbol} ${this.text(right, level + 1)}`, level];
  }
}

export function formatInvariant(holds: Expr): string {
  return new Printer(holds).invariant(holds);
}

/** A process is its number, a data value is `d1`, `d2`, ..., and an id that is no process is `outside1`, `outside2`, .... */
export function formatValue({ sort }: Variable, value: Value, sizes: Sizes): string {
  if (typeof value !== "number") return formatRational(value);
  if (sort.kind === "enum") return sort.values[value];
  if (sort.kind === "data") return value === 0 ? "none" : `d${value}`;
  if (sort.kind !== "index") return String(value === 1);
  const size = sizes.get(sort.name)!;
  if (1 <= value && value <= size) return String(value);
  return sort.open ? `outside${value > size ? value - size : value - 1}` : "none";
}
