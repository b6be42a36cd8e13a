// What names stand for while a file runs, and the types that its declarations make.
import type { Position } from "../../../model/errors.js";
import type { Routine, Term, TypeSyntax } from "../syntax/syntax.js";
import {
  BOOLEAN,
  sizeOf,
  valuesOf,
  type Field,
  type Location,
  type SimpleType,
  type Type,
  type Value,
} from "./types.js";

export type Binding =
  | { readonly kind: "value"; readonly value: Value }
  | { readonly kind: "variable"; readonly location: Location }
  | { readonly kind: "type"; readonly type: Type }
  | { readonly kind: "routine"; readonly routine: Routine; readonly environment: Environment };

export class Environment {
  private readonly bindings = new Map<string, Binding>();

  constructor(private readonly outer?: Environment) {}

  bind(name: string, binding: Binding): this {
    this.bindings.set(name, binding);
    return this;
  }

  with(name: string, binding: Binding): Environment {
    return new Environment(this).bind(name, binding);
  }

  find(name: string): Binding | undefined {
    return this.bindings.get(name) ?? this.outer?.find(name);
  }
}

export interface TypeContext {
  evaluate(term: Term, environment: Environment): Value;
  /** The size that the subrange or scalarset at this place is to have instead of its own. */
  sizeAt(at: Position): number | undefined;
}

/** It binds the members of the enumerations within. */
export function typeOf(syntax: TypeSyntax, environment: Environment, context: TypeContext, name?: string): Type {
  const number = (term: Term): number => context.evaluate(term, environment) as number;
  const inner = (part: TypeSyntax): Type => typeOf(part, environment, context);
  switch (syntax.kind) {
    case "boolean":
      return BOOLEAN;
    case "named":
      return (environment.find(syntax.at.text) as Binding & { kind: "type" }).type;
    case "enum": {
      const values = syntax.values.map(({ text }) => text);
      for (const value of values) environment.bind(value, { kind: "value", value });
      return { kind: "listed", width: 1, values };
    }
    case "range": {
      const [low, size] = [number(syntax.low), context.sizeAt(syntax.at)];
      return { kind: "range", width: 1, low, high: size === undefined ? number(syntax.high) : low + size - 1 };
    }
    case "scalarset": {
      const length = context.sizeAt(syntax.at) ?? number(syntax.size);
      const prefix = name ?? `scalarset_${syntax.at.line}`;
      return {
        kind: "listed",
        width: 1,
        values: Array.from({ length }, (_, i) => `${prefix}#${i + 1}`),
        isScalarsetOrUnion: true,
      };
    }
    case "union":
      return {
        kind: "listed",
        width: 1,
        values: syntax.members.flatMap((member) => valuesOf(inner(member) as SimpleType)),
        isScalarsetOrUnion: true,
      };
    case "record": {
      const fields = new Map<string, Field>();
      let width = 0;
      for (const field of syntax.fields) {
        const type = inner(field.type);
        for (const { text } of field.names) {
          fields.set(text, { type, offset: width });
          width += type.width;
        }
      }
      return { kind: "record", width, fields };
    }
    case "multiset": {
      const [capacity, element] = [number(syntax.capacity), inner(syntax.element)];
      return { kind: "multiset", width: capacity * (element.width + 1), capacity, element };
    }
    case "array": {
      const [index, element] = [inner(syntax.index) as SimpleType, inner(syntax.element)];
      return { kind: "array", width: sizeOf(index) * element.width, index, element };
    }
  }
}
