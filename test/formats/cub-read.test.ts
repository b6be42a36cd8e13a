import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { evaluate } from "../../src/model/evaluate.js";
import { readCub } from "../../src/formats/cub/read/read.js";
import { readSource } from "../../src/formats/source.js";
import { InputError } from "../../src/model/errors.js";
import { rational } from "../../src/model/rational.js";
import { binding } from "../../src/model/traverse.js";
import { corpusTable, cubicleModel, needs } from "../support/environment.js";

const HEADER = `type t = Off | On type d
var X : t var B : bool var P : proc var N : int var R : real const C : int
array A[proc] : t array M[proc, proc] : bool
`;
const model = (text) => readCub(HEADER + text, "models/m.cub");

/** Evaluates at three processes. */
function at(expr, values, binders = [], processes = []) {
  const scope = { values: new Map(Object.entries(values)), bindings: binding(binders, processes) };
  return evaluate(expr, { sizes: new Map([["proc", 3]]), known: new Map(), ...scope });
}
const isUnsafe = (text, values) => at(model(text).properties[0].holds, values) === 0;

function failure(text) {
  try {
    readCub(text, "m.cub");
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

describe("meaning", () => {
  test("declarations", () => {
    const read = model("init { true } unsafe { B = True } invariant (p) { A[p] = On } unsafe { X = On }");
    expect(read.name).toBe("m");
    expect(read.sorts).toEqual([
      { kind: "index", name: "proc", open: true, ordered: false },
      { kind: "enum", name: "t", values: ["Off", "On"] },
      { kind: "data", name: "d" },
    ]);
    expect(read.variables.map(({ name }) => name)).toEqual(["X", "B", "P", "N", "R", "C", "A[]", "M[][]"]);
    expect([...read.properties, ...read.lemmas].map(({ name }) => name)).toEqual([
      "unsafe 1",
      "unsafe 2",
      "invariant 1",
    ]);
    expect(read.lemmas[0].at).toEqual({ file: "models/m.cub", line: 4, column: 35 });
    expect(model("number_procs 2 unsafe (p) { p > #1 }").sorts[0]).toMatchObject({ ordered: true, size: 2 });
  });

  test("nested comments, tabs and no-break spaces are blank", () => {
    expect(isUnsafe("(* a (* b *)\n é *)\tunsafe\u00a0{ X = On }", { X: [1] })).toBe(true);
  });

  test("the parameters of unsafe are distinct, and those of init are not", () => {
    const diagonal = { "M[][]": [1, 0, 0, 0, 1, 0, 0, 0, 1], X: [0] };
    expect(isUnsafe("unsafe (p q) { M[p, q] = True }", diagonal)).toBe(false);
    expect(at(model("init (p q) { M[p, q] = False }").initial, diagonal)).toBe(0);
    expect(at(model("init { X = Off } init (p) { M[p, p] = True }").initial, diagonal)).toBe(1);
    expect(at(model("init { X = On } init (p) { M[p, p] = True }").initial, diagonal)).toBe(0);
  });

  test.each([
    ["unsafe (p) { A[p] = On && exists q. A[q] = On }", true],
    ["unsafe (p) { A[p] = On && exists_other q. A[q] = On }", false],
    ["unsafe (p) { forall_other q. A[q] = Off }", true],
    ["unsafe { exists p <> q. A[p] = On && A[q] = On }", false],
    ["unsafe { forall p <> q. A[p] = Off || A[q] = Off }", true],
    ["predicate alone() { forall_other q. A[q] = Off } unsafe (p) { alone() }", true],
    ["predicate is(q, v, f) { A[q] = v && f } unsafe (p) { is(p, On, X = Off) }", true],
    ["predicate some(f) { exists p. A[p] = Off && f } unsafe (p) { some(A[p] = On) }", true],
    ["unsafe { true || false && false }", true],
    ["unsafe { not X = On && X = On }", false],
    ["unsafe { false => false => false }", true],
    ["unsafe { X = On <=> N = 0 }", true],
    ["unsafe { if X = Off then false else true || true }", true],
    ["unsafe { N - 2 * C + 1 = -4 && C * 3 > N && R + 1 = 1.5 && -0.5 < R }", true],
    [`unsafe { N${" - C + 1".repeat(20)} = -57 }`, true],
  ])("%s", (text, expected) => {
    const values = { "A[]": [0, 1, 0], X: [0], N: [rational(3)], C: [rational(4)], R: [rational(1, 2)] };
    expect(isUnsafe(text, values)).toBe(expected);
  });

  test.each([
    ["A[p] := On; A[q] := X", [1, 0, 1]],
    ["let v = X in let r = p in A[r] := v", [0, 1, 1]],
    ["A[j] := case | j = p : On | j > p : Off | _ : A[j]", [1, 0, 0]],
    ["A[j] := case | j = q : Off | j = p : On", [1, 0, 1]],
    ["A[j] := case | _ : Off; A[q] := On", [0, 1, 0]],
  ])("the update %s", (text, expected) => {
    const [{ parameters, updates, guard }] = model(`transition t (p q) { ${text} }`).rules;
    const values = { "A[]": [0, 1, 1], X: [0] };
    expect(updates).toHaveLength(1);
    const [{ cell, value }] = updates;
    expect([1, 2, 3].map((j) => at(value, values, [...parameters, ...cell], [1, 2, j]))).toEqual(expected);
    expect(at(guard, values, parameters, [2, 2])).toBe(0);
  });

  test("a free choice is an input, and transitions may share a name", () => {
    const { rules } = model("transition t (p) { X := .; A[p] := ? } transition t () { }");
    expect(rules.map(({ name }) => name)).toEqual(["t", "t"]);
    expect(rules[0].inputs.map(({ name }) => name)).toEqual(["new X", "new A[p]"]);
  });
});

describe("mistakes", () => {
  // The @ marks the place that must be blamed.
  test.each([
    ["@(* (* *)", "never closed"],
    ["@*)", "closes no comment"],
    ["unsafe { X = On @& B = True }", 'write "&&"'],
    ["unsafe { X = On @\u200b }", "U+200B"],
    ["@transtion t () { }", 'did you mean "transition"'],
    ["transition t () @require { true } { }", 'did you mean "requires"'],
    ["transition t () { X := On\n @B := True }", '";"'],
    ["unsafe { X = On @", "the file ends"],
    ["unsafe { X = @Onn }", 'did you mean "On"'],
    ["unsafe { A[@p] = On }", "no parameter or quantifier binds it"],
    ["unsafe { B = @true }", '"True"'],
    ["unsafe { X @= B }", "cannot compare t with bool"],
    ["unsafe { X @< On }", "t has no order"],
    ["unsafe { N @+ R = R }", "cannot combine int with real"],
    ["unsafe { N @* C = 0 }", "must be a number"],
    ["unsafe { @X }", "expected a condition"],
    ["unsafe { @A = On }", "takes one index"],
    ["unsafe { @A[P] = On }", "may point to no proc"],
    ["unsafe (p @p) { true }", "appears twice"],
    ["unsafe { P = @#1 }", "number_procs"],
    ["number_procs 2 unsafe { P = @#3 }", "#1 to #2"],
    ["number_procs @0", "from 1"],
    ["var Y : @boool", 'did you mean "bool"'],
    ["var @y : t", "capital"],
    ["var @On : t", "already declared on line 1"],
    ["type @int", "built in"],
    ["array Y[@t] : t", "indexed by proc"],
    ["array Y[proc, proc, @proc] : t", "one or two"],
    ["transition t () { @C := 1 }", "is a constant"],
    ["transition t () { X := @True }", "X holds t"],
    ["transition t () { X := On; @X := Off }", "updated twice"],
    ["transition t (p) { A[p] := On; @A[j] := case | _ : Off }", "updated twice"],
    ["transition t (p) { A[@p] := case | _ : On }", "needs a new name"],
    ["transition t () { X := case | _ : On @| true : Off }", "no branch can follow"],
    ["transition t () { let v = @Y in }", "unknown name"],
    ["predicate f(x) { @f(x) } unsafe { f(X) }", "in terms of itself"],
    ["predicate f(x) { x = On } unsafe { @f() }", "takes 1 argument, not 0"],
  ])("%s", (marked, cause) => {
    const before = (HEADER + marked).split("@")[0].split("\n");
    const error = failure(HEADER + marked.replace("@", ""));
    expect(error?.message).toContain(cause);
    expect(error.at).toEqual({ file: "m.cub", line: before.length, column: before.at(-1).length + 1 });
  });

  test("an empty file", () => expect(failure("").message).toContain("expected a declaration"));

  test.each(["(", "not ", "- ", "A[", "true => ", "forall p. ", "f(", "if true then true else "])(
    "200,000 times %j",
    (opening) => expect(failure(`${HEADER} unsafe { ${opening.repeat(200_000)}`).message).toContain("nested more than"),
  );

  test("expansions that are too large or too deep", () => {
    const chain = (length, link) => Array.from({ length }, (_, i) => link(i + 1, i)).join(" ");
    const calls = (length, body) =>
      `${HEADER} predicate f0() { B } ${chain(length, (i, j) => `predicate f${i}() { ${body(`f${j}()`)} }`)}
       unsafe { f${length}() }`;
    expect(failure(calls(60, (f) => `${f} <=> ${f}`)).message).toContain("expand to over");
    expect(failure(calls(5000, (f) => f)).message).toContain("once expanded");
    const lets = chain(60, (i, j) => `let v${i} = v${j} + v${j} in`);
    expect(failure(`${HEADER} transition t () { let v0 = N in ${lets} }`).message).toContain("expand to over");
    const branches = "| B : On ".repeat(50_000);
    expect(failure(`${HEADER} transition t () { X := case ${branches} }`).message).toContain("branches");
  });

  test("long flat chains are no mistake", () => {
    expect(isUnsafe(`unsafe { X = On${" && X = On".repeat(200_000)} }`, { X: [1] })).toBe(true);
    expect(isUnsafe(`unsafe { N${" + N".repeat(199_999)} = 200000 }`, { N: [rational(1)] })).toBe(true);
  });

  test("any edit of a model gives a model or an InputError with a place", () => {
    const words =
      `number_procs 2 ${HEADER} predicate f ( x , y ) { x = On || y } init ( p ) { A [ p ] = Off && R = 0.5 }
      unsafe ( p q ) { f ( A [ p ] , if B then N < 2 * C else not M [ p , #1 ] ) => exists r <> s . r < s }
      transition t ( p ) requires { forall_other q . P <> q } { let v = N - 1 in N := v ; P := . ; A [ p ] := X ;
      M [ j , k ] := case | j = p : B | _ : M [ k , j ] }`.split(/\s+/);
    expect(failure(words.join(" "))).toBeUndefined();
    const edit = fc.tuple(fc.noBias(fc.nat(words.length - 1)), fc.constantFrom("", ...words));
    fc.assert(
      fc.property(fc.array(edit, { minLength: 1, maxLength: 2 }), (edits) => {
        const edited = edits.reduce((list, [i, word]) => list.with(i, word), words);
        expect(failure(edited.join(" "))?.at.column ?? 1).toBeGreaterThan(0);
      }),
      { numRuns: 5000 },
    );
  });
});

needs("shared")("every public model loads, but for the one in an older syntax", () => {
  const failures = corpusTable("cubicle.tsv").flatMap(({ model: name }) => {
    const error = failure(readSource(cubicleModel(name)));
    return error ? [`${name}:${error.at.line}`] : [];
  });
  expect(failures).toEqual(["german_subtype.cub:35"]);
});

test("an exists that Cubicle would keep apart from a block's parameters gets a warning", () => {
  const warningsOf = (block) => readCub(`array A[proc]: bool\n${block}`, "test.cub").warnings;
  expect(warningsOf("unsafe (p) { exists q. A[p] = True && A[q] = True }")).toEqual([
    expect.stringMatching(/^test.cub:2:14: .* Cubicle leaves out/),
  ]);
  expect(warningsOf("unsafe { exists p <> q. A[p] = True && A[q] = True }")).toEqual([]);
});
