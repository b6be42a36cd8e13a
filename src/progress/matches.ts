// Where in the samples some distinct nodes meet a condition.
import { interval } from "../model/combinatorics.js";
import type { Binder, Expr } from "../model/model.js";
import { freeBinders } from "../model/traverse.js";
import { both, count, exceeds, isEmpty, meets, without, type Bindings, type Bits, type Columns } from "./columns.js";

/** What it costs to look at a match at all, in words. */
const OVERHEAD = 100;

interface Match {
  readonly columns: Columns;
  readonly bindings: Bindings;
  readonly bits: Bits;
}

export class Matches {
  private constructor(private readonly all: readonly Match[]) {}

  static of(samples: readonly Columns[], nodes: readonly Binder[] = []): Matches {
    const start = new Matches(samples.map((columns) => ({ columns, bindings: new Map(), bits: columns.all })));
    return nodes.reduce((matches, node) => matches.withNode(node), start);
  }

  get isEmpty(): boolean {
    return this.all.length === 0;
  }

  /** In words of bits. */
  get size(): number {
    return this.all.reduce((total, { bits }) => total + bits.length + OVERHEAD, 0);
  }

  withNode(node: Binder): Matches {
    return new Matches(
      this.all.flatMap((match) => {
        const taken = [...match.bindings].flatMap(([{ sort }, id]) => (sort.name === node.sort.name ? [id] : []));
        const free = interval(1, match.columns.instance.sizes.get(node.sort.name)!).filter((id) => !taken.includes(id));
        return free.map((id) => ({ ...match, bindings: new Map(match.bindings).set(node, id) }));
      }),
    );
  }

  where(condition: Expr, holds = true): Matches {
    return new Matches(
      this.all.flatMap((match) => {
        const bits = (holds ? both : without)(match.bits, match.columns.where(condition, match.bindings));
        return isEmpty(bits) ? [] : [{ ...match, bits }];
      }),
    );
  }

  some(condition: Expr): boolean {
    return this.all.some(({ columns, bindings, bits }) => meets(bits, columns.where(condition, bindings)));
  }

  every(condition: Expr): boolean {
    return !this.all.some(({ columns, bindings, bits }) => exceeds(bits, columns.where(condition, bindings)));
  }

  count(condition: Expr, holds = true): number {
    return this.all.reduce(
      (total, { columns, bindings, bits }) =>
        total + count((holds ? both : without)(bits, columns.where(condition, bindings))),
      0,
    );
  }

  /** Whether one meets all of these. */
  someMeetsAll(conditions: readonly Expr[]): boolean {
    return this.all.some(({ columns, bindings, bits }) => {
      const sets = conditions.map((condition) => columns.where(condition, bindings));
      for (let i = 0; i < bits.length; i++) {
        let word = bits[i];
        for (let k = 0; word !== 0 && k < sets.length; k++) word &= sets[k][i];
        if (word !== 0) return true;
      }
      return false;
    });
  }
}

export const nodesIn = (conditions: readonly Expr[]): Binder[] => [...new Set(conditions.flatMap(freeBinders))];
