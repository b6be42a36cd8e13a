// Decides what each type becomes. Every type that could be a parameter is first taken for one; a use that says
// otherwise is noted, and the file is lowered again.
import { interval, memo } from "../../../model/combinatorics.js";
import type { Position } from "../../../model/errors.js";
import { formatPlace } from "../../../model/errors.js";
import { enumValue, FALSE, numeral, TRUE } from "../../../model/expressions.js";
import type { Binder, Expr } from "../../../model/model.js";
import { BOOL, INT, type DataSort, type EnumSort, type IndexSort, type Sort } from "../../../model/sorts.js";
import { unsupported } from "../../cursor.js";
import { isInterval, membersOf, sizeOf, valueNames, type Interval, type Simple } from "./types.js";

/** What one attempt at lowering hands to the next. */
export interface Findings {
  /** The types that are still parameters. */
  readonly parameters: Set<Interval>;
  /** Parameters that index an array or are quantified over. The others are data. */
  readonly indices: Set<Simple>;
  readonly ordered: Set<Simple>;
  /** The names of the variables that can be undefined. */
  readonly undefinable: Set<string>;
  /** For each type that is no parameter any more, by name, the place and the reason. */
  readonly fixedBecause: Map<string, string>;
}

export function firstFindings(parameters: Iterable<Interval>, indices: Iterable<Simple>): Findings {
  return {
    parameters: new Set(parameters),
    indices: new Set(indices),
    ordered: new Set(),
    undefinable: new Set(),
    fixedBecause: new Map(),
  };
}

export interface Purpose {
  /** Lower for the sizes that the types have, not for every size. */
  readonly isInstance: boolean;
  /** Treat the order of loops and searches in an instance as it is treated for every size. */
  readonly isAnyOrder: boolean;
  /** See `Program.comparesUndefined`. */
  readonly comparesUndefined: boolean;
  /** A union of nodes and constants is two values, which only the translation of networks can handle. */
  readonly splitsUnions?: boolean;
  /** Parameters that are refused rather than fixed. */
  readonly required: ReadonlySet<Interval>;
}

/** How cursors of type `counter` walk over a parameter. `binder` is the process that they have or have not passed. */
export interface Walk {
  readonly over: Interval;
  readonly counter: Interval;
  readonly binder: Binder;
}

/** The findings have changed, and this attempt cannot go on. */
export class Revised extends Error {}

const MOST_VALUES = 10_000;

export class Plan {
  readonly sorts = new Map<Simple, EnumSort | DataSort | IndexSort>();
  /** Types that keep their size although a constant gives it, or arrays, rulesets or loops range over them. */
  readonly fixed = new Map<string, number>();
  /** The sorts over which a loop is written out in order, with the place and the reason. */
  readonly unrolled = new Map<string, string>();
  /** The findings have changed, so what this attempt builds is of no use. */
  isStale = false;
  private readonly walks = new Map<Interval, Walk>();

  constructor(
    readonly findings: Findings,
    readonly purpose: Purpose,
  ) {}

  /** The parameter whose values this type holds. A union is its scalarset for as long as no other member is used. */
  parameterOf(type: Simple): Interval | undefined {
    const { parameters } = this.findings;
    const parameter = membersOf(type).find(
      (member): member is Interval => isInterval(member) && parameters.has(member),
    );
    if (parameter && parameter !== type && this.purpose.splitsUnions)
      unsupported(`this use of ${type.name} is not translated`, parameter.at);
    return parameter;
  }

  /** Set if this type is 0..N and the parameter 1..N. */
  walkOf(counter: Simple): Walk | undefined {
    if (counter.kind !== "range" || !counter.limit || this.purpose.isInstance || this.parameterOf(counter))
      return undefined;
    const { parameters, ordered } = this.findings;
    const over = [...parameters].find(({ limit, low }) => limit === counter.limit && low === counter.low + 1);
    if (!over) return undefined;
    this.note(ordered, over);
    return memo(this.walks, over, () => ({
      over,
      counter,
      binder: { name: "q", sort: this.indexSort(over, counter.at)! },
    }));
  }

  /** The walk that ends at this constant. */
  walkTo(limit: string): Walk | undefined {
    return [...this.walks.values()].find(({ over }) => over.limit === limit);
  }

  /** Gives up the parameter that this type depends on, if there is one. */
  fix(type: Simple, reason: string, at: Position): void {
    const parameter = this.parameterOf(type) ?? this.walkOf(type)?.over;
    if (parameter) this.giveUp(parameter, reason, at);
  }

