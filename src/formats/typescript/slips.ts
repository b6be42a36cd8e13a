// A value that JavaScript drops is lost to the model: a condition that guards nothing, an update that is not called.
// drops.ts routes such values here. A call is often made for its effect and may return anything, so its result counts
// as lost only if the call did nothing to the model and nothing suggests that the result was stored.
import { describe, isSymbolic, meaningOf, partsOf } from "../../model/api/handles.js";
import type { Observer } from "../../model/api/observer.js";
import { ownSort } from "../../model/api/terms.js";
import { apiName, uncalledMessage } from "../../model/api/uncalled.js";
import { InputError, type Position } from "../../model/errors.js";
import type { MemoryWatch } from "../budget.js";

/** The name under which instrumented code finds its `Slips`. */
export const SLIPS = "__brabSlips";

/** Its place is already in terms of the user's text. */
export class Slip extends InputError {}

/** How a function comes by its result: it names or spells it out, has it from a call, or may also have stored it. */
export type Origin = "written" | "call" | "stored";

/** What a helper does with a parameter. One whose name starts with `_` is ignored on purpose, and counts as read. */
export type Use = "read" | "unread";

interface Return {
  readonly value: unknown;
  readonly site: number;
  /** The site of the function that returns. */
  readonly scope: number;
  readonly time: number;
  /** The value may be a by-product of what the function is for. */
  readonly excused: boolean;
}

const REMEDY = {
  statement: "a guard needs requires(...), a change needs .set(...)",
  comma: "a comma keeps only what comes last, so combine conditions with and(a, b)",
  callback: "write requires(...) in the callback, or use and(...list.map(...))",
} as const;

export type Drop = keyof typeof REMEDY;

const isFunction = (value: unknown): value is (...given: unknown[]) => unknown => typeof value === "function";
const isLosable = (value: unknown): boolean => isFunction(value) || isSymbolic(value);

/** Not a mere other name for a part of the state, a node or a constant. */
function isComputed(value: unknown): boolean {
  const meaning = meaningOf(value);
  if (meaning?.kind !== "term") return meaning?.kind === "choice";
  return !["read", "bound", "literal"].includes(meaning.expr.op);
}

export class Slips implements Observer {
  /** Read before an expression runs, to tell afterwards what happened in it. */
  clock = 0;
  private readonly sites: (() => Position)[] = [];
  private readonly helpers = new WeakMap<object, readonly Use[]>();
  /** Unused constants outside rules, by function. They are slips if that function turns out to build a value. */
  private readonly pending = new Map<number, () => never>();
  private lastAction = 0;
  private lastReturn: Return | undefined;
  private openBodies = 0;

  constructor(private readonly memory: MemoryWatch) {}

  /** Numbers a place in the code, which is worked out only if there is a slip. */
  addSite(locate: () => Position): number {
    return this.sites.push(locate) - 1;
  }

  acted(): void {
    this.lastAction = ++this.clock;
  }

  runBody(body: () => unknown): unknown {
    const since = this.clock;
    this.openBodies++;
    try {
      const result = body();
      const from = this.returnOf(result, since);
      if (from && !from.excused) {
        const uncalled = [result].flat(3).find(isFunction);
        if (uncalled) this.lose(from.site, "statement", uncalled);
      }
      // The API refuses a symbolic result at the call that takes the body, which will do unless that is lines away.
      if (from && isSymbolic(result) && this.sites[from.site]().line !== this.sites[from.scope]().line) {
        this.fail(from.site, "this body returns a value, which has no effect; use requires or .set");
      }
      return result;
    } finally {
      this.openBodies--;
    }
  }

  /** A name, member or function literal whose value is dropped. */
  named(site: number, drop: Drop, value: unknown): unknown {
    const lost = [value].flat(3).find(isLosable);
    return lost ? this.lose(site, drop, lost) : value;
  }

  /** A call that is a whole statement, where no symbolic result is excused. */
  statement(site: number, since: number, value: unknown): void {
    this.memory.check();
    if (isSymbolic(value)) this.lose(site, "statement", value);
    this.called(site, "statement", since, value);
  }

  called(site: number, drop: Drop, since: number, value: unknown): unknown {
    if (value === undefined) return value;
    const from = this.returnOf(value, since);
    if (from?.excused) return value;
    if (isFunction(value)) {
      if (from && apiName(value)) this.lose(from.site, drop, value);
      if (from && this.lastAction <= since) this.lose(site, drop, value);
    } else if (this.lastAction <= since) {
      const lost = this.builtIn(value, from !== undefined);
      if (lost) this.lose(site, drop, lost);
    }
    return value;
  }

