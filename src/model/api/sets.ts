// Sets of nodes. One in the state is an array of booleans with methods of its own.
import { and, bound, forall, mayBeNone, ne, not } from "../expressions.js";
import type { Expr } from "../model.js";
import { sizeOf } from "../protocol.js";
import { sameSort, type IndexSort } from "../sorts.js";
import { callSite, fail, refuse } from "./callsite.js";
import { describe, handle, meaningOf, type Meaning, type Methods } from "./handles.js";
import { term, toExpr } from "./terms.js";

export type NodeSet = Meaning & { readonly kind: "set" };

export function toSet(value: unknown, sort: IndexSort): NodeSet {
  const meaning = meaningOf(value);
  if (meaning?.kind === "set" && sameSort(meaning.sort, sort)) return meaning;
  return fail(`expected a set of ${sort.name}, but this is ${describe(value)}`);
}

/** The one argument of a set's method. */
export function toMember(method: string, given: readonly unknown[], sort: IndexSort): Expr {
  refuse(given.length !== 1 && `${method} takes one node, not ${given.length}`);
  const node = toExpr(given[0], sort);
  refuse(mayBeNone(node) && `this node may be none; use a parameter that is required to equal it`);
  return node;
}

/** A set in the state brings `more` methods. */
export function setHandle(set: NodeSet, more: Methods = {}): object {
  const { name, sort, has } = set;
  const overMembers =
    (method: string, make: (node: { name: string; sort: IndexSort }) => Expr): Methods[string] =>
    (...given) => {
      refuse(given.length > 0 && `${method} takes no arguments`);
      return term(make({ name: "member", sort }));
    };
  return handle(set, {
    has: (...given) => term(has(toMember("has", given, sort))),
    size: overMembers("size", (node) => sizeOf(node, has(bound(node)), callSite())),
    isEmpty: overMembers("isEmpty", (node) => forall([node], not(has(bound(node))))),
    without: (...given) => {
      const left = toMember("without", given, sort);
      return setHandle({ kind: "set", name: `a part of ${name}`, sort, has: (n) => and([has(n), ne(n, left)]) });
    },
    ...more,
  });
}
