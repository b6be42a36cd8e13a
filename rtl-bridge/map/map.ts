// A signal map, checked against its model. docs/signal-map.md has the format.
import type { Position } from "../../src/model/errors.js";
import type { Expr, Model, Rule, Variable } from "../../src/model/model.js";
import type { IndexSort } from "../../src/model/sorts.js";
import type { Entry } from "../../src/formats/json.js";
import type { Template } from "./template.js";

export const MAP_VERSION = 1;

/** A name that an entry's expressions may use in a hole. */
export interface Index {
  readonly name: string;
  readonly sort: IndexSort;
}

/** One expression for all nodes, or one for each. */
export type Family = readonly Template[];

/** For each value of an enumeration, its codes. */
export type Encoding = "binary" | "one-hot" | readonly (readonly Template[])[];

/** How the design shows the value of a variable. */
export type Signal = {
  readonly indices: readonly Index[];
  readonly valid?: Family;
  /** Where this is false the design has no copy of the value, and the checker keeps it. */
  readonly shown?: Family;
  /** The same while the line is in no way, if the checker can. */
  readonly isShownOnlyInWay?: boolean;
  readonly reset?: Expr;
  /** What it reads as where `valid` is false or the line is not resident. By default none. */
  readonly absent?: Expr;
  /** The positions in a list that say "ghost". */
  readonly ghostCells?: readonly number[];
} & (
  | { readonly form: "bits"; readonly bits: Family; readonly encoding: Encoding; readonly signed: boolean }
  | { readonly form: "cases"; readonly cases: readonly (readonly [value: number, condition: Family])[] }
  | { readonly form: "constant"; readonly value: Expr }
);

/** A port of the design that, while `when` holds, carries the value of a ghost. */
export interface Channel {
  readonly variable: Variable;
  readonly when: Family;
  readonly signal: Signal;
}

export interface Drive {
  readonly port: Template;
  readonly value: Template;
}

/** The cycles of a driver in which the ports keep their values: one, or as many as it takes for `until` to hold. */
export interface Beat {
  readonly ports: readonly Drive[];
  readonly until?: Template;
}

/** A signal at which the first of some rules fires whose guard holds, at the first nodes for which it does. */
export interface Event {
  readonly key: string;
  /** The parameters that the signal decides. Each of the rules has them. */
  readonly indices: readonly Index[];
  /** Whether it is no error if no guard holds. */
  readonly mayIdle: boolean;
}

export interface TiedRule {
  readonly rule: Rule;
  readonly indices: readonly Index[];
  /** With an event, the event's signal. */
  readonly fires: Family;
  readonly event?: Event;
  /** By how many cycles `fires` and `values` come before the rule takes effect. */
  readonly latency: number;
  readonly byEnvironment: boolean;
  /** By the name of the rule's input. */
  readonly values: ReadonlyMap<string, Signal>;
  /** Absent for a rule that the design fires by itself. */
  readonly drive?: readonly Beat[];
  /** The one beat of `drive` lasts until the rule fires. */
  readonly isHeld: boolean;
}

/** A wire or a register that the map adds to the design. */
export interface Helper {
  readonly name: string;
  readonly indices: readonly Index[];
  readonly width: Template;
  /** It is true if any bit of its value is. */
  readonly isCondition?: boolean;
  readonly value: Family;
  /** Set for a register, whose `value` is that of the next cycle. */
  readonly reset?: Template;
}

/** The one line that the model speaks of, among all those of the design. */
export interface Address {
  readonly width: Template;
  readonly simulated: Template;
  readonly lookup?: Lookup;
}

export interface Lookup {
  readonly ways: Template;
  /** Whether `${way}` holds the line. */
  readonly hit: Family;
  /** The node, where each has a cache of its own. */
  readonly indices: readonly Index[];
}

/** What an expression may name in a hole, apart from its entry's indices. */
export interface Holes {
  readonly helpers: ReadonlySet<string>;
  /** Set where there is a `${way}`: the indices that it needs. */
  readonly wayNeeds?: readonly Index[];
}

/** What holds between the model's own variables and those that a map adds to it. */
export interface Link {
  readonly name: string;
  readonly meaning: string;
  readonly holds: Expr;
}

