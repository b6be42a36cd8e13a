// A rule that moves one element of a queue and goes on to the next is taken apart into its statements. Each becomes a
// rule that may fire at any time. One after the other they do what the whole did, so that only allows more runs.
import type { Scope } from "../read/scope.js";
import { flatten, subterms, type Block, type Item, type Program, type Term } from "../syntax/syntax.js";
import type { NodeShapes } from "./shapes.js";

/** Nothing if the statements depend on more than the state and the rule's parameters. */
export function inSteps(
  program: Program,
  rule: Item,
  scope: Scope,
  shapes: NodeShapes,
): { program: Program; steps: number } | undefined {
  const { within } = flatten(program.items).find(({ item }) => item === rule)!;
  const names = within.map(({ name }) => name.text);
  const parameters = within.flatMap((wrapper) => ("value" in wrapper ? [] : [wrapper.name.text]));
  const constantOf = ({ kind, at }: Term): number | undefined => {
    const meaning = kind === "name" && !names.includes(at.text) ? scope.find(at.text) : undefined;
    return meaning?.kind === "constant" && !shapes.dependsOnNodes(meaning.constants) ? meaning.value : undefined;
  };
  const isSteady = (index: Term): boolean =>
    index.kind === "number" ||
    constantOf(index) !== undefined ||
    (index.kind === "name" && parameters.includes(index.at.text));
  const namesOnePlace = (term: Term): boolean =>
    subterms(term).every((part) =>
      part.kind === "element" ? isSteady(part.index) : ["name", "field", "number"].includes(part.kind),
    );
  const partsOf = (block: Block): Block =>
    block.flatMap((one) =>
      one.kind === "if" && constantOf(one.arms[0].test) === 1 ? partsOf(one.arms[0].body) : [one],
    );
  const isPlain = within.every((wrapper) =>
    "value" in wrapper ? namesOnePlace(wrapper.value) : !("multiset" in wrapper),
  );
  if (rule.kind !== "rule" || rule.declarations.length > 0 || !isPlain || new Set(names).size < names.length)
    return undefined;
  const steps = partsOf(rule.statements).map((statement, i): Item => ({
    ...rule,
    guard: i === 0 ? rule.guard : undefined,
    statements: [statement],
  }));
  const replaced = (items: readonly Item[]): Item[] =>
    items.flatMap((item) =>
      item === rule ? steps : "items" in item ? [{ ...item, items: replaced(item.items) }] : [item],
    );
  return steps.length > 1
    ? { program: { ...program, items: replaced(program.items) }, steps: steps.length }
    : undefined;
}
