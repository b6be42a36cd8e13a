// Expressions of the model as SystemVerilog. A variable's name here is that of a vector in the checker.
// A quantifier becomes a loop, which runs before the expression that uses its result.
import { InputError } from "../../src/model/errors.js";
import type { Binder, Expr, ExprOf } from "../../src/model/model.js";
import { asSize } from "../../src/model/protocol.js";
import { isNumeric, type EnumSort } from "../../src/model/sorts.js";
import { integer, type Layout } from "./layout.js";
import { block, indent, Names } from "./text.js";

export type Scope = ReadonlyMap<Binder, string>;

const SYMBOLS = { and: "&&", or: "||", eq: "==", lt: "<", le: "<=", add: "+", sub: "-", mul: "*" } as const;
const LARGEST_CONSTANT = 2n ** 40n;
const MOST_NODES = 2_000_000;
const LONGEST_LINE = 100;

/** One `always` block. */
export class Procedure {
  private readonly flags: string[] = [];
  private readonly counts: string[] = [];
  private nodes = 0;

  constructor(
    private readonly layout: Layout,
    private readonly modelFile: string,
    /** The names under which the module declares the values of enumerations, if it does. */
    private readonly nameOf?: (sort: EnumSort, value: number) => string,
    /** Starts each name that it declares. */
    private readonly prefix = "",
  ) {}

  /** The block, with the declarations that it needs. */
  finish(body: readonly string[]): string[] {
    const { flags, counts } = this;
    const declarations = [...flags.map((flag) => `logic ${flag};`), ...counts.map((count) => `longint ${count};`)];
    const cleared = [...flags.map((flag) => `${flag} = 1'b0;`), ...counts.map((count) => `${count} = 0;`)];
    return [...declarations, ...block("always @*", [...cleared, ...body])];
  }

  loops(binders: readonly Binder[], outer: Scope, body: (scope: Scope) => string[]): string[] {
    const scope = extend(outer, binders);
    return binders.reduceRight((inner, binder) => {
      const index = scope.get(binder);
      return block(`for (int ${index} = 0; ${index} < ${this.layout.extent(binder.sort)}; ${index}++)`, inner);
    }, body(scope));
  }

  assign(target: Expr, value: Expr, scope: Scope): string[] {
    const before: string[] = [];
    const { variable, indices } = target as ExprOf<"read">;
    const cell = this.layout.cell(
      variable,
      indices.map((index) => this.index(index, scope, before)),
    );
    const text = this.value(value, scope, before);
    return [...before, `${cell} = ${text};`];
  }

  /** `before` gets the statements that must run first. */
  value(expr: Expr, scope: Scope, before: string[]): string {
    if (++this.nodes > MOST_NODES) this.refuse("an expression is too large to write out as SystemVerilog");
    const { layout } = this;
    const of = (child: Expr): string => this.value(child, scope, before);
    switch (expr.op) {
      case "literal":
        if (expr.sort.kind === "enum" && this.nameOf) return this.nameOf(expr.sort, expr.value);
        return expr.sort.kind === "bool" ? `1'b${expr.value}` : layout.sized(expr.sort, expr.value);
      case "number": {
        const { numerator, denominator } = expr.value;
        if (denominator !== 1n || numerator > LARGEST_CONSTANT || numerator < -LARGEST_CONSTANT)
          this.refuse("the checker computes only with whole numbers, whose constants are at most 2^40");
        return integer(numerator);
      }
      case "none":
        return layout.none(expr.sort);
      case "process":
        return layout.sized(expr.sort, expr.id - 1);
      case "bound":
        return layout.sized(expr.binder.sort, scope.get(expr.binder)!);
      case "read": {
        const indices = expr.indices.map((index) => this.index(index, scope, before));
        const bits = layout.cell(expr.variable, indices);
        return isNumeric(expr.variable.sort) ? `$signed(${bits})` : bits;
      }
      case "not": {
        const operand = of(expr.operand);
        return operand.startsWith("!") ? `!(${operand})` : `!${operand}`;
      }
      case "and":
      case "or":
        return joined(expr.operands.map(of), SYMBOLS[expr.op]);
      case "ite": {
        const size = asSize(expr);
        if (size) return this.count(size.binder, size.member, scope, before);
        const arms: string[] = [];
        let rest: Expr = expr;
        for (; rest.op === "ite" && !asSize(rest); rest = rest.otherwise)
          arms.push(`${of(rest.condition)} ? ${of(rest.then)}`);
        return joined([...arms, of(rest)], ":");
      }
      case "forall":
      case "exists":
        return this.quantifier(expr, scope, before);
      default: {
        const areIndices = expr.left.op === "bound" && expr.right.op === "bound";
        const sides = [expr.left, expr.right].map((side) => (areIndices ? this.index(side, scope, before) : of(side)));
        return joined(sides, SYMBOLS[expr.op]);
      }
    }
  }

  private index(expr: Expr, scope: Scope, before: string[]): string {
    if (expr.op === "bound") return scope.get(expr.binder)!;
    return expr.op === "process" ? String(expr.id - 1) : `32'(${this.value(expr, scope, before)})`;
  }

  private quantifier({ op, binders, body }: ExprOf<"forall" | "exists">, outer: Scope, before: string[]): string {
    const flag = `${this.prefix}${op === "forall" ? "all" : "some"}_${this.flags.length + 1}`;
    this.flags.push(flag);
    const loop = this.loops(binders, outer, (scope) => {
      const inner: string[] = [];
      const holds = this.value(body, scope, inner);
      return [...inner, `${flag} = ${flag} ${op === "forall" ? "&&" : "||"} ${holds};`];
    });
    before.push(`${flag} = 1'b${Number(op === "forall")};`, ...loop);
    return flag;
  }

  private count(binder: Binder, member: Expr, outer: Scope, before: string[]): string {
    const count = `${this.prefix}count_${this.counts.length + 1}`;
    this.counts.push(count);
    const loop = this.loops([binder], outer, (scope) => {
      const inner: string[] = [];
      const isMember = this.value(member, scope, inner);
      return [...inner, `${count} = ${count} + (${isMember} ? ${integer(1)} : ${integer(0)});`];
    });
    before.push(`${count} = 0;`, ...loop);
    return count;
  }

  private refuse(cause: string): never {
    throw new InputError(cause, { file: this.modelFile });
  }
}

/** Gives each binder a loop variable that hides no other. */
export function extend(outer: Scope, binders: readonly Binder[]): Scope {
  const scope = new Map(outer);
  for (const binder of binders) {
    const taken = new Set(scope.values());
    const names = new Names();
    let name;
    do name = names.fresh("x", binder.name);
    while (taken.has(name));
    scope.set(binder, name);
  }
  return scope;
}

function joined(parts: readonly string[], symbol: string): string {
  const line = parts.join(` ${symbol} `);
  if (line.length <= LONGEST_LINE) return `(${line})`;
  return [`(${parts[0]}`, ...indent(parts.slice(1).map((part) => `${symbol} ${part}`))].join("\n") + ")";
}
