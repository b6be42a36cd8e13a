// What names stand for, and the declarations that need no state: constants and types.
import { suggestion } from "../../../model/errors.js";
import { refuse } from "../../cursor.js";
import type { Token } from "../syntax/lexer.js";
import type { Declaration, Routine, Term, TypeSyntax } from "../syntax/syntax.js";
import { Intervals, spellingOf } from "./intervals.js";
import type { Place } from "./memory.js";
import { checkedNumber } from "./numbers.js";
import { BOOLEAN, INTEGER, isSimple, membersOf, sizeOf, type Interval, type Simple, type Type } from "./types.js";
import type { Value } from "./value.js";

/** `value` is the number itself, or a position in an enumeration or in `false, true`. */
export interface Constant {
  readonly kind: "constant";
  readonly type: Simple;
  readonly value: number;
  /** The constants that it is computed from, or itself if there are none. */
  readonly constants: ReadonlySet<string>;
}

/** What else a name stands for during symbolic execution. */
export type Symbolic = Value | Place | { readonly kind: "routine"; readonly routine: Routine; readonly scope: Scope };

export type Meaning<Own> = Constant | { readonly kind: "type"; readonly type: Type } | Own;

export interface DeclaredVariable {
  readonly name: Token;
  readonly type: Type;
  readonly isUnnamed: boolean;
}

const OPERATORS: Readonly<Record<string, (a: number, b: number) => number | boolean>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => Math.trunc(a / b),
  "%": (a, b) => a % b,
  "=": (a, b) => a === b,
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
};

export class Scope<Own extends { readonly kind: "value" | "place" | "routine" | "code" } = Symbolic> {
  readonly meanings = new Map<string, Meaning<Own>>();
  /** The types that index an array declared in this scope. */
  readonly indexTypes = new Set<Simple>();

  private readonly outer: Scope<Own> | undefined;
  readonly intervals: Intervals;

  /** The outermost scope is given the file's intervals. */
  constructor(outer: Scope<Own> | Intervals) {
    this.outer = outer instanceof Scope ? outer : undefined;
    this.intervals = outer instanceof Scope ? outer.intervals : outer;
  }

  define(name: Token, meaning: Meaning<Own>): this {
    if (this.meanings.has(name.text)) refuse(`"${name.text}" is declared twice`, name);
    this.meanings.set(name.text, meaning);
    return this;
  }

  with(name: Token, meaning: Meaning<Own>): Scope<Own> {
    return new Scope<Own>(this).define(name, meaning);
  }

  find(name: string): Meaning<Own> | undefined {
    return this.meanings.get(name) ?? this.outer?.find(name);
  }

  lookUp(name: Token): Meaning<Own> {
    return this.find(name.text) ?? refuse(`"${name.text}" is not declared${suggestion(name.text, this.names())}`, name);
  }

  /** A new outermost scope with the same constants and types, for the variables and routines of one reading. */
  forReading<Other extends { readonly kind: "value" | "place" | "routine" | "code" }>(): Scope<Other> {
    const scope = new Scope<Other>(this.intervals);
    for (const [name, meaning] of this.meanings) scope.meanings.set(name, meaning as Meaning<never>);
    return scope;
  }

  /** Whether the name is declared within a rule or a routine. */
  isLocal(name: string): boolean {
    return this.outer !== undefined && (this.meanings.has(name) || this.outer.isLocal(name));
  }

  /** From the innermost outwards, and within a scope in the order of declaration. */
  localMeanings(): Meaning<Own>[] {
    return this.outer ? [...this.meanings.values(), ...this.outer.localMeanings()] : [];
  }

  private names(): string[] {
    return [...this.meanings.keys(), ...(this.outer?.names() ?? [])];
  }

  /** Defines constants and types, and returns the variables, which are left to the caller like the routines. */
  declare(declarations: readonly Declaration[]): DeclaredVariable[] {
    return declarations.flatMap((declaration) => {
      if (declaration.kind === "routine") return [];
      if (declaration.kind === "const") {
        const constant = this.constant(declaration.value);
        for (const name of declaration.names) {
          const value = (this.outer ? undefined : this.intervals.overrides.constants.get(name.text)) ?? constant.value;
          const isBasic = constant.constants.size === 0 && !this.outer;
          this.define(name, { ...constant, value, constants: isBasic ? new Set([name.text]) : constant.constants });
        }
        return [];
      }
      const type = this.type(declaration.type, declaration.kind === "type" ? declaration.names[0].text : undefined);
      if (declaration.kind === "var")
        return declaration.names.map((name) => ({ name, type, isUnnamed: declaration.type.kind === "range" }));
      for (const name of declaration.names) this.define(name, { kind: "type", type });
      return [];
    });
  }

  simpleType(syntax: TypeSyntax): Simple {
    const type = this.type(syntax);
    return isSimple(type) ? type : refuse("a record or an array cannot be ranged over", syntax.at);
  }

