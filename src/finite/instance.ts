// A model at fixed sizes. Its state is a row of numbered slots, and each rule becomes one move for each choice of
// parameters. Numbers are doubles here, which suits searching; only `replay` is exact, and only it is trusted.
import { interval, memo } from "../model/combinatorics.js";
import type { Binder, Expr, ExprOf, Model, Rule, Variable } from "../model/model.js";
import { toNumber } from "../model/rational.js";
import type { IndexSort } from "../model/sorts.js";
import { cellOffset, cellsOf, NONE, tuplesOf, type Sizes } from "../model/trace.js";
import { children, expressionsOf, freeBinders, subexpressions } from "../model/traverse.js";
import { apply, constant, isConstant, type Ground } from "./ground.js";

export type State = Float64Array;

export interface Slot {
  readonly variable: Variable;
  readonly indices: readonly number[];
  /** The bounds of its value, infinite for `int` and `real`. */
  readonly low: number;
  readonly high: number;
}

export interface Move {
  readonly rule: number;
  readonly args: readonly number[];
  readonly inputs: readonly Slot[];
  readonly guard: Ground;
  readonly writes: readonly { readonly slot: number; readonly value: Ground }[];
}

type Cells = ReadonlyMap<string, Ground[]>;
type Bindings = ReadonlyMap<Binder, number>;

/** The instance is too large to lay out. */
export class InstanceTooLarge extends Error {}

const MOST_TUPLES = 200_000;
const WIDEST_LISTED_RANGE = 64;

export class Instance {
  readonly slots: readonly Slot[];
  private readonly cells = new Map<string, Ground[]>();
  private readonly freeBinders = new Map<Expr, Binder[]>();
  private readonly quantifiers = new Map<Cells, Map<Expr, Map<string, Ground>>>();
  private readonly cache: { moves?: Move[]; numbers?: number[] } = {};

  /** `outsiders` is how many ids beyond the processes a variable of an open sort can hold. */
  constructor(
    readonly model: Model,
    readonly sizes: Sizes,
    readonly outsiders = 2,
  ) {
    this.slots = this.layOut(model.variables, "slot", this.cells);
  }

  get moves(): readonly Move[] {
    return (this.cache.moves ??= this.model.rules.flatMap((rule, index) => this.movesOf(rule, index)));
  }

  ground(expr: Expr, bindings: Bindings = new Map()): Ground {
    return this.grounder(bindings, this.cells)(expr);
  }

  /** The values to try in a slot: all of them, or for a wide number those near the model's own constants. */
  valuesToTry({ low, high, variable }: Slot): number[] {
    const { kind } = variable.sort;
    if (kind !== "int" && kind !== "real" && (kind !== "range" || high - low < WIDEST_LISTED_RANGE)) {
      return interval(low, high);
    }
    const candidates = [...this.notableNumbers(), ...(kind === "range" ? [low, high] : [])];
    return candidates.filter((value) => low <= value && value <= high && (kind === "real" || Number.isInteger(value)));
  }

  private notableNumbers(): number[] {
    if (!this.cache.numbers) {
      const numbers = new Set([0, 1, 2, 3, -1, 0.5]);
      for (const expr of subexpressions(expressionsOf(this.model))) {
        if (expr.op === "number") for (const offset of [-1, 0, 1]) numbers.add(toNumber(expr.value) + offset);
      }
      this.cache.numbers = [...numbers];
    }
    return this.cache.numbers;
  }

  private tuples(sorts: readonly IndexSort[]): number[][] {
    const count = sorts.reduce((total, { name }) => total * this.sizes.get(name)!, 1);
    if (count > MOST_TUPLES) throw new InstanceTooLarge();
    return tuplesOf(sorts, this.sizes);
  }

  private layOut(variables: readonly Variable[], op: "slot" | "input", cells: Map<string, Ground[]>): Slot[] {
    const slots: Slot[] = [];
    for (const variable of variables) {
      const [low, high] = this.bounds(variable);
      const place = (indices: number[]): Ground => ({ op, index: slots.push({ variable, indices, low, high }) - 1 });
      cells.set(variable.name, this.tuples(variable.indices).map(place));
    }
    return slots;
  }

  private bounds({ sort, optional }: Variable): [number, number] {
    switch (sort.kind) {
      case "bool":
        return [0, 1];
      case "enum":
        return [0, sort.values.length - 1];
      case "range":
        return [sort.low, sort.high];
      case "int":
      case "real":
        return [-Infinity, Infinity];
      default: {
        const size = this.sizes.get(sort.name)!;
        if (sort.kind === "data" || !sort.open) return [optional ? NONE : 1, size];
        // In an order, it matters on which side of the processes an outside id lies.
        const below = sort.ordered ? Math.floor(this.outsiders / 2) : 0;
        return [1 - below, size + this.outsiders - below];
      }
    }
  }

