// A handle is what the user's code holds in place of a value. It answers to its fields and methods,
// and turns everything else that JavaScript can do to an object into an error.
import { suggestion } from "../errors.js";
import { sortOf } from "../expressions.js";
import type { Expr, Variable } from "../model.js";
import { sortName, type IndexSort } from "../sorts.js";
import { fail } from "./callsite.js";
import { marked } from "./uncalled.js";

/** How a declared piece of state is spread over the model's variables. */
export type Layout =
  // Under a fixed array whose index is symbolic, a scalar is one of several variables.
  | { readonly kind: "scalar"; readonly cases: readonly { readonly variable: Variable; readonly condition: Expr }[] }
  | { readonly kind: "fixed array"; readonly name: string; readonly elements: readonly Layout[] }
  | { readonly kind: "set"; readonly name: string; readonly index: IndexSort; readonly element: Layout }
  | { readonly kind: "record"; readonly name: string; readonly fields: ReadonlyMap<string, Layout> }
  | { readonly kind: "array"; readonly name: string; readonly index: IndexSort; readonly element: Layout };

export type Meaning =
  | { readonly kind: "term"; readonly expr: Expr }
  | { readonly kind: "group"; readonly layout: Exclude<Layout, { kind: "scalar" }>; readonly indices: readonly Expr[] }
  | { readonly kind: "set"; readonly name: string; readonly sort: IndexSort; readonly has: (node: Expr) => Expr }
  // These two take their sort from the place where they are used.
  | { readonly kind: "none" }
  | { readonly kind: "choice"; readonly condition: Expr; readonly then: unknown; readonly otherwise: unknown };

export type Methods = Readonly<Record<string, (...operands: unknown[]) => unknown>>;

const MEANING = Symbol("meaning");

export function meaningOf(value: unknown): Meaning | undefined {
  return typeof value === "object" && value !== null ? (value as { [MEANING]?: Meaning })[MEANING] : undefined;
}

export function isSymbolic(value: unknown): boolean {
  return meaningOf(value) !== undefined;
}

/** The value itself, or what is in it if it is a list or a plain object. No getter is run. */
export function partsOf(value: unknown, depth = 3): unknown[] {
  if (typeof value !== "object" || value === null || depth === 0 || isSymbolic(value)) return [value];
  if (!Array.isArray(value) && Object.getPrototypeOf(value) !== Object.prototype) return [value];
  return Object.values(Object.getOwnPropertyDescriptors(value)).flatMap((part) => partsOf(part.value, depth - 1));
}

function describeMeaning(meaning: Meaning): string {
  switch (meaning.kind) {
    case "none":
      return "none";
    case "choice":
      return "a conditional value";
    case "set":
      return `${meaning.name} (a set of ${meaning.sort.name})`;
    case "group":
      return `the ${meaning.layout.kind} ${meaning.layout.name}`;
    case "term": {
      const { expr } = meaning;
      const sort = sortName(sortOf(expr));
      if (expr.op === "read") return `${expr.variable.name} (of ${sort})`;
      if (expr.op === "bound") return `${expr.binder.name} (of ${sort})`;
      return sort === "bool" ? "a condition" : `a value of ${sort}`;
    }
  }
}

/** Any value, in words for a message. */
export function describe(value: unknown): string {
  const meaning = meaningOf(value);
  if (meaning) return describeMeaning(meaning);
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "function") return "a function";
  if (Array.isArray(value)) return "a list";
  return typeof value === "object" && value !== null ? "an object" : String(value);
}

function refuseConversion(meaning: Meaning): never {
  return fail(
    `${describeMeaning(meaning)} is symbolic, so JavaScript cannot compute with it; ` +
      "write a.lt(b) for a < b, a.plus(b) for a + b, and(a, b) for a & b, a.at(i) for a[i]",
  );
}

function refuseMember(meaning: Meaning, name: string, fields: string[], methods: string[]): never {
  const known = [...fields, ...methods];
  const hint =
    meaning.kind === "group" && meaning.layout.kind === "array"
      ? "; pick an element with .at(node)"
      : `; it has ${(fields.length > 0 ? fields : methods).join(", ")}`;
  const member = fields.length > 0 ? "field" : "method";
  return fail(`${describeMeaning(meaning)} has no ${member} "${name}"${suggestion(name, known) || hint}`);
}

export function handle(meaning: Meaning, methods: Methods, fields: Readonly<Record<string, object>> = {}): object {
  // The fields are the target's own, so that a record can be spread.
  return new Proxy(fields, {
    get(_, key): unknown {
      if (key === MEANING) return meaning;
      if (key === Symbol.toPrimitive) return () => refuseConversion(meaning);
      if (key === Symbol.iterator) {
        fail(`JavaScript cannot iterate over ${describeMeaning(meaning)}; use forEach, forall or exists`);
      }
      if (typeof key === "symbol") return undefined;
      if (Object.hasOwn(fields, key)) return fields[key];
      if (Object.hasOwn(methods, key)) return marked(key, methods[key]);
      return refuseMember(meaning, key, Object.keys(fields), Object.keys(methods));
    },
    set: (_, key) => fail(`= does not change the model's state; write .${String(key)}.set(value)`),
    deleteProperty: (_, key) => fail(`delete does not change the model's state; write .${String(key)}.clear()`),
  });
}
