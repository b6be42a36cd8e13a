// Turns parsed formulas and terms into typed expressions. Predicates and `let` names are expanded where they are used.
import { suggestion } from "../../../model/errors.js";
import {
  and,
  arithmetic,
  bound,
  distinct,
  eq,
  exists,
  forall,
  implies,
  ite,
  le,
  lt,
  ne,
  not,
  numeral,
  or,
  sortOf,
  truth,
} from "../../../model/expressions.js";
import type { Binder, Expr, ExprOf } from "../../../model/model.js";
import { parseDecimal } from "../../../model/rational.js";
import { INT, REAL, type Sort } from "../../../model/sorts.js";
import { sortError } from "../../../model/typecheck.js";
import { refuse } from "../../cursor.js";
import type { Token } from "../syntax/lexer.js";
import { startOf, type Node, type NodeOf } from "../syntax/syntax.js";
import type { Symbols } from "./symbols.js";

const DEEPEST_EXPANSION = 600;
const MOST_EXPANDED_NODES = 1_000_000;
/** A longer sum becomes a balanced tree, so that no later pass recurses once for each term. */
const LONGEST_FLAT_SUM = 8;

/** A process, or the text that a `let` name or a predicate's parameter stands for. */
type Meaning = Binder | { readonly node: Node; readonly scope: Scope };

interface Local {
  readonly name: string;
  readonly meaning: Meaning;
  readonly outer?: Local;
}

export interface Scope {
  readonly locals?: Local;
  /** The parameters of the enclosing block or transition, which `forall_other` leaves out. */
  readonly own: readonly Binder[];
  readonly ownMayCoincide: boolean;
  /** The predicates being expanded. */
  readonly calls: readonly string[];
}

export function extend(scope: Scope, names: readonly Token[], meanings: readonly Meaning[]): Scope {
  let { locals } = scope;
  for (const [i, { text }] of names.entries()) locals = { name: text, meaning: meanings[i], outer: locals };
  return { ...scope, locals };
}

/** A whole number also serves as a real. */
export function coerce(expr: Expr, wanted: Sort): Expr {
  return expr.op === "number" && wanted.kind === "real" ? numeral(expr.value, REAL) : expr;
}

function check(expr: Expr, at: Token): void {
  const problem = sortError(expr);
  if (problem) refuse(problem, at);
}

function operands(op: "eq" | "lt" | "le" | "add" | "sub" | "mul", a: Expr, b: Expr, at: Token): [Expr, Expr] {
  const [left, right] = [coerce(a, sortOf(b)), coerce(b, sortOf(a))];
  check({ op, left, right }, at);
  return [left, right];
}

function calculate(op: "add" | "sub" | "mul", left: Expr, right: Expr, at: Token): Expr {
  return arithmetic(op, ...operands(op, left, right, at));
}

export class Resolver {
  private depth = 0;
  private expandedNodes = 0;
  /** The outermost use of a predicate or `let` name that is being expanded. */
  private expanding?: Token;

  constructor(readonly symbols: Symbols) {}

  binders(names: readonly Token[]): Binder[] {
    return names.map(({ text }) => ({ name: text, sort: this.symbols.proc }));
  }

  /** The scope of a block or transition with these parameters. */
  open(parameters: readonly Token[], ownMayCoincide = false): Scope {
    const own = this.binders(parameters);
    return extend({ own, ownMayCoincide, calls: [] }, parameters, own);
  }

  condition(node: Node, scope: Scope): Expr {
    const expr = this.value(node, scope);
    if (sortOf(expr).kind !== "bool") check({ op: "not", operand: expr }, startOf(node));
    return expr;
  }

  value(node: Node, scope: Scope): Expr {
    if (this.expanding && ++this.expandedNodes > MOST_EXPANDED_NODES) {
      refuse(`predicates and "let" names expand to over ${MOST_EXPANDED_NODES} terms`, this.expanding);
    }
    if (++this.depth > DEEPEST_EXPANSION) {
      refuse(`this is nested more than ${DEEPEST_EXPANSION} deep once expanded`, this.expanding ?? node.at);
    }
    const expr = this.translate(node, scope);
    this.depth--;
    return expr;
  }

  private translate(node: Node, scope: Scope): Expr {
    const { at } = node;
    switch (node.kind) {
      case "truth":
        return truth(at.text === "true");
      case "number":
        return numeral(parseDecimal(at.text), at.text.includes(".") ? REAL : INT);
      case "process":
        return this.process(at);
      case "name":
        return this.name(at, scope);
      case "cell":
        return this.cell(at, node.operands, scope);
      case "call":
        return this.call(at, node.operands, scope);
      case "and":
      case "or":
        return (node.kind === "and" ? and : or)(node.operands.map((operand) => this.condition(operand, scope)));
      case "not":
        return not(this.condition(node.operand, scope));
      case "implies":
      case "iff":
        return (node.kind === "iff" ? eq : implies)(
          this.condition(node.left, scope),
          this.condition(node.right, scope),
        );
      case "if":
        return this.conditional(node, scope);
      case "quantifier":
        return this.quantifier(node, scope);
      case "relation":
        return this.relation(at, this.value(node.left, scope), this.value(node.right, scope));
      case "negative":
        return calculate("mul", numeral(-1), this.value(node.operand, scope), at);
      case "product":
        return calculate("mul", this.value(node.left, scope), this.value(node.right, scope), at);
      case "sum":
        return this.sum(node, scope);
    }
  }

