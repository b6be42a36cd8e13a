// Reads a condition over the variables of any model, in the notation in which brab prints one.
import { suggestion } from "../../model/errors.js";
import * as build from "../../model/expressions.js";
import { indexSorts, type Binder, type Expr, type Model, type Variable } from "../../model/model.js";
import { parseRational } from "../../model/rational.js";
import { BOOL, INT, sortName, type IndexSort, type Sort } from "../../model/sorts.js";
import { unquoted } from "../../model/spelling.js";
import { sortError } from "../../model/typecheck.js";
import { bareName, ConditionParser, partsOf, type Step, type Syntax } from "./syntax.js";
import { Tokens, type Origin, type Token } from "./tokens.js";

type Names = Pick<Model, "sorts" | "variables">;
type Scope = ReadonlyMap<string, Binder>;
type SyntaxOf<Kind extends Syntax["kind"]> = Syntax & { readonly kind: Kind };

/** `binders` are the names that are used as indices and that nothing binds. */
export function parseCondition(model: Names, text: string, source: Origin): { binders: Binder[]; expr: Expr } {
  const [syntax, resolver] = parseWhole(model, text, source);
  const { binders, conditions } = resolver.resolveAll([syntax]);
  return { binders, expr: conditions[0] };
}

/** A condition that is to hold for all values of its free indices. */
export function parseClaim(model: Names, text: string, source: Origin): Expr {
  const { binders, expr } = parseCondition(model, text, source);
  return build.forall(binders, expr);
}

/** A value or a condition whose only free names are these binders. The caller checks its sort. */
export function parseTerm(model: Names, text: string, source: Origin, binders: readonly Binder[], sort: Sort): Expr {
  const [syntax, resolver] = parseWhole(model, text, source);
  return resolver.term(syntax, new Map(binders.map((binder) => [binder.name, binder])), sort);
}

/** The cell that an assignment writes. An index that is none of `binders` stands for every node. */
export function parseTarget(
  model: Names,
  text: string,
  source: Origin,
  binders: readonly Binder[],
): { loops: Binder[]; cell: Expr } {
  const [syntax, resolver] = parseWhole(model, text, source);
  const scope = new Map(binders.map((binder) => [binder.name, binder]));
  resolver.findFree(syntax, [], scope);
  return { loops: [...scope.values()].slice(binders.length), cell: resolver.term(syntax, scope) };
}

function parseWhole(model: Names, text: string, source: Origin): [Syntax, Resolver] {
  const tokens = new Tokens(text, source);
  const syntax = new ConditionParser(tokens).formula();
  tokens.take("end", "an operator or the end");
  return [syntax, new Resolver(model, tokens)];
}

/** Reads `P ~> Q`. The two sides share their binders. */
export function parseLeadsTo(model: Model, text: string, source: string): { binders: Binder[]; from: Expr; to: Expr } {
  const tokens = new Tokens(text, source);
  const parser = new ConditionParser(tokens);
  const from = parser.formula();
  tokens.expect("~>");
  const to = parser.formula();
  tokens.take("end", "an operator or the end");
  const { binders, conditions } = new Resolver(model, tokens).resolveAll([from, to]);
  return { binders, from: conditions[0], to: conditions[1] };
}

/** How a step may appear in a variable's name. A constant index may have been flattened into it, as in `a[Red]`. */
function spellings(step: Step): string[] {
  if (typeof step === "string") return [`.${step}`];
  const constant = step.kind === "number" ? step.at.text : bareName(step);
  if (step.kind === "negative" && step.operand.kind === "number") return [`[-${step.operand.at.text}]`, "[]"];
  return constant === undefined ? ["[]"] : [`[${constant}]`, "[]"];
}

/** The indices, if this path names this variable. */
function indicesIn({ at, steps }: SyntaxOf<"path">, { name }: Variable): Syntax[] | undefined {
  if (at.text.startsWith("`")) {
    const indices = steps.filter((step) => typeof step !== "string");
    return unquoted(at.text) === name && indices.length === steps.length ? indices : undefined;
  }
  let spelled = at.text;
  const indices: Syntax[] = [];
  for (const step of steps) {
    const spelling = spellings(step).find((one) => name.startsWith(spelled + one));
    if (spelling === undefined) return undefined;
    if (spelling === "[]" && typeof step !== "string") indices.push(step);
    spelled += spelling;
  }
  return spelled === name ? indices : undefined;
}

class Resolver {
  constructor(
    private readonly model: Names,
    private readonly tokens: Tokens,
  ) {}

