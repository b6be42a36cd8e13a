// What the runs of a testbench should show, judged by what the design can see of a firing:
//   each rule at each choice of nodes;
//   each rule in each combination of the control values of those nodes and of the scalars that it reads, which for
//   a table-driven controller is each entry of its table;
//   each value of every other cell that it reads, and a change to each cell that it writes.
import type { CompiledMove } from "../../src/finite/compile.js";
import { slotsOf } from "../../src/finite/ground.js";
import type { Slot } from "../../src/finite/instance.js";
import type { Steering, Step, Transition } from "./steering.js";

interface Watch {
  readonly control: readonly number[];
  readonly read: readonly number[];
  readonly written: readonly number[];
  /** The combinations met, shared by all moves of the rule. */
  readonly combinations: Set<number>;
  /** For each slot that is read, the values met. */
  readonly values: readonly Set<number>[];
  readonly changed: Uint8Array;
  hasFired: boolean;
}

const isControl = ({ variable }: Slot): boolean => variable.sort.kind === "bool" || variable.sort.kind === "enum";

export class Goals {
  count = 0;
  private readonly watches = new Map<CompiledMove, Watch>();

  constructor({ instance, map, moves }: Steering) {
    const { slots } = instance;
    const combinations = map.model.rules.map(() => new Set<number>());
    const isMapped = (slot: number): boolean => map.mapped.has(slots[slot].variable.name);
    const isOutput = (slot: number): boolean => map.outputs.some(({ variable }) => variable === slots[slot].variable);
    for (const move of moves) {
      const isFree = map.free.includes(map.model.rules[move.rule]);
      const read = slotsOf([move.guard, ...move.writes.map(({ value }) => value)])
        .filter((slot) => !isFree && isMapped(slot) && slots[slot].high - slots[slot].low < 1000)
        .sort((a, b) => a - b);
      const written = move.writes.map(({ slot }) => slot).filter((slot) => isMapped(slot) || isOutput(slot));
      const isOwn = (slot: number): boolean => {
        const { indices } = slots[slot];
        return indices.length > 0 ? indices.every((index) => move.args.includes(index)) : read.includes(slot);
      };
      this.watches.set(move, {
        control: [...slots.keys()].filter((slot) => !isFree && isMapped(slot) && isControl(slots[slot]) && isOwn(slot)),
        read,
        written,
        combinations: combinations[move.rule],
        values: read.map(() => new Set()),
        changed: new Uint8Array(written.length),
        hasFired: false,
      });
    }
  }

  /** Whether the step meets a goal that no recorded step has met. */
  isNews({ chosen, byItself }: Step): boolean {
    return (chosen !== undefined && this.meets(chosen, false)) || byItself.some((one) => this.meets(one, false));
  }

  record({ chosen, byItself }: Step): void {
    for (const transition of chosen ? [chosen, ...byItself] : byItself) this.meets(transition, true);
  }

  private meets({ move, before, after }: Transition, record: boolean): boolean {
    const watch = this.watches.get(move)!;
    const { control, read, written, combinations, values, changed } = watch;
    let combination = 0;
    for (const slot of control) combination = (combination * 1021 + before[slot]) % 8_796_093_022_151;
    let news = Number(!watch.hasFired) + Number(!combinations.has(combination));
    for (let i = 0; i < read.length; i++) if (!values[i].has(before[read[i]])) news++;
    for (let i = 0; i < written.length; i++) if (!changed[i] && before[written[i]] !== after[written[i]]) news++;
    if (record && news > 0) {
      this.count += news;
      watch.hasFired = true;
      combinations.add(combination);
      read.forEach((slot, i) => values[i].add(before[slot]));
      written.forEach((slot, i) => (changed[i] ||= Number(before[slot] !== after[slot])));
    }
    return news > 0;
  }
}