export interface Fact {
  readonly kind: "assume" | "assert" | "width" | "cover";
  readonly name: string;
  readonly indices: readonly Index[];
  readonly holds: Family;
  /** Set where brab wrote it. */
  readonly meaning?: string;
  /** For a cover: the error with which a simulation ends that never meets it. */
  readonly alarm?: string;
}

export interface Port {
  readonly name: string;
  readonly type: string;
  readonly unpacked: string;
  readonly idle?: Template;
}

export interface Design {
  readonly module: string;
  readonly files: readonly string[];
  readonly includes: readonly string[];
  readonly defines: ReadonlyMap<string, string>;
  readonly timescale?: string;
  readonly parameters: ReadonlyMap<string, number>;
  readonly clock: Template;
  readonly edge: "posedge" | "negedge";
  readonly reset: Template;
  readonly resetIsLow: boolean;
  /** For the testbench, where the reset is no port: the port values that make it. */
  readonly resetDrive?: readonly Drive[];
  readonly matches?: Template;
  readonly ports: readonly Port[];
}

/** The number of nodes of a sort, or the bits of a data sort. */
export interface Extent {
  /** A number, or the name of a parameter. */
  readonly size: number | string;
  readonly base: number;
  /** The process, from 1, that the design is, where it is just one. */
  readonly self?: number;
  readonly entry: Entry;
}

export interface Types extends Holes {
  readonly extents: ReadonlyMap<string, Extent>;
  readonly encodings: ReadonlyMap<string, Encoding>;
}

export interface SignalMap extends Types {
  /** The model that is proved. */
  readonly proved: Model;
  /** The same with what the map adds to it: the cells of one node, counters as numbers, and FIFOs. */
  readonly model: Model;
  /** For each of its rules that comes from a proved one: the position of that, and of a parameter that is now `self`. */
  readonly origins: readonly ({ readonly rule: number; readonly pinned?: number } | undefined)[];
  readonly links: readonly Link[];
  /** What FIFOs hold beyond their depth, which must be nothing whenever the design matches the model. */
  readonly transient: readonly Variable[];
  /** Set where the proof's invariants are assumed. An error about that points here. */
  readonly assumesInvariants?: Entry;
  readonly address?: Address;
  readonly added: readonly Helper[];
  readonly file: string;
  /** Of its section on variables. */
  readonly at: Position;
  readonly design: Design;
  /** By the name of the variable, as are the ghosts. */
  readonly mapped: ReadonlyMap<string, Signal>;
  readonly ghosts: ReadonlySet<string>;
  readonly inputs: readonly Channel[];
  readonly outputs: readonly Channel[];
  readonly tied: readonly TiedRule[];
  readonly free: readonly Rule[];
  readonly facts: readonly Fact[];
}

/** The variables whose value the checker knows. */
export function trackedVariables({ model, mapped, ghosts }: SignalMap): Variable[] {
  return model.variables.filter(({ name }) => mapped.has(name) || ghosts.has(name));
}

/** A rule's key in a map: its name, and its position among any others of that name. */
export function ruleKey({ rules }: Model, rule: Rule): string {
  const namesakes = rules.filter(({ name }) => name === rule.name);
  return namesakes.length > 1 ? `${rule.name}#${namesakes.indexOf(rule) + 1}` : rule.name;
}

/** Splits `cache[i].state` into the variable's name and the names in its brackets. */
export function splitCell(text: string): { name: string; indices: string[] } {
  const brackets = /\[([^[\]]*)\]/g;
  return { name: text.replace(brackets, "[]"), indices: [...text.matchAll(brackets)].map((match) => match[1].trim()) };
}

/** A key in which `*` stands for any text. */
export function globOf(key: string): RegExp {
  const parts = key.split(/\*+/).map((part) => part.replace(/[^\w ]/g, "\\$&"));
  // Each part is taken where it first fits, so that matching never has to go back.
  const middle = parts.slice(1, -1).map((part, i) => `(?=(.*?${part}))\\${i + 1}(?:)`);
  return new RegExp(`^${parts[0]}${middle.join("")}${parts.length > 1 ? `.*${parts.at(-1)}` : ""}$`, "s");
}

/** The names of a rule's parameters, made different from each other. */
export function indicesOf({ parameters }: Rule): Index[] {
  return parameters.map(({ name, sort }, i) => ({
    name: parameters.findIndex((other) => other.name === name) === i ? name : `${name}${i + 1}`,
    sort,
  }));
}