  /** The callback of a method such as `forEach`, made to check each of its results. */
  callback(site: number, callback: unknown): unknown {
    if (!isFunction(callback)) return callback;
    const apply = (_: unknown, self: unknown, given: unknown[]): unknown => {
      const since = this.clock;
      const value = callback.apply(self, given);
      const from = this.returnOf(value, since);
      if (from && !from.excused && isFunction(value)) this.lose(from.site, "callback", value);
      return this.called(from?.site ?? site, "callback", since, value);
    };
    // The method may be the user's own and pass the callback on to the API, which reads its parameters.
    const get = (_: unknown, key: PropertyKey): unknown =>
      key === "toString" ? () => String(callback) : Reflect.get(callback, key);
    return new Proxy(callback, { apply, get });
  }

  returned(site: number, scope: number, origin: Origin, since: number, value: unknown): unknown {
    if (value === undefined) return value;
    if (isSymbolic(value)) this.pending.get(scope)?.();
    const inner = origin === "call" ? this.returnOf(value, since) : undefined;
    const uncalled = apiName(value) !== undefined;
    const excused =
      origin === "stored" || (origin === "call" && (inner?.excused || (this.lastAction > since && !uncalled)));
    this.lastReturn = { value, site: inner && uncalled ? inner.site : site, scope, time: ++this.clock, excused };
    return value;
  }

  /** The value of a local variable that the code never reads. */
  unread(site: number, scope: number, name: string, since: number, value: unknown): unknown {
    if (this.lastAction > since || this.returnOf(value, since)?.excused) return value;
    const lost = partsOf(value).find((part) => isComputed(part) || (part === value && apiName(part)));
    if (!lost) return value;
    const refuse = (): never =>
      isFunction(lost)
        ? this.lose(site, "statement", lost)
        : this.fail(
            site,
            `${name} holds ${describe(lost)} and is never used; use it, as in requires(...), or remove it`,
          );
    if (this.openBodies > 0) refuse();
    this.pending.set(scope, refuse);
    return value;
  }

  declared(helper: object, uses: readonly Use[]): void {
    this.helpers.set(helper, uses);
  }

  /** An argument of a helper that is called by its own name, so that the call was written for this very function. */
  argument(site: number, helper: object, position: number, builtHere: boolean, value: unknown): unknown {
    const uses = this.helpers.get(helper);
    if (!uses || uses[position] === "read") return value;
    const { name } = helper as { name: string };
    if (position < uses.length) {
      if (!builtHere || !isComputed(value)) return value;
      this.fail(
        site,
        `${name} never reads this argument, so ${describe(value)} is dropped; use it there, or remove it`,
      );
    }
    if (apiName(value)) this.lose(site, "statement", value);
    if (!isComputed(value) && !(isSymbolic(value) && ownSort(value)?.kind === "bool")) return value;
    const count = `${uses.length} argument${uses.length === 1 ? "" : "s"}`;
    return this.fail(
      site,
      `${name} takes ${count}, so ${describe(value)} is dropped; combine conditions with and(a, b)`,
    );
  }

  /** The left side of `??`, or what it is a member of, where being symbolic means that it always is. */
  present(site: number, value: unknown): unknown {
    if (!isSymbolic(value)) return value;
    return this.fail(
      site,
      "a symbolic value is never undefined, so JavaScript's ?? drops its right side; " +
        "write or(a, b), or ifElse(a.is(none), b, a)",
    );
  }

  stranded(site: number): never {
    return this.fail(site, "return ends at the line break, so what follows it is dropped; start that on the same line");
  }

  /** What a call built and handed back. Objects from elsewhere, such as a module's exports, are not looked into. */
  private builtIn(value: unknown, byModel: boolean): unknown {
    if (isSymbolic(value)) return value;
    if (Array.isArray(value)) return value.flat(3).find((part) => isSymbolic(part) || apiName(part));
    return byModel ? partsOf(value).find(isComputed) : undefined;
  }

  private returnOf(value: unknown, since: number): Return | undefined {
    const last = this.lastReturn;
    return last && last.time > since && last.value === value ? last : undefined;
  }

  private lose(site: number, drop: Drop, value: unknown): never {
    if (isFunction(value)) this.fail(site, uncalledMessage(value));
    const subject = drop === "comma" ? "expression" : drop;
    return this.fail(site, `this ${subject} computes ${describe(value)} and drops it; ${REMEDY[drop]}`);
  }

  private fail(site: number, message: string): never {
    throw new Slip(message, this.sites[site]());
  }
}
