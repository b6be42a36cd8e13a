// One combinational block of a design. It prints expressions as the checker does, but for the design's own widths,
// and with fewer brackets, since people go on to edit this text.
import type { Binder, Expr, ExprOf } from "../../src/model/model.js";
import { NUMBER_BITS } from "../sv/layout.js";
import { Procedure, type Scope } from "../sv/procedure.js";
import { block, indent } from "../sv/text.js";
import { loopName } from "./names.js";
import { isSigned, type Shapes } from "./shapes.js";

const COMPARISONS = { eq: ["==", "!="], lt: ["<", ">="], le: ["<=", ">"] } as const;

type Comparison = ExprOf<keyof typeof COMPARISONS>;

const isComparison = (expr: Expr): expr is Comparison => Object.hasOwn(COMPARISONS, expr.op);

/** With `begin` and `end` only where they are needed. */
export function under(head: string, body: readonly string[]): string[] {
  return body.length === 1 && !body[0].startsWith("if ") ? [head, ...indent(body)] : block(head, body);
}

export class Block extends Procedure {
  private readonly locals: string[] = [];
  /** They get a first value too, or Yosys warns of a latch for each loop under an `if`. */
  private readonly loopIndices = new Set<string>();

  constructor(
    private readonly shapes: Shapes,
    modelFile: string,
  ) {
    super(shapes, modelFile);
  }

  /** Icarus 11 complains of each part-select in an `always_comb`. */
  named(label: string, body: readonly string[]): string[] {
    const indices = [...this.loopIndices];
    const locals = [
      ...indices.map((name) => `int ${name};`),
      ...this.locals.map((name) => `logic ${name};`),
      ...indices.map((name) => `${name} = 0;`),
      ...this.locals.map((name) => `${name} = 1'b0;`),
    ];
    return block("always @*", [...locals, ...body], label);
  }

  override loops(binders: readonly Binder[], outer: Scope, body: (scope: Scope) => string[]): string[] {
    const scope = new Map(outer);
    for (const binder of binders) scope.set(binder, loopName(binder.name, scope.values()));
    return binders.reduceRight((inner, binder) => {
      const index = scope.get(binder)!;
      this.loopIndices.add(index);
      return under(`for (${index} = 0; ${index} < ${this.shapes.extent(binder.sort)}; ${index}++)`, inner);
    }, body(scope));
  }

  override assign(target: Expr, value: Expr, scope: Scope): string[] {
    const before: string[] = [];
    const cell = target as ExprOf<"read">;
    const text = this.bare(value, scope, before);
    const fitted = cell.variable.sort.kind === "range" ? this.shapes.sized(cell.variable.sort, text) : text;
    const bits = this.bits(cell, scope, before);
    return [...before, `${bits} = ${fitted};`];
  }

  /** For a place where no operator stands beside it. */
  bare(expr: Expr, scope: Scope, before: string[]): string {
    const text = this.value(expr, scope, before);
    return ["and", "or", "ite", "add", "sub", "mul"].includes(expr.op) ? text.slice(1, -1) : text;
  }

  override value(expr: Expr, scope: Scope, before: string[]): string {
    if (isComparison(expr)) return this.comparison(expr, false, scope, before);
    if (expr.op === "not" && isComparison(expr.operand)) return this.comparison(expr.operand, true, scope, before);
    if (expr.op === "forall" || expr.op === "exists") return this.search(expr, scope, before);
    if (expr.op !== "read" || expr.variable.sort.kind !== "range") return super.value(expr, scope, before);
    const bits = this.bits(expr, scope, before);
    return `$signed(${NUMBER_BITS}'(${isSigned(expr.variable.sort) ? `$signed(${bits})` : bits}))`;
  }

  /** A cell as it is stored, and not as a number. */
  private bits({ variable, indices }: ExprOf<"read">, scope: Scope, before: string[]): string {
    const positions = indices.map((index) =>
      index.op === "bound" ? scope.get(index.binder)! : `32'(${this.value(index, scope, before)})`,
    );
    return this.shapes.cell(variable, positions);
  }

  private comparison({ op, left, right }: Comparison, isNegated: boolean, scope: Scope, before: string[]): string {
    const sides = [left, right].map((side) => {
      if (left.op === "bound" && right.op === "bound") return scope.get((side as ExprOf<"bound">).binder)!;
      const text = this.value(side, scope, before);
      return isComparison(side.op === "not" ? side.operand : side) ? `(${text})` : text;
    });
    return sides.join(` ${COMPARISONS[op][Number(isNegated)]} `);
  }

  private search({ op, binders, body }: ExprOf<"forall" | "exists">, outer: Scope, before: string[]): string {
    const flag = `${op === "forall" ? "all" : "some"}_${this.locals.length + 1}`;
    this.locals.push(flag);
    const loop = this.loops(binders, outer, (scope) => {
      const inner: string[] = [];
      const holds = this.bare(body, scope, inner);
      return [...inner, `${flag} ${op === "forall" ? "&=" : "|="} ${holds};`];
    });
    before.push(`${flag} = 1'b${Number(op === "forall")};`, ...loop);
    return flag;
  }
}
