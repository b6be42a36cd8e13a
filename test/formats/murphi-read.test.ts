import { spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { explore } from "../../src/explore/explore.js";
import { searchExplicitly } from "../../src/finite/search/explicit.js";
import { Instance } from "../../src/finite/instance.js";
import { readMurphi } from "../../src/formats/murphi/read/read.js";
import { InputError } from "../../src/model/errors.js";
import { checkModel } from "../../src/model/typecheck.js";
import { needs, scratchFile } from "../support/environment.js";

const read = (text, options = {}) => readMurphi(text, "test.m", options);

/** The number of states, or the name of the property that breaks first. */
function outcome(model) {
  const { tree, complete } = searchExplicitly(new Instance(model, model.declaredSizes), model.properties, {
    states: 1e5,
  });
  expect(complete).toBe(true);
  const [first] = [...tree.violations].sort((a, b) => a[1] - b[1]);
  return first ? first[0].name : tree.states.size;
}

function refusal(text, options = {}) {
  try {
    read(text, options);
  } catch (error) {
    expect(error).toBeInstanceOf(InputError);
    return `${error.at.line}:${error.at.column} ${error.message}`;
  }
  return "accepted";
}

const NODES = "const N: 3; type P: scalarset(N); var a: array [P] of boolean;";
const RANGE = "const N: 3; type P: 1..N; var a: array [P] of boolean;";
const RESET = "for i: P do a[i] := false end;";
const FLIP = "ruleset i: P do rule begin a[i] := !a[i] end end;";

// Each row: what it shows, the model, and its outcome.
const MODELS = [
  [
    "statements run in order",
    "var x, y: 0..3; startstate x := 0; y := 1 end; rule var t: 0..3; begin t := x; x := y; y := t end; invariant x != y",
    2,
  ],
  [
    "keywords in any case, comments and closers",
    "VAR x: Boolean; /* a\n b */ StartState x := FALSE EndStartState; -- c\n Rule x := !x EndRule",
    2,
  ],
  [
    "if, elsif and switch",
    "type E: enum {A, B, C, D}; var e: E; startstate e := A end; rule begin switch e case A, D: e := B; case B: if e = A then e := D elsif e = B then e := C else e := D end; else e := A end end",
    3,
  ],
  [
    "an alias keeps its index",
    "var a: array [0..1] of boolean; i: 0..1; startstate clear a; i := 0 end; rule i = 0 ==> alias c: a[i] do i := 1; c := true end end; invariant !a[1]",
    2,
  ],
  [
    "var parameters and early returns",
    "type T: 0..3; var x: T; procedure up(var v: T); begin if v = 3 then return end; v := v + 1 end; function twice(v: T): 0..6; begin return 2 * v end; startstate x := 0 end; rule begin up(x) end; invariant twice(x) != 5",
    4,
  ],
  [
    "a function that returns a record",
    "type R: record a, b: boolean; end; var r, s: R; function swap(v: R): R; var w: R; begin w.a := v.b; w.b := v.a; return w end; startstate r.a := true; r.b := false; s := r end; rule begin r := swap(r) end",
    2,
  ],
  [
    "a call that is cut short does not assign",
    "var x, y: boolean; function f(): boolean; begin y := true; return true end; startstate x := false; y := false end; rule begin x := x & f() end",
    1,
  ],
  [
    "division, remainder and products",
    "var x: 0..6; startstate x := 1 end; rule begin x := (x * x + x / 2 + 1) % 7 end",
    5,
  ],
  [
    "a loop with bounds from the state",
    "var n: 0..3; s: 0..6; startstate n := 0; s := 0 end; rule n < 3 ==> n := n + 1; s := 0; for i := 1 to n do s := s + i end end; invariant n = 3 -> s = 6",
    4,
  ],
  ["a while loop", "var x: 0..5; startstate x := 0; while x < 4 do x := x + 1 end end; rule x = 4 ==> x := 5 end", 2],
  [
    "several start states",
    "var x: 0..9; y: boolean; startstate x := 0; y := true end; ruleset v: 3..5 do startstate x := v; y := true end end; rule begin y := true end",
    4,
  ],
  ["a wide ruleset", "var x: 0..40; startstate x := 0 end; ruleset v: 0..40 do rule v > 10 ==> x := v end end", 31],
  [
    "undefined is a value of each kind of type",
    "type E: enum {A}; var b, c: boolean; e: E; n: 0..1; startstate c := true end; rule begin b := true end; rule begin b := false end; rule begin e := A end; rule begin n := 0 end; rule begin undefine n end",
    12,
  ],
  [
    "isundefined guards a read",
    "var b: boolean; startstate undefine b end; rule isundefined(b) | b ==> b := false end",
    2,
  ],
  ["undefined may be copied", "var b, c: boolean; startstate c := true end; rule begin c := b end", 2],
  [
    "undefined in a guard",
    "var b: boolean; startstate undefine b end; rule b ==> b := false end",
    "b is defined when read",
  ],
  [
    "undefined in a comparison",
    `${NODES} p: P; startstate ${RESET} end; ruleset i: P do rule begin a[i] := p = i end end`,
    "p is defined when read",
  ],
  [
    "undefined as an index",
    `${NODES} p: P; startstate ${RESET} end; ${FLIP} invariant !a[p]`,
    "p is defined when read",
  ],
  [
    "an index that may be undefined",
    `${NODES} p: P; s: array [P] of 0..1; t: 0..1; startstate ${RESET} clear s; t := 0 end; ruleset i: P do rule isundefined(p) ==> p := i; s[i] := 1 end end; rule !isundefined(p) & !a[p] ==> a[p] := true; t := s[p] end; invariant (exists i: P do a[i] end) = (t = 1)`,
    7,
  ],
  [
    "assert",
    'var x: 0..2; startstate x := 0 end; rule x < 2 ==> assert x = 0 "still zero"; x := x + 1 end',
    "still zero",
  ],
  [
    "error",
    'var x: 0..2; startstate x := 0 end; rule begin if x = 1 then error "one" end; x := 1 end',
    "no error: one",
  ],
  [
    "an assertion in a start state",
    'var x: 0..2; startstate x := 0; assert x = 1 "one" end; rule begin x := 1 end',
    "one",
  ],
  ["a value out of range", "var x: 0..2; startstate x := 0 end; rule begin x := x + 1 end", "x stays in 0..2"],
  [
    "an index out of range",
    "var x: 0..2; a: array [0..1] of boolean; startstate x := 0; clear a end; rule x < 2 ==> x := x + 1; a[x] := true end",
    "the index on line 1 stays in 0..1",
  ],
  [
    "start parameters",
    `${NODES} type D: scalarset(2); var h: P; d: array [P] of D; ruleset p: P; q: P; v: D do startstate h := p; for i: P do a[i] := i = q; d[i] := v end end end; rule begin h := h end`,
    18,
  ],
  [
    "two indices",
    `const N: 2; type P: scalarset(N); var m: array [P] of array [P] of boolean; startstate clear m end; ruleset i: P; j: P do rule begin m[i][j] := true end; rule begin m[i] := m[j] end end`,
    16,
  ],
  [
    "accumulated booleans",
    `${NODES} some, all: boolean; startstate ${RESET} some := false; all := false end; ruleset i: P do rule var t: boolean; begin a[i] := !a[i]; some := false; all := true; for j: P do t := a[j]; some := some | t; if !t then all := false end end end end; invariant some = exists j: P do a[j] end; invariant all = forall j: P do a[j] end`,
    8,
  ],
  [
    "a search that returns",
    `${NODES} function any(): boolean; begin for i: P do if a[i] then return true end end; return false end; startstate ${RESET} end; ruleset i: P do rule !any() ==> a[i] := true end end`,
    4,
  ],
  [
    "the last one wins",
    `${NODES} p: P; startstate ${RESET} end; ruleset i: P do rule begin a[i] := true; for j: P do if a[j] then p := j end end end end`,
    8,
  ],
  [
    "a cursor",
    `${RANGE} c: 0..N; startstate ${RESET} c := 0 end; rule c < N & !a[c + 1] ==> a[c + 1] := true; c := c + 1 end; ruleset i: P do rule c >= i & c + 1 != i ==> a[i] := false end end; rule c = N ==> c := 0 end`,
    32,
  ],
  [
    "an ordered search stops before it reads what is undefined",
    "const N: 3; type P: 1..N; var a: array [P] of boolean; startstate for i: P do if forall j: P do i <= j end then a[i] := true end end end; rule begin end; invariant exists i: P do a[i] end",
    1,
  ],
  [
    "nested loops",
    `const N: 2; type P: scalarset(N); var m: array [P] of array [P] of boolean; r: array [P] of boolean; startstate clear m; clear r end; ruleset i: P; j: P do rule var t: boolean; begin m[i][j] := !m[i][j]; for x: P do t := false; for y: P do t := t | m[x][y] end; r[x] := t end end end; invariant forall x: P do r[x] = exists y: P do m[x][y] end end`,
    16,
  ],
  [
    "a choice between pointers",
    `${NODES} p, q: P; ruleset h: P do startstate ${RESET} q := h end end; ruleset i: P do rule begin p := i end end; rule begin q := isundefined(p) ? q : p end`,
    12,
  ],
  [
    "a scalarset that is singled out",
    `type P: scalarset(3); var b: boolean; p, q: P; startstate b := false; clear p end; ruleset i: P do rule begin b := i = p; q := i end end; rule begin undefine q end`,
    5,
  ],
  [
    "unions that overlap",
    `type A: enum {X, Y}; B: enum {Z}; C: enum {W}; U: union {A, B}; V: union {C, A}; var u: U; v: V; same: boolean; startstate u := X; v := X; same := true end; ruleset i: U; j: V do rule begin u := i; v := j; same := u = v end end; invariant same = (ismember(u, A) & ismember(v, A) & (u = X) = (v = X))`,
    9,
  ],
  [
    "a cursor that runs over",
    `${RANGE} c: 0..N; startstate ${RESET} c := 0 end; rule begin c := c + 1 end`,
    /stays in/,
  ],
];

describe("tiny models", () => {
  test.each(MODELS)("%s", (_, text, expected) => {
    const general = read(text);
    for (const model of [read(text, { instance: {} }), checkModel(general.exact ?? general)]) {
      if (expected instanceof RegExp) expect(outcome(model)).toMatch(expected);
      else expect(outcome(model)).toBe(expected);
    }
  });

  test.each(MODELS)("the interpreter agrees: %s", (_, text, expected) => {
    for (const model of [read(text), read(text, { instance: {} })]) {
      const { verdict } = explore(model, { sizes: model.declaredSizes, symmetry: false, deadlock: false, fair: true });
      expect(verdict).toBe(typeof expected === "number" ? "safe" : "unsafe");
    }
  });

  const compared = [
    "division, remainder and products",
    "undefined is a value of each kind of type",
    "a cursor",
    "undefined in a comparison",
  ];
  for (const [name, text, expected] of MODELS.filter(([name]) => compared.includes(name))) {
    needs("rumur", "cc")(`rumur agrees: ${name}`, () => {
      const file = scratchFile("model.m", text);
      const options = ["--symmetry-reduction", "off", "--deadlock-detection", "off", "--threads", "1"];
      expect(spawnSync("rumur", [...options, "--output", `${file}.c`, file], { encoding: "utf8" }).stderr).not.toMatch(
        /error/,
      );
      expect(spawnSync("cc", ["-std=c11", "-o", `${file}.out`, `${file}.c`, "-lpthread"]).status).toBe(0);
      const { stdout } = spawnSync(`${file}.out`, { encoding: "utf8" });
      if (typeof expected === "number") expect(stdout).toMatch(new RegExp(`No error found[^]*\\b${expected} states`));
      else expect(stdout).toMatch(/1 error\(s\) found/);
    });
  }
});

describe("what N is", () => {
  const sorts = ({ sorts }) =>
    sorts
      .filter(({ kind }) => kind !== "enum")
      .map(({ name, kind, ordered }) => `${name} ${ordered ? "ordered" : kind}`);
  const counting = (head) =>
    `${head}\nn: 0..N; startstate ${RESET} n := 0 end; ruleset i: P do rule begin a[i] := true; n := 0; for j: P do if a[j] then n := n + 1 end end end end`;

  test("scalarsets are indices or data", () => {
    const model = read(`${NODES} type D: scalarset(2); var d: D; ruleset v: D do startstate ${RESET} d := v end end`);
    expect(sorts(model)).toEqual(["P index", "D data"]);
    expect(model.declaredSizes).toEqual(
      new Map([
        ["P", 3],
        ["D", 2],
      ]),
    );
    expect(model.variables.map(({ optional }) => optional)).toEqual([false, false]);
    expect(model.initial.op).toBe("forall");
  });

  test("a subrange is a parameter until it is used as a number", () => {
    const using = (guard) =>
      read(`${RANGE} startstate ${RESET} end; ruleset i: P; j: P do rule ${guard} ==> a[i] := true end end`);
    expect(sorts(using("i != j"))).toEqual(["P index"]);
    expect(sorts(using("i < j"))).toEqual(["P ordered"]);
    for (const guard of ["i = 1", "i + 1 = j", "N > 2"]) {
      expect(using(guard).fixedTypes).toEqual(new Map([["P", 3]]));
      expect(using(guard).variables.map(({ name }) => name)).toEqual(["a[1]", "a[2]", "a[3]"]);
    }
  });

  test("params overrides the choice", () => {
    const text = `type P: 1..2; D: scalarset(2); var a: array [P] of boolean; d: D; startstate ${RESET} end`;
    expect(sorts(read(text))).toEqual(["D data"]);
    expect(sorts(read(text, { params: ["P"] }))).toEqual(["P index"]);
    expect(read(text, { params: ["P"] }).fixedTypes).toEqual(new Map([["D", 2]]));
    expect(refusal(text, { params: ["Q"] })).toMatch(/no scalarset or subrange type "Q"/);
  });

  test("counting is refused for the proof, and explored at any size", () => {
    expect(refusal(counting(NODES))).toMatch(/^2:4 cannot prove this for every size of P: the subrange 0..N depends/);
    expect(refusal(counting(RANGE), { params: ["P"] })).toMatch(/^2:\d+ cannot prove this for every size of P/);
    for (const head of [NODES, RANGE]) {
      expect(outcome(read(counting(head), { instance: { n: 5 } }))).toBe(32);
      expect(outcome(read(counting(head), { instance: { sizes: new Map([["P", 4]]) } }))).toBe(16);
    }
  });

  test("the last of a loop is any for the proof", () => {
    const model = read(MODELS.find(([name]) => name === "the last one wins")[1]);
    expect([outcome(model), sorts(model), sorts(model.exact)]).toEqual([13, ["P index"], ["P ordered"]]);
  });

  test("another dependence on the order is refused for the proof", () => {
    const text = `${NODES} startstate ${RESET} end; rule var done: boolean; begin done := false;\nfor i: P do if !done & !a[i] then a[i] := true; done := true end end end`;
    expect(refusal(text)).toMatch(/^2:1 .* depends on the order/);
    expect(outcome(read(text, { instance: {} }))).toBe(4);
  });

  test("a union is its scalarset until another member is used", () => {
    const head = `${NODES} type U: union {P, enum {Other}}; var u: U; startstate ${RESET} end; ruleset i: P do rule begin u := i end end;`;
    expect(sorts(read(head))).toEqual(["P index"]);
    const text = `${head} rule begin u := Other end; rule !isundefined(u) & ismember(u, P) ==> assert !a[u] end`;
    expect(refusal(text)).toMatch(/every size of P: .* is mixed with U/);
    expect(outcome(read(text, { instance: {} }))).toBe(5);
  });
});

test("liveness becomes progress claims", () => {
  const { progress } = read(`${NODES} startstate ${RESET} end; liveness "quiet" forall i: P do !a[i] end;
    ruleset i: P do liveness "back" a[i] CanGetTo !a[i]; liveness "served" a[i] LEADSTO !a[i] end`);
  expect(progress.map(({ kind, name, binders, from }) => [kind, name, binders.length, from.op])).toEqual([
    ["canReach", "quiet", 0, "literal"],
    ["canReach", "back", 1, "read"],
    ["leadsTo", "served", 1, "read"],
  ]);
});

test("a fault that is plainly impossible gets no property", () => {
  const model = read(
    "var x: 0..2; b: boolean; startstate x := 0 end; rule x < 2 & !isundefined(b) & b ==> x := x + 1 end",
  );
  expect(model.properties).toEqual([]);
});

describe("bad input", () => {
  const start = "var x: 0..3; b: boolean; startstate x := 0 end;\n";
  const doubling = Array.from({ length: 40 }, (_, i) => `procedure p${i + 1}(); begin p${i}(); p${i}() end;`).join("");
  test.each([
    ["", /^1:1 the model has no start state/],
    ["var x: boolean; /* open", /^1:17 this comment is never closed/],
    ["var x: 3..1;", /^1:8 this type has no values/],
    ["var x, x: boolean;", /^1:8 "x" is declared twice/],
    ["const K: 1 / 0;", /^1:12 .*divides by zero/],
    ["var m: multiset [2] of boolean;", /^1:8 .*multiset/],
    ["var m: array [0..99999999] of boolean;", /^1:5 "m" has over/],
    [`${start}rule "open`, /^2:6 this string/],
    [`${start}rule b x := 1 end`, /^2:8 expected "==>"/],
    [`${start}rule begin x := 1 x := 2 end`, /^2:19 expected ";"/],
    [`${start}rule begin xx := 1 end`, /^2:12 "xx" is not declared; did you mean "x"/],
    [`${start}rule begin x := true end`, /^2:17 expected a value of 0..3, but this is of boolean/],
    [`${start}rule x ==> x := 1 end`, /^2:6 expected a condition/],
    [`${start}rule begin x.f := 1 end`, /^2:14 only a record/],
    [`${start}rule begin while x < 3 do x := x + 1 end end`, /^2:12 .*depends on the state/],
    [`${start}procedure p(); begin p() end; rule begin p() end`, /^2:22 .*recursion/],
    [`${start}procedure p(v: boolean); begin v := true end; rule begin p(b) end`, /^2:32 this cannot be changed/],
    [`${start}function f(): boolean; begin x := 1; return true end; invariant f()`, /^2:65 .*changes x/],
    [`${start}invariant ${"(".repeat(200_000)}`, /^2:\d+ this is nested over/],
    [`${start}invariant ${"!".repeat(200_000)}`, /^2:\d+ this is nested over/],
    [`${start}invariant x${" + x".repeat(200_000)}`, /^2:\d+ this is nested over/],
    [`${start}procedure p0(); begin end; ${doubling} rule begin p40() end`, /^2:\d+ the model is too large/],
  ])("%#", (text, message) => expect(refusal(text)).toMatch(message));

  test("no token can be left out to make the reader crash", () => {
    for (const [, text] of MODELS) {
      const words = text.match(/\w+|[^\w\s]+/g);
      for (let i = 0; i < words.length; i++)
        expect(refusal(words.toSpliced(i, 1).join(" "))).toMatch(/^(accepted|\d+:\d+ )/);
    }
  });
});
