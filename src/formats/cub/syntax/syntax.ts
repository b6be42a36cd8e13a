// A .cub file as it is written, before any name is looked up.
import type { Token } from "./lexer.js";

/** A formula or a term. `at` is its name, number, keyword or (first) operator. */
export type Node = { readonly at: Token } & (
  | { readonly kind: "truth" | "number" | "process" | "name" }
  | { readonly kind: "cell" | "call" | "and" | "or"; readonly operands: readonly Node[] }
  | { readonly kind: "not" | "negative"; readonly operand: Node }
  | { readonly kind: "relation" | "product" | "implies" | "iff"; readonly left: Node; readonly right: Node }
  | { readonly kind: "sum"; readonly first: Node; readonly rest: readonly { sign: Token; term: Node }[] }
  | { readonly kind: "if"; readonly condition: Node; readonly then: Node; readonly otherwise: Node }
  | { readonly kind: "quantifier"; readonly names: readonly Token[]; readonly body: Node }
);

export type NodeOf<Kind extends Node["kind"]> = Node & { readonly kind: Kind };

export interface TypeDeclaration {
  readonly name: Token;
  /** None for an abstract type. */
  readonly values: readonly Token[];
}

export interface VariableDeclaration {
  readonly name: Token;
  readonly constant: boolean;
  readonly indices: readonly Token[];
  readonly type: Token;
}

/** An `init`, `unsafe` or `invariant` block, at its keyword, or a predicate, at its name. */
export interface Block {
  readonly at: Token;
  readonly parameters: readonly Token[];
  readonly body: Node;
}

export interface Branch {
  /** Absent for `_`. */
  readonly condition?: Node;
  readonly value: Node;
}

export type Assignment = { readonly target: Token; readonly indices: readonly Token[] } & (
  | { readonly kind: "any" }
  | { readonly kind: "term"; readonly value: Node }
  | { readonly kind: "case"; readonly branches: readonly Branch[] }
);

export interface Transition {
  readonly name: Token;
  readonly parameters: readonly Token[];
  readonly guard?: Node;
  readonly lets: readonly { name: Token; value: Node }[];
  readonly assignments: readonly Assignment[];
}

export interface CubFile {
  size?: Token;
  readonly types: TypeDeclaration[];
  readonly variables: VariableDeclaration[];
  readonly predicates: Block[];
  readonly init: Block[];
  readonly unsafe: Block[];
  readonly invariant: Block[];
  readonly transitions: Transition[];
}

/** The first token of a node, where a message about the whole of it points. */
export function startOf(node: Node): Token {
  if ("left" in node) return startOf(node.left);
  if (node.kind === "sum") return startOf(node.first);
  return node.kind === "and" || node.kind === "or" ? startOf(node.operands[0]) : node.at;
}
