// The file that a model was translated from, run by an interpreter of its own language. A certificate speaks only of
// the translation, so this is what catches a fault in the translation itself.
import type { Position } from "./errors.js";
import type { Rule, Variable } from "./model.js";
import type { Slots } from "./slots.js";
import type { Sizes, Step, Valuation } from "./trace.js";

/** The errors at which a run of the file stops, and the failure of a translation's guess. */
export type ErrorKind = "undefined" | "range" | "division" | "return" | "assertion" | "capacity" | "loop" | "guess";

/** Starts the name of a property that a translation adds, about a guess of its own. */
export const GUESS_PREFIX = "translation: ";

/** An invariant that is false, or an error. */
export interface Violation {
  readonly kind: "invariant" | ErrorKind;
  readonly at: Position;
  readonly text: string;
}

/** One rule, with a value for each of its parameters. */
export interface OriginalStep {
  /** The position of the rules that it was translated to. */
  readonly at: Position;
  readonly label: string;
  /** Whether its guard holds, or the error in that. */
  readonly guard: boolean | Violation;
  /** The same parameters for one of those rules. What the file does not settle is left out. */
  argumentsFor(rule: Rule): Omit<Step, "rule">;
  take(): OriginalState | Violation;
}

export interface OriginalState {
  /** Equal for equal states. */
  readonly key: string;
  /** Of the invariants alone. */
  violations(): Violation[];
  /** Enabled or not. Of a parameter with very many values, only some are taken. */
  steps(): OriginalStep[];
  /** The one that a step of the model stands for. */
  stepFor(step: Step): OriginalStep | undefined;
  /** In words, how a state of the model fails to stand for this one. */
  difference(state: Valuation): string | undefined;
  /** The state of the model that stands for this start state. */
  translated(): Valuation;
}

export interface Original {
  starts(sizes: Sizes): Iterable<OriginalState | Violation>;
  /** The terms and statements that it has evaluated so far. */
  readonly work: number;
}

/** How one instance differs from the file. */
export interface Sizing {
  /** The constants that have another value than in the file. */
  readonly constants: ReadonlyMap<string, number>;
  /** The types whose size may differ from the file's. If a sort has that name, its size counts. */
  readonly types: readonly SizedType[];
}

/** What a translated model keeps of its file, as plain data. */
export interface Provenance extends Sizing {
  readonly text: string;
  /** For each property that forbids an error, where that error can arise. */
  readonly errors: ReadonlyMap<string, readonly ErrorSite[]>;
  /** The variables that can be undefined. For a subrange that is one number below the file's. */
  readonly undefinable: ReadonlySet<string>;
  /** Set where the model allows more than the file does, so that none of its traces counts. */
  readonly approximation?: Approximation;
}

export interface Approximation {
  readonly slots: Slots;
  /** All that stand for the file's variables. The model keeps only those that its properties depend on. */
  readonly variables: readonly Variable[];
  /** One step of the file is up to so many of the model, and none if it changes nothing there. */
  readonly mostSteps: number;
  readonly unproved: readonly Unproved[];
}

/** A check for room in a network, which the model leaves out. */
export interface Unproved {
  readonly name: string;
  readonly at: Position;
}

export interface ErrorSite {
  readonly kind: ErrorKind;
  readonly at: Position;
}

export interface SizedType {
  readonly name: string;
  readonly size: number;
  /** Where it is spelt out. */
  readonly places: readonly Position[];
  /** A constant that the model uses as this type's last value, and what that exceeds the size by. */
  readonly limit?: { readonly name: string; readonly offset: number };
}

export function isViolation(outcome: { readonly key: string } | Violation | boolean): outcome is Violation {
  return typeof outcome === "object" && "kind" in outcome;
}

/** A fault in brab: the model and its file disagree. */
export class Mistranslation extends Error {
  constructor(detail: string) {
    super(`the translation of the model disagrees with the file as written: ${detail}`);
  }
}
