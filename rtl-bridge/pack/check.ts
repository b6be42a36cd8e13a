// One assertion, assumption or cover.
import { cellName, type Binder, type Variable } from "../../src/model/model.js";
import type { Clause } from "./clauses.js";
import type { CheckKind } from "./contents.js";

/** The cycles in which a check applies; each is a signal of the checker. */
export type Cycles = "was_reset" | "running" | "tracking" | "starting" | "comparing" | "predicting" | "stepping";

export interface Check extends Clause {
  readonly name: string;
  readonly kind: CheckKind;
  readonly meaning: string;
  /** The same as a sentence, where `meaning` is a formula. */
  readonly words?: string;
  readonly cycles: Cycles;
  /** For what the model's expressions cannot say: the condition, given the loop variables of the binders. */
  readonly raw?: (indices: readonly string[]) => string;
  /** Where it holds trivially unless something happens: that this does. */
  readonly trigger?: string;
  /** The cell that its meaning speaks of. */
  readonly cell?: { readonly variable: Variable; readonly indices: readonly Binder[] };
  /** For a cover: the error with which a simulation ends that never meets it. */
  readonly alarm?: string;
  /** It is about unknown (X) values, which only a simulator has. */
  readonly isSimulated?: boolean;
}

export const spelt = (variable: Variable): string => cellName(variable, ["i", "j"]);
export const cellOf = (variable: Variable): Binder[] => variable.indices.map((sort, i) => ({ name: "ij"[i], sort }));
export const any = ({ name }: Variable): string => `(|${name})`;

export function atEachCell(variable: Variable, indices = cellOf(variable)): Pick<Check, "binders" | "cell"> {
  return { binders: indices, cell: { variable, indices } };
}
