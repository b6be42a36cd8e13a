// A Murphi file as it is written. `at` is the token that a message about the node should point to.
import type { Token } from "./lexer.js";

export type TypeSyntax = { readonly at: Token } & (
  | { readonly kind: "named" | "boolean" }
  | { readonly kind: "enum"; readonly values: readonly Token[] }
  | { readonly kind: "range"; readonly low: Term; readonly high: Term }
  | { readonly kind: "scalarset"; readonly size: Term }
  | { readonly kind: "union"; readonly members: readonly TypeSyntax[] }
  | { readonly kind: "record"; readonly fields: readonly Typed[] }
  | { readonly kind: "array"; readonly index: TypeSyntax; readonly element: TypeSyntax }
  | { readonly kind: "multiset"; readonly capacity: Term; readonly element: TypeSyntax }
);

export interface Typed {
  readonly names: readonly Token[];
  readonly type: TypeSyntax;
}

export type Quantifier = { readonly name: Token } & (
  { readonly type: TypeSyntax } | { readonly from: Term; readonly to: Term; readonly step?: Term }
);

/** `name` stands for each element of the multiset in turn, as an index into it. */
export interface Choice {
  readonly name: Token;
  readonly multiset: Term;
}

/** `hasCall` is set on the terms that do not always evaluate all their parts. */
export type Term = { readonly at: Token; readonly hasCall?: boolean } & (
  | { readonly kind: "number" | "truth" | "name" }
  | { readonly kind: "field"; readonly record: Term }
  | { readonly kind: "element"; readonly array: Term; readonly index: Term }
  | { readonly kind: "call"; readonly args: readonly Term[] }
  | { readonly kind: "not" | "negate" | "isundefined"; readonly operand: Term }
  | { readonly kind: "ismember"; readonly operand: Term; readonly type: TypeSyntax }
  | { readonly kind: "and" | "or"; readonly operands: readonly Term[] }
  | { readonly kind: "binary"; readonly left: Term; readonly right: Term }
  | { readonly kind: "conditional"; readonly condition: Term; readonly then: Term; readonly otherwise: Term }
  | { readonly kind: "forall" | "exists"; readonly quantifier: Quantifier; readonly body: Term }
  | { readonly kind: "count"; readonly choice: Choice; readonly condition: Term }
);

export type TermOf<Kind extends Term["kind"]> = Term & { readonly kind: Kind };

export interface Alias {
  readonly name: Token;
  readonly value: Term;
}

export interface Arm<Test> {
  readonly test: Test;
  readonly body: Block;
}

export type Block = readonly Statement[];

export type Statement = { readonly at: Token } & (
  | { readonly kind: "assign"; readonly target: Term; readonly value: Term }
  | { readonly kind: "call"; readonly args: readonly Term[] }
  | { readonly kind: "if"; readonly arms: readonly Arm<Term>[]; readonly otherwise: Block }
  | { readonly kind: "switch"; readonly value: Term; readonly arms: readonly Arm<Term[]>[]; readonly otherwise: Block }
  | { readonly kind: "for"; readonly quantifier: Quantifier; readonly body: Block }
  | { readonly kind: "while"; readonly condition: Term; readonly body: Block }
  | { readonly kind: "alias"; readonly aliases: readonly Alias[]; readonly body: Block }
  | { readonly kind: "clear" | "undefine"; readonly target: Term }
  | { readonly kind: "assert"; readonly condition: Term; readonly message?: string }
  | { readonly kind: "error"; readonly message: string }
  | { readonly kind: "return"; readonly value?: Term }
  | { readonly kind: "add" | "remove"; readonly operand: Term; readonly multiset: Term }
  | { readonly kind: "removeWhere"; readonly choice: Choice; readonly condition: Term }
  | { readonly kind: "put" }
);

export interface Body {
  readonly declarations: readonly Declaration[];
  readonly statements: Block;
}

export interface Routine extends Body {
  readonly kind: "routine";
  readonly name: Token;
  readonly formals: readonly (Typed & { readonly byReference: boolean })[];
  readonly result?: TypeSyntax;
}

export type Declaration =
  | { readonly kind: "const"; readonly names: readonly Token[]; readonly value: Term }
  | ({ readonly kind: "type" | "var" } & Typed)
  | Routine;

