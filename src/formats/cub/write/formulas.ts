// Writes closed formulas as `init`, `unsafe` and `invariant` blocks. Cubicle takes no quantifier inside a block, so as
// many as possible become its parameters.
import type { Place } from "../../../model/errors.js";
import { and, bound, conjuncts, forall, or } from "../../../model/expressions.js";
import type { Binder, Expr } from "../../../model/model.js";
import { binding, substitute } from "../../../model/traverse.js";
import { coincidences } from "./coincidence.js";
import type { Names } from "./names.js";
import { contains, Normalizer, withoutPointers, type Quantifier } from "./normal-form.js";
import { comment, Printer } from "./printer.js";

function hasExists(formula: Expr): boolean {
  return contains(formula, ({ op }) => op === "exists");
}

/** Moves to the front every quantifier of one kind that is not under one of the other kind. */
function prenex(formula: Expr, kind: Quantifier): { binders: Binder[]; body: Expr } {
  const binders: Binder[] = [];
  // `forall` distributes over `and`, and `exists` over `or`, so the operands of those can use the same binders.
  const sharing = kind === "forall" ? "and" : "or";
  const pull = (expr: Expr, used: number): { body: Expr; used: number } => {
    if (expr.op === kind) {
      const pulled = expr.binders.map(({ sort }, i) => (binders[used + i] ??= { name: `z${used + i + 1}`, sort }));
      return pull(substitute(expr.body, binding(expr.binders, pulled.map(bound))), used + pulled.length);
    }
    if (expr.op !== "and" && expr.op !== "or") return { body: expr, used };
    let most = used;
    const operands = expr.operands.map((operand) => {
      const part = pull(operand, expr.op === sharing ? used : most);
      most = Math.max(most, part.used);
      return part.body;
    });
    return { body: (expr.op === "and" ? and : or)(operands), used: most };
  };
  return { body: pull(formula, 0).body, binders };
}

/** Blocks that together describe the states where `holds` is false. */
export function writeNever(keyword: "unsafe" | "invariant", holds: Expr, names: Names, at: Place): string {
  const normalizer = new Normalizer(at);
  const bad = withoutPointers(normalizer.formula(holds, false), "exists");
  const blocks = (bad.op === "or" && hasExists(bad) ? bad.operands : [bad]).flatMap((part) => {
    const { binders, body } = prenex(part, "exists");
    return coincidences(binders, body, normalizer).map(({ parameters, specialize }) => {
      const printer = new Printer(names).within(parameters);
      const formula = specialize(body);
      const text = keyword === "unsafe" ? printer.block(formula) : `{ ${printer.formula(formula)} }`;
      return `${keyword} (${printer.binders(parameters)}) ${text}`;
    });
  });
  return blocks.join("\n") || `${keyword} () { false }`;
}

/** One block, and a second for what needs `exists`. */
export function writeInit(initial: Expr, names: Names, at: Place): string {
  const block = (parts: readonly Expr[]): string => {
    const { binders, body } = prenex(and(parts), "forall");
    const printer = new Printer(names).within(binders);
    return `init (${printer.binders(binders)}) ${printer.block(body)}`;
  };
  const normal = conjuncts(new Normalizer(at).formula(initial)).map((part) => withoutPointers(part, "forall"));
  const parts = normal.flatMap((part) =>
    part.op === "forall" ? conjuncts(part.body).map((inner) => forall(part.binders, inner)) : conjuncts(part),
  );
  const universal = block(parts.filter((part) => !hasExists(part)));
  const existential = parts.filter(hasExists);
  if (existential.length === 0) return universal;
  return `${universal}\n\n${comment("Cubicle takes neither exists in init nor a second init.")}\n${block(existential)}`;
}
