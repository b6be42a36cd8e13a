// Writes a model, at given sizes, in Murphi. docs/murphi-export.md describes the encoding.
import { InputError } from "../../../model/errors.js";
import { isTrue, sortOf } from "../../../model/expressions.js";
import type { Expr, Model, ProgressClaim, Property } from "../../../model/model.js";
import { formatInvariant } from "../../../model/print.js";
import { sortName, type DataSort, type IndexSort, type NamedSort } from "../../../model/sorts.js";
import { Printer } from "./expressions.js";
import { allTerms, checkExpressible, largestComputed } from "./limits.js";
import { Names, oneLine, quoted } from "./names.js";
import { writeRule } from "./rule.js";
import { writeStartStates } from "./start.js";
import { indent, printRuleset } from "./statements.js";

/** `sizes` has every index and data sort. Of a model that allows more than its source, the exact twin is written. */
export function writeMurphi(source: Model, sizes: ReadonlyMap<string, number>): string {
  const model = source.exact ? { ...source.exact, progress: source.progress } : source;
  checkExpressible(model);
  const names = new Names(model);
  const printer = new Printer(names);
  const sections = [
    comment(`${model.name}, exported by brab.`),
    ...declarations(model, sizes, names),
    ...writeStartStates(model, sizes, printer),
    ...model.rules.map((rule) => writeRule(rule, printer)),
    ...model.properties.map((property) => invariant(property, printer).join("\n")),
    ...model.lemmas.map((lemma) =>
      ["A lemma, not checked here:", ...invariant(lemma, printer)].map(comment).join("\n"),
    ),
    ...(model.progress ?? []).map((claim) => progressClaim(claim, printer)),
  ];
  return sections.join("\n\n") + "\n";
}

function comment(text: string): string {
  return `-- ${oneLine(text)}`;
}

function sizeOf(sort: DataSort | IndexSort, sizes: ReadonlyMap<string, number>, { file }: Model): number {
  const size = sizes.get(sort.name);
  const fixed = sort.kind === "index" ? sort.size : undefined;
  if (size !== undefined && Number.isSafeInteger(size) && size >= 1 && size === (fixed ?? size)) return size;
  throw new InputError(`the size of ${sort.name} must be ${fixed ?? "a whole number from 1"}`, { file });
}

function declarations(model: Model, sizes: ReadonlyMap<string, number>, names: Names): string[] {
  const terms = allTerms(model);
  // An exact twin may use the order in which a loop visits a sort that otherwise has none.
  const compared = new Set(
    terms.flatMap((term) => (term.op === "lt" || term.op === "le" ? sortName(sortOf(term.left)) : [])),
  );
  const constants = model.sorts.flatMap((sort) => {
    if (sort.kind === "enum") return [];
    const size = `${names.size(sort)}: ${sizeOf(sort, sizes, model)};`;
    if (sort.kind === "data") return [size];
    const outside = sort.open ? [`${names.outside(sort)}: ${names.size(sort)} + 1; -- an id that is no process`] : [];
    return [sort.size ? `${size} -- fixed by the model` : size, ...outside];
  });
  const types = model.sorts.flatMap((sort) => typesOf(sort, compared.has(sort.name), names));
  const largest = BigInt(Math.ceil(largestComputed(terms)));
  if (largest > 0n) {
    types.push(
      `${names.arithmeticType()}: -${largest}..${largest}; -- rumur computes within the widest declared range`,
    );
  }
  const variables = model.variables.map((variable) => {
    const declaration = `${names.variable(variable)}: ${names.variableType(variable)};`;
    return variable.optional ? `${declaration} -- undefined stands for none` : declaration;
  });
  return Object.entries({ const: constants, type: types, var: variables }).flatMap(([keyword, lines]) =>
    lines.length > 0 ? [keyword, ...indent(lines)].join("\n") : [],
  );
}

function typesOf(sort: NamedSort, isCompared: boolean, names: Names): string[] {
  const name = names.type(sort);
  if (sort.kind === "enum") return [`${name}: enum {${sort.values.map((_, i) => names.value(sort, i)).join(", ")}};`];
  if (sort.kind === "data" || !(sort.ordered || sort.open || sort.size || isCompared)) {
    return [`${name}: scalarset(${names.size(sort)});`];
  }
  const withOutside = sort.open ? [`${names.storedType(sort)}: 1..${names.outside(sort)};`] : [];
  return [`${name}: 1..${names.size(sort)};`, ...withOutside];
}

function claim(keyword: string, name: string, holds: Expr, printer: Printer): string[] {
  const lines = printer.lines(holds);
  return [`${keyword} ${quoted(name)}`, ...indent(lines.with(-1, `${lines.at(-1)};`))];
}

function invariant({ name, holds }: Property, printer: Printer): string[] {
  return claim("invariant", name, holds, printer);
}

function progressClaim({ kind, name, binders, from, to }: ProgressClaim, outer: Printer): string {
  if (kind === "canReach" && isTrue(from)) {
    const note = comment("Only rumur reads liveness: this can be reached from every state. Remove it for CMurphi.");
    return `${note}\n${printRuleset(binders, outer, (printer) => claim("liveness", name, to, printer))}`;
  }
  const relation = kind === "leadsTo" ? "leads to" : "can always be followed by";
  const lines = [
    `Murphi cannot state the progress claim ${quoted(name)}, so it is not checked here:`,
    `  ${formatInvariant(from)} ${relation} ${formatInvariant(to)}`,
  ];
  return lines.map(comment).join("\n");
}
