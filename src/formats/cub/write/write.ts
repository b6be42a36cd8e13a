// Writes a model, and invariants of it, in the language of Cubicle. docs/cub.md describes the encoding.
import { InputError } from "../../../model/errors.js";
import { and } from "../../../model/expressions.js";
import { indexSorts, type Expr, type Model, type Property, type Variable } from "../../../model/model.js";
import type { Notation } from "../../../model/notation.js";
import { expressionsOf, subexpressions } from "../../../model/traverse.js";
import { obstacle } from "./expressible.js";
import { writeInit, writeNever } from "./formulas.js";
import { Names } from "./names.js";
import { comment } from "./printer.js";
import { writeRule, type Export } from "./transition.js";
import { Typing } from "./typing.js";

export function cubNotation(model: Model): Notation | undefined {
  if (obstacle(model)) return undefined;
  const names = new Names(model);
  const invariant = (holds: Expr): string => writeNever("invariant", holds, names, { file: model.file });
  return {
    invariant(holds) {
      try {
        return invariant(holds);
      } catch (error) {
        if (error instanceof InputError) return undefined;
        throw error;
      }
    },
    typing: new Typing(model, names).facts().map(({ text, holds }) => ({ text, cub: invariant(holds) })),
    step: (rule, args) => ({ rule: names.rule(rule), args: [...new Set(args)] }),
  };
}

export function writeCub(model: Model): string {
  const problem = obstacle(model);
  if (problem) throw problem;
  const names = new Names(model);
  const target: Export = { names, typing: new Typing(model, names), prophecies: new Map() };
  const transitions = model.rules.flatMap((rule) => writeRule(rule, target));
  const typed = target.typing.facts().flatMap(({ holds, initiallyKnown }) => (initiallyKnown ? [] : [holds]));
  const claims = (keyword: "unsafe" | "invariant", properties: readonly Property[]): string[] =>
    properties.map(({ name, holds, at }) => `${comment(name)}\n${writeNever(keyword, holds, names, at)}`);
  const sections = [
    comment(model.name),
    ...declarations(model, target),
    writeInit(and([model.initial, ...typed]), names, model.initialAt),
    ...claims("invariant", model.lemmas),
    ...claims("unsafe", model.properties),
    ...transitions,
  ];
  return sections.filter((section) => section !== "").join("\n\n") + "\n";
}

function declarations(model: Model, { names, typing, prophecies }: Export): string[] {
  const constants = summedConstants(model);
  const declare = (variable: Variable): string => {
    const [name, type] = [names.variable(variable), names.type(variable.sort)];
    if (variable.indices.length > 0) return `array ${name}[${variable.indices.map(() => "proc").join(", ")}] : ${type}`;
    return `${constants.has(variable.name) ? "const" : "var"} ${name} : ${type}`;
  };
  const explained = (purpose: string, variables: readonly Variable[]): string =>
    variables.length > 0 ? [comment(purpose), ...variables.map(declare)].join("\n") : "";
  const types = model.sorts.flatMap((sort) => {
    if (sort.kind === "index") return [];
    const values = sort.kind === "enum" ? ` = ${sort.values.map((_, i) => names.value(sort, i)).join(" | ")}` : "";
    return [`type ${names.type(sort)}${values}`];
  });
  const size = indexSorts(model)[0]?.size;
  return [
    size ? `number_procs ${size}` : "",
    types.join("\n"),
    model.variables.map(declare).join("\n"),
    explained("These stand for none, and never change.", typing.nones),
    explained("Prophecies: a transition that reads one constrains it in its guard, then gives it any value.", [
      ...prophecies.values(),
    ]),
  ];
}

/** Cubicle adds and multiplies only what is declared `const`. */
function summedConstants(model: Model): Set<string> {
  const constants = new Set<string>();
  for (const expr of subexpressions(expressionsOf(model))) {
    const operands =
      expr.op === "mul" ? [expr.left, expr.right] : expr.op === "add" || expr.op === "sub" ? [expr.right] : [];
    for (const operand of operands) if (operand.op === "read") constants.add(operand.variable.name);
  }
  for (const { updates } of model.rules) for (const { variable } of updates) constants.delete(variable.name);
  return constants;
}
