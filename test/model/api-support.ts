// Loads small models, and runs them by the plainest reading of the typed model, sharing nothing with the engines.
import { join } from "node:path";
import { readSource } from "../../src/formats/source.js";
import { loadTypeScript } from "../../src/formats/typescript/load.js";
import * as api from "../../src/model/api/index.js";
import { cellName } from "../../src/model/model.js";
import { toNumber } from "../../src/model/rational.js";
import { root } from "../support/environment.js";

export const PRELUDE = `import { ${Object.keys(api).join(", ")} } from "brab";
const Node = nodes("Node"), Line = nodes("Line", { ordered: true }), Data = data("Data");
const State = enumeration("State", ["Invalid", "Shared"]), Other = enumeration("Other", ["Invalid", "Shared"]);
const model = system("Model");
const { state, initially, rule, requires, when, forEach, property, lemma } = model;
const { cache, owner, home, line, flag, count, level, marks, link } = state({
  cache: array(Node, record({ state: State, data: optional(Data) })),
  owner: optional(Node), home: Node, line: Line, flag: bool, count: range(1, 3), level: real,
  marks: array(Node, bool), link: array(Node, array(Node, bool)),
});
export default model;
`;

export const loadFile = (path) => loadTypeScript(path, readSource(path));
export const loadBundled = (name) => loadFile(join(root, "systems", name));

export function errorOf(run) {
  try {
    run();
  } catch (error) {
    return error;
  }
  throw new Error("expected an error");
}

/** Splits a text with one `▸` into the text without it and the place that it marks. */
export function marked(file, text) {
  const lines = text.slice(0, text.indexOf("▸")).split("\n");
  return { text: text.replace("▸", ""), at: { file, line: lines.length, column: lines.at(-1).length + 1 } };
}

const tuples = (domains) => domains.reduce((all, domain) => all.flatMap((t) => domain.map((v) => [...t, v])), [[]]);
const upTo = (low, high) => Array.from({ length: high - low + 1 }, (_, i) => low + i);

/** A state maps cell names to values. Nodes and data are 1 to `size`, and `none` is null. */
export function interpreter(model, size) {
  const ids = (items) => tuples(items.map(() => upTo(1, size)));
  const bind = (scope, binders, values) => new Map([...scope, ...binders.map((binder, i) => [binder, values[i]])]);
  const literal = (sort, value) => (sort.kind === "enum" ? sort.values[value] : value === 1);

  function evaluate(expr, state, scope = new Map()) {
    const of = (child) => evaluate(child, state, scope);
    const inBody = (values) => evaluate(expr.body, state, bind(scope, expr.binders, values));
    // prettier-ignore
    switch (expr.op) {
      case "literal": return literal(expr.sort, expr.value);
      case "number": return toNumber(expr.value);
      case "none": return null;
      case "bound": return scope.get(expr.binder);
      case "read": return state[expr.indices.length ? cellName(expr.variable, expr.indices.map(of)) : expr.variable.name];
      case "not": return !of(expr.operand);
      case "and": return expr.operands.every(of);
      case "or": return expr.operands.some(of);
      case "ite": return of(of(expr.condition) ? expr.then : expr.otherwise);
      case "eq": return of(expr.left) === of(expr.right);
      case "lt": return of(expr.left) < of(expr.right);
      case "le": return of(expr.left) <= of(expr.right);
      case "add": return of(expr.left) + of(expr.right);
      case "sub": return of(expr.left) - of(expr.right);
      case "mul": return of(expr.left) * of(expr.right);
      case "forall": return ids(expr.binders).every(inBody);
      case "exists": return ids(expr.binders).some(inBody);
    }
  }

  function domain({ sort, optional }) {
    if (sort.kind === "bool") return [false, true];
    if (sort.kind === "enum") return sort.values;
    if (sort.kind === "range") return upTo(sort.low, sort.high);
    if (sort.kind === "int" || sort.kind === "real") return [0];
    return [...(optional ? [null] : []), ...upTo(1, size)];
  }

  /** Every way to fill these variables, each cell from `choices`. */
  function valuations(variables, choices = domain) {
    const cells = variables.flatMap((v) => ids(v.indices).map((at) => [cellName(v, at), choices(v)]));
    const rows = tuples(cells.map(([, values]) => values));
    return rows.map((row) => Object.fromEntries(cells.map(([name], i) => [name, row[i]])));
  }

  function fire(rule, state, args = []) {
    const scope = bind([], rule.parameters, args);
    return valuations(rule.inputs).flatMap((inputs) => {
      const before = rule.inputs.length ? { ...state, ...inputs } : state;
      if (!evaluate(rule.guard, before, scope)) return [];
      const next = { ...state };
      for (const { variable, cell, value } of rule.updates) {
        for (const at of ids(cell)) next[cellName(variable, at)] = evaluate(value, before, bind(scope, cell, at));
      }
      return [next];
    });
  }

  /** Breadth first, from the initial states that differ from all-clear only in the variables named `open`. */
  function explore(open) {
    const choices = (variable) => domain(variable).slice(0, open.includes(variable.name) ? undefined : 1);
    const initial = valuations(model.variables, choices).filter((state) => evaluate(model.initial, state));
    const states = new Map(initial.map((state) => [Object.values(state).join(), state]));
    const fired = new Set();
    for (const state of states.values()) {
      const broken = model.properties.find(({ holds }) => !evaluate(holds, state));
      if (broken) return { broken: broken.name };
      for (const rule of model.rules) {
        for (const next of ids(rule.parameters).flatMap((args) => fire(rule, state, args))) {
          fired.add(rule.name);
          states.set(Object.values(next).join(), next);
        }
      }
    }
    return { states: states.size, neverFired: model.rules.map(({ name }) => name).filter((name) => !fired.has(name)) };
  }

  return { evaluate, fire, explore, first: valuations(model.variables, (v) => domain(v).slice(0, 1))[0] };
}
