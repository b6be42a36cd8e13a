// What a model imports from "brab". docs/modelling.md describes it.
export { and, exists, forall, ifElse, implies, none, not, or } from "./logic.js";
export { array, bool, counter, data, enumeration, int, nodes, optional, range, real, record, set } from "./shapes.js";
export { system } from "./system.js";
export type { Cell, Condition, MessageKind, Operand, System, Value } from "./types.js";