  private process(token: Token): Expr {
    const { proc } = this.symbols;
    const id = Number(token.text.slice(1));
    if (proc.size === undefined) refuse(`${token.text} needs a fixed number of processes; add "number_procs"`, token);
    if (id < 1 || id > proc.size) refuse(`there is no ${token.text}: the processes are #1 to #${proc.size}`, token);
    return { op: "process", sort: proc, id };
  }

  private name(token: Token, scope: Scope): Expr {
    const { values, variables, predicates } = this.symbols;
    const { text } = token;
    if (token.kind === "upper") {
      const value = values.get(text);
      if (value) return value;
      if (variables.has(text)) return this.cell(token, [], scope);
    }
    const locals: string[] = [];
    for (let local = scope.locals; local; local = local.outer) {
      const { name, meaning } = local;
      if (name === text) return "node" in meaning ? this.expand(token, meaning.node, meaning.scope) : bound(meaning);
      locals.push(name);
    }
    if (predicates.has(text)) refuse(`${text} is a predicate; call it as ${text}(...)`, token);
    const hint = suggestion(text, [...locals, ...variables.keys(), ...values.keys()]);
    const cause = token.kind === "upper" ? "" : ": no parameter or quantifier binds it";
    refuse(`unknown name "${text}"${cause}${hint}`, token);
  }

  cell(name: Token, nodes: readonly Node[], scope: Scope): ExprOf<"read"> {
    const variable = this.symbols.variable(name);
    const cell = { op: "read", variable, indices: nodes.map((index) => this.value(index, scope)) } as const;
    check(cell, name);
    return cell;
  }

  private expand(use: Token, node: Node, scope: Scope): Expr {
    const outer = this.expanding;
    this.expanding ??= use;
    const expr = this.value(node, scope);
    this.expanding = outer;
    return expr;
  }

  private call(name: Token, args: readonly Node[], scope: Scope): Expr {
    const { predicates } = this.symbols;
    const predicate = predicates.get(name.text);
    if (!predicate) refuse(`unknown predicate "${name.text}"${suggestion(name.text, predicates.keys())}`, name);
    if (scope.calls.includes(name.text)) refuse(`${name.text} is defined in terms of itself`, name);
    const wanted = predicate.parameters.length;
    if (args.length !== wanted) {
      refuse(`${name.text} takes ${wanted} argument${wanted === 1 ? "" : "s"}, not ${args.length}`, name);
    }
    const meanings = args.map((node) => ({ node, scope }));
    const inner = extend({ ...scope, calls: [...scope.calls, name.text] }, predicate.parameters, meanings);
    return this.expand(name, predicate.body, inner);
  }

  private conditional(node: NodeOf<"if">, scope: Scope): Expr {
    const condition = this.condition(node.condition, scope);
    const [a, b] = [this.value(node.then, scope), this.value(node.otherwise, scope)];
    const [then, otherwise] = [coerce(a, sortOf(b)), coerce(b, sortOf(a))];
    check({ op: "ite", condition, then, otherwise }, startOf(node.otherwise));
    return ite(condition, then, otherwise);
  }

  private quantifier({ at, names, body }: NodeOf<"quantifier">, scope: Scope): Expr {
    const binders = this.binders(names);
    const excluded = at.text.endsWith("_other") ? scope.own : [];
    const apart = binders.flatMap((binder) => excluded.map((own) => ne(bound(binder), bound(own))));
    const range = scope.ownMayCoincide ? distinct([...excluded, ...binders]) : and([...apart, distinct(binders)]);
    const claim = this.condition(body, extend(scope, names, binders));
    return at.text.startsWith("forall") ? forall(binders, implies(range, claim)) : exists(binders, and([range, claim]));
  }

  private relation(operator: Token, a: Expr, b: Expr): Expr {
    const { text } = operator;
    if (text === "=" || text === "<>") return (text === "=" ? eq : ne)(...operands("eq", a, b, operator));
    if (sortOf(a).kind === "index") this.symbols.proc.ordered = true;
    const [left, right] = operands("lt", a, b, operator);
    const compare = text.endsWith("=") ? le : lt;
    return text.startsWith("<") ? compare(left, right) : compare(right, left);
  }

  private sum({ first, rest }: NodeOf<"sum">, scope: Scope): Expr {
    const terms = [this.value(first, scope)].concat(rest.map(({ term }) => this.value(term, scope)));
    const subtracted = (i: number): boolean => i > 0 && rest[i - 1].sign.text === "-";
    // The terms from `from` up to `to`, with signs taken relative to the first of them.
    const combine = (from: number, to: number): Expr => {
      if (to - from === 1) return terms[from];
      const middle = to - from > LONGEST_FLAT_SUM ? (from + to) >> 1 : to - 1;
      const op = subtracted(from) === subtracted(middle) ? "add" : "sub";
      return calculate(op, combine(from, middle), combine(middle, to), rest[middle - 1].sign);
    };
    return combine(0, terms.length);
  }
}
