import { join } from "node:path";
import { expect, test } from "vitest";
import { readCub } from "../../src/formats/cub/read/read.js";
import { cubNotation, writeCub } from "../../src/formats/cub/write/write.js";
import { readSource } from "../../src/formats/source.js";
import { loadTypeScript } from "../../src/formats/typescript/load.js";
import { and, arithmetic, bound, exists, lt, ne, not, numeral, read, TRUE } from "../../src/model/expressions.js";
import { rational } from "../../src/model/rational.js";
import { REAL } from "../../src/model/sorts.js";
import { needs, referee, root, scratchFile } from "../support/environment.js";

/** `body` starts on line 4. */
function load(body) {
  const text = `import { array, bool, data, enumeration, forall, implies, nodes, none, not, optional, range, record, system } from "brab";
    const model = system("a *) b (*"), Node = nodes("Node");
    const { state, initially, rule, requires, forEach, property, lemma } = model;
    ${body}
    export default model;`;
  return loadTypeScript(scratchFile("model.ts", text), text);
}

test("a mutex reads as if written by hand", () => {
  const path = join(root, "systems", "mutex.ts");
  const text = writeCub(loadTypeScript(path, readSource(path)));
  expect(text).toContain("init (z1) { Phase[z1] = Idle && Holder = NoClient && NoClient <> z1 }");
  expect(text).toContain(
    "requires { Phase[client] = Critical }\n{\n  Phase[client] := Idle;\n  Holder := NoClient;\n}",
  );
});

test("names are made valid and unique", () => {
  const model = load(`
    const [A, B] = [enumeration("int", ["True", "é 1"]), enumeration("type", ["1st", "*)"])];
    const { a, a_b, A_b, noNode } = state({ a: record({ b: A }), a_b: B, A_b: bool, noNode: optional(Node) });
    rule("init", { case: Node }, (args) => noNode.set(args.case));
    rule("two words", () => a.b.set("True"));
    rule("two_words", () => a_b.set("*)"));
    property("(*)", A_b);`);
  const copy = readCub(writeCub(model), "copy.cub");
  expect(copy.variables.map(({ name }) => name)).toEqual(["A_b_2", "A_b_3", "A_b", "NoNode", "NoNode_2"]);
  expect(copy.rules.map(({ name }) => name)).toEqual(["init_2", "two_words_2", "two_words"]);
  expect(cubNotation(model).step("two words", [2, 1, 2])).toEqual({ rule: "two_words_2", args: [2, 1] });
});

test("invariants of a .cub model keep its names, and have distinct parameters", () => {
  const model = readCub("array A_[proc] : bool var R : real", "m.cub");
  const { invariant, typing } = cubNotation(model);
  const [p, q] = ["p", "q"].map((name) => ({ name, sort: model.sorts[0] }));
  const [ofP, ofQ] = [p, q].map((binder) => read(model.variables[0], [bound(binder)]));
  const pair = "invariant (z1 z2) { A_[z1] = True && A_[z2] = True }";
  expect(invariant(not(exists([p, q], and([ne(bound(p), bound(q)), ofP, ofQ]))))).toBe(pair);
  expect(invariant(not(exists([p, q], and([ofP, ofQ])))).split("\n")).toEqual([
    pair,
    expect.stringContaining("(z1) {"),
  ]);
  const third = arithmetic("mul", numeral(rational(1, 3), REAL), read(model.variables[1]));
  expect(invariant(lt(third, numeral(1, REAL)))).toBe("invariant () { R >= 3.0 }");
  expect(invariant(TRUE)).toBe("invariant () { false }");
  expect(typing).toEqual([]);
});

test.each([
  ["one type of process", `state({ a: array(Node, bool), b: nodes("Line") });`],
  ["many cells any value", `const { a } = state({ a: array(Node, bool) }); rule("r", () => a.setAny());`],
  [
    "behind a pointer",
    `const { a, to } = state({ a: array(Node, data("D")), to: array(Node, Node) }); rule("r", () => forEach(Node, (p) => a.at(p).set(a.at(to.at(p)))));`,
  ],
])("refusal: %s", (cause, body) => {
  const model = load(body);
  const error = {
    name: "InputError",
    message: expect.stringContaining(cause),
    at: expect.objectContaining({ line: 4 }),
  };
  expect(() => writeCub(model)).toThrow(expect.objectContaining(error));
  expect(cubNotation(model)).toBeUndefined();
});

const TOKEN = `
  const Data = data("Data");
  const { home, waiter, has, value, copy, uses } = state({
    home: Node, waiter: optional(Node), has: array(Node, bool), value: Data, copy: optional(Data), uses: range(0, 3),
  });
  initially(waiter.isClear(), forall(Node, (p) => has.at(p).eq(p.eq(home))), copy.eq(value), uses.eq(0));
  rule("pass", { from: Node, to: Node, fresh: Data }, ({ from, to, fresh }) => {
    requires(has.at(from), has.at(home), uses.lt(3));
    has.at(from).set(false);
    has.at(to).set(true);
    home.set(to);
    value.set(fresh);
    copy.set(fresh);
    uses.set(uses.plus(1));
  });
  lemma("only home", forall(Node, (p) => implies(has.at(p), p.eq(home))));
  lemma("copied", copy.eq(value));`;

needs("shared", "z3")("the referee confirms a proof on the export, given the typing invariants", () => {
  const model = load(`${TOKEN} property("held", has.at(home)); property("filled", copy.ne(none));`);
  const path = scratchFile("token.cub", writeCub(model));
  const { invariant, typing } = cubNotation(model);
  const lemmas = model.lemmas.map(({ holds }) => ({ cub: invariant(holds) }));
  expect(typing.map(({ text }) => text)).toEqual([
    "none is no Node",
    "home is some Node",
    "waiter is some Node or none",
    "value is not none",
    "uses is in 0..3",
  ]);
  expect(referee(path, { verdict: "safe", invariants: [...lemmas, ...typing] })).toContain("confirmed");
  expect(referee(path, { verdict: "safe", invariants: lemmas })).toContain("rejected");
});

needs("shared", "z3")("the referee replays a trace on the export, also where parameters coincide", () => {
  const model = load(`${TOKEN} property("rarely used", uses.lt(2));`);
  const path = scratchFile("token.cub", writeCub(model));
  const { step } = cubNotation(model);
  const replay = (...runs) =>
    referee(path, { verdict: "unsafe", trace: { processes: 2, steps: runs.map((args) => step("pass", args)) } });
  expect(replay([1, 2], [2, 2])).toContain("confirmed");
  expect(replay([1, 2], [1, 1])).toContain("rejected");
});
