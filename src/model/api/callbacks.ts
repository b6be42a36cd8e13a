// The functions that users pass as the bodies of rules, branches, loops and quantifiers.
import { bound } from "../expressions.js";
import type { Binder } from "../model.js";
import { fail, refuse } from "./callsite.js";
import { describe, isSymbolic } from "./handles.js";
import { indexSortOf } from "./shapes.js";
import { term } from "./terms.js";

type Callback = (...operands: unknown[]) => unknown;

function checkCallback(body: unknown, owner: string): Callback {
  if (typeof body !== "function") fail(`the body of ${owner} must be a function, but it is ${describe(body)}`);
  // Async functions and generators are the ones with a tag.
  refuse(Symbol.toStringTag in body && `the body of ${owner} cannot be async or a generator: it must run at once`);
  return body as Callback;
}

/** Runs a body that is there for its statements. */
export function runStatements(body: unknown, owner: string, operands: readonly unknown[] = []): void {
  const result = checkCallback(body, owner)(...operands);
  refuse(
    [result].flat().some(isSymbolic) &&
      `the body of ${owner} returns a value, which has no effect; use requires or .set`,
  );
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
