// Murphi's sequential statements: those that carry out one update, and their text.
import { bound, conjuncts, isTrue, ite, mayBeNone, none, not, read, sameTerm } from "../../../model/expressions.js";
import type { Binder, Expr, Update, Variable } from "../../../model/model.js";
import { mentions, substitute } from "../../../model/traverse.js";
import { isNone, type Local, type Printer } from "./expressions.js";
import { quoted } from "./names.js";

export type Statement =
  /** A value that may be none is `none` itself, or is known here not to be. */
  | { readonly kind: "assign"; readonly variable: Variable; readonly indices: readonly Expr[]; readonly value: Expr }
  | { readonly kind: "if"; readonly condition: Expr; readonly then: Statement[]; readonly otherwise: Statement[] }
  | { readonly kind: "for"; readonly over: Local; readonly body: Statement[] }
  | { readonly kind: "assert"; readonly condition: Expr; readonly message: string };

export function branch(condition: Expr, then: Statement[], otherwise: Statement[] = []): Statement[] {
  if (condition.op === "literal") return isTrue(condition) ? then : otherwise;
  if (then.length > 0) return [{ kind: "if", condition, then, otherwise }];
  return otherwise.length > 0 ? branch(not(condition), otherwise) : [];
}

export function loop(locals: readonly Local[], body: Statement[]): Statement[] {
  return body.length > 0
    ? locals.reduceRight((inner, over): Statement[] => [{ kind: "for", over, body: inner }], body)
    : [];
}

/** These statements and all those inside them. */
export function flatten(statements: readonly Statement[]): Statement[] {
  return statements.flatMap((statement) => {
    if (statement.kind === "if") return [statement, ...flatten(statement.then), ...flatten(statement.otherwise)];
    return statement.kind === "for" ? [statement, ...flatten(statement.body)] : [statement];
  });
}

/** Stores a value in one cell. With `isIntact`, the cell still has its old value, so storing that can be left out. */
export function store(variable: Variable, indices: readonly Expr[], value: Expr, isIntact = false): Statement[] {
  if (isIntact && sameTerm(value, read(variable, indices))) return [];
  if (value.op === "ite") {
    const [then, otherwise] = [value.then, value.otherwise].map((one) => store(variable, indices, one, isIntact));
    return branch(value.condition, then, otherwise);
  }
  const assign = (stored: Expr): Statement[] => [{ kind: "assign", variable, indices, value: stored }];
  const { sort } = variable;
  if (!mayBeNone(value) || (sort.kind !== "data" && sort.kind !== "index")) return assign(value);
  return branch(isNone(value), assign(none(sort)), assign(value));
}

function isProcess(term: Expr): boolean {
  if (term.op !== "read") return term.op === "bound" || term.op === "process";
  return term.variable.sort.kind === "index" && !term.variable.sort.open && !term.variable.optional;
}

/** The binders that a condition holds to one process each. */
function pinsOf(condition: Expr, binders: readonly Binder[]): Map<Binder, Expr> {
  const pins = new Map<Binder, Expr>();
  const pin = (one: Expr, other: Expr): void => {
    const isFixed = isProcess(other) && !binders.some((binder) => mentions(other, binder));
    if (one.op === "bound" && binders.includes(one.binder) && isFixed) pins.set(one.binder, other);
  };
  for (const part of conjuncts(condition)) {
    if (part.op !== "eq") continue;
    pin(part.left, part.right);
    pin(part.right, part.left);
  }
  return pins;
}

/** Assigns single cells where the update names them, and loops over the array only where it does not. */
export function statementsOf({ variable, cell, value }: Update): Statement[] {
  const indices = cell.map(bound);
  const everyCell = (): Statement[] => loop(cell, store(variable, indices, value, true));
  if (value.op !== "ite" || cell.length === 0) return everyCell();
  const under = (part: Expr): Statement[] => statementsOf({ variable, cell, value: part });
  if (!cell.some((binder) => mentions(value.condition, binder))) {
    return branch(value.condition, under(value.then), under(value.otherwise));
  }
  const pins = pinsOf(value.condition, cell);
  if (pins.size === 0) return everyCell();
  const earlier = under(value.otherwise);
  // A number that is about to be overwritten need not be in range.
  if (earlier.length > 0 && variable.sort.kind === "range") return everyCell();
  if (flatten(earlier).some(({ kind }) => kind === "for")) return everyCell();
  const pinned = (expr: Expr): Expr => substitute(expr, pins);
  const stores = store(variable, indices.map(pinned), pinned(value.then), earlier.length === 0);
  const unpinned = cell.filter((binder) => !pins.has(binder));
  return [...earlier, ...loop(unpinned, branch(pinned(value.condition), stores))];
}

/** Parameters that between them take every value that a cell of this variable can hold, and the value they pick. */
export function anyValue(name: string, { sort, optional, at }: Variable): { parameters: Variable[]; value: Expr } {
  const chosen: Variable = { name, indices: [], sort, optional: false, at };
  if (!optional || (sort.kind !== "data" && sort.kind !== "index"))
    return { parameters: [chosen], value: read(chosen) };
  const isEmpty: Variable = { ...chosen, name: `${name} is none`, sort: { kind: "bool" } };
  return { parameters: [chosen, isEmpty], value: ite(read(isEmpty), none(sort), read(chosen)) };
}

export function indent(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

export function printStatements(statements: readonly Statement[], printer: Printer): string[] {
  return statements.flatMap((statement) => {
    switch (statement.kind) {
      case "assign": {
        const target = printer.text(read(statement.variable, statement.indices));
        return statement.value.op === "none" ? `undefine ${target};` : `${target} := ${printer.text(statement.value)};`;
      }
      case "assert":
        return `assert ${printer.text(statement.condition)} ${quoted(statement.message)};`;
      case "for": {
        const inner = printer.within([statement.over]);
        const [head, body] = [`for ${inner.declaration(statement.over)} do`, printStatements(statement.body, inner)];
        return body.length === 1 ? `${head} ${body[0]} end;` : [head, ...indent(body), "end;"];
      }
      case "if":
        return printBranches("if", statement, printer);
    }
  });
}

function printBranches(keyword: string, statement: Statement & { kind: "if" }, printer: Printer): string[] {
  const { condition, then, otherwise } = statement;
  const lines = [`${keyword} ${printer.text(condition)} then`, ...indent(printStatements(then, printer))];
  const [next] = otherwise;
  if (otherwise.length === 1 && next.kind === "if") return [...lines, ...printBranches("elsif", next, printer)];
  return [...lines, ...(next ? ["else", ...indent(printStatements(otherwise, printer))] : []), "end;"];
}

/** The local variables and statements of a rule or start state. */
export function printBody(locals: readonly Variable[], statements: readonly Statement[], outer: Printer): string[] {
  const printer = outer.within(locals);
  const declarations = locals.length ? ["var", ...indent(locals.map((local) => `${printer.declaration(local)};`))] : [];
  return [...declarations, "begin", ...indent(printStatements(statements, printer)), "end;"];
}

export function printRuleset(parameters: readonly Local[], outer: Printer, body: (inner: Printer) => string[]): string {
  const inner = outer.within(parameters);
  if (parameters.length === 0) return body(inner).join("\n");
  const head = `ruleset ${parameters.map((parameter) => inner.declaration(parameter)).join("; ")} do`;
  return [head, ...indent(body(inner)), "end;"].join("\n");
}
