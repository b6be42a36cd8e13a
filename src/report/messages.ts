// A trace as its messages tell it: each network is one cell, and each message has the steps that send and receive it.
import { FAILURE_PREFIX } from "../model/overflow.js";
import { isWithin } from "../model/spelling.js";
import type { Message, ResultTrace, TraceStep } from "../verdict/result.js";

/** Times count steps from 1. One that is there from the start is sent at 0, and one still in flight is not received. */
export interface Flight {
  readonly message: Message;
  readonly sent: number;
  readonly received?: number;
}

export function spellMessage({ kind, fields }: Message): string {
  const all = Object.entries(fields).map(([name, value]) => `${name} = ${value}`);
  return all.length > 0 ? `${kind}(${all.join(", ")})` : kind;
}

/** As in "sends Inv(fwd = 2) to 1, on Net[1]". */
export function messageLines({ sent = [], received = [] }: Pick<TraceStep, "sent" | "received">): string[] {
  const line = (verb: string, one: Message, party: string | undefined): string =>
    `${verb} ${spellMessage(one)}${party ?? ""}, on ${one.network}`;
  return [
    ...received.map((one) => line("receives", one, one.from && ` from ${one.from}`)),
    ...sent.map((one) => line("sends", one, one.to && ` to ${one.to}`)),
  ];
}

/** Of two messages that are alike, the older is received first. */
export function flightsOf({ networks = [], steps }: Pick<ResultTrace, "networks" | "steps">): Flight[] {
  const flights: Flight[] = networks.flatMap(({ initial }) => initial.map((message) => ({ message, sent: 0 })));
  const keyOf = (one: Message): string => JSON.stringify([one.network, spellMessage(one), one.from, one.to]);
  for (const [i, { sent = [], received = [] }] of steps.entries()) {
    for (const message of received) {
      const position = flights.findIndex((one) => !one.received && keyOf(one.message) === keyOf(message));
      if (position < 0) flights.push({ message, sent: 0, received: i + 1 });
      else flights[position] = { ...flights[position], received: i + 1 };
    }
    flights.push(...sent.map((message) => ({ message, sent: i + 1 })));
  }
  return flights;
}

/** With one cell for each network, in place of those of its elements and its length. */
export function withWholeNetworks(trace: ResultTrace): ResultTrace {
  const { networks, steps, error } = trace;
  if (!networks) return trace;
  const flights = flightsOf(trace);
  const networkOf = (cell: string): string | undefined =>
    networks.find(({ name, length }) => isWithin(cell, name) || cell === length)?.name;
  const contents = (name: string, time: number): string => {
    const held = flights.filter(
      ({ message, sent, received = Infinity }) => message.network === name && sent <= time && time < received,
    );
    // A network without an index does not say where its messages are going.
    const route = ({ from, to }: Message): string =>
      name.includes("[") ? "" : `${from ? ` from ${from}` : ""}${to ? ` to ${to}` : ""}`;
    return held.map(({ message }) => spellMessage(message) + route(message)).join(", ") || "empty";
  };
  const condensed = (step: TraceStep, i: number): TraceStep => {
    // A step that ends in an error leaves no state behind.
    const isCutShort = error !== undefined && i === steps.length - 1 && step.changes.length === 0;
    const moved = isCutShort ? [] : [...(step.received ?? []), ...(step.sent ?? [])];
    return {
      ...step,
      // A record among the inputs is the element that was chosen, which `received` shows.
      inputs: Object.fromEntries(Object.entries(step.inputs).filter(([, value]) => !step.received || value[0] !== "(")),
      changes: [
        ...step.changes.filter(({ cell }) => !networkOf(cell)),
        ...[...new Set(moved.map(({ network }) => network))].map((cell) => ({
          cell,
          from: contents(cell, i),
          to: contents(cell, i + 1),
        })),
      ],
    };
  };
  const changed = new Set(steps.flatMap(({ changes }) => changes.map(({ cell }) => cell)));
  const initial = Object.entries(trace.initial).flatMap(([cell, value]) => {
    // Each guess about a network has a flag, which is of no interest while it stays down.
    if (cell.startsWith(FAILURE_PREFIX) && value === "false" && !changed.has(cell)) return [];
    const name = networkOf(cell);
    return [name ? [name, contents(name, 0)] : [cell, value]];
  });
  return { ...trace, initial: Object.fromEntries(initial), steps: steps.map(condensed) };
}

/** Whether the step's messages already say how this cell changes. */
export function isToldByMessages(
  { sent = [], received = [] }: Pick<TraceStep, "sent" | "received">,
  cell: string,
): boolean {
  return [...sent, ...received].some(({ network }) => isWithin(cell, network));
}
