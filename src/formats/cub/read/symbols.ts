// What the declarations of a .cub file name: types, values, variables and predicates.
import { suggestion } from "../../../model/errors.js";
import { enumValue, FALSE, TRUE } from "../../../model/expressions.js";
import type { Expr, Variable } from "../../../model/model.js";
import { BOOL, INT, REAL, type EnumSort, type NamedSort, type Sort } from "../../../model/sorts.js";
import { MOST_INDICES } from "../../../model/typecheck.js";
import { positionOf, refuse } from "../../cursor.js";
import type { Token } from "../syntax/lexer.js";
import type { Block, CubFile, TypeDeclaration, VariableDeclaration } from "../syntax/syntax.js";

const MOST_PROCESSES = 1000;

export class Symbols {
  /** It becomes ordered at the first comparison of processes. */
  readonly proc: { kind: "index"; name: string; open: true; ordered: boolean; size?: number } = {
    kind: "index",
    name: "proc",
    open: true,
    ordered: false,
  };
  readonly sorts: NamedSort[] = [this.proc];
  readonly values = new Map<string, Expr>().set("True", TRUE).set("False", FALSE);
  readonly variables = new Map<string, Variable>();
  readonly constants = new Set<Variable>();
  readonly predicates = new Map<string, Block>();
  private readonly types = new Map<string, Sort>(Object.entries({ bool: BOOL, int: INT, real: REAL, proc: this.proc }));
  private readonly firstLines = new Map<string, number>();

  constructor(file: CubFile) {
    if (file.size) this.fixSize(file.size);
    for (const type of file.types) this.declareType(type);
    for (const variable of file.variables) this.declareVariable(variable);
    for (const predicate of file.predicates) {
      this.claim("predicate", predicate.at, this.predicates.has(predicate.at.text));
      this.predicates.set(predicate.at.text, predicate);
    }
  }

  variable(name: Token): Variable {
    const variable = this.variables.get(name.text);
    if (variable) return variable;
    if (this.values.has(name.text)) refuse(`${name.text} is a value, not a variable`, name);
    refuse(`unknown variable "${name.text}"${suggestion(name.text, this.variables.keys())}`, name);
  }

  private fixSize(token: Token): void {
    const size = Number(token.text);
    if (size < 1 || size > MOST_PROCESSES) refuse(`number_procs must be from 1 to ${MOST_PROCESSES}`, token);
    this.proc.size = size;
  }

  private claim(namespace: "type" | "term" | "predicate", name: Token, taken: boolean): void {
    const key = `${namespace} ${name.text}`;
    const line = this.firstLines.get(key);
    if (taken) refuse(`"${name.text}" is ${line ? `already declared on line ${line}` : "built in"}`, name);
    this.firstLines.set(key, name.line);
  }

  private claimTerm(name: Token): void {
    this.claim("term", name, this.values.has(name.text) || this.variables.has(name.text));
  }

  private declareType({ name, values }: TypeDeclaration): void {
    this.claim("type", name, this.types.has(name.text));
    const enumeration: EnumSort = { kind: "enum", name: name.text, values: values.map(({ text }) => text) };
    const sort: NamedSort = values.length > 0 ? enumeration : { kind: "data", name: name.text };
    this.types.set(name.text, sort);
    this.sorts.push(sort);
    for (const [i, value] of values.entries()) {
      this.claimTerm(value);
      this.values.set(value.text, enumValue(enumeration, i));
    }
  }

  private declareVariable({ name, constant, indices, type }: VariableDeclaration): void {
    this.claimTerm(name);
    if (indices.length > MOST_INDICES) refuse("an array takes one or two indices", indices[MOST_INDICES]);
    for (const index of indices) {
      if (index.text !== "proc") refuse(`an array is indexed by proc, not by ${index.text}`, index);
    }
    const sort = this.types.get(type.text);
    if (!sort) refuse(`unknown type "${type.text}"${suggestion(type.text, this.types.keys())}`, type);
    const variable: Variable = {
      name: name.text + "[]".repeat(indices.length),
      indices: indices.map(() => this.proc),
      sort,
      optional: false,
      at: positionOf(name),
    };
    this.variables.set(name.text, variable);
    if (constant) this.constants.add(variable);
  }
}
