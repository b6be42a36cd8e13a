// Steps that change nothing in a model, but can in its lowering. They could go on for ever, and so hide a deadlock.
import { bound, branchesOf, read, sameTerm } from "../../model/expressions.js";
import type { Expr, Model, Update } from "../../model/model.js";
import type { Traffic } from "../../model/protocol.js";
import { offersChoice, type Slot } from "./slots.js";

/** It keeps the count, clears it, or changes it for certain. Anything else may store the same number as another set of nodes. */
function isPlain({ variable, cell, value }: Update): boolean {
  const isOwn = (expr: Expr): boolean => expr.op === "read" && expr.variable.name === variable.name;
  const isZero = (expr: Expr): boolean => expr.op === "number" && expr.value.numerator === 0n;
  return branchesOf(value).every((branch) => {
    if (branch.op !== "add" && branch.op !== "sub")
      return isZero(branch) || sameTerm(branch, read(variable, cell.map(bound)));
    return isOwn(branch.left) && branch.right.op === "number" && !isZero(branch.right);
  });
}

/** Why the lowered model may hide a deadlock, if it may. */
export function reshuffling(
  { rules, protocol }: Model,
  slots: readonly Slot[],
  countsAreSets: boolean,
): string | undefined {
  for (const [i, { name, updates }] of rules.entries()) {
    const { receives, sends }: Traffic = protocol!.traffic[i];
    const resent = sends.find(({ kind }) => kind === receives?.kind)?.kind;
    if (resent && slots.some((slot) => slot.kind === resent && offersChoice(slot)))
      return `the rule ${name} may put back the message that it takes, which would hide a deadlock`;
    const movesMessage = !resent && receives !== undefined;
    const restates =
      resent?.fields.some(({ counts }) => counts) || updates.some((one) => one.variable.counts && !isPlain(one));
    if (countsAreSets && restates && !movesMessage)
      return `the rule ${name} may set a counter to the value that it has, which would hide a deadlock`;
  }
  return undefined;
}
