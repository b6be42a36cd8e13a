// Finds states that satisfy a condition, such as the initial one, by backtracking over the slots.
// Slots that no conjunct ties together are solved apart, so one failure never retries an unrelated slot.
import { memo } from "../model/combinatorics.js";
import type { Random } from "../model/random.js";
import { apply, conjunctsOf, slotsOf, valueIn, type Ground } from "./ground.js";
import type { Instance, State } from "./instance.js";

interface Unknown {
  readonly slot: number;
  values: readonly number[];
  /** The conjuncts whose last unknown this is. */
  readonly checks: Ground[];
}

const TRIES_PER_GROUP = 20_000;
const FEWEST_SLOTS_CHECKED_EARLY = 6;
const MOST_SLOTS_CHECKED_EARLY = 1000;

/** The slot and the value of `slot = value`. */
function pinOf(conjunct: Ground): [slot: number, value: number][] {
  const [left, right] = conjunct.op === "eq" ? conjunct.operands : [];
  return left?.op === "slot" && right.op === "constant" ? [[left.index, right.value]] : [];
}

/** A choice among start states ties all their slots together. What it says of the first slots can be tested before the last is set. */
function earlyChecks(conjunct: Ground, slots: readonly number[]): [slot: number, check: Ground][] {
  if (conjunct.op !== "or" || slots.length < FEWEST_SLOTS_CHECKED_EARLY || slots.length > MOST_SLOTS_CHECKED_EARLY)
    return [];
  const cases = conjunct.operands.map((operand) =>
    conjunctsOf(operand).map((part) => ({ part, last: Math.max(...slotsOf([part])) })),
  );
  return slots.flatMap((slot): [number, Ground][] => {
    const check = apply(
      "or",
      cases.map((parts) =>
        apply(
          "and",
          parts.flatMap(({ part, last }) => (last <= slot ? [part] : [])),
        ),
      ),
    );
    return check.op === "constant" ? [] : [[slot, check]];
  });
}

export class StateSolver {
  private readonly groups: Unknown[][];
  private readonly contradictory: boolean;
  private readonly width: number;

  /** `valuesOf` says what to try in each slot. */
  constructor(instance: Instance, condition: Ground, valuesOf = instance.valuesToTry.bind(instance)) {
    this.width = instance.slots.length;
    const conjuncts = conjunctsOf(condition);
    const pinned = new Map(conjuncts.flatMap(pinOf));
    const unknowns = instance.slots.map((slot, index): Unknown => {
      const pin = pinned.get(index);
      const isAllowed = pin !== undefined && slot.low <= pin && pin <= slot.high;
      return { slot: index, values: isAllowed ? [pin] : valuesOf(slot), checks: [] };
    });
    const leader = unknowns.map(({ slot }) => slot);
    const find = (slot: number): number => (leader[slot] === slot ? slot : (leader[slot] = find(leader[slot])));
    const scratch = new Float64Array(this.width);
    let contradictory = false;
    for (const conjunct of conjuncts) {
      const slots = slotsOf([conjunct]);
      if (slots.length === 0) contradictory ||= !valueIn(conjunct, scratch);
      else if (slots.length === 1) {
        const unknown = unknowns[slots[0]];
        unknown.values = unknown.values.filter((value) =>
          valueIn(conjunct, scratch.fill(value, slots[0], slots[0] + 1)),
        );
      } else {
        unknowns[Math.max(...slots)].checks.push(conjunct);
        for (const [slot, check] of earlyChecks(conjunct, slots)) unknowns[slot].checks.push(check);
        for (const slot of slots) leader[find(slot)] = find(slots[0]);
      }
    }
    const groups = new Map<number, Unknown[]>();
    for (const unknown of unknowns) memo(groups, find(unknown.slot), () => []).push(unknown);
    this.groups = [...groups.values()];
    this.contradictory = contradictory || unknowns.some(({ values }) => values.length === 0);
  }

  /** Some solution, or nothing if a bounded search finds none. */
  any(random: Random): State | undefined {
    if (this.contradictory) return undefined;
    const state = new Float64Array(this.width);
    let tries = 0;
    const assign = (group: readonly Unknown[], position: number): boolean => {
      if (position === group.length) return true;
      const { slot, values, checks } = group[position];
      const first = values.length > 1 ? random.below(values.length) : 0;
      for (let i = 0; i < values.length && tries++ < TRIES_PER_GROUP; i++) {
        state[slot] = values[(first + i) % values.length];
        if (checks.every((check) => valueIn(check, state)) && assign(group, position + 1)) return true;
      }
      return false;
    };
    for (const group of this.groups) {
      tries = 0;
      if (!assign(group, 0)) return undefined;
    }
    return state;
  }

  /** Every solution, each in the same reused array. */
  *all(): Generator<State> {
    if (this.contradictory) return;
    const unknowns = this.groups.flat();
    const state = new Float64Array(this.width);
    const next = new Int32Array(unknowns.length);
    for (let position = 0; position >= 0;) {
      if (position === unknowns.length) {
        yield state;
        position--;
        continue;
      }
      const { slot, values, checks } = unknowns[position];
      if (next[position] === values.length) next[position--] = 0;
      else {
        state[slot] = values[next[position]++];
        if (checks.every((check) => valueIn(check, state))) position++;
      }
    }
  }
}
