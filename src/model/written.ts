// A file that no model stands for. It is searched as it is written, at one size after another, by compiled code, and
// whatever that finds is put to the file's interpreter.
import type { Position } from "./errors.js";
import type { Violation } from "./original.js";
import type { Sizes } from "./trace.js";

/** It is plain data. */
export interface WrittenFile {
  readonly name: string;
  readonly file: string;
  readonly text: string;
  readonly params?: readonly string[];
  /** What stands in the way of a model, with its place. */
  readonly obstacle: string;
  /** The last has no sites, and stands for every violation that no other does. */
  readonly properties: readonly { readonly name: string; readonly sites: readonly Omit<Violation, "text">[] }[];
  /** The assertions that only say that a network or a queue has room. */
  readonly capacityChecks: readonly Position[];
  readonly progress: readonly string[];
  readonly variables: readonly { readonly name: string }[];
  readonly rules: readonly { readonly name: string }[];
  /** The types that `-n` sizes. */
  readonly nodeTypes: readonly string[];
  readonly sizes: Sizes;
  readonly warnings: readonly string[];
}

/** The value of each simple variable, in the order of declaration. */
export type FlatState = readonly (number | boolean | string | undefined)[];

/** A node, which has a `sort` and its id for a name, or a fixed party such as a home. */
export interface WrittenParty {
  readonly name: string;
  readonly sort?: string;
  /** The parts of the state that it is the index of, such as `cache[2]`. */
  readonly owns: readonly string[];
}

export interface WrittenMessage {
  /** Tells it from the other messages of its state. */
  readonly place: number;
  readonly kind: string;
  /** Those that are defined, but for the one that gives the kind. */
  readonly fields: Readonly<Record<string, string>>;
  /** The fields that name a party. */
  readonly partyFields: readonly string[];
}

/** A multiset or a queue of records. */
export interface WrittenNetwork {
  readonly name: string;
  /** Its name with `[]` for each index. */
  readonly family: string;
  /** Those among its indices. */
  readonly parties: readonly string[];
  readonly isOrdered: boolean;
  /** The cell that counts a queue's messages. */
  readonly length?: string;
  readonly messages: readonly WrittenMessage[];
}

export interface WrittenStep {
  readonly rule: string;
  /** Whether it may fire, or the error in its guard. */
  readonly guard: boolean | Violation;
  parameters(): {
    readonly name: string;
    readonly value: string;
    readonly node?: { readonly sort: string; readonly id: number };
    readonly party?: string;
  }[];
  /** The places of what it chooses, and of what its aliases stand for. */
  handles(): number[];
  take(): WrittenState | Violation;
}

export interface WrittenState {
  /** Equal for equal states. */
  readonly key: string;
  cells(): [cell: string, value: string][];
  networks(): WrittenNetwork[];
  /** Of the invariants alone. */
  violations(): Violation[];
  steps(): WrittenStep[];
}

export interface WrittenInstance {
  starts(): (WrittenState | Violation)[];
  stateOf(values: FlatState): WrittenState;
  parties(): WrittenParty[];
  /** The terms and statements that it has evaluated so far. */
  readonly work: number;
}

/** A state is `width` integers. What a callback is given holds only during the call, and may be longer. */
export interface CompiledInstance {
  readonly width: number;
  /** What an undefined word holds, and the least that each word holds otherwise. */
  readonly undefined: number;
  readonly lows: readonly number[];
  readonly rules: readonly { readonly name: string; readonly at: Position }[];
  /** Says no if a start state fails. */
  starts(reached: (state: Int32Array) => void): boolean;
  /** Says no if an invariant is false or a rule fails. */
  expand(state: Int32Array, reached: (state: Int32Array, rule: number) => void): boolean;
  decode(state: Int32Array): FlatState;
}

export interface WrittenInstances {
  readonly sizes: Sizes;
  readonly compiled: CompiledInstance;
  readonly written: WrittenInstance;
}

/** A limit of the compiled code, and no error in the file. */
export class BeyondLimit extends Error {}