  giveUp(parameter: Interval, reason: string, at: Position): never {
    if (this.purpose.required.has(parameter)) {
      unsupported(`cannot prove this for every size of ${parameter.name}: ${reason}`, at);
    }
    this.findings.parameters.delete(parameter);
    this.findings.fixedBecause.set(parameter.name, `${reason}, at ${formatPlace(at)}`);
    throw new Revised();
  }

  /** A constant that gives a parameter its size cannot also stand for one number. */
  useConstants(constants: ReadonlySet<string>, user: string, at: Position): void {
    if (this.purpose.isInstance) return;
    for (const parameter of this.findings.parameters) {
      const shared = [...parameter.constants].find((name) => constants.has(name));
      if (shared) this.giveUp(parameter, `${user} depends on its size, ${shared}`, at);
    }
  }

  note<T>(findings: Set<T>, finding: T): void {
    this.isStale ||= !findings.has(finding);
    findings.add(finding);
  }

  /** The sort to range over, or nothing if the values of the type have to be listed. */
  indexSort(type: Simple, at: Position): IndexSort | undefined {
    if (type.kind === "union") this.fix(type, `this ranges over the union ${type.name}`, at);
    if (!this.parameterOf(type)) return undefined;
    const sort = this.sortOf(type);
    if (sort.kind === "index") return sort;
    this.findings.indices.add(type);
    throw new Revised();
  }

  typeOf(sort: Sort): Interval {
    return [...this.findings.parameters].find(({ name }) => "name" in sort && name === sort.name)!;
  }

  sortOf(type: Simple): Sort {
    const parameter = this.parameterOf(type);
    if (parameter) return memo(this.sorts, parameter, () => this.parameterSort(parameter));
    if (isInterval(type)) return { kind: "range", low: type.low, high: type.high };
    if (type.kind === "boolean" || type.kind === "integer") return type.kind === "boolean" ? BOOL : INT;
    return memo(this.sorts, type, () => ({ kind: "enum", name: this.unusedName(type), values: [...valueNames(type)] }));
  }

  private unusedName({ name }: Simple): string {
    const taken = [...this.sorts.values(), ...this.findings.parameters].map((sort) => sort.name);
    while (taken.includes(name)) name += "_";
    return name;
  }

  private parameterSort(type: Interval): DataSort | IndexSort {
    const ordered = this.findings.ordered.has(type);
    if (!ordered && !this.findings.indices.has(type)) return { kind: "data", name: type.name };
    const size = this.purpose.isInstance ? { size: sizeOf(type) } : {};
    return { kind: "index", name: type.name, ordered, open: false, ...size };
  }

  /** Notes a use of a type that is no parameter. */
  useFixed(type: Simple, at: Position): void {
    if (type.kind === "range") {
      for (const bound of [type.lowConstants, type.constants])
        this.useConstants(bound, `the subrange ${type.name}`, at);
    }
    for (const member of membersOf(type).filter(isInterval)) {
      if (member.kind === "scalarset" || member.constants.size > 0 || this.findings.fixedBecause.has(member.name))
        this.fixed.set(member.name, sizeOf(member));
    }
  }

  /** Notes that something ranges over a type that is no parameter. */
  rangeOver(type: Simple, at: Position): void {
    this.useFixed(type, at);
    if (isInterval(type)) this.fixed.set(type.name, sizeOf(type));
  }

  /** Every value of a type that is no parameter, in order. */
  valuesOf(type: Simple, at: Position): Expr[] {
    if (sizeOf(type) > MOST_VALUES) unsupported(`${type.name} has over ${MOST_VALUES} values, too many to list`, at);
    const sort = this.sortOf(type);
    if (sort.kind === "enum") return interval(0, sizeOf(type) - 1).map((value) => enumValue(sort, value));
    return isInterval(type) ? interval(type.low, type.high).map((value) => numeral(value)) : [FALSE, TRUE];
  }

  /** The least value of a type, or for a parameter something of its sort to go on with after an error. */
  firstOf(type: Simple): Expr {
    const sort = this.sortOf(type);
    if (sort.kind === "index" || sort.kind === "data") return { op: "none", sort };
    if (sort.kind === "enum") return enumValue(sort, 0);
    return sort.kind === "bool" ? FALSE : numeral(isInterval(type) ? type.low : 0);
  }
}
