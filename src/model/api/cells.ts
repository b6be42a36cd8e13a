// The state as the user sees it, with records and arrays, over the model's flat variables.
import { suggestion, type Position } from "../errors.js";
import { and, bound, enumValue, eq, FALSE, forall, mayBeNone, none, numeral, read } from "../expressions.js";
import type { Binder, Expr, Variable } from "../model.js";
import { sameSort, type IndexSort } from "../sorts.js";
import { MOST_INDICES } from "../typecheck.js";
import { fail, refuse } from "./callsite.js";
import { describe, handle, meaningOf, type Layout, type Methods } from "./handles.js";
import type { Recorder, Target } from "./recorder.js";
import type { Shape } from "./shapes.js";
import { scalarHandle, term, toExpr } from "./terms.js";

export function layOut(name: string, shape: Shape, at: Position, indices: readonly IndexSort[] = []): Layout {
  switch (shape.kind) {
    case "scalar":
      return { kind: "scalar", variable: { name, indices, sort: shape.sort, optional: shape.optional, at } };
    case "record": {
      const fields = [...shape.fields].map(
        ([key, field]) => [key, layOut(`${name}.${key}`, field, at, indices)] as const,
      );
      return { kind: "record", name, fields: new Map(fields) };
    }
    case "array": {
      refuse(indices.length === MOST_INDICES && `${name}[] has a third index; arrays nest up to two`);
      const element = layOut(`${name}[]`, shape.element, at, [...indices, shape.index]);
      return { kind: "array", name, index: shape.index, element };
    }
  }
}

export function variablesOf(layout: Layout): Variable[] {
  if (layout.kind === "scalar") return [layout.variable];
  return layout.kind === "array" ? variablesOf(layout.element) : [...layout.fields.values()].flatMap(variablesOf);
}

/** Every cell under a part of the state. The indices that are still open run over all nodes. */
function targetsUnder(layout: Layout, given: readonly Expr[]): Target[] {
  return variablesOf(layout).map((variable) => {
    const over = variable.indices.map((sort, i) => ({ name: "ij"[i], sort })).slice(given.length);
    return { variable, indices: [...given, ...over.map(bound)], over };
  });
}

function clearValue({ name, sort, optional }: Variable): Expr {
  switch (sort.kind) {
    case "bool":
      return FALSE;
    case "enum":
      return enumValue(sort, 0);
    case "range":
      return numeral(sort.low);
    case "int":
    case "real":
      return numeral(0, sort);
    case "index":
    case "data":
      return optional ? none(sort) : fail(`${name} has no clear value; declare it as optional(${sort.name})`);
  }
}

function toIndex(value: unknown, name: string, sort: IndexSort): Expr {
  const index = toExpr(value, sort);
  refuse(mayBeNone(index) && `this index of ${name} may be none; use a parameter that is required to equal it`);
  return index;
}

function fieldsOf(source: unknown, { name, fields }: Layout & { kind: "record" }): Record<string, unknown> {
  const meaning = meaningOf(source);
  const isRecord = meaning
    ? meaning.kind === "group" && meaning.layout.kind === "record"
    : typeof source === "object" && source !== null && !Array.isArray(source);
  const wanted = [...fields.keys()];
  refuse(!isRecord && `${name} is a record of ${wanted.join(", ")}, but this is ${describe(source)}`);
  const given = Object.keys(source as object);
  for (const key of given) refuse(!fields.has(key) && `${name} has no field "${key}"${suggestion(key, wanted)}`);
  const missing = wanted.filter((key) => !given.includes(key));
  refuse(missing.length > 0 && `setting ${name} as a whole needs every field; this lacks ${missing.join(", ")}`);
  return source as Record<string, unknown>;
}

function assign(recorder: Recorder, layout: Layout, indices: readonly Expr[], over: Binder[], source: unknown): void {
  if (layout.kind === "scalar") {
    const { variable } = layout;
    recorder.current("set").write({ variable, indices, over }, toExpr(source, variable.sort));
  } else if (layout.kind === "record") {
    const values = fieldsOf(source, layout);
    for (const [key, field] of layout.fields) assign(recorder, field, indices, over, values[key]);
  } else {
    const from = meaningOf(source);
    if (from?.kind !== "group" || from.layout.kind !== "array" || !sameSort(from.layout.index, layout.index)) {
      fail(`${layout.name} can be set to another array over ${layout.index.name}, but this is ${describe(source)}`);
    }
    const each = { name: "ij"[indices.length], sort: layout.index };
    const element = cell(recorder, from.layout.element, [...from.indices, bound(each)]);
    assign(recorder, layout.element, [...indices, bound(each)], [...over, each], element);
  }
}

/** A method that takes no arguments. To pass over one would change what the user meant. */
function bare(name: string, method: () => unknown): Methods[string] {
  return (...given) => {
    refuse(given.length > 0 && `${name} takes no arguments; for one cell of an array, write .at(i).${name}()`);
    return method();
  };
}

/** A handle on the part of the state that has this layout, under the array indices given so far. */
export function cell(recorder: Recorder, layout: Layout, indices: readonly Expr[] = []): object {
  const targets = (): Target[] => targetsUnder(layout, indices);
  const isClear = ({ variable, indices, over }: Target): Expr =>
    forall(over, eq(read(variable, indices), clearValue(variable)));
  const methods: Methods = {
    set: (...values) => {
      refuse(values.length !== 1 && `set takes one value, not ${values.length}`);
      assign(recorder, layout, indices, [], values[0]);
    },
    setAny: bare("setAny", () => targets().forEach((target) => recorder.current("setAny").writeAny(target))),
    clear: bare("clear", () =>
      targets().forEach((target) => recorder.current("clear").write(target, clearValue(target.variable))),
    ),
    isClear: bare("isClear", () => term(and(targets().map(isClear)))),
  };
  if (layout.kind === "scalar") return scalarHandle({ kind: "term", expr: read(layout.variable, indices) }, methods);
  if (layout.kind === "record") {
    const fields = [...layout.fields].map(([key, field]) => [key, cell(recorder, field, indices)]);
    return handle({ kind: "group", layout, indices }, methods, Object.fromEntries(fields));
  }
  const at = (...given: unknown[]): object => {
    refuse(given.length !== 1 && "at takes one index; for two, write .at(i).at(j)");
    return cell(recorder, layout.element, [...indices, toIndex(given[0], layout.name, layout.index)]);
  };
  return handle({ kind: "group", layout, indices }, { at, ...methods });
}
