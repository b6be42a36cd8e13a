// Asks Z3 for the values that make a given sequence of steps run. The searches need it where numbers are left open.
import { memo } from "../model/combinatorics.js";
import { not } from "../model/expressions.js";
import type { Expr, Model, Variable } from "../model/model.js";
import { minus, parseDecimal, rational, times, type Rational } from "../model/rational.js";
import { isNumeric, type IndexSort } from "../model/sorts.js";
import {
  cellsOf,
  NONE,
  tuplesOf,
  type Sizes,
  type Step,
  type Trace,
  type Valuation,
  type Value,
} from "../model/trace.js";
import { binding } from "../model/traverse.js";
import { allOf, anyOf, application, numberText, print, withNames, type Dialect } from "./print.js";
import { answersTo, type Solver } from "./solver.js";

const EFFORT = 20_000_000;

/** A run of one instance in SMT-LIB. Each variable is a function of its own wherever it gets a new value. */
class Unrolling implements Dialect {
  readonly lines: string[] = [];
  /** The cells whose values are wanted, in order. */
  readonly unknowns: string[] = [];
  private readonly symbols = new Map<string, string>();
  private readonly casts = new Map<string, Map<number, string>>();
  private count = 0;

  constructor(private readonly sizes: Sizes) {}

  choose(variables: readonly Variable[]): void {
    for (const variable of variables) {
      this.symbols.set(variable.name, this.declare(variable));
      for (const indices of cellsOf(variable, this.sizes)) {
        const cell = this.cell(variable, indices.map(String));
        const bounds = this.boundsOf(variable)?.map((limit) => numberText(rational(limit), false));
        if (bounds) this.lines.push(`(assert (<= ${bounds[0]} ${cell} ${bounds[1]}))`);
        this.unknowns.push(cell);
      }
    }
  }

  fire(model: Model, step: Omit<Step, "inputs">): void {
    const { parameters, inputs, guard, updates } = model.rules[step.rule];
    const names = binding(
      parameters,
      step.args.map((id, i) => this.actor(parameters[i].sort, id)),
    );
    this.unknowns.push(...names.values());
    this.choose(inputs);
    this.lines.push(`(assert ${print(guard, this, names)})`);
    const next = updates.map(({ variable, cell, value }) => {
      const symbol = this.declare(variable);
      for (const indices of cellsOf(variable, this.sizes).map((tuple) => tuple.map(String))) {
        this.lines.push(
          `(assert (= ${application(symbol, indices)} ${print(value, this, withNames(names, cell, indices))}))`,
        );
      }
      return symbol;
    });
    updates.forEach(({ variable }, i) => this.symbols.set(variable.name, next[i]));
  }

  /** Where processes are ordered, which one plays each part is left to Z3. */
  actor({ name, ordered }: IndexSort, id: number): string {
    if (!ordered) return String(id);
    const cast = memo(this.casts, name, () => new Map());
    return memo(cast, id, () => {
      const symbol = `p${this.count++}`;
      const others = [...cast.values()].map((other) => `(assert (distinct ${symbol} ${other}))`);
      this.lines.push(`(declare-const ${symbol} Int)(assert (<= 1 ${symbol} ${this.sizes.get(name)}))`, ...others);
      return symbol;
    });
  }

  assert(condition: Expr): void {
    this.lines.push(`(assert ${print(condition, this, new Map())})`);
  }

  constant: Dialect["constant"] = (expr) =>
    String(expr.op === "literal" ? expr.value : expr.op === "process" ? expr.id : NONE);

  cell: Dialect["cell"] = (variable, indices) => application(this.symbols.get(variable.name)!, indices);

  quantifier: Dialect["quantifier"] = ({ op, binders, body }, names) =>
    (op === "forall" ? allOf : anyOf)(
      tuplesOf(
        binders.map(({ sort }) => sort),
        this.sizes,
      ).map((tuple) => print(body, this, withNames(names, binders, tuple.map(String)))),
    );

  private declare({ indices, sort }: Variable): string {
    const symbol = `f${this.count++}`;
    const type = sort.kind === "bool" ? "Bool" : sort.kind === "real" ? "Real" : "Int";
    this.lines.push(`(declare-fun ${symbol} (${"Int ".repeat(indices.length)}) ${type})`);
    return symbol;
  }

  private boundsOf({ sort, optional }: Variable): number[] | undefined {
    if (sort.kind === "range") return [sort.low, sort.high];
    if (sort.kind === "enum") return [0, sort.values.length - 1];
    const isCounted = sort.kind === "data" || (sort.kind === "index" && !sort.open);
    return isCounted ? [optional ? NONE : 1, this.sizes.get(sort.name)!] : undefined;
  }
}

/** The values in the answer to `get-value`, with booleans as 0 and 1. */
function parseValues(answer: string): Rational[] {
  const tokens = answer.match(/[()]|[^\s()]+/g)!;
  let at = 0;
  type Tree = string | Tree[];
  const parse = (): Tree => {
    if (tokens[at++] !== "(") return tokens[at - 1];
    const items: Tree[] = [];
    while (tokens[at] !== ")") items.push(parse());
    at++;
    return items;
  };
  const valueOf = (tree: Tree): Rational => {
    if (typeof tree === "string") return /^\d/.test(tree) ? parseDecimal(tree) : rational(Number(tree === "true"));
    const [first, second] = tree.slice(1).map(valueOf);
    return tree[0] === "-" ? minus(rational(0), first) : times(first, rational(second.denominator, second.numerator));
  };
  return (parse() as Tree[][]).map(([, value]) => valueOf(value));
}

/** A run with these steps, from an initial state to one where `holds` is false. */
export async function solveRun(
  solver: Solver,
  model: Model,
  sizes: Sizes,
  steps: readonly Omit<Step, "inputs">[],
  holds: Expr,
): Promise<Trace | "impossible" | "unknown"> {
  const unrolling = new Unrolling(sizes);
  unrolling.choose(model.variables);
  unrolling.assert(model.initial);
  for (const step of steps) unrolling.fire(model, step);
  unrolling.assert(not(holds));
  const script = `${unrolling.lines.join("\n")}\n(check-sat)`;
  const [answer] = await answersTo(solver, script, EFFORT);
  if (answer !== "sat") return answer === "unsat" ? "impossible" : "unknown";

  const wanted = unrolling.unknowns.join(" ");
  const values = wanted ? parseValues((await solver.run(`${script}(get-value (${wanted}))`)).replace("sat", "")) : [];
  let next = 0;
  const take = (variables: readonly Variable[]): Valuation => {
    const valueOf = ({ sort }: Variable): Value =>
      isNumeric(sort) ? values[next++] : Number(values[next++].numerator);
    return new Map(variables.map((variable) => [variable.name, cellsOf(variable, sizes).map(() => valueOf(variable))]));
  };
  return {
    sizes,
    initial: take(model.variables),
    steps: steps.map(({ rule, args }) => ({
      rule,
      args: args.map(() => Number(values[next++].numerator)),
      inputs: take(model.rules[rule].inputs),
    })),
  };
}