  resolveAll(parts: readonly Syntax[]): { binders: Binder[]; conditions: Expr[] } {
    // A free name may be compared before its first use as an index tells its sort.
    const free = new Map<string, Binder>();
    for (const part of parts) this.findFree(part, [], free);
    return { binders: [...free.values()], conditions: parts.map((part) => this.condition(part, free)) };
  }

  findFree(syntax: Syntax, bound: readonly string[], free: Map<string, Binder>): void {
    const cell = this.cellOf(syntax);
    cell?.indices.forEach((index, i) => {
      const name = bareName(index);
      if (name === undefined || ["none", "true", "false"].includes(name)) return;
      if (bound.includes(name) || free.has(name) || this.cellOf(index)) return;
      free.set(name, { name, sort: cell.variable.indices[i] });
    });
    const inner = "binders" in syntax ? [...bound, ...syntax.binders.map(({ name }) => name.text)] : bound;
    for (const part of partsOf(syntax)) this.findFree(part, inner, free);
  }

  private cellOf(syntax: Syntax): { variable: Variable; indices: Syntax[] } | undefined {
    if (syntax.kind !== "path") return undefined;
    for (const variable of this.model.variables) {
      const indices = indicesIn(syntax, variable);
      if (indices) return { variable, indices };
    }
    return undefined;
  }

  private check(expr: Expr, at: Token): Expr {
    const problem = sortError(expr);
    return problem ? this.tokens.fail(problem, at) : expr;
  }

  private condition(syntax: Syntax, scope: Scope): Expr {
    const operand = this.term(syntax, scope, BOOL);
    this.check({ op: "not", operand }, syntax.at);
    return operand;
  }

  /** `expected` gives a sort to what has none of its own. The caller checks that the result fits. */
  term(syntax: Syntax, scope: Scope, expected?: Sort): Expr {
    switch (syntax.kind) {
      case "path":
        return this.path(syntax, scope, expected);
      case "number":
      case "process":
        return this.number(syntax, expected);
      case "value":
        if (expected?.kind === "enum")
          return this.enumValue({ ...syntax.at, text: unquoted(syntax.at.text) }, expected);
        return this.tokens.fail("compare this value with a variable of its enumeration", syntax.at);
      case "not":
        return build.not(this.condition(syntax.operand, scope));
      case "and":
      case "or":
        return build[syntax.kind](syntax.operands.map((operand) => this.condition(operand, scope)));
      case "compare":
        return this.comparison(syntax, scope);
      case "negative": {
        const zero: Syntax = { kind: "number", at: { ...syntax.at, text: "0" } };
        return this.term({ kind: "sub", at: syntax.at, left: zero, right: syntax.operand }, scope, expected);
      }
      case "add":
      case "sub":
      case "mul": {
        const [left, right] = this.pair(syntax.left, syntax.right, scope, expected);
        this.check({ op: syntax.kind, left, right }, syntax.at);
        return build.arithmetic(syntax.kind, left, right);
      }
      case "if": {
        const condition = this.condition(syntax.condition, scope);
        const [then, otherwise] = this.pair(syntax.then, syntax.otherwise, scope, expected);
        this.check({ op: "ite", condition, then, otherwise }, syntax.otherwise.at);
        return build.ite(condition, then, otherwise);
      }
      case "forall":
      case "exists": {
        const binders = syntax.binders.map(({ name, sort }) => ({ name: name.text, sort: this.indexSort(sort) }));
        const inner = new Map([...scope, ...binders.map((binder) => [binder.name, binder] as const)]);
        return build.quantified(syntax.kind, binders, this.condition(syntax.body, inner));
      }
    }
  }

  private comparison({ relation, at, ...sides }: SyntaxOf<"compare">, scope: Scope): Expr {
    const operands = this.pair(sides.left, sides.right, scope);
    const [left, right] = relation.startsWith(">") ? operands.reverse() : operands;
    const op = relation === "=" || relation === "!=" ? "eq" : relation.endsWith("=") ? "le" : "lt";
    this.check({ op, left, right }, at);
    return relation === "!=" ? build.ne(left, right) : build[op](left, right);
  }

  /** Two terms of one sort. The one that knows its sort goes first. */
  private pair(left: Syntax, right: Syntax, scope: Scope, expected?: Sort): Expr[] {
    const isSwapped = !this.hasOwnSort(left, scope) && this.hasOwnSort(right, scope);
    const first = this.term(isSwapped ? right : left, scope, expected);
    const second = this.term(isSwapped ? left : right, scope, build.sortOf(first));
    return isSwapped ? [second, first] : [first, second];
  }