export type Item = { readonly at: Token } & (
  | ({
      readonly kind: "rule" | "startstate";
      readonly name?: string;
      readonly guard?: Term;
      readonly priority?: number;
    } & Body)
  | { readonly kind: "invariant"; readonly name?: string; readonly holds: Term }
  | { readonly kind: "canReach" | "leadsTo"; readonly name?: string; readonly from?: Term; readonly to: Term }
  | { readonly kind: "ruleset"; readonly quantifiers: readonly Quantifier[]; readonly items: readonly Item[] }
  | { readonly kind: "choose"; readonly choice: Choice; readonly items: readonly Item[] }
  | { readonly kind: "alias"; readonly aliases: readonly Alias[]; readonly items: readonly Item[] }
);

export type ItemOf<Kind extends Item["kind"]> = Item & { readonly kind: Kind };

export interface Program {
  readonly declarations: readonly Declaration[];
  readonly items: readonly Item[];
  readonly end: Token;
  /** Every subrange that is spelt out, and the bounds of every `for i := a to b`. */
  readonly ranges: readonly (TypeSyntax & { readonly kind: "range" })[];
  /** Where a multiset is first declared. */
  readonly multisetAt?: Token;
  /**
   * Only CMurphi can run this file, since it has a multiset or uses a union's constants. So an undefined value of a
   * scalarset or a union is compared like any other, as there. To rumur that is an error.
   */
  readonly comparesUndefined: boolean;
}

/** What stands around an item, from the outside in. */
export type Wrapper = Quantifier | Alias | Choice;

export interface Nested {
  readonly item: Item;
  readonly within: readonly Wrapper[];
}

/** The rules, start states and claims, out of their rulesets. */
export function flatten(items: readonly Item[], within: readonly Wrapper[] = []): Nested[] {
  return items.flatMap((item) => {
    if (item.kind === "ruleset") return flatten(item.items, [...within, ...item.quantifiers]);
    if (item.kind === "choose") return flatten(item.items, [...within, item.choice]);
    return item.kind === "alias" ? flatten(item.items, [...within, ...item.aliases]) : [{ item, within }];
  });
}

/** The terms that a term is made of. */
export function partsOf(term: Term): readonly Term[] {
  switch (term.kind) {
    case "number":
    case "truth":
    case "name":
      return [];
    case "field":
      return [term.record];
    case "element":
      return [term.array, term.index];
    case "call":
      return term.args;
    case "and":
    case "or":
      return term.operands;
    case "binary":
      return [term.left, term.right];
    case "conditional":
      return [term.condition, term.then, term.otherwise];
    case "forall":
    case "exists":
      return [...boundsOf(term.quantifier), term.body];
    case "count":
      return [term.choice.multiset, term.condition];
    default:
      return [term.operand];
  }
}

function boundsOf(quantifier: Quantifier): Term[] {
  return "type" in quantifier ? [] : [quantifier.from, quantifier.to];
}

/** A term and all those within it. */
export function subterms(term: Term): Term[] {
  return [term, ...partsOf(term).flatMap(subterms)];
}

/** The terms of a statement, without those of its blocks. */
export function termsOf(statement: Statement): readonly Term[] {
  switch (statement.kind) {
    case "assign":
      return [statement.target, statement.value];
    case "call":
      return statement.args;
    case "if":
      return statement.arms.map(({ test }) => test);
    case "switch":
      return [statement.value, ...statement.arms.flatMap(({ test }) => test)];
    case "for":
      return boundsOf(statement.quantifier);
    case "while":
    case "assert":
      return [statement.condition];
    case "alias":
      return statement.aliases.map(({ value }) => value);
    case "clear":
    case "undefine":
      return [statement.target];
    case "return":
      return statement.value ? [statement.value] : [];
    case "add":
    case "remove":
      return [statement.operand, statement.multiset];
    case "removeWhere":
      return [statement.choice.multiset, statement.condition];
    default:
      return [];
  }
}

export function blocksOf(statement: Statement): readonly Block[] {
  if ("arms" in statement) return [...statement.arms.map(({ body }) => body), statement.otherwise];
  return "body" in statement ? [statement.body] : [];
}

/** The statements of a block, and all those within them. */
export function substatements(block: Block): Statement[] {
  return block.flatMap((statement) => [statement, ...blocksOf(statement).flatMap(substatements)]);
}
