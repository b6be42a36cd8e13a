// Some states of one instance, and for any condition the set of those that meet it, as one bit for each state.
import { valueIn, type Ground } from "../finite/ground.js";
import type { Instance, State } from "../finite/instance.js";
import { memo } from "../model/combinatorics.js";
import { sortOf } from "../model/expressions.js";
import type { Binder, Expr } from "../model/model.js";
import { tuplesOf } from "../model/trace.js";
import { binding, freeBinders } from "../model/traverse.js";

export type Bits = Int32Array;
export type Bindings = ReadonlyMap<Binder, number>;

export function both(a: Bits, b: Bits): Bits {
  const result = new Int32Array(a.length);
  for (let i = 0; i < a.length; i++) result[i] = a[i] & b[i];
  return result;
}

export function either(a: Bits, b: Bits): Bits {
  const result = new Int32Array(a.length);
  for (let i = 0; i < a.length; i++) result[i] = a[i] | b[i];
  return result;
}

export function without(a: Bits, b: Bits): Bits {
  const result = new Int32Array(a.length);
  for (let i = 0; i < a.length; i++) result[i] = a[i] & ~b[i];
  return result;
}

export function meets(a: Bits, b: Bits): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] & b[i]) return true;
  return false;
}

export function exceeds(a: Bits, b: Bits): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] & ~b[i]) return true;
  return false;
}

export const isEmpty = (bits: Bits): boolean => !meets(bits, bits);

export function count(bits: Bits): number {
  let total = 0;
  for (let i = 0; i < bits.length; i++) {
    let word = bits[i] - ((bits[i] >>> 1) & 0x55555555);
    word = (word & 0x33333333) + ((word >>> 2) & 0x33333333);
    total += Math.imul((word + (word >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
  }
  return total;
}

export function bitsWhere(length: number, isSet: (position: number) => boolean): Bits {
  const bits = new Int32Array((length + 31) >> 5);
  for (let i = 0; i < length; i++) if (isSet(i)) bits[i >> 5] |= 1 << (i & 31);
  return bits;
}

const keyOf = (ground: Ground): string =>
  "operands" in ground
    ? `${ground.op}(${ground.operands.map(keyOf)})`
    : "index" in ground
      ? `s${ground.index}`
      : `${ground.value}`;

export class Columns {
  readonly all: Bits;
  readonly none: Bits;
  private readonly atoms = new Map<string, Bits>();
  private readonly known = new WeakMap<Expr, { readonly free: Binder[]; readonly bits: Map<number, Bits> }>();

  constructor(
    readonly instance: Instance,
    readonly states: readonly State[],
  ) {
    this.all = bitsWhere(states.length, () => true);
    this.none = new Int32Array(this.all.length);
  }

  where(condition: Expr, bindings: Bindings): Bits {
    let entry = this.known.get(condition);
    if (!entry) this.known.set(condition, (entry = { free: [...new Set(freeBinders(condition))], bits: new Map() }));
    let key = 0;
    for (const binder of entry.free) key = key * 64 + bindings.get(binder)!;
    return memo(entry.bits, key, () => this.compute(condition, bindings));
  }

  /** Each way to bind these too. */
  extensions(bindings: Bindings, binders: readonly Binder[]): Bindings[] {
    const sorts = binders.map(({ sort }) => sort);
    return tuplesOf(sorts, this.instance.sizes).map((ids) => new Map([...bindings, ...binding(binders, ids)]));
  }

  private compute(expr: Expr, bindings: Bindings): Bits {
    const of = (part: Expr): Bits => this.where(part, bindings);
    if (expr.op === "not") return without(this.all, of(expr.operand));
    if (expr.op === "and" || expr.op === "or") return expr.operands.map(of).reduce(expr.op === "and" ? both : either);
    if (expr.op === "forall" || expr.op === "exists")
      return this.extensions(bindings, expr.binders)
        .map((inner) => this.where(expr.body, inner))
        .reduce(expr.op === "forall" ? both : either);
    if (expr.op === "ite" && sortOf(expr).kind === "bool")
      return either(both(of(expr.condition), of(expr.then)), without(of(expr.otherwise), of(expr.condition)));
    const ground = this.instance.ground(expr, bindings);
    if (ground.op === "constant") return ground.value ? this.all : this.none;
    const { states } = this;
    return memo(this.atoms, keyOf(ground), () => bitsWhere(states.length, (i) => valueIn(ground, states[i]) !== 0));
  }
}