  private movesOf(rule: Rule, index: number): Move[] {
    const cells = rule.inputs.length ? new Map(this.cells) : this.cells;
    const inputs = this.layOut(rule.inputs, "input", cells);
    const targets = rule.updates.map(({ variable }) => cellsOf(variable, this.sizes));
    return this.tuples(rule.parameters.map(({ sort }) => sort)).flatMap((args) => {
      const bindings = new Map(extend(new Map(), rule.parameters, args));
      const guard = this.grounder(bindings, cells)(rule.guard);
      if (isConstant(guard, 0)) return [];
      const writes: Move["writes"][number][] = [];
      rule.updates.forEach(({ variable, cell, value }, update) =>
        targets[update].forEach((indices, nth) => {
          cell.forEach((binder, i) => bindings.set(binder, indices[i]));
          const [before, next] = [cells.get(variable.name)![nth], this.grounder(bindings, cells)(value)];
          if (before.op === "slot" && next !== before) writes.push({ slot: before.index, value: next });
        }),
      );
      return [{ rule: index, args, inputs, guard, writes }];
    });
  }

  private grounder(bindings: Bindings, cells: Cells): (expr: Expr) => Ground {
    let done: Map<Expr, Ground> | undefined;
    const isWorthKeeping = (expr: Expr): boolean =>
      expr.op === "eq"
        ? expr.left.op === "ite" || expr.right.op === "ite"
        : children(expr).some((child) => expr.op !== "read" || children(child).length > 0);
    const visit = (expr: Expr): Ground =>
      isWorthKeeping(expr) ? memo((done ??= new Map()), expr, () => build(expr)) : build(expr);
    const build = (expr: Expr): Ground => {
      switch (expr.op) {
        case "literal":
          return constant(expr.value);
        case "number":
          return constant(toNumber(expr.value));
        case "none":
          return constant(NONE);
        case "process":
          return constant(expr.id);
        case "bound":
          return constant(bindings.get(expr.binder)!);
        case "read":
          return this.select(expr.variable, cells.get(expr.variable.name)!, expr.indices.map(visit), []);
        case "forall":
        case "exists":
          return this.quantified(expr, bindings, cells);
        case "ite": {
          const condition = visit(expr.condition);
          if (condition.op === "constant") return visit(condition.value ? expr.then : expr.otherwise);
          return apply("ite", [condition, visit(expr.then), visit(expr.otherwise)]);
        }
        default:
          return apply(expr.op, children(expr).map(visit));
      }
    };
    return visit;
  }

  /** Made once for each value of its free binders, or nested quantifiers would multiply whether related or not. */
  private quantified(expr: ExprOf<"forall" | "exists">, bindings: Bindings, cells: Cells): Ground {
    const free = memo(this.freeBinders, expr, () => freeBinders(expr));
    const known = memo(
      memo(this.quantifiers, cells, () => new Map()),
      expr,
      () => new Map(),
    );
    return memo(known, String(free.map((binder) => bindings.get(binder))), () => {
      const cases = this.tuples(expr.binders.map(({ sort }) => sort)).map((tuple) =>
        this.grounder(extend(bindings, expr.binders, tuple), cells)(expr.body),
      );
      return apply(expr.op === "forall" ? "and" : "or", cases);
    });
  }

  /** The cell at `indices`, by cases wherever an index depends on the state. */
  private select(variable: Variable, cells: readonly Ground[], indices: readonly Ground[], known: number[]): Ground {
    if (indices.length === 0) return cells[0];
    if (indices.length === 1 && indices[0].op === "constant") return cells[indices[0].value - 1];
    if (known.length === indices.length) return cells[cellOffset(variable, known, this.sizes)];
    const index = indices[known.length];
    const at = (process: number): Ground => this.select(variable, cells, indices, [...known, process]);
    if (index.op === "constant") return at(index.value);
    const last = this.sizes.get(variable.indices[known.length].name)!;
    return interval(1, last - 1).reduceRight(
      (rest, process) => apply("ite", [apply("eq", [index, constant(process)]), at(process), rest]),
      at(last),
    );
  }
}

function extend(bindings: Bindings, binders: readonly Binder[], processes: readonly number[]): Bindings {
  if (binders.length === 0) return bindings;
  const extended = new Map(bindings);
  binders.forEach((binder, i) => extended.set(binder, processes[i]));
  return extended;
}
