// What one step does to the slots: it takes a message out, and then puts some in.
import { clearValueOf } from "../../model/clear.js";
import { and, bound, eq, FALSE, ite, not, or, read, sameTerm, TRUE } from "../../model/expressions.js";
import type { Binder, Expr, Update, Variable } from "../../model/model.js";
import type { Send } from "../../model/protocol.js";
import { substitute } from "../../model/traverse.js";
import { variablesOf, type Slot } from "./slots.js";
import { some } from "./some.js";

export class Transfers {
  private readonly changed = new Map<Variable, Update>();

  get updates(): Update[] {
    return [...this.changed.values()].filter(
      ({ variable, cell, value }) => !sameTerm(value, read(variable, cell.map(bound))),
    );
  }

  /** The later copies move up. `isAtMost` says whether the one that is taken is this copy or an earlier one. */
  take(slot: Slot, key: readonly Expr[], isAtMost: (copy: number) => Expr): void {
    const { cell, copies, rivals } = slot;
    const isHere = and(cell.map((binder, i) => eq(bound(binder), key[i])));
    const moveUp = (column: readonly Variable[]): void =>
      column.forEach((variable, copy) => {
        const next = column[copy + 1] ? this.now(column[copy + 1], cell) : clearValueOf(variable.sort);
        this.write(variable, cell, and([isHere, isAtMost(copy)]), next);
      });
    // A message that is taken is behind no other, so with one copy those bits are clear already.
    const rows = copies.map((copy) => variablesOf(copies.length > 1 ? copy : { ...copy, behind: new Map() }));
    for (const i of rows[0].keys()) moveUp(rows.map((row) => row[i]));
    for (const rival of rivals) for (const { behind } of rival.copies) moveUp(behind.get(slot)!);
  }

  put(slot: Slot, { values, loops, condition }: Send): void {
    const { cell, copies, key, overflow } = slot;
    // Only one turn of the loops can send with this key: the one that the key names.
    const positionOf = (loop: Binder): number => key.findIndex((field) => sameTerm(values[field], bound(loop)));
    const turn = new Map(loops.map((loop) => [loop, bound(cell[positionOf(loop)])]));
    const inTurn = (expr: Expr): Expr => (loops.length > 0 ? substitute(expr, turn) : expr);
    const isSent = and([...key.map((field, i) => eq(bound(cell[i]), inTurn(values[field]))), inTurn(condition)]);

    const taken = copies.map(({ present }) => this.now(present, cell));
    const isFull = some(cell, and([isSent, taken.at(-1)!]));
    this.changed.set(overflow, { variable: overflow, cell: [], value: or([this.now(overflow, []), isFull]) });
    copies.forEach(({ present, contents, behind }, copy) => {
      // Once the guess has failed, it does not matter what the last copy holds.
      const lands = and([isSent, taken[copy - 1] ?? TRUE, not(copy + 1 < copies.length ? taken[copy] : FALSE)]);
      this.write(present, cell, lands, TRUE);
      contents.forEach((variable, field) => variable && this.write(variable, cell, lands, inTurn(values[field])));
      for (const [rival, bits] of behind)
        bits.forEach((bit, i) => this.write(bit, cell, lands, this.now(rival.copies[i].present, cell)));
    });
  }

  private now(variable: Variable, cell: readonly Binder[]): Expr {
    return this.changed.get(variable)?.value ?? read(variable, cell.map(bound));
  }

  private write(variable: Variable, cell: readonly Binder[], condition: Expr, value: Expr): void {
    this.changed.set(variable, { variable, cell, value: ite(condition, value, this.now(variable, cell)) });
  }
}
