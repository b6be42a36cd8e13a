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
  readonly reset?: Expr;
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

export interface TiedRule {
  readonly rule: Rule;
  readonly indices: readonly Index[];
  readonly fires: Family;
  readonly byEnvironment: boolean;
  /** By the name of the rule's input. */
  readonly values: ReadonlyMap<string, Signal>;
  /** Absent for a rule that the design fires by itself. */
  readonly drive?: readonly Drive[];
}

export interface Fact {
  readonly kind: "assume" | "assert";
  readonly name: string;
  readonly indices: readonly Index[];
  readonly holds: Family;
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
  readonly matches?: Template;
  readonly ports: readonly Port[];
}

/** The number of nodes of a sort, or the bits of a data sort. */
export interface Extent {
  /** A number, or the name of a parameter. */
  readonly size: number | string;
  readonly base: number;
  readonly entry: Entry;
}

export interface Types {
  readonly extents: ReadonlyMap<string, Extent>;
  readonly encodings: ReadonlyMap<string, Encoding>;
}

export interface SignalMap extends Types {
  readonly model: Model;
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
