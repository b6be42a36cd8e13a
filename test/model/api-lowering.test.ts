import fc from "fast-check";
import { expect, test } from "vitest";
import { loadTypeScript } from "../../src/formats/typescript/load.js";
import * as api from "../../src/model/api/index.js";
import { modelOf } from "../../src/model/api/system.js";
import { interpreter, PRELUDE } from "./api-support.js";

const load = (code) => loadTypeScript("model.ts", PRELUDE + code);
const names = (items) => items.map(({ name }) => name);

/** What each firing of a rule over nodes `a` = 1 and `b` changes, with two nodes. Cells not `given` are clear. */
function changes(body, given = {}, b = 2) {
  const model = load(`rule("R", { a: Node, b: Node }, ({ a, b }) => { ${body} });`);
  const { fire, first } = interpreter(model, 2);
  const before = { ...first, ...given };
  const changed = (next) => Object.fromEntries(Object.entries(next).filter(([cell, value]) => before[cell] !== value));
  return fire(model.rules[0], before, [1, b]).map(changed);
}

const holds = (condition, given) => changes(`requires(${condition})`, given).length === 1;

test("the API exports these names and no others", () => {
  expect(Object.keys(api).sort().join(" ")).toBe(
    "and array bool counter data enumeration exists forall ifElse implies int nodes none not optional or range real record set system",
  );
});

test("records and arrays flatten to variables named as the user would write them", () => {
  const model = load(`state({ dir: record({ sharers: array(Node, bool), at: bool, is: bool, constructor: bool }) });`);
  expect(names(model.variables).join(" ")).toBe(
    "cache[].state cache[].data owner home line flag count level marks[] link[][] " +
      "dir.sharers[] dir.at dir.is dir.constructor",
  );
  expect(model.sorts).toContainEqual({ kind: "index", name: "Line", ordered: true, open: false });
  expect(structuredClone(model)).toEqual(model);
});

test("fields may be named like the methods of scalars and arrays", () => {
  const model = load(`const { r } = state({ r: record({ at: bool, is: bool }) }); rule("R", () => r.at.set(r.is));`);
  expect(model.rules[0].updates).toMatchObject([{ variable: { name: "r.at" }, value: { variable: { name: "r.is" } } }]);
});

test("a type that only a quantifier or a parameter mentions is a sort of the model", () => {
  const model = load(`rule("R", { x: Other }, () => {}); lemma("L", forall(nodes("Core"), () => flag));`);
  expect(names(model.sorts)).toEqual(expect.arrayContaining(["Other", "Core"]));
  expect([names(model.lemmas), model.properties]).toEqual([["L"], []]);
});

test("reads see the state before the rule", () => {
  const swap = "marks.at(a).set(marks.at(b)); marks.at(b).set(marks.at(a));";
  expect(changes(swap, { "marks[1]": true })).toEqual([{ "marks[1]": false, "marks[2]": true }]);
  expect(changes("home.set(b); marks.at(home).set(true);")).toEqual([{ home: 2, "marks[1]": true }]);
});

test("the last write wins, also where parameters coincide", () => {
  const body = "marks.at(a).set(true); marks.at(b).set(false);";
  expect(changes(body, {}, 2)).toEqual([{ "marks[1]": true }]);
  expect(changes(body, {}, 1)).toEqual([{}]);
});

test("a chain takes its first branch that holds", () => {
  const body = `when(flag, () => count.set(2)).elseWhen(marks.at(a), () => count.set(3)).otherwise(() => owner.set(b));`;
  expect(changes(body, { flag: true, "marks[1]": true })).toEqual([{ count: 2 }]);
  expect(changes(body, { "marks[1]": true })).toEqual([{ count: 3 }]);
  expect(changes(body)).toEqual([{ owner: 2 }]);
});

test("forEach writes rows, diagonals and transposes", () => {
  expect(changes("forEach(Node, (n) => link.at(b).at(n).set(n.eq(a)));")).toEqual([{ "link[2][1]": true }]);
  expect(changes("forEach(Node, (n) => link.at(n).at(n).set(true));")).toEqual([
    { "link[1][1]": true, "link[2][2]": true },
  ]);
  const transpose = "forEach([Node, Node], (m, n) => link.at(n).at(m).set(link.at(m).at(n)));";
  expect(changes(transpose, { "link[1][2]": true })).toEqual([{ "link[1][2]": false, "link[2][1]": true }]);
});

test("requires under when and forEach holds wherever it is reached", () => {
  const body = "forEach(Node, (n) => { when(marks.at(n), () => requires(n.eq(a))); });";
  expect(changes(body, { "marks[1]": true })).toHaveLength(1);
  expect(changes(body, { "marks[2]": true })).toHaveLength(0);
});

test("records and arrays are set as a whole", () => {
  const given = { "cache[2].state": "Shared", "cache[2].data": 2, "marks[2]": true };
  expect(changes("cache.at(a).set(cache.at(b));", given)).toEqual([{ "cache[1].state": "Shared", "cache[1].data": 2 }]);
  expect(changes("cache.at(a).set({ ...cache.at(b), data: none });", given)).toEqual([{ "cache[1].state": "Shared" }]);
  expect(changes("link.at(a).set(marks);", given)).toEqual([{ "link[1][2]": true }]);
});

