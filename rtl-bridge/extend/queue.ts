// A bounded queue of messages as variables of a model: for each place, oldest first, a kind and the fields.
import { clearValueOf } from "../../src/model/clear.js";
import { interval } from "../../src/model/combinatorics.js";
import { and, enumValue, eq, FALSE, ite, not, or, read, sameTerm, TRUE } from "../../src/model/expressions.js";
import type { Expr, Update, Variable } from "../../src/model/model.js";
import type { MessageKind } from "../../src/model/protocol.js";
import { BOOL, type EnumSort } from "../../src/model/sorts.js";

/** The kind, and then each field of the queue. A field that the kind lacks is clear. */
export type Place = readonly Expr[];

export class Queue {
  readonly sort: EnumSort;
  readonly places: readonly (readonly Variable[])[];
  /** Raised by a push that finds no room. A guard would not do, since a guard may be assumed. */
  readonly overflow: Variable;

  constructor(
    name: string,
    readonly kinds: readonly MessageKind[],
    readonly fields: readonly Variable[],
    capacity: number,
  ) {
    this.sort = { kind: "enum", name: `kinds of ${name}`, values: ["(empty)", ...kinds.map((kind) => kind.name)] };
    const kind = { name: "kind", sort: this.sort, at: kinds[0].at };
    this.overflow = { name: `${name}.overflow`, indices: [], sort: BOOL, optional: false, at: kind.at };
    this.places = interval(1, capacity).map((place) =>
      [kind, ...fields].map(({ name: field, sort, at }) => {
        const optional = sort.kind === "index" || sort.kind === "data";
        return { name: `${name}[${place}].${field}`, indices: [], sort, optional, at };
      }),
    );
  }

  get variables(): Variable[] {
    return [...this.places.flat(), this.overflow];
  }

  get contents(): Place[] {
    return this.places.map((place) => place.map((variable) => read(variable)));
  }

  get nothing(): Place {
    return this.places[0].map(({ sort }) => clearValueOf(sort));
  }

  holds([code]: Place, kind: MessageKind): Expr {
    return eq(code, this.codeOf(kind));
  }

  isEmpty([code]: Place): Expr {
    return eq(code, this.nothing[0]);
  }

  field(place: Place, name: string): Expr {
    return place[1 + this.fields.findIndex((field) => field.name === name)];
  }

  /** `values` has one for each of the kind's own fields. */
  message(kind: MessageKind, values: readonly Expr[]): Place {
    const valueOf = ({ name, sort }: Variable): Expr =>
      values[kind.fields.findIndex((field) => field.name === name)] ?? clearValueOf(sort);
    return [this.codeOf(kind), ...this.fields.map(valueOf)];
  }

  pushed(contents: readonly Place[], message: Place, condition: Expr = TRUE): Place[] {
    return contents.map((place, i) => {
      const isTail = and([condition, this.isEmpty(place), i > 0 ? not(this.isEmpty(contents[i - 1])) : TRUE]);
      return place.map((value, column) => ite(isTail, message[column], value));
    });
  }

  isFull(contents: readonly Place[]): Expr {
    return not(this.isEmpty(contents.at(-1)!));
  }

  popped(contents: readonly Place[]): Place[] {
    return [...contents.slice(1), this.nothing];
  }

  updates(contents: readonly Place[], overflows: Expr = FALSE): Update[] {
    return [
      ...this.places.flatMap((place, i) => place.map((variable, column) => ({ variable, value: contents[i][column] }))),
      { variable: this.overflow, value: or([read(this.overflow), overflows]) },
    ].flatMap(({ variable, value }) => (sameTerm(value, read(variable)) ? [] : [{ variable, cell: [], value }]));
  }

  private codeOf({ name }: MessageKind): Expr {
    return enumValue(this.sort, this.sort.values.indexOf(name));
  }
}