  private hasOwnSort(syntax: Syntax, scope: Scope): boolean {
    if (syntax.kind === "path") return syntax.steps.length > 0 || scope.has(syntax.at.text) || !!this.cellOf(syntax);
    const parts = syntax.kind === "if" ? [syntax.then, syntax.otherwise] : partsOf(syntax);
    return parts.some((part) => this.hasOwnSort(part, scope));
  }

  private indexSort(token: Token): IndexSort {
    const sorts = indexSorts(this.model);
    const names = sorts.map(({ name }) => name);
    const hint = suggestion(token.text, names) || `; the model has ${names.join(", ") || "none"}`;
    const name = token.text.startsWith("`") ? unquoted(token.text) : token.text;
    return sorts[names.indexOf(name)] ?? this.tokens.fail(`"${token.text}" is not a type of nodes${hint}`, token);
  }

  private number({ kind, at }: SyntaxOf<"number" | "process" | "value">, expected?: Sort): Expr {
    if (expected?.kind === "enum" && expected.values.includes(at.text)) return this.enumValue(at, expected);
    if (expected?.kind === "index") {
      const [id, { name, size }] = [Number(at.text.replace("#", "")), expected];
      if (size === undefined) this.tokens.fail(`a ${name} has no fixed number; use a name such as i`, at);
      if (!Number.isInteger(id) || id < 1 || id > size) this.tokens.fail(`${name} runs from 1 to ${size}`, at);
      return { op: "process", sort: expected, id };
    }
    if (kind === "process") this.tokens.fail(`${at.text} is a node, which does not fit here`, at);
    const value = parseRational(at.text);
    if (expected?.kind === "real") return build.numeral(value, expected);
    return value.denominator === 1n ? build.numeral(value, INT) : this.tokens.fail("expected a whole number", at);
  }

  private path(syntax: SyntaxOf<"path">, scope: Scope, expected?: Sort): Expr {
    const { at } = syntax;
    const name = bareName(syntax);
    if (name !== undefined) {
      if (expected?.kind === "enum" && expected.values.includes(name)) return this.enumValue(at, expected);
      if (scope.has(name)) return build.bound(scope.get(name)!);
    }
    const cell = this.cellOf(syntax);
    if (cell) {
      const indices = cell.indices.map((index, i) => this.term(index, scope, cell.variable.indices[i]));
      return this.check(build.read(cell.variable, indices), at);
    }
    if (name === "true" || name === "false") return build.truth(name === "true");
    // As .cub spells them.
    if (expected?.kind === "bool" && (name === "True" || name === "False")) return build.truth(name === "True");
    if (name === "none") {
      if (expected?.kind === "data" || expected?.kind === "index") return build.none(expected);
      this.tokens.fail(expected ? `${sortName(expected)} has no none` : "compare none with a variable", at);
    }
    return name !== undefined && expected?.kind === "enum" ? this.enumValue(at, expected) : this.unknown(syntax, scope);
  }

  private enumValue(at: Token, sort: Sort & { kind: "enum" }): Expr {
    if (sort.values.includes(at.text)) return build.enumValue(sort, sort.values.indexOf(at.text));
    const known = [...sort.values, ...this.model.variables.map(({ name }) => name)];
    const hint = suggestion(at.text, known) || `; its values are ${sort.values.join(", ")}`;
    return this.tokens.fail(`"${at.text}" is not a value of ${sort.name}${hint}`, at);
  }

  private unknown({ at, steps }: SyntaxOf<"path">, scope: Scope): never {
    const name = at.text + steps.map((step) => spellings(step).at(-1)).join("");
    const owner = this.model.sorts.find((sort) => sort.kind === "enum" && sort.values.includes(name));
    if (owner) this.tokens.fail(`"${name}" is a value of ${owner.name}; compare it with a variable of that type`, at);
    const variables = this.model.variables.map((variable) => variable.name);
    const longer = variables.find((known) => known.startsWith(`${name}[`) || known.startsWith(`${name}.`));
    const flattened = variables.find((known) => known.replace(/\[[^\]]*\]/g, "[]") === name);
    const near = longer ?? flattened;
    const hint = near ? `; did you mean "${near}"?` : suggestion(name, [...variables, ...scope.keys()]);
    return this.tokens.fail(`there is no variable "${name}"${hint}`, at);
  }
}
