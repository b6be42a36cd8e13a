// The functions that users pass as the bodies of rules, branches, loops and quantifiers.
import { bound } from "../expressions.js";
import type { Binder } from "../model.js";
import { fail, refuse } from "./callsite.js";
import { describe, isSymbolic, partsOf } from "./handles.js";
import { indexSortOf } from "./shapes.js";
import { term } from "./terms.js";
import { apiName, uncalledMessage } from "./uncalled.js";

type Callback = (...operands: unknown[]) => unknown;

export function checkCallback(body: unknown, owner: string): Callback {
  if (typeof body !== "function") fail(`the body of ${owner} must be a function, but it is ${describe(body)}`);
  // Async functions and generators are the ones with a tag.
  refuse(Symbol.toStringTag in body && `the body of ${owner} cannot be async or a generator: it must run at once`);
  return body as Callback;
}

/** Other extra arguments pass, since `names.map(system)` gives some. */
export function refuseSurplus(owner: string, extra: readonly unknown[]): void {
  const lost = extra.find((value) => isSymbolic(value) || typeof value === "function");
  if (lost) fail(`${owner} has an argument too many, ${describe(lost)}, which would be dropped; move or remove it`);
}

/** Throws if the result of a body shows that a part of it was lost. One that `acted` may return a helper's result. */
export function checkResult(result: unknown, owner: string, acted: boolean): void {
  const listed: unknown[] = [result].flat(3);
  refuse(
    (acted ? [result].flat() : partsOf(result)).some(isSymbolic) &&
      `the body of ${owner} returns a value, which has no effect; use requires or .set`,
  );
  const uncalled = listed.find((part) => (acted ? apiName(part) : typeof part === "function"));
  if (uncalled) fail(`in the body of ${owner}, ${uncalledMessage(uncalled)}`);
  if (result instanceof Promise) {
    // What it does later will fail too, and must not take the process down.
    result.catch(() => undefined);
    fail(`the body of ${owner} returns a promise, but it must run at once`);
  }
}

function parameterNames(callback: Callback): string[] {
  const [, single, list] = /^(?:([\w$]+)\s*=>|[\w$\s]*\(([\w$\s,]*)\))/.exec(String(callback)) ?? [];
  return (single ?? list ?? "").match(/[\w$]+/g) ?? [];
}

/** New binders for one type of nodes or a list of them, named as `body` names its parameters. */
export function bind(types: unknown, body: unknown, owner: string): { binders: Binder[]; operands: object[] } {
  const sorts = (Array.isArray(types) ? types : [types]).map((type) => indexSortOf(type, `what ${owner} runs over`));
  const callback = checkCallback(body, owner);
  refuse(
    callback.length > sorts.length &&
      `the body of ${owner} takes ${callback.length} nodes; list a type for each, as in ${owner}([Node, Node], ...)`,
  );
  const names = parameterNames(callback);
  const binders = sorts.map((sort, i) => ({ name: names[i] ?? "ijk"[i] ?? `i${i}`, sort }));
  return { binders, operands: binders.map((binder) => term(bound(binder))) };
}
