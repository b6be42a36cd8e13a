// The moves of an instance as tables of numbers, for a search that is over before V8 could optimize a function for each
// move. Most of a guard says "this slot has one of these values", and most of an effect stores a constant or a copy.
// Each move is filed under one such test, so a state looks only at the few moves whose test it passes.
import type { CompiledMove } from "../compile.js";
import { conjunctsOf, nodesOf, slotsOf, valueIn, type Ground } from "../ground.js";
import type { Slot, State } from "../instance.js";

/** A slot's value, less its lowest, is a bit of the mask. */
interface Test {
  readonly slot: number;
  readonly low: number;
  readonly mask: number;
}

interface Entry {
  readonly move: number;
  /** Slot, lowest value and mask of each of its tests. */
  readonly tests: Int32Array;
}

const MOST_VALUES = 31;
const CONSTANT = -1;

function testOf(conjunct: Ground, slots: readonly Slot[], scratch: State): Test | undefined {
  const [slot, ...others] = slotsOf([conjunct]);
  if (slot === undefined || others.length > 0) return undefined;
  const { low, high } = slots[slot];
  if (high - low >= MOST_VALUES || [...nodesOf([conjunct])].some(({ op }) => op === "input")) return undefined;
  let mask = 0;
  for (scratch[slot] = low; scratch[slot] <= high; scratch[slot]++)
    mask |= valueIn(conjunct, scratch) << (scratch[slot] - low);
  return { slot, low, mask };
}

/** How likely a test is to pass. The first value of a type tends to mean "idle", and to be the usual one. */
function likelihood({ slot, mask }: Test, slots: readonly Slot[]): number {
  const passing = mask.toString(2).replaceAll("0", "").length;
  return (mask & 1) + passing / (slots[slot].high - slots[slot].low + 1);
}

export class MoveTable {
  /** For each move, whether the tests are its whole guard. */
  readonly isExact: readonly boolean[];
  private readonly rules: ReadonlySet<number>;
  private readonly untested: number[] = [];
  private readonly filed: { slot: number; low: number; byValue: Entry[][] }[] = [];
  /** For a move that only stores constants and copies: target, source slot and constant of each write. */
  private readonly stores: readonly (Float64Array | undefined)[];

  constructor(
    private readonly moves: readonly CompiledMove[],
    slots: readonly Slot[],
    isIncluded: (move: CompiledMove) => boolean,
  ) {
    this.rules = new Set(moves.filter(isIncluded).map(({ rule }) => rule));
    const scratch = new Float64Array(slots.length);
    this.isExact = moves.map(({ guard, rule }, move) => {
      if (!this.rules.has(rule)) return false;
      const all = conjunctsOf(guard).map((conjunct) => testOf(conjunct, slots, scratch));
      const tests = all
        .filter((test) => test !== undefined)
        .sort((a, b) => likelihood(a, slots) - likelihood(b, slots));
      if (tests.length === 0) this.untested.push(move);
      else this.file(move, tests, slots);
      return tests.length === all.length;
    });
    this.stores = moves.map(({ writes, rule }) => {
      if (!this.rules.has(rule)) return undefined;
      const triples = writes.flatMap(({ slot, value }) =>
        value.op === "constant" ? [slot, CONSTANT, value.value] : value.op === "slot" ? [slot, value.index, 0] : [],
      );
      return triples.length === 3 * writes.length ? Float64Array.from(triples) : undefined;
    });
  }

  hasRule(rule: number | undefined): boolean {
    return rule !== undefined && this.rules.has(rule);
  }

  /** Lists the moves whose tests the state passes, and gives their number. */
  candidates(state: State, into: Int32Array): number {
    let count = 0;
    for (const move of this.untested) into[count++] = move;
    for (const { slot, low, byValue } of this.filed) {
      const entries = byValue[state[slot] - low];
      for (let k = 0; k < entries.length; k++) {
        const { move, tests } = entries[k];
        let i = 0;
        while (i < tests.length && (tests[i + 2] >> (state[tests[i]] - tests[i + 1])) & 1) i += 3;
        if (i === tests.length) into[count++] = move;
      }
    }
    return count;
  }

  fire(move: number, state: State, inputs: State, next: State): void {
    next.set(state);
    const stores = this.stores[move];
    if (!stores) return this.moves[move].fire(next, inputs);
    for (let i = 0; i < stores.length; i += 3)
      next[stores[i] | 0] = stores[i + 1] === CONSTANT ? stores[i + 2] : state[stores[i + 1] | 0];
  }

  private file(move: number, [{ slot, low, mask }, ...others]: readonly Test[], slots: readonly Slot[]): void {
    let file = this.filed.find((one) => one.slot === slot);
    if (!file)
      this.filed.push((file = { slot, low, byValue: Array.from({ length: slots[slot].high - low + 1 }, () => []) }));
    const entry = { move, tests: Int32Array.from(others.flatMap((test) => [test.slot, test.low, test.mask])) };
    file.byValue.forEach((entries, value) => (mask >> value) & 1 && entries.push(entry));
  }
}
