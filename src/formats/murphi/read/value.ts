// A simple value while a rule is being executed.
import type { Expr } from "../../../model/model.js";
import type { Simple } from "./types.js";

/** A process, or the place beyond the last one. */
export interface Stop {
  readonly id: Expr;
  readonly isBeyond: Expr;
}

export interface Value {
  readonly kind: "value";
  readonly type: Simple;
  readonly expr: Expr;
  /** The variable that it was read from. */
  readonly source?: string;
  /** Set for the value one beyond a cursor. */
  readonly stop?: Stop;
}

export function valueOf(type: Simple, expr: Expr, source?: string): Value {
  return { kind: "value", type, expr, source };
}
