// A rule as a Murphi rule. Its updates are simultaneous, so they are ordered to read before they write, and a variable
// that would still be read too late is copied first.
import { memo } from "../../../model/combinatorics.js";
import { bound, read, sameTerm } from "../../../model/expressions.js";
import type { Expr, ExprOf, Rule, Update, Variable } from "../../../model/model.js";
import { mapChildren, subexpressions } from "../../../model/traverse.js";
import type { Printer } from "./expressions.js";
import { quoted } from "./names.js";
import {
  anyValue,
  flatten,
  indent,
  loop,
  printBody,
  printRuleset,
  statementsOf,
  store,
  type Statement,
} from "./statements.js";

export function readsIn(roots: readonly Expr[]): ExprOf<"read">[] {
  return [...subexpressions(roots)].filter((expr) => expr.op === "read");
}

/** Unlike `substitute`, this keeps binders as they are. */
function replacingReads(change: (cell: ExprOf<"read">) => Expr): (expr: Expr) => Expr {
  const done = new Map<Expr, Expr>();
  const visit = (expr: Expr): Expr =>
    memo(done, expr, () => {
      const rebuilt = mapChildren(expr, visit);
      return rebuilt.op === "read" && expr.op === "read" ? change(rebuilt) : rebuilt;
    });
  return visit;
}

/** What a statement itself evaluates, without the statements inside it. */
function operandsOf(statement: Statement): Expr[] {
  if (statement.kind === "for") return [];
  return statement.kind === "assign" ? [...statement.indices, statement.value] : [statement.condition];
}

function mapOperands(statements: readonly Statement[], change: (expr: Expr) => Expr): Statement[] {
  return statements.map((statement) => {
    switch (statement.kind) {
      case "assign":
        return { ...statement, indices: statement.indices.map(change), value: change(statement.value) };
      case "for":
        return { ...statement, body: mapOperands(statement.body, change) };
      case "assert":
        return { ...statement, condition: change(statement.condition) };
      case "if": {
        const [then, otherwise] = [mapOperands(statement.then, change), mapOperands(statement.otherwise, change)];
        return { kind: "if", condition: change(statement.condition), then, otherwise };
      }
    }
  });
}

/** As far as can be, an update comes after all those that read its variable. */
function readersFirst(updates: readonly Update[]): Update[] {
  const reads = new Map(
    updates.map((one) => [one, new Set(readsIn([one.value]).map(({ variable }) => variable.name))]),
  );
  const [waiting, ordered] = [[...updates], [] as Update[]];
  const isUnread = (one: Update): boolean =>
    waiting.every((other) => other === one || !reads.get(other)!.has(one.variable.name));
  while (waiting.length > 0) ordered.push(...waiting.splice(Math.max(0, waiting.findIndex(isUnread)), 1));
  return ordered;
}

/** Adds to `late` the variables that may be read after a write, and to `written` those that may be written. */
function findLateReads(statements: readonly Statement[], written: Set<string>, late: Set<string>): void {
  for (const statement of statements) {
    for (const { variable } of readsIn(operandsOf(statement))) if (written.has(variable.name)) late.add(variable.name);
    if (statement.kind === "assign") written.add(statement.variable.name);
    else if (statement.kind === "if") {
      const otherwise = new Set(written);
      findLateReads(statement.then, written, late);
      findLateReads(statement.otherwise, otherwise, late);
      for (const name of otherwise) written.add(name);
    } else if (statement.kind === "for") {
      // Each turn writes a cell of its own. Any other cell may have had its turn.
      const body = flatten(statement.body);
      const reads = readsIn(body.flatMap(operandsOf));
      for (const { variable, indices } of body.filter((inner) => inner.kind === "assign")) {
        const own = read(variable, indices);
        if (reads.some((cell) => cell.variable.name === variable.name && !sameTerm(cell, own))) late.add(variable.name);
      }
      findLateReads(statement.body, written, late);
    }
  }
}

function sequence(updates: readonly Update[]): { locals: Variable[]; statements: Statement[] } {
  const statements = readersFirst(updates).flatMap(statementsOf);
  const late = new Set<string>();
  findLateReads(statements, new Set(), late);
  const copies = new Map<string, Variable>();
  const copying = updates.flatMap(({ variable, cell }) => {
    if (!late.has(variable.name)) return [];
    const copy = { ...variable, name: `old ${variable.name}` };
    copies.set(variable.name, copy);
    return loop(cell, store(copy, cell.map(bound), read(variable, cell.map(bound))));
  });
  const fromCopies = replacingReads((cell) => {
    const copy = copies.get(cell.variable.name);
    return copy ? read(copy, cell.indices) : cell;
  });
  return { locals: [...copies.values()], statements: [...copying, ...mapOperands(statements, fromCopies)] };
}

export function writeRule(rule: Rule, outer: Printer): string {
  const choices = new Map(rule.inputs.map((input) => [input.name, anyValue(input.name, input)]));
  const chosen = replacingReads((cell) => choices.get(cell.variable.name)?.value ?? cell);
  const { locals, statements } = sequence(rule.updates.map((update) => ({ ...update, value: chosen(update.value) })));
  const parameters = [...rule.parameters, ...[...choices.values()].flatMap((choice) => choice.parameters)];
  return printRuleset(parameters, outer, (printer) => [
    `rule ${quoted(rule.name)}`,
    ...indent(printer.lines(chosen(rule.guard))),
    "==>",
    ...printBody(locals, statements, printer),
  ]);
}
