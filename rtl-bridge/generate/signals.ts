// The registers and ports of a design. Each is a `Variable` under its SystemVerilog name, so that the model's
// expressions can be rewritten over them. A variable that may be none becomes a value and a valid bit.
import { memo } from "../../src/model/combinatorics.js";
import { InputError } from "../../src/model/errors.js";
import { and, bound, eq, FALSE, isFalse, isTrue, ite, not, read, TRUE } from "../../src/model/expressions.js";
import type { Expr, ExprOf, Model, Rule, Variable } from "../../src/model/model.js";
import { BOOL } from "../../src/model/sorts.js";
import { expressionsOfRule, mapChildren, variablesRead } from "../../src/model/traverse.js";
import { ruleKey } from "../map/map.js";
import type { DesignNames } from "./names.js";
import type { Widths } from "./widths.js";

export interface Register {
  readonly q: Variable;
  readonly d: Variable;
}

export interface Held {
  readonly variable: Variable;
  readonly value: Register;
  readonly valid?: Register;
}

/** Each signal has a cell for each choice of the rule's parameters. */
export interface RulePorts {
  readonly rule: Rule;
  readonly key: string;
  readonly enable: Variable;
  readonly ready: Variable;
  readonly fire: Variable;
  readonly choices: readonly { readonly input: Variable; readonly port: Variable }[];
}

export class Signals {
  readonly state: ReadonlyMap<string, Held>;
  readonly rules: readonly RulePorts[];

  constructor(
    model: Model,
    private readonly names: DesignNames,
    private readonly widths: Widths,
  ) {
    this.state = new Map(model.variables.map((variable) => [variable.name, this.held(variable)]));
    this.rules = model.rules.map((rule) => this.portsOf(rule, ruleKey(model, rule)));
  }

  get registers(): Register[] {
    return [...this.state.values()].flatMap(({ value, valid }) => (valid ? [valid, value] : [value]));
  }

  get all(): Variable[] {
    const ports = this.rules.flatMap(({ enable, choices }) => [enable, ...choices.map(({ port }) => port)]);
    return [...this.registers.map(({ q }) => q), ...ports];
  }

  private signal(shape: Variable, name: string, suffix: string): Variable {
    const { sort, at } = shape;
    if (sort.kind === "real") throw new InputError(`${shape.name} is a real number, which a design cannot hold`, at);
    return {
      ...shape,
      name: this.names.signal(name, suffix),
      sort: sort.kind === "int" ? { kind: "range", ...this.widths.ofInteger(shape) } : sort,
      optional: false,
    };
  }

  private held(variable: Variable): Held {
    const register = (shape: Variable, name: string): Register => ({
      q: this.signal(shape, name, "q"),
      d: this.signal(shape, name, "d"),
    });
    const valid = variable.optional ? register({ ...variable, sort: BOOL }, `${variable.name} valid`) : undefined;
    return { variable, value: register(variable, variable.name), valid };
  }

  private portsOf(rule: Rule, key: string): RulePorts {
    const indices = rule.parameters.map(({ sort }) => sort);
    const bits = { name: key, indices, sort: BOOL, optional: false, at: rule.at };
    const [enable, ready, fire] = ["en", "ready", "fire"].map((suffix) => this.signal(bits, key, suffix));
    const isRead = new Set(variablesRead(expressionsOfRule(rule)).map(({ name }) => name));
    const choices = rule.inputs
      .filter(({ name }) => isRead.has(name))
      .map((input) => {
        // A signal map can drive neither kind.
        const obstacle = input.optional ? "may be none" : input.indices.length > 0 && "is a whole array";
        if (obstacle)
          throw new InputError(`the choice ${input.name} of ${key} ${obstacle}, so it has no port`, rule.at);
        return { input, port: this.signal({ ...input, indices }, `${key} ${input.name}`, "in") };
      });
    return { rule, key, enable, ready, fire, choices };
  }
}

/** The expressions of one rule, over the registers and that rule's ports. */
export class Reading {
  private readonly values = new Map<Expr, Expr>();
  private readonly valids = new Map<Expr, Expr>();

  constructor(
    private readonly signals: Signals,
    private readonly ports: RulePorts,
  ) {}

  /** That the expression is not none. */
  valid(expr: Expr): Expr {
    return memo(this.valids, expr, () => {
      if (expr.op === "none") return FALSE;
      if (expr.op === "ite") return ite(this.value(expr.condition), this.valid(expr.then), this.valid(expr.otherwise));
      if (expr.op !== "read" || !expr.variable.optional) return TRUE;
      return read(this.signals.state.get(expr.variable.name)!.valid!.q, this.indices(expr));
    });
  }

  /** It means nothing where the expression is none. */
  value(expr: Expr): Expr {
    return memo(this.values, expr, () => {
      if (expr.op === "read") return this.cell(expr);
      if (expr.op === "eq") return this.equality(expr.left, expr.right);
      if (expr.op === "ite" && isFalse(this.valid(expr.then))) return this.value(expr.otherwise);
      if (expr.op === "ite" && isFalse(this.valid(expr.otherwise))) return this.value(expr.then);
      return mapChildren(expr, (child) => this.value(child));
    });
  }

  private indices({ indices }: ExprOf<"read">): Expr[] {
    return indices.map((index) => this.value(index));
  }

  private cell(expr: ExprOf<"read">): Expr {
    const { rule, choices } = this.ports;
    const choice = choices.find(({ input }) => input.name === expr.variable.name);
    if (choice) return read(choice.port, rule.parameters.map(bound));
    return read(this.signals.state.get(expr.variable.name)!.value.q, this.indices(expr));
  }

  private equality(left: Expr, right: Expr): Expr {
    const valids = [this.valid(left), this.valid(right)];
    if (valids.some(isFalse)) return and(valids.map(not));
    const same = eq(this.value(left), this.value(right));
    if (valids.some(isTrue)) return and([...valids, same]);
    return ite(valids[0], and([valids[1], same]), not(valids[1]));
  }
}
