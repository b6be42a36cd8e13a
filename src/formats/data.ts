// A model given as plain data, with its conditions as text. docs/library.md has the format.
import { lowerWrites, positionAmong, type Write } from "../model/api/lower.js";
import { suggestion } from "../model/errors.js";
import { and, TRUE } from "../model/expressions.js";
import type { Binder, Model, Property, Rule, Variable } from "../model/model.js";
import { flagOverflows } from "../model/overflow.js";
import { BOOL, INT, REAL, type NamedSort, type Sort } from "../model/sorts.js";
import { isPlainName } from "../model/spelling.js";
import { assignmentError, checkModel, sortError } from "../model/typecheck.js";
import { parseClaim, parseTarget, parseTerm } from "./condition/read.js";
import type { Entry } from "./json.js";

export const DATA_VERSION = 1;
const LARGEST_BOUND = 2 ** 40;

function lineOfText(entry: Entry): string {
  const text = entry.string();
  return text.trim() !== "" && !/\p{Cc}/u.test(text) ? text : entry.fail("a name must be a line of text");
}

function readSort(entry: Entry): NamedSort {
  const name = lineOfText(entry.keyAsValue);
  if (/^(bool|int|real)$|\?$|\.\./.test(name)) entry.failAtKey("this cannot be the name of a type");
  if (entry.type !== "array") {
    const kind = entry.oneOf(["nodes", "ordered nodes", "data"]);
    return kind === "data" ? { kind, name } : { kind: "index", name, ordered: kind === "ordered nodes", open: false };
  }
  const values = entry.items().map(lineOfText);
  if (values.length === 0 || new Set(values).size < values.length) entry.fail("expected some values, each once");
  return { kind: "enum", name, values };
}

class DataReader {
  readonly variables: Variable[] = [];

  constructor(readonly sorts: readonly NamedSort[]) {}

  /** From an entry such as `"cache[Node].data": "Data?"`. */
  variable(entry: Entry): Variable {
    const key = lineOfText(entry.keyAsValue);
    const indices = [...key.matchAll(/\[([^[\]]*)\]/g)].map(([, name]) => {
      const sort = this.sorts.find((one) => one.name === name);
      return sort?.kind === "index" ? sort : entry.failAtKey(`expected a type of nodes in brackets, not "${name}"`);
    });
    const optional = entry.string().endsWith("?");
    const sort = this.sort(entry, optional ? entry.string().slice(0, -1) : entry.string());
    return { name: key.replace(/\[[^[\]]*\]/g, "[]"), indices, sort, optional, at: entry.position };
  }

  claims(entry: Entry | undefined): Property[] {
    return (entry?.members() ?? []).map((one) => ({
      name: lineOfText(one.keyAsValue),
      holds: parseClaim(this, one.string(), one.asOrigin),
      at: one.position,
    }));
  }

  rule(entry: Entry): Rule {
    const fields = entry.fields(["name"], ["parameters", "guard", "updates"]);
    const [parameters, inputs]: [Binder[], Variable[]] = [[], []];
    for (const member of fields.parameters?.members() ?? []) {
      const { name, sort, optional } = this.variable(member);
      if (!isPlainName(name)) member.failAtKey("the name of a parameter must be an identifier");
      if (this.variables.some((one) => one.name === name)) member.failAtKey("a variable has this name too");
      if (sort.kind === "index" && !optional) parameters.push({ name, sort });
      else inputs.push(this.variable(member));
    }
    const names = { sorts: this.sorts, variables: [...this.variables, ...inputs] };
    const guards = (fields.guard?.items() ?? []).map((one) => {
      const operand = parseTerm(names, one.string(), one.asOrigin, parameters, BOOL);
      const problem = sortError({ op: "not", operand });
      return problem ? one.fail(problem) : operand;
    });
    const writes = (fields.updates?.members() ?? []).map((member): Write => {
      const { loops, cell } = parseTarget(this, member.key, member.keyAsValue.asOrigin, parameters);
      if (cell.op !== "read" || loops.some((loop) => positionAmong(cell.indices, loop) < 0))
        return member.failAtKey("expected a cell, such as cache[i].state");
      const { variable, indices } = cell;
      const text = member.type === "number" || member.type === "boolean" ? String(member.value) : member.string();
      const value = parseTerm(names, text, member.asOrigin, [...parameters, ...loops], variable.sort);
      const problem = assignmentError(variable, value);
      return problem ? member.fail(problem) : { variable, indices, loops, condition: TRUE, value };
    });
    const updates = lowerWrites(writes, parameters);
    return { name: lineOfText(fields.name), parameters, inputs, guard: and(guards), updates, at: entry.position };
  }

  private sort(entry: Entry, name: string): Sort {
    const [low, high] = (/^(-?\d+)\.\.(-?\d+)$/.exec(name)?.slice(1) ?? []).map(Number);
    if (-LARGEST_BOUND <= low && low <= high && high <= LARGEST_BOUND) return { kind: "range", low, high };
    const known = new Map<string, Sort>([
      ["bool", BOOL],
      ["int", INT],
      ["real", REAL],
      ...this.sorts.map((sort) => [sort.name, sort] as const),
    ]);
    return known.get(name) ?? entry.fail(`there is no such type${suggestion(name, known.keys())}`);
  }
}

export function readData(root: Entry): Model {
  const fields = root.fields(["version", "name", "variables", "rules"], ["types", "initial", "properties", "lemmas"]);
  fields.version.version(DATA_VERSION, "models");
  const reader = new DataReader(fields.types?.members().map(readSort) ?? []);
  reader.variables.push(...fields.variables.members().map((entry) => reader.variable(entry)));
  const { sorts, variables } = reader;
  return checkModel(
    flagOverflows({
      name: lineOfText(fields.name),
      file: root.position.file,
      sorts,
      variables,
      initial: and((fields.initial?.items() ?? []).map((one) => parseClaim(reader, one.string(), one.asOrigin))),
      initialAt: (fields.initial ?? root).position,
      rules: fields.rules.items().map((entry) => reader.rule(entry)),
      properties: reader.claims(fields.properties),
      lemmas: reader.claims(fields.lemmas),
    }),
  );
}
