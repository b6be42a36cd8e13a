// Symmetry reduction (Ip and Dill's scalarsets). Renaming the processes or the data values of a state gives a state that
// behaves alike, so one of each such orbit is enough: the least, once the values are sorted by what the state says of
// them. Only values that tie in that are permuted, and only if swapping them changes the state.
import { interval, product } from "../../model/combinatorics.js";
import type { Model } from "../../model/model.js";
import { cellOffset } from "../../model/trace.js";
import { expressionsWithProgress, subexpressions } from "../../model/traverse.js";
import type { Instance, State } from "../instance.js";

/** For each symmetric sort, the new id of each id. Ids outside 1 to N stay as they are. */
type Renaming = readonly (readonly number[])[];

interface Cell {
  /** The slot of its variable's first cell. */
  readonly base: number;
  readonly indices: readonly { readonly sort: number; readonly id: number; readonly stride: number }[];
  /** The symmetric sort of its value, or -1. */
  readonly sort: number;
}

/** The sorts whose values the model cannot tell apart: it neither orders them nor names one. */
export function symmetricSorts(model: Model): string[] {
  const named = [...subexpressions(expressionsWithProgress(model))].flatMap((expr) =>
    expr.op === "process" ? [expr.sort.name] : [],
  );
  return model.sorts.flatMap((sort) =>
    sort.kind === "data" || (sort.kind === "index" && !sort.ordered && !named.includes(sort.name)) ? [sort.name] : [],
  );
}

function factorial(n: number): bigint {
  return n < 2 ? 1n : BigInt(n) * factorial(n - 1);
}

/** Every sequence that uses up the classes, each in its own order. */
function interleavings(classes: readonly (readonly number[])[]): number[][] {
  const left = classes.filter(({ length }) => length > 0);
  if (left.length <= 1) return [left.flat()];
  return left.flatMap((members, i) =>
    interleavings(left.with(i, members.slice(1))).map((rest) => [members[0], ...rest]),
  );
}

export class Symmetry {
  private readonly sizes: readonly number[];
  private readonly cells: readonly Cell[];
  private readonly identity: Renaming;
  private readonly groupSize: bigint;
  private readonly image: State;
  private readonly least: State;

  constructor(
    { model, sizes, slots }: Instance,
    readonly sorts: readonly string[] = symmetricSorts(model),
  ) {
    this.sizes = this.sorts.map((name) => sizes.get(name)!);
    this.cells = slots.map(({ variable, indices }, slot) => ({
      base: slot - cellOffset(variable, indices, sizes),
      indices: indices.map((id, i) => ({
        sort: this.sorts.indexOf(variable.indices[i].name),
        id,
        stride: cellOffset(
          variable,
          indices.map((_, k) => (k === i ? 2 : 1)),
          sizes,
        ),
      })),
      sort: "name" in variable.sort ? this.sorts.indexOf(variable.sort.name) : -1,
    }));
    this.identity = this.sizes.map((size) => interval(0, size));
    this.groupSize = this.sizes.reduce((total, size) => total * factorial(size), 1n);
    [this.image, this.least] = [new Float64Array(slots.length), new Float64Array(slots.length)];
  }

  /** Replaces a state by the one that stands for its orbit, and gives the number of states in that orbit. */
  reduce(state: State): bigint {
    let swaps = 1n;
    const options = this.signatures(state).map((signature, sort) => {
      const ids = interval(1, this.sizes[sort]).sort((a, b) => signature[a] - signature[b]);
      const ties: number[][][] = [];
      for (const [i, id] of ids.entries()) {
        if (i === 0 || signature[id] !== signature[ids[i - 1]]) ties.push([]);
        const twins = ties.at(-1)!.find(([other]) => this.areTwins(state, sort, id, other));
        if (twins) swaps *= BigInt(twins.push(id));
        else ties.at(-1)!.push([id]);
      }
      return product(ties.map(interleavings)).map((parts) => {
        const renamed = [0];
        parts.flat().forEach((id, position) => (renamed[id] = position + 1));
        return renamed;
      });
    });
    let waysToLeast = 0;
    for (const renaming of product(options)) {
      this.rename(state, renaming);
      const order = waysToLeast === 0 ? -1 : compare(this.image, this.least);
      if (order < 0) this.least.set(this.image);
      if (order <= 0) waysToLeast = order < 0 ? 1 : waysToLeast + 1;
    }
    state.set(this.least);
    return this.groupSize / (swaps * BigInt(waysToLeast));
  }

  /** For each value of each sort, a hash of what the state says of it that no renaming changes. */
  private signatures(state: State): Int32Array[] {
    const signatures = this.sizes.map((size) => new Int32Array(size + 1));
    for (let slot = 0; slot < state.length; slot++) {
      const { base, indices, sort } = this.cells[slot];
      const isRenamed = sort >= 0 && state[slot] >= 1 && state[slot] <= this.sizes[sort];
      let hash = Math.imul(base + 1, 0x9e3779b1) ^ Math.imul(isRenamed ? -7 : state[slot], 0x85ebca6b);
      hash = Math.imul(hash ^ (hash >>> 15), 0x27d4eb2f);
      if (isRenamed) signatures[sort][state[slot]] += hash;
      for (let i = 0; i < indices.length; i++)
        if (indices[i].sort >= 0) signatures[indices[i].sort][indices[i].id] += Math.imul(hash, 2 * i + 3);
    }
    return signatures;
  }

  private areTwins(state: State, sort: number, a: number, b: number): boolean {
    this.rename(state, this.identity.with(sort, this.identity[sort].with(a, b).with(b, a)));
    return compare(this.image, state) === 0;
  }

  private rename(state: State, renaming: Renaming): void {
    for (let slot = 0; slot < state.length; slot++) {
      const { base, indices, sort } = this.cells[slot];
      let target = base;
      for (const index of indices)
        target += ((index.sort < 0 ? index.id : renaming[index.sort][index.id]) - 1) * index.stride;
      const value = state[slot];
      this.image[target] = sort >= 0 && value <= this.sizes[sort] ? renaming[sort][value] : value;
    }
  }
}

function compare(a: State, b: State): number {
  for (let slot = 0; slot < a.length; slot++) if (a[slot] !== b[slot]) return a[slot] - b[slot];
  return 0;
}
