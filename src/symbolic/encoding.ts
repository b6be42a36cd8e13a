// An instance in BDD variables. A slot is a binary number; each of its bits has an even level, and the bit's next value
// the odd level below it. A move's inputs come after all the state.
import { BINARY, type Ground } from "../finite/ground.js";
import type { Instance, Move, Slot, State } from "../finite/instance.js";
import { interval, memo } from "../model/combinatorics.js";
import { BddManager, FALSE, TRUE } from "./bdd/manager.js";
import { slotOrder } from "./order.js";

export type Bdd = number;

/** For each value that an expression can have, when it has it. */
type Cases = Map<number, Bdd>;

interface Field {
  readonly slot: Slot;
  /** The most significant bit first. */
  readonly levels: readonly number[];
}

export interface Relation {
  /** Over the current state and the next values of what the move writes. */
  readonly bdd: Bdd;
  readonly written: Bdd;
}

const MOST_VALUES = 1024;
const MOST_NODES = 12_000_000;

function bitsOf({ low, high }: Slot): number {
  return Math.ceil(Math.log2(high - low + 1));
}

/** The slot, if there is one, that has too many values for a BDD. */
export function tooWideSlot(instance: Instance): Slot | undefined {
  return [...instance.slots, ...instance.moves.flatMap(({ inputs }) => inputs)].find(
    ({ low, high }) => high - low >= MOST_VALUES,
  );
}

export class Encoding {
  readonly manager: BddManager;
  private readonly fields: Field[] = [];
  private readonly stateLevels: number;

  constructor(readonly instance: Instance) {
    let level = 0;
    for (const index of slotOrder(instance)) {
      const slot = instance.slots[index];
      this.fields[index] = { slot, levels: interval(1, bitsOf(slot)).map(() => (level += 2) - 2) };
    }
    this.stateLevels = level;
    const inputBits = instance.moves.reduce(
      (most, { inputs }) =>
        Math.max(
          most,
          inputs.reduce((sum, slot) => sum + bitsOf(slot), 0),
        ),
      0,
    );
    this.manager = new BddManager(level + 2 * inputBits);
    this.manager.nodeLimit = MOST_NODES;
  }

  /** The variables of these slots, by default of all. */
  variablesOf(slots: readonly number[] = [...this.fields.keys()]): Bdd {
    return this.manager.varSet(slots.flatMap((slot) => this.fields[slot].levels));
  }

  /** The bit patterns in which these slots, by default all, stand for values. */
  valid(slots: readonly number[] = [...this.fields.keys()]): Bdd {
    return this.allOf(slots.map((slot) => this.anyOf(this.casesOf(this.fields[slot]).values())));
  }

  condition(condition: Ground): Bdd {
    return this.translator([])(condition).get(1) ?? FALSE;
  }

  relation({ inputs, guard, writes }: Move): Relation {
    const { manager } = this;
    let level = this.stateLevels;
    const inputFields = inputs.map((slot) => ({ slot, levels: interval(1, bitsOf(slot)).map(() => (level += 2) - 2) }));
    const translate = this.translator(inputFields);
    const enabled = this.allOf([
      translate(guard).get(1) ?? FALSE,
      ...inputFields.map((field) => this.anyOf(this.casesOf(field).values())),
    ]);
    const effects = writes.map(({ slot, value }) => {
      const field = this.fields[slot];
      const possible = [...translate(value)].filter(
        ([number]) => field.slot.low <= number && number <= field.slot.high,
      );
      return this.anyOf(possible.map(([number, when]) => manager.and(when, this.is(field, number, 1))));
    });
    const bdd = effects.reduce((sofar, effect) => manager.and(sofar, effect), enabled);
    return {
      bdd: manager.exists(bdd, manager.varSet(inputFields.flatMap(({ levels }) => levels))),
      written: this.variablesOf(writes.map(({ slot }) => slot)),
    };
  }

  /** Some state of a set that is not empty. */
  pick(states: Bdd): State {
    const assignment = this.manager.pick(states)!;
    return Float64Array.from(
      this.fields,
      ({ slot, levels }) => slot.low + levels.reduce((value, level) => 2 * value + Number(assignment[level] === 1), 0),
    );
  }

  singleton(state: State): Bdd {
    return this.allOf(this.fields.map((field, slot) => this.is(field, state[slot])));
  }

  allOf(parts: readonly Bdd[]): Bdd {
    return parts.reduceRight((rest, part) => this.manager.and(part, rest), TRUE);
  }

  private anyOf(parts: Iterable<Bdd>): Bdd {
    return [...parts].reduce((rest, part) => this.manager.or(part, rest), FALSE);
  }

  private is({ slot, levels }: Field, value: number, offset = 0): Bdd {
    const bit = (level: number, i: number): Bdd => {
      const variable = this.manager.variable(level + offset);
      return ((value - slot.low) >> (levels.length - 1 - i)) & 1 ? variable : this.manager.not(variable);
    };
    return this.allOf(levels.map(bit));
  }

  private casesOf(field: Field): Cases {
    return new Map(interval(field.slot.low, field.slot.high).map((value) => [value, this.is(field, value)]));
  }

  private translator(inputs: readonly Field[]): (ground: Ground) => Cases {
    const { manager } = this;
    const done = new Map<Ground, Cases>();
    const translate = (ground: Ground): Cases => memo(done, ground, () => build(ground));
    const holds = (ground: Ground): Bdd => translate(ground).get(1) ?? FALSE;
    const boolean = (when: Bdd): Cases =>
      new Map([
        [1, when],
        [0, manager.not(when)],
      ]);
    const build = (ground: Ground): Cases => {
      const cases: Cases = new Map();
      const add = (value: number, a: Bdd, b: Bdd): void => {
        const when = manager.and(a, b);
        if (when !== FALSE) cases.set(value, manager.or(when, cases.get(value) ?? FALSE));
      };
      switch (ground.op) {
        case "constant":
          return new Map([[ground.value, TRUE]]);
        case "slot":
        case "input":
          return this.casesOf((ground.op === "slot" ? this.fields : inputs)[ground.index]);
        case "not":
          return boolean(manager.not(holds(ground.operands[0])));
        case "and":
          return boolean(this.allOf(ground.operands.map(holds)));
        case "or":
          return boolean(this.anyOf(ground.operands.map(holds)));
        case "eq": {
          const [left, right] = ground.operands.map(translate);
          return boolean(this.anyOf([...right].map(([value, when]) => manager.and(when, left.get(value) ?? FALSE))));
        }
        case "ite": {
          const condition = holds(ground.operands[0]);
          for (const [value, when] of translate(ground.operands[1])) add(value, condition, when);
          for (const [value, when] of translate(ground.operands[2])) add(value, manager.not(condition), when);
          return cases;
        }
        default: {
          const [left, right] = ground.operands.map(translate);
          for (const [a, whenA] of left) for (const [b, whenB] of right) add(BINARY[ground.op](a, b), whenA, whenB);
          return cases;
        }
      }
    };
    return translate;
  }
}
