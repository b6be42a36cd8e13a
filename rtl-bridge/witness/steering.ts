// The model as a testbench can run it. The testbench takes one step of its own choosing, and the design then fires
// whatever it fires by itself. A step is on offer only if the order of those firings makes no difference.
import { compileMoves, type CompiledMove } from "../../src/finite/compile.js";
import { valueIn } from "../../src/finite/ground.js";
import type { Instance, Slot, State } from "../../src/finite/instance.js";
import type { Firing } from "../../src/finite/run.js";
import { StateSolver } from "../../src/finite/solve.js";
import { product } from "../../src/model/combinatorics.js";
import { NONE } from "../../src/model/trace.js";
import type { Signal, SignalMap, TiedRule } from "../map/map.js";

export interface Transition extends Firing {
  readonly before: State;
  readonly after: State;
}

export interface Step {
  /** Absent for the step that resets the design. */
  readonly chosen?: Transition;
  readonly byItself: readonly Transition[];
  /** For a reset, the initial state. */
  readonly before: State;
  readonly after: State;
}

const MOST_INPUT_CHOICES = 256;
const MOST_INTERLEAVINGS = 2000;
const MOST_STARTS = 16;

export function fire(firing: Firing, before: State): Transition {
  const after = before.slice();
  firing.move.fire(after, firing.inputs);
  return { move: firing.move, inputs: firing.inputs, before, after };
}

/** A rule of the environment with no drive fires only if idle ports can make it: by a value, or by being low. */
function firesWhenIdle({ design }: SignalMap, { fires }: TiedRule): boolean {
  const texts = fires[0].tokens.map(({ text }) => text).filter((text) => text !== " " && text !== "(");
  const uses = texts.flatMap((text, i) => {
    const port = design.ports.find(({ name }) => name === text);
    return port ? [(port.idle !== undefined && port.idle.entry.value !== 0) || /^[!~]$/.test(texts[i - 1] ?? "")] : [];
  });
  return uses.length > 0 && uses.every(Boolean);
}

export class Steering {
  readonly moves: readonly CompiledMove[];
  /** What the testbench can make happen. */
  readonly choices: readonly Firing[];
  private readonly spontaneous: readonly Firing[];
  /** The slots that say what a FIFO holds beyond its depth. */
  private readonly beyondDepth: readonly number[];

  constructor(
    readonly instance: Instance,
    readonly map: SignalMap,
  ) {
    this.moves = compileMoves(instance);
    this.beyondDepth = instance.slots.flatMap(({ variable }, slot) =>
      ["enum", "bool"].includes(variable.sort.kind) && map.transient.includes(variable) ? [slot] : [],
    );
    this.choices = this.firingsOf(this.moves.filter((move) => this.roleOf(move) === "chosen"));
    this.spontaneous = this.firingsOf(this.moves.filter((move) => this.roleOf(move) === "byItself"));
  }

  /** Each way for these moves to fire. */
  firingsOf(moves: readonly CompiledMove[]): Firing[] {
    return moves.flatMap((move) => this.inputsOf(move).map((inputs) => ({ move, inputs })));
  }

  roleOf(move: CompiledMove): "chosen" | "byItself" | "untied" {
    const rule = this.map.model.rules[move.rule];
    const tied = this.map.tied.find((one) => one.rule === rule);
    if (!tied) return this.map.free.includes(rule) ? "chosen" : "untied";
    if (tied.drive) return "chosen";
    return !tied.byEnvironment || firesWhenIdle(this.map, tied) ? "byItself" : "untied";
  }

  /** The initial states that agree with the design's one state after reset. */
  resets(): Step[] {
    const { instance, map } = this;
    const valuesOf = (slot: Slot): number[] => {
      const signal = map.mapped.get(slot.variable.name);
      if (signal?.reset) return [valueIn(instance.ground(signal.reset), [])];
      // Where the model has no value the design's bits are not compared, but a value comes first.
      return [...new Set([...this.showable(slot, signal), ...instance.valuesToTry(slot)])];
    };
    const shown = instance.slots.flatMap(({ variable }, slot) => (map.mapped.has(variable.name) ? [slot] : []));
    const starts: State[] = [];
    let looked = 0;
    for (const state of new StateSolver(instance, instance.ground(map.model.initial), valuesOf).all()) {
      if (shown.every((slot) => state[slot] === (starts[0] ?? state)[slot])) starts.push(state.slice());
      if (starts.length === MOST_STARTS || ++looked === MOST_STARTS ** 3) break;
    }
    return starts.flatMap((before) => this.finish(before, undefined) ?? []);
  }

  take(firing: Firing, state: State): Step | undefined {
    return firing.move.enabled(state, firing.inputs) ? this.finish(state, fire(firing, state)) : undefined;
  }

  private finish(before: State, chosen: Transition | undefined): Step | undefined {
    const state = chosen?.after ?? before;
    const byItself = this.spontaneous.length > 0 ? this.settle(state) : [];
    const after = byItself?.at(-1)?.after ?? state;
    return byItself && this.beyondDepth.every((slot) => after[slot] === 0)
      ? { chosen, byItself, before, after }
      : undefined;
  }

  /** One order of the firings that follow by themselves, if every order has the same ones, each once, and ends alike. */
  private settle(start: State): Transition[] | undefined {
    const seen = new Set<string>();
    let ending: { key: string; path: Transition[] } | undefined;
    const explore = (state: State, path: Transition[]): boolean => {
      const key = `${state} ${path.map(({ move }) => this.moves.indexOf(move)).sort()}`;
      if (seen.has(key)) return true;
      if (seen.add(key).size > MOST_INTERLEAVINGS) return false;
      const enabled = this.spontaneous.filter(({ move, inputs }) => move.enabled(state, inputs));
      if (enabled.length === 0) return (ending ??= { key, path }).key === key;
      return enabled.every((firing) => {
        const next = fire(firing, state);
        return !path.some(({ move }) => move === firing.move) && explore(next.after, [...path, next]);
      });
    };
    return explore(start, []) ? ending!.path : undefined;
  }

  private inputsOf(move: CompiledMove): State[] {
    const values = this.map.tied.find(({ rule }) => rule === this.map.model.rules[move.rule])?.values;
    const tuples = move.inputs.reduce<number[][]>(
      (heads, slot) =>
        product<number | number[]>([heads, this.showable(slot, values?.get(slot.variable.name))])
          .slice(0, MOST_INPUT_CHOICES)
          .map((parts) => parts.flat()),
      [[]],
    );
    return tuples.map((tuple) => Float64Array.from(tuple));
  }

  /** Without a `valid` condition, a signal cannot show none. */
  private showable(slot: Slot, signal: Signal | undefined): number[] {
    const canBeNone = !signal || signal.valid || signal.form === "constant" || !slot.variable.optional;
    return this.instance.valuesToTry(slot).filter((value) => canBeNone || value !== NONE);
  }
}
