// The kinds of message of a network, and what a model can do with each: send it, receive it, ask whether it is in flight.
import { suggestion, type Position } from "../errors.js";
import { bound, read, TRUE } from "../expressions.js";
import type { Expr, Variable } from "../model.js";
import { inFlight, type MessageKind } from "../protocol.js";
import type { IndexSort } from "../sorts.js";
import { checkCallback, refuseSurplus } from "./callbacks.js";
import { fail, refuse } from "./callsite.js";
import { describe } from "./handles.js";
import type { Recorder } from "./recorder.js";
import { toSet } from "./sets.js";
import { checkIdentifier, checkName, entriesOf, indexSortOf, namedShapes } from "./shapes.js";
import { term, toCondition, toExpr } from "./terms.js";
import { allMarked } from "./uncalled.js";

type Filter = (message: unknown) => unknown;

/** The arrival of a message that passes every filter. */
export class Arrival {
  constructor(
    readonly kind: MessageKind,
    readonly filters: readonly Filter[] = [],
  ) {}

  readonly where = (filter: unknown, ...extra: unknown[]): Arrival => {
    refuseSurplus("where", extra);
    return new Arrival(this.kind, [...this.filters, checkCallback(filter, "where")]);
  };
}

/** An object that refuses to give what it does not have. */
export function strictly<T>(entries: readonly (readonly [string, T])[], lacks: string): Record<string, T> {
  return new Proxy(Object.fromEntries(entries), {
    get: (known, key) =>
      typeof key === "symbol" || Object.hasOwn(known, key)
        ? known[key as string]
        : fail(`${lacks} "${key}"${suggestion(key, Object.keys(known))}`),
  });
}

export function readKind(network: string, name: string, declared: unknown, at: Position): MessageKind {
  checkIdentifier(name, "the name of a message");
  const entries = entriesOf(declared, `the message ${name} needs an object with from, to and its other fields`);
  const party = (end: string): IndexSort | string => {
    const given = entries.find(([key]) => key === end)?.[1];
    refuse(given === undefined && `the message ${name} needs "${end}": a type of nodes, or a name such as "home"`);
    if (typeof given !== "string") return indexSortOf(given, `"${end}" of ${name}, unless it is a name,`);
    refuse(/^\d+$/.test(given) && `a party cannot be called "${given}", since traces number the nodes`);
    return checkName(given, `"${end}" of ${name}`);
  };
  const ends = { from: party("from"), to: party("to") };
  const typed = entries.filter(([key, type]) => !(Object.hasOwn(ends, key) && typeof type === "string"));
  const fields = [...namedShapes(Object.fromEntries(typed), "field")].map(([key, shape]): Variable => {
    if (shape.kind !== "scalar") fail(`the field ${key} of ${name} cannot be a whole ${shape.kind}`);
    const { sort, optional, counts } = shape;
    return { name: key, indices: [], sort, optional, at, ...(counts && { counts }) };
  });
  return { network, name, ...ends, fields, at };
}

/** A value for each field, from what the user wrote and what is `known` otherwise. */
function valuesOf({ name, fields }: MessageKind, source: unknown, known: Record<string, Expr> = {}): Expr[] {
  const wanted = fields.map((field) => field.name).filter((key) => !Object.hasOwn(known, key));
  const given = new Map(
    entriesOf(source ?? {}, `expected an object with the fields of ${name}, not ${describe(source)}`),
  );
  for (const key of given.keys())
    refuse(
      !wanted.includes(key) &&
        `${name} takes no field "${key}" here${suggestion(key, wanted) || `; it takes ${wanted.join(", ") || "none"}`}`,
    );
  const missing = wanted.filter((key) => !given.has(key));
  refuse(missing.length > 0 && `this ${name} lacks ${missing.join(", ")}`);
  return fields.map(({ name: key, sort }) => (given.has(key) ? toExpr(given.get(key), sort) : known[key]));
}

export function kindHandle(recorder: Recorder, kind: MessageKind): Arrival {
  const methods = allMarked({
    send(fields: unknown, ...extra: unknown[]): void {
      refuse(extra.length > 0 && "send takes one object, with all the fields");
      recorder.current("send").send({ kind, values: valuesOf(kind, fields) });
    },
    multicast(receivers: unknown, fields: unknown, ...extra: unknown[]): void {
      refuse(extra.length > 0 && "multicast takes a set, and one object with the other fields");
      if (typeof kind.to === "string") fail(`${kind.name} goes to "${kind.to}" alone; use send`);
      const to = { name: "to", sort: kind.to };
      const isReceiver = toSet(receivers, kind.to).has(bound(to));
      recorder.current("multicast").send({ kind, values: valuesOf(kind, fields, { to: bound(to) }) }, [to], isReceiver);
    },
    inFlight(...given: unknown[]): object {
      refuse(given.length > 1 && "inFlight takes one function; combine conditions with and");
      const name = `${kind.name} #${recorder.nextNumber()}`;
      const fields = kind.fields.map((field) => ({ ...field, name: `${field.name} of ${name}` }));
      const message = strictly(
        fields.map((field, i) => [kind.fields[i].name, term(read(field))] as const),
        `${kind.name} has no field`,
      );
      const condition = given.length > 0 ? toCondition(checkCallback(given[0], "inFlight")(message)) : TRUE;
      return term(inFlight(name, { kind, fields, condition }));
    },
  });
  return Object.assign(new Arrival(kind), methods);
}
