// The state as the user sees it, with records and arrays, over the model's flat variables.
import { clearValueOf } from "../clear.js";
import { interval } from "../combinatorics.js";
import { suggestion, type Position } from "../errors.js";
import {
  and,
  bound,
  eq,
  FALSE,
  forall,
  implies,
  isFalse,
  ite,
  mayBeNone,
  numeral,
  read,
  TRUE,
} from "../expressions.js";
import type { Binder, Expr, Variable } from "../model.js";
import { toNumber } from "../rational.js";
import { INT, sameSort, type IndexSort } from "../sorts.js";
import { MOST_INDICES } from "../typecheck.js";
import { fail, refuse } from "./callsite.js";
import { describe, handle, meaningOf, type Layout, type Methods } from "./handles.js";
import type { Recorder, Target } from "./recorder.js";
import { setHandle, toMember, toSet } from "./sets.js";
import type { Shape } from "./shapes.js";
import { scalarHandle, term, toExpr } from "./terms.js";

type LayoutOf<Kind extends Layout["kind"]> = Layout & { readonly kind: Kind };

export function layOut(name: string, shape: Shape, at: Position, indices: readonly IndexSort[] = []): Layout {
  switch (shape.kind) {
    case "scalar": {
      const { sort, optional, counts } = shape;
      refuse(counts && indices.length === MOST_INDICES && `the counter ${name} has two indices; it may have one`);
      const variable = { name, indices, sort, optional, at, ...(counts && { counts }) };
      return { kind: "scalar", cases: [{ variable, condition: TRUE }] };
    }
    case "record": {
      const fields = [...shape.fields].map(
        ([key, field]) => [key, layOut(`${name}.${key}`, field, at, indices)] as const,
      );
      return { kind: "record", name, fields: new Map(fields) };
    }
    case "fixed array": {
      const elements = interval(0, shape.length - 1).map((i) => layOut(`${name}[${i}]`, shape.element, at, indices));
      return { kind: "fixed array", name, elements };
    }
    case "set":
    case "array": {
      refuse(indices.length === MOST_INDICES && `${name}[] has a third index; arrays nest up to two`);
      const element = layOut(`${name}[]`, shape.element, at, [...indices, shape.index]);
      return { kind: shape.kind, name, index: shape.index, element };
    }
  }
}

function casesOf(layout: Layout): LayoutOf<"scalar">["cases"] {
  if (layout.kind === "scalar") return layout.cases;
  if ("element" in layout) return casesOf(layout.element);
  return (layout.kind === "record" ? [...layout.fields.values()] : layout.elements).flatMap(casesOf);
}

export function variablesOf(layout: Layout): Variable[] {
  return casesOf(layout).map(({ variable }) => variable);
}

/** Among layouts of one shape, the one whose condition holds. */
function chosen(layouts: readonly Layout[], conditions: readonly Expr[]): Layout {
  const [first] = layouts;
  const part = <L>(_: L, of: (layout: L) => Layout): Layout => chosen((layouts as L[]).map(of), conditions);
  if (first.kind === "scalar") {
    const cases = layouts.flatMap((layout, i) =>
      casesOf(layout).map(({ variable, condition }) => ({ variable, condition: and([conditions[i], condition]) })),
    );
    return { kind: "scalar", cases: cases.filter(({ condition }) => !isFalse(condition)) };
  }
  if ("element" in first) return { ...first, element: part(first, ({ element }) => element) };
  if (first.kind === "fixed array")
    return { ...first, elements: first.elements.map((_, i) => part(first, ({ elements }) => elements[i])) };
  const fields = [...first.fields.keys()].map((key) => [key, part(first, (one) => one.fields.get(key)!)] as const);
  return { ...first, fields: new Map(fields) };
}

function isWithin(position: Expr, length: number): boolean {
  if (position.op === "ite") return isWithin(position.then, length) && isWithin(position.otherwise, length);
  if (position.op === "number") return 0 <= toNumber(position.value) && toNumber(position.value) < length;
  const sort = position.op === "read" ? position.variable.sort : INT;
  return sort.kind === "range" && 0 <= sort.low && sort.high < length;
}

function elementAt({ name, elements }: LayoutOf<"fixed array">, given: unknown): Layout {
  const [position, last] = [toExpr(given, INT), elements.length - 1];
  refuse(
    !isWithin(position, elements.length) &&
      `an index of ${name} must be a number from 0 to ${last}, or a variable or parameter of range(0, ${last})`,
  );
  if (position.op === "number") return elements[toNumber(position.value)];
  return chosen(
    elements,
    elements.map((_, i) => eq(position, numeral(i))),
  );
}

