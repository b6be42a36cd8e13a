import type { Expr } from "./model.js";
/** How to speak of a model in the names of its .cub export, or of its own file if that is .cub. */
export interface Notation {
  /** One or more `invariant` blocks, a line each, for a closed formula that always holds; none if too many. */
  invariant(holds: Expr): string | undefined;
  /** The invariants that our model takes from its declarations, and that a proof of the export has to list. */
  readonly typing: { text: string; cub: string }[];
  /** A step of a trace as a step of the export, where a rule's name is an identifier and arguments are distinct. */
  step(rule: string, args: readonly number[]): { rule: string; args: number[] };
}
