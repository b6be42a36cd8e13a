// Variables that a map can name though the proved model lacks them: the cells of `self`, and counters as numbers.
// Each follows the cells that define it, and a link says that it equals them.
import type { Entry } from "../../src/formats/json.js";
import { bound, eq, forall, numeral, read, sameTerm } from "../../src/model/expressions.js";
import { cellName, type Binder, type Expr, type Variable } from "../../src/model/model.js";
import type { IndexSort } from "../../src/model/sorts.js";
import { after, substitute } from "../../src/model/traverse.js";
import { globOf, indicesOf, splitCell } from "../map/map.js";
import { firstValueOf } from "../pack/clauses.js";
import { asNumber, tallyOf } from "./counts.js";
import { apartFromSelf, type Extension } from "./extension.js";

export const SELF = "self";

const noSelf = ({ name }: IndexSort): string => `"types" does not say which ${name} is "self"`;

function mayBeOfAnyNode(entry: Entry): boolean {
  if (entry.type === "object") return entry.members().some(mayBeOfAnyNode);
  return ["array", "null"].includes(entry.type) || /^ghost$|\$\{\s*self\s*\}/.test(String(entry.value));
}

/** Splits the rules that a key such as `Recv* (to=self)` names. */
export function splitForKey(extension: Extension, entry: Entry): void {
  const [, stem, name] = /^(.*) \((\w+)=self\)$/s.exec(entry.key) ?? [];
  if (stem === undefined || extension.proved.rules.some((rule) => rule.name === entry.key)) return;
  const glob = globOf(stem);
  for (const draft of extension.drafts) {
    const { origin, rule, others } = draft;
    if (!origin || origin.pinned !== undefined || !glob.test(extension.keyOf(draft))) continue;
    const parameter = rule.parameters[indicesOf(rule).findIndex((index) => index.name === name)];
    if (!parameter || others.includes(parameter) || (rule.isForbidden && stem.includes("*"))) continue;
    if (!extension.self(parameter.sort)) entry.failAtKey(noSelf(parameter.sort));
    extension.split(draft, parameter);
  }
}

/** Adds the variable that a key of the map names, if it is one of these. */
export function addViewForKey(extension: Extension, entry: Entry): void {
  const { proved } = extension;
  const written = splitCell(entry.key);
  const counters = proved.lowering?.source.variables.filter(({ counts }) => counts) ?? [];
  const source = [...proved.variables, ...counters].find(({ name }) => {
    const own = splitCell(name);
    return own.name === written.name && own.indices.every((fixed, i) => fixed === "" || fixed === written.indices[i]);
  });
  if (!source) return;
  const names = written.indices.filter((_, i) => splitCell(source.name).indices[i] === "");
  const cell: Binder[] = [];
  const indices = source.indices.map((sort, i): Expr => {
    const self = names[i] === SELF ? extension.self(sort) : undefined;
    // A map may also have `self` as the name of an ordinary index.
    if (names[i] === SELF && !self && !mayBeOfAnyNode(entry)) entry.failAtKey(noSelf(sort));
    return self ?? bound(cell[cell.push({ name: "ij"[cell.length], sort }) - 1]);
  });
  const name = cellName(
    source,
    indices.map(({ op }) => (op === "bound" ? "" : SELF)),
  );
  if (extension.has(name)) return;

  const tally = tallyOf(proved, source, indices);
  const first =
    (tally ? numeral(0) : firstValueOf(proved, source)) ??
    entry.failAtKey(`a node can stand alone only if the initial condition gives all of ${source.name} one constant`);
  const view: Variable = { ...source, name, indices: cell.map(({ sort }) => sort), counts: undefined };
  const own = read(view, cell.map(bound));
  const definition = tally ? asNumber(proved, tally) : read(source, indices);
  extension.add(view, forall(cell, eq(own, first)));
  extension.links.push({
    name,
    meaning: `${cellName(view, ["i", "j"])} is what the model has`,
    holds: forall(cell, eq(own, definition)),
  });

  for (const draft of extension.drafts) {
    const next = (expr: Expr): Expr => apartFromSelf(after(draft.rule, expr), draft.others, extension.self);
    const parts = tally?.map(({ condition }) => condition) ?? [definition];
    if (parts.every((part) => sameTerm(next(part), part))) continue;
    const value = substitute(next(definition), new Map(), (one) => (sameTerm(one, definition) ? own : one));
    draft.rule = { ...draft.rule, updates: [...draft.rule.updates, { variable: view, cell, value }] };
  }
}