function valueOf(layout: Layout, indices: readonly Expr[]): Expr {
  const cases = casesOf(layout);
  const last = read(cases.at(-1)!.variable, indices);
  return cases.reduceRight((rest, { variable, condition }) => ite(condition, read(variable, indices), rest), last);
}

/** Every cell under a part of the state. The indices that are still open run over all nodes. */
function targetsUnder(layout: Layout, given: readonly Expr[]): Target[] {
  return casesOf(layout).map(({ variable, condition }) => {
    const over = variable.indices.map((sort, i) => ({ name: "ij"[i], sort })).slice(given.length);
    return { variable, indices: [...given, ...over.map(bound)], over, condition };
  });
}

function clearValue({ name, sort, optional }: Variable): Expr {
  if ((sort.kind === "index" || sort.kind === "data") && !optional)
    fail(`${name} has no clear value; declare it as optional(${sort.name})`);
  return clearValueOf(sort);
}

function toIndex(value: unknown, name: string, sort: IndexSort): Expr {
  const index = toExpr(value, sort);
  refuse(mayBeNone(index) && `this index of ${name} may be none; use a parameter that is required to equal it`);
  return index;
}

function fieldsOf(source: unknown, { name, fields }: LayoutOf<"record">): Record<string, unknown> {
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

function elementsOf(recorder: Recorder, source: unknown, { name, elements }: LayoutOf<"fixed array">): unknown[] {
  const from = meaningOf(source);
  const given =
    from?.kind === "group" && from.layout.kind === "fixed array"
      ? from.layout.elements.map((element) => cell(recorder, element, from.indices))
      : source;
  if (Array.isArray(given) && given.length === elements.length) return given;
  return fail(`${name} can be set to a list or array of ${elements.length} elements, but this is ${describe(source)}`);
}

function assign(recorder: Recorder, layout: Layout, indices: readonly Expr[], over: Binder[], source: unknown): void {
  if (layout.kind === "scalar") {
    for (const { variable, condition } of layout.cases)
      recorder.current("set").write({ variable, indices, over, condition }, toExpr(source, variable.sort));
  } else if (layout.kind === "record") {
    const values = fieldsOf(source, layout);
    for (const [key, field] of layout.fields) assign(recorder, field, indices, over, values[key]);
  } else if (layout.kind === "fixed array") {
    const values = elementsOf(recorder, source, layout);
    layout.elements.forEach((element, i) => assign(recorder, element, indices, over, values[i]));
  } else {
    const each = { name: "ij"[indices.length], sort: layout.index };
    const assignEach = (element: object): void =>
      assign(recorder, layout.element, [...indices, bound(each)], [...over, each], element);
    if (layout.kind === "set") return assignEach(term(toSet(source, layout.index).has(bound(each))));
    const from = meaningOf(source);
    if (from?.kind !== "group" || from.layout.kind !== "array" || !sameSort(from.layout.index, layout.index)) {
      fail(`${layout.name} can be set to another array over ${layout.index.name}, but this is ${describe(source)}`);
    }
    assignEach(cell(recorder, from.layout.element, [...from.indices, bound(each)]));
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
  const isClear = ({ variable, indices, over, condition }: Target): Expr =>
    implies(condition, forall(over, eq(read(variable, indices), clearValue(variable))));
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
  if (layout.kind === "scalar") return scalarHandle({ kind: "term", expr: valueOf(layout, indices) }, methods);
  if (layout.kind === "record") {
    const fields = [...layout.fields].map(([key, field]) => [key, cell(recorder, field, indices)]);
    return handle({ kind: "group", layout, indices }, methods, Object.fromEntries(fields));
  }
  if (layout.kind === "set") {
    const { name, index: sort, element } = layout;
    const storing =
      (method: string, value: Expr): Methods[string] =>
      (...given) =>
        assign(recorder, element, [...indices, toMember(method, given, sort)], [], term(value));
    return setHandle(
      { kind: "set", name, sort, has: (node) => valueOf(element, [...indices, node]) },
      { add: storing("add", TRUE), remove: storing("remove", FALSE), ...methods },
    );
  }
  const at = (...given: unknown[]): object => {
    refuse(given.length !== 1 && "at takes one index; for two, write .at(i).at(j)");
    if (layout.kind === "fixed array") return cell(recorder, elementAt(layout, given[0]), indices);
    return cell(recorder, layout.element, [...indices, toIndex(given[0], layout.name, layout.index)]);
  };
  return handle({ kind: "group", layout, indices }, { at, ...methods });
}