  type(syntax: TypeSyntax, given?: string): Type {
    const { at } = syntax;
    const name = given ?? `${syntax.kind}_${at.line}_${at.column}`;
    switch (syntax.kind) {
      case "boolean":
        return BOOLEAN;
      case "named": {
        const meaning = this.lookUp(at);
        return meaning.kind === "type" ? meaning.type : refuse(`"${at.text}" is not a type`, at);
      }
      case "enum": {
        const type: Simple = { kind: "enum", name, values: syntax.values.map(({ text }) => text) };
        syntax.values.forEach((word, value) =>
          this.define(word, { kind: "constant", type, value, constants: new Set() }),
        );
        return type;
      }
      case "range":
      case "scalarset":
        return this.interval(syntax, given);
      case "union": {
        const members = syntax.members.map((member) => {
          const type = this.type(member);
          if (type.kind === "enum" || (type.kind === "scalarset" && sizeOf(type) <= 10_000)) return type;
          return refuse("a union is made of enumerations and small scalarsets", member.at);
        });
        return { kind: "union", name, members };
      }
      case "record": {
        const fields = new Map<string, Type>();
        for (const field of syntax.fields) {
          const type = this.type(field.type);
          for (const word of field.names) {
            if (fields.has(word.text)) refuse(`the field "${word.text}" is declared twice`, word);
            fields.set(word.text, type);
          }
        }
        const unnamed = syntax.fields.flatMap(({ names, type }) =>
          type.kind === "range" ? names.map(({ text }) => text) : [],
        );
        return { kind: "record", name: given ?? "a record", fields, unnamed: new Set(unnamed) };
      }
      case "multiset": {
        const { value: capacity, constants } = this.constant(syntax.capacity, INTEGER);
        if (capacity < 1) refuse("this multiset has no room", syntax.capacity.at);
        const element = this.type(syntax.element);
        this.intervals.noteSetOf(element, syntax.capacity);
        return {
          kind: "multiset",
          name: given ?? "a multiset",
          capacity,
          constants,
          limit: syntax.capacity.kind === "name" ? syntax.capacity.at.text : undefined,
          element,
          isUnnamed: syntax.element.kind === "range",
          at,
        };
      }
      case "array": {
        const index = this.simpleType(syntax.index);
        for (const member of [index, ...membersOf(index)]) this.indexTypes.add(member);
        return {
          kind: "array",
          name: given ?? "an array",
          index,
          element: this.type(syntax.element),
          isUnnamed: syntax.element.kind === "range",
        };
      }
    }
  }

  private interval(syntax: TypeSyntax & { kind: "range" | "scalarset" }, given?: string): Interval {
    const { kind, at } = syntax;
    const lower = syntax.kind === "range" ? this.constant(syntax.low, INTEGER) : undefined;
    const upper = syntax.kind === "range" ? syntax.high : syntax.size;
    const { value, constants } = this.constant(upper, INTEGER);
    const low = lower?.value ?? 1;
    const limit = lower && upper.kind === "name" && !this.isLocal(upper.at.text) ? upper.at.text : undefined;
    const spelling =
      syntax.kind === "range" && constants.size > 0 ? spellingOf(syntax, (name) => !this.isLocal(name)) : undefined;
    const name = given ?? spelling ?? (lower ? `${low}..${value}` : `scalarset_${at.line}`);
    const declared = {
      kind,
      name,
      low,
      high: value,
      constants,
      lowConstants: lower?.constants ?? new Set<string>(),
      limit,
      lower: syntax.kind === "range" ? syntax.low : undefined,
      upper,
      at,
    };
    const type = this.intervals.typeFor(declared, { isNamed: given !== undefined, isGlobal: !this.outer, spelling });
    return type.high < low ? refuse(`${given ?? "this type"} has no values`, at) : type;
  }

  constant(term: Term, wanted?: Simple): Constant {
    const constant = this.compute(term);
    if (wanted && constant.type !== wanted) refuse(`expected a constant of type ${wanted.name}`, term.at);
    return constant;
  }

  private compute(term: Term): Constant {
    const constants = new Set<string>();
    const part = (operand: Term, wanted?: Simple): Constant => {
      const found = this.constant(operand, wanted);
      for (const name of found.constants) constants.add(name);
      return found;
    };
    const result = (value: number | boolean): Constant => {
      const type = typeof value === "number" ? INTEGER : BOOLEAN;
      return { kind: "constant", type, value: checkedNumber(Number(value), term.at), constants };
    };
    switch (term.kind) {
      case "number":
        return result(Number(term.at.text));
      case "truth":
        return result(term.at.text === "true");
      case "negate":
        return result(0 - part(term.operand, INTEGER).value);
      case "not":
        return result(!part(term.operand, BOOLEAN).value);
      case "and":
      case "or": {
        const values = term.operands.map((operand) => part(operand, BOOLEAN).value);
        return result(term.kind === "and" ? values.every(Boolean) : values.some(Boolean));
      }
      case "binary": {
        const left = part(term.left, ["=", "==", "!="].includes(term.at.text) ? undefined : INTEGER);
        return result(OPERATORS[term.at.text](left.value, part(term.right, left.type).value));
      }
      case "conditional":
        return { ...part(part(term.condition, BOOLEAN).value ? term.then : term.otherwise), constants };
      default: {
        const meaning = term.kind === "name" ? this.lookUp(term.at) : undefined;
        return meaning?.kind === "constant" ? meaning : refuse("expected a constant", term.at);
      }
    }
  }
}