test("clear stores what isClear looks for", () => {
  const given = { "cache[2].state": "Shared", "cache[1].data": 2, count: 3, level: 0.5, "link[2][1]": true };
  expect(changes("for (const part of [cache, count, level, link]) part.clear();", given)).toEqual([
    { "cache[2].state": "Invalid", "cache[1].data": null, count: 1, level: 0, "link[2][1]": false },
  ]);
  for (const part of ["cache", "count", "level", "link.at(b)"]) {
    expect([holds(`${part}.isClear()`), holds(`${part}.isClear()`, given)]).toEqual([true, false]);
  }
});

test.each([
  ["owner.setAny();", 3],
  ["cache.at(a).setAny();", 6],
  ["marks.at(a).setAny(); marks.at(b).setAny();", 4],
  ["forEach(Node, (n) => marks.at(n).setAny());", 4],
  ["forEach(Node, (n) => link.at(n).setAny());", 16],
])("%s has %i outcomes", (body, count) => {
  expect(new Set(changes(body).map((change) => JSON.stringify(change))).size).toBe(count);
});

test.each([
  ['cache.at(a).state.is("Shared", "Invalid")', true],
  ['cache.at(a).state.isNot("Shared", "Invalid")', false],
  ["and(owner.is(none), owner.ne(a), none.eq(owner))", true],
  ["and(count.lt(2), count.le(1), count.gt(0), count.ge(1))", true],
  ["or(count.lt(1), count.le(0), count.gt(1), count.ge(2))", false],
  ["count.times(5).minus(2).plus(count).eq(4)", true],
  ["level.plus(0.25).times(2).eq(0.5)", true],
  ["ifElse(flag, 1, 2).plus(count).eq(3)", true],
  ["ifElse(flag, a, none).eq(owner)", true],
  ['ifElse(flag, "Shared", "Invalid").eq(cache.at(a).state)', true],
  ["exists([Node, Node], (m, n) => m.ne(n))", true],
  ["forall([Node, Node], (m, n) => m.ne(n))", false],
  ["forall(Line, (l) => line.le(l))", true],
  ["implies(flag, or())", true],
])("%s is %s in the clear state", (condition, expected) => {
  expect(holds(condition)).toBe(expected);
});

test("binders take the names of the callback's parameters", () => {
  const { properties } = load(`property("P", forall([Node, Line], (reader: any, slot) => marks.at(reader)));`);
  expect(names(properties[0].holds.binders)).toEqual(["reader", "slot"]);
});

test("node parameters are parameters; the others are inputs, named apart from the state", () => {
  const model = load(`
    rule("R", { n: Node, value: Data, flag: bool, late: optional(Node) }, (p) => requires(p.flag.ne(flag)));
    state({ late: bool });`);
  expect(names(model.rules[0].parameters)).toEqual(["n"]);
  expect(names(model.rules[0].inputs)).toEqual(["value", "flag_2", "late_2"]);
  const { fire, first } = interpreter(model, 1);
  expect(fire(model.rules[0], first, [1])).toHaveLength(2);
});

test("a range that may overflow gets a property", () => {
  expect(names(load(`rule("R", () => count.set(count.plus(1)));`).properties)).toEqual(["count stays in 1..3"]);
});

test("a variant changes only itself, and a replaced rule keeps its place", () => {
  const original = api.system("Original");
  const { on } = original.state({ on: api.bool });
  original.rule("First", () => on.set(true));
  original.rule("Second", () => on.clear());
  const before = modelOf(original);
  const variant = original.variant("Variant");
  variant.replaceRule("First", () => original.requires(on));
  variant.property("On", on);
  expect(modelOf(original)).toEqual(before);
  expect(modelOf(variant)).toMatchObject({
    name: "Variant",
    rules: [{ name: "First", guard: { op: "read" }, updates: [] }, { name: "Second" }],
    properties: [{ name: "On" }],
  });
});

test("any sequence of guarded writes to a matrix lowers to what running them in order does", () => {
  const index = fc.constantFrom("a", "b", "home", "n");
  const cell = fc.tuple(index, index);
  const write = fc.record({ target: cell, source: cell, guard: cell, negate: fc.boolean() });
  const bits = fc.array(fc.boolean(), { minLength: 4, maxLength: 4 });
  const node = fc.integer({ min: 1, max: 2 });
  const check = (drawn, [w, x, y, z], b, home) => {
    const given = { "link[1][1]": w, "link[1][2]": x, "link[2][1]": y, "link[2][2]": z, home };
    const writes = drawn.filter(
      ({ target, source, guard }) => target.includes("n") || ![...source, ...guard].includes("n"),
    );
    const code = ([i, j]) => `link.at(${i}).at(${j})`;
    const expected = { ...given };
    const statements = writes.map(({ target, source, guard, negate }) => {
      for (const n of [1, 2]) {
        const name = (indices) => `link${indices.map((i) => `[${{ a: 1, b, home, n }[i]}]`).join("")}`;
        if (given[name(guard)]) expected[name(target)] = given[name(source)] !== negate;
      }
      const statement = `when(${code(guard)}, () => ${code(target)}.set(${code(source)}.ne(${negate})));`;
      return target.includes("n") ? `forEach(Node, (n) => { ${statement} });` : statement;
    });
    expect({ ...given, ...changes(statements.join("\n"), given, b)[0] }).toEqual(expected);
  };
  fc.assert(fc.property(fc.array(write, { maxLength: 6 }), bits, node, node, check));
});
