// A controller's table: states down, events across. Each entry becomes a rule of its own.
import { suggestion } from "../errors.js";
import { checkCallback } from "./callbacks.js";
import { fail, refuse } from "./callsite.js";
import { describe, meaningOf } from "./handles.js";
import { Arrival } from "./messages.js";
import type { Recorder } from "./recorder.js";
import { checkName, entriesOf } from "./shapes.js";
import { ownSort } from "./terms.js";

const IMPOSSIBLE = "NoImpossibleEntry";
const PARTS = ["events", "state", "blank", "rows"];

type AddRule = (name: string, event: unknown, body: (operands: unknown) => void) => void;

interface StateCell {
  is(...states: string[]): unknown;
  isNot(...states: string[]): unknown;
  set(state: string): void;
}

function checkEntry(entry: unknown, place: string): void {
  if (entry === "stall" || entry === "never") return;
  if (!Array.isArray(entry))
    fail(`the entry for ${place} must be [...actions, "next state"], "stall" or "never", but it is ${describe(entry)}`);
  for (const [i, part] of entry.entries()) {
    const fits = typeof part === "function" || (typeof part === "string" && i === entry.length - 1);
    refuse(!fits && `the entry for ${place} lists functions, and at the end the next state, but has ${describe(part)}`);
  }
}

export function addTable(recorder: Recorder, addRule: AddRule, title: unknown, declared: unknown): void {
  const name = checkName(title, "the name of a table");
  const parts = new Map(entriesOf(declared, "a table needs an object with events, state and rows"));
  for (const key of parts.keys()) refuse(!PARTS.includes(key) && `a table has no "${key}"${suggestion(key, PARTS)}`);
  const blank = parts.get("blank") ?? "stall";
  refuse(blank !== "stall" && blank !== "never" && `blank is "stall" or "never", not ${describe(blank)}`);
  const events = new Map(entriesOf(parts.get("events"), "a table needs events: a message or parameters for each"));
  const locate = checkCallback(parts.get("state"), "a table's state");
  const rows = entriesOf(parts.get("rows"), "a table needs rows: an object of entries for each state").map(
    ([state, row]) => [state, new Map(entriesOf(row, `the row ${state} must be an object of entries`))] as const,
  );
  const stateIn = (operands: unknown): StateCell => {
    const cell = locate(operands);
    const isCell = meaningOf(cell)?.kind === "term" && ownSort(cell)?.kind === "enum";
    return isCell ? (cell as StateCell) : fail(`a table's state must be an enumeration, but it is ${describe(cell)}`);
  };

  for (const [state, row] of rows) {
    for (const [event, entry] of row) {
      refuse(
        !events.has(event) &&
          `the row ${state} names no event of the table: "${event}"${suggestion(event, events.keys())}`,
      );
      checkEntry(entry, `${event} in ${state}`);
      if (!Array.isArray(entry)) continue;
      addRule(`${name}: ${event} in ${state}`, events.get(event), (operands) => {
        const cell = stateIn(operands);
        recorder.current("table").require(cell.is(state));
        for (const part of entry) {
          if (typeof part === "string") cell.set(part);
          else recorder.runStatements(part, "an action", [operands]);
        }
      });
    }
  }
  for (const [event, trigger] of events) {
    const statesWhere = (test: (entry: unknown) => boolean): string[] =>
      rows.filter(([, row]) => test(row.get(event))).map(([state]) => state);
    // A controller is not handed its own events, such as a load, so where the table leaves one out it waits.
    const coversBlanks = blank === "never" && trigger instanceof Arrival;
    const possible = statesWhere((entry) => entry !== undefined && entry !== "never");
    const impossible = statesWhere((entry) => entry === "never");
    if (!coversBlanks && impossible.length === 0) continue;
    addRule(`${name}: impossible ${event}`, trigger, (operands) => {
      const [cell, draft] = [stateIn(operands), recorder.current("table")];
      if (!coversBlanks) draft.require(cell.is(...impossible));
      else if (possible.length > 0) draft.require(cell.isNot(...possible));
      draft.never(IMPOSSIBLE);
    });
  }
}
