// To JavaScript a symbolic value is an object: always truthy, and equal only to itself. A model that tests or
// compares one would quietly mean something else. Instrumented code passes such values through these checks.
import { describe, isSymbolic } from "../../model/api/handles.js";
import { InputError } from "../../model/errors.js";
import { MemoryWatch } from "../budget.js";
import { Slips } from "./slips.js";

/** The name under which instrumented code finds its `Traps`. */
export const TRAPS = "__brabTraps";

const INSTEAD = {
  if: "when(condition, () => ...), or requires(condition) for a guard",
  while: "a rule that fires again and again",
  for: "forEach(Node, (node) => ...)",
  switch: "when(value.is(...), () => ...).elseWhen(...)",
  "?:": "ifElse(condition, a, b)",
  "!": "not(condition)",
  "&&": "and(a, b)",
  "||": "or(a, b)",
  "===": "a.eq(b)",
  "==": "a.eq(b)",
  "!==": "a.ne(b)",
  "!=": "a.ne(b)",
} as const;

export type Construct = keyof typeof INSTEAD;

function refuseSymbolic(construct: Construct, value: unknown): void {
  if (!isSymbolic(value)) return;
  throw new InputError(
    `JavaScript's ${construct} cannot look into ${describe(value)}, which is symbolic; write ${INSTEAD[construct]}`,
  );
}

/** Its errors have no place: the loader finds that on the stack, as for any exception. */
export class Traps {
  /** The latest `throw`, with an error that has its stack, since what was thrown may have none. */
  lastThrow: { value: unknown; marker: Error } | undefined;
  private readonly memory = new MemoryWatch();
  readonly slips = new Slips(this.memory);

  /** Starts each round of a loop, which may allocate without end. */
  round(): void {
    this.memory.check();
  }

  tested(construct: Construct, value: unknown): unknown {
    refuseSymbolic(construct, value);
    return value;
  }

  /** For `target &&= value`, where the target has to stay as it is written. */
  assigned(construct: Construct, before: unknown, after: unknown): unknown {
    refuseSymbolic(construct, before);
    return after;
  }

  compared(construct: Construct, a: unknown, compare: (a: unknown, b: unknown) => boolean, b: unknown): boolean {
    // A helper may ask whether its optional argument was given.
    if (a !== undefined && a !== null && b !== undefined && b !== null) {
      refuseSymbolic(construct, a);
      refuseSymbolic(construct, b);
    }
    return compare(a, b);
  }

  thrown(value: unknown): unknown {
    this.lastThrow = { value, marker: new Error() };
    return value;
  }
}
