// What a Murphi file means where that is easy to get wrong, through the library.
import { check, explore, parse, prove } from "brab";
import { describe, expect, test } from "vitest";
import { readMurphi } from "../../src/formats/murphi/read/read.js";
import { withZ3 } from "../support/proving.js";
import { interpret } from "./compare.js";

const z3 = withZ3();
const read = (text, options = {}) => readMurphi(text, "test.m", options);
const explored = async (text, options) => explore(await parse(text, { format: "murphi" }), options);

describe("a read through a pointer that may be undefined", () => {
  const head = `const N: 2; type P: scalarset(N); S: enum {I, O}; var p: P; st: array [P] of S; next: array [P] of P; hit: boolean;
    function StateAt(q: P): S; begin if isundefined(q) then return I end; return st[q] end;
    function Second(): S; begin if isundefined(p) then return I end; return StateAt(next[p]) end;
    startstate undefine p; undefine next; hit := false; for i: P do st[i] := O end end;
    ruleset i: P do rule begin p := i end; rule begin next[i] := i end end;`;
  // Each of these sets `hit` exactly where no node is pointed to.
  test.each([
    "rule StateAt(p) = I ==> hit := true end",
    "rule !isundefined(p) & Second() = I ==> hit := true end",
    "rule begin switch StateAt(p) case I: hit := true; else end end",
    "rule begin alias s: StateAt(p) do hit := s != O end end",
    "rule var s: S; begin s := O; if isundefined(p) then s := I else st[p] := O; s := st[p] end; hit := s = I end",
    "ruleset i: P do rule (isundefined(next[i]) ? I : st[next[i]]) != st[i] ==> hit := true end end",
  ])("%s", async (rule) => {
    expect((await z3.prove(read(`${head} ${rule}; invariant !hit`))).verdict).toBe("unsafe");
  });

  test("keeps a true invariant true", async () => {
    const holds = "(Second() = I) = (isundefined(p) | isundefined(next[p]))";
    expect((await z3.prove(read(`${head} invariant ${holds}`))).verdict).toBe("safe");
  });
});

describe("an argument without var", () => {
  const program = (
    type,
    argument,
    change,
    seen,
  ) => `const N: 2; type T: 0..3; P: 1..N; R: record n: T end; A: array [0..1] of T;
    var x: T; wide: 0..9; r: R; a: A; unnamed: 1..N; on: array [P] of boolean; same: boolean;
    procedure Run(v: ${type}); begin ${change}; same := ${seen} = 1 end;
    startstate x := 1; wide := 1; r.n := 1; a[0] := 1; a[1] := 1; unnamed := 1; clear on; same := true; Run(${argument}) end; invariant same`;
  test.each([
    ["a record", "R", "r", "r.n := 2", "v.n", true],
    ["an array", "A", "a", "a[0] := 2", "v[0]", true],
    ["a variable of the very same type", "T", "x", "x := 2", "v", true],
    ["a field of the very same type", "T", "r.n", "r.n := 2", "v", true],
    ["an array of which another element changes", "A", "a", "a[1] := 2", "v[0]", false],
    ["a variable of another type", "T", "wide", "wide := 2", "v", false],
    ["a variable of a type that is spelt out", "P", "unnamed", "unnamed := 2", "v", false],
    ["a parameter of a type that is spelt out", "0..3", "x", "x := 2", "v", false],
    ["an expression", "T", "x + 0", "x := 2", "v", false],
  ])("%s", async (_, type, argument, change, seen, seesChange) => {
    const text = program(type, argument, change, seen);
    const { verdict, warnings } = await z3.prove(read(text));
    expect([verdict, "error" in interpret(text)]).toEqual([seesChange ? "unsafe" : "safe", seesChange]);
    expect(warnings).toEqual(
      seesChange ? [expect.stringMatching(/^test.m:4:\d+: .* as CMurphi does, and rumur would pass a copy/)] : [],
    );
  });
});

describe("sizes", () => {
  const lamps = (head, range, other = range) => `const N: 2; ${head} var on: array [${range}] of boolean;
    startstate for n: ${other} do on[n] := false end end; ruleset n: ${other} do rule !on[n] ==> on[n] := true end end;
    invariant forall a: ${range} do forall b: ${range} do forall c: ${range} do on[a] & on[b] & on[c] -> a = b | b = c | a = c end end end`;

  test.each([
    ["", "1..N", "1..N", "1..N"],
    ["", "0..N-1", "0 .. N - 1", "0..N-1"],
    ["type Node: 1..N;", "1..N", "Node", "Node"],
    ["type Node: 1..N;", "Node", "1..N", "Node"],
  ])("subranges that are spelt alike are one parameter (%#)", async (head, range, other, name) => {
    expect(await z3.prove(read(lamps(head, range, other)))).toMatchObject({
      verdict: "unsafe",
      trace: { sizes: { [name]: 3 } },
    });
  });

  test.each([
    [lamps("", "1..2"), { "1..2": 2 }],
    [lamps("", "1..N").replace("!on[n] ==>", "n + 1 > 0 ==>"), { "1..N": 2 }],
    [
      "const TOP: 2; var x: 0..TOP; startstate x := 0 end; rule x < TOP ==> x := x + 1 end; invariant x < 3",
      { "0..TOP": 3 },
    ],
  ])("a size that is kept is stated (%#)", async (text, fixed) => {
    expect(await z3.prove(read(text))).toMatchObject({ verdict: "safe", scope: { everySize: [], fixed } });
  });

  test("-n changes the constant, and all that it sizes", async () => {
    const text = `const N: 2; type A: 1..N; B: 0..N; D: scalarset(N); var a: array [A] of boolean; b: array [B] of boolean; d: D;
      startstate clear a; clear b end; ruleset i: A; v: D do rule begin b[i] := true; d := v end end; invariant !b[0]`;
    expect(await explored(text, { n: 3 })).toMatchObject({ verdict: "safe", scope: { fixed: { A: 3, B: 4, D: 3 } } });
  });

  test("a result that was saved with an unnamed subrange at its size is still checked, at that size", async () => {
    const model = await parse(lamps("", "1..N"), { format: "murphi" });
    const saved = { version: 1, verdict: "safe", scope: { everySize: [], fixed: {} }, invariants: [] };
    expect(await check(model, saved)).toMatchObject({
      verdict: "safe",
      scope: { everySize: [], fixed: { "1..N": 2 } },
    });
    const overflow = await parse(
      "const N: 1; type P: 1..N; var a: array [1..N] of boolean; x: 0..1; startstate x := 0; a[x] := true end",
      { format: "murphi" },
    );
    const trace = {
      property: "the index on line 1 stays in 1..1",
      sizes: {},
      steps: [],
      initial: { "a[1]": "true", x: "0", "failure of the index on line 1 stays in 1..1": "true" },
    };
    expect((await check(overflow, { version: 1, verdict: "unsafe", trace })).verdict).toBe("unsafe");
    expect((await check(model, await prove(model))).verdict).toBe("unsafe");
  });
});

describe("symmetry", () => {
  const text = (loop) => `const N: 3; type P: scalarset(N); D: scalarset(2); var a: array [P] of boolean; p: P; d: D;
    startstate clear a end; ruleset v: D do rule begin d := v end end; ruleset i: P do rule ${loop} end end;`;
  test.each([
    [
      "the last of several wins",
      "begin a[i] := true; for j: P do if a[j] then p := j end end",
      ["D"],
      /the loop at model.m:2:\d+ keeps the last/,
    ],
    [
      "the first wins",
      "var done: boolean; begin done := false; for j: P do if !done & !a[j] then a[j] := true; done := true end end",
      ["D"],
      /depends on the order .*, at model.m:2/,
    ],
    ["a value is singled out", "begin a[i] := true; clear p", ["D"], /"clear" singles out its first value/],
    [
      "only one ever qualifies",
      "begin for j: P do a[j] := j = i end; for j: P do if a[j] then p := j end end",
      ["P", "D"],
      undefined,
    ],
  ])("where %s", async (_, loop, sorts, reason) => {
    const [plain, reduced] = await Promise.all([explored(text(loop)), explored(text(loop), { symmetry: true })]);
    expect(reduced.symmetry).toEqual({ sorts, statesInOrbits: plain.states });
    expect(reduced.warnings).toEqual(reason ? [expect.stringMatching(reason)] : []);
  });
});

describe("fairness is owed to each instance of a ruleset", () => {
  test.each([
    ["a wide subrange", "T: 1..40", "done := v = 40", "safe"],
    ["a scalarset of data", "T: scalarset(3)", "if isundefined(x) then x := v else done := v != x end", "safe"],
    ["but not to an outcome that none has", "T: 1..40", "x := v", "unsafe"],
  ])("%s", async (_, type, body, verdict) => {
    const text = `type ${type}; var x: T; done: boolean; startstate done := false end; ruleset v: T do rule !done ==> ${body} end end; liveness true LEADSTO done`;
    expect((await explored(text)).verdict).toBe(verdict);
  });
});

describe("sizes and errors at the edge of a model", () => {
  const row = (size, invariant) => `const N: 1; var a: array [1..${size}] of boolean; startstate clear a end;
    ruleset i: 1..${size} do rule forall j: 1..${size} do !a[j] end ==> a[i] := true end end; invariant ${invariant}`;

  test("a counterexample at a size that no value of the constant gives does not count", async () => {
    expect((await z3.prove(read(row("2*N", "exists i: 1..2*N do !a[i] end")))).verdict).not.toBe("unsafe");
    expect((await z3.prove(read(row("N", "exists i: 1..N do !a[i] end")))).verdict).toBe("unsafe");
  });

  test("a guard that singles out the last node is not reduced by symmetry", async () => {
    const text = (from) => `type Node: scalarset(2); var a: array [Node] of boolean; step: 0..2;
      function last(): Node; var r: Node; begin for j: Node do r := j end; return r end;
      startstate for i: Node do a[i] := ${from} end; step := 0 end; invariant step != 2;
      ruleset i: Node do rule step < 2 & last() = i & (a[i] = ${from}) = (step = 0) ==> a[i] := !a[i]; step := step + 1 end end`;
    for (const from of [false, true]) {
      const outcome = await explored(text(from), { symmetry: true }).then(
        ({ verdict }) => verdict,
        ({ name }) => name,
      );
      expect(["unsafe", "InputError"]).toContain(outcome);
    }
  });

  test("one start state of several fails", async () => {
    const text = "var x: 0..2; ruleset v := 1 to 3 do startstate x := v end end; rule begin end; invariant x > 0";
    expect((await z3.prove(read(text))).verdict).toBe("unsafe");
  });

  test("a liveness claim that reads an undefined value is an error", async () => {
    const text = `type Node: scalarset(2); var p: Node; a: array [Node] of boolean; startstate clear a end;
      ruleset i: Node do rule begin p := i; a[i] := true end end; liveness a[p]`;
    expect((await explored(text)).trace.property).toMatch(/p is defined/);
  });
});

test.each(["q", "q + 0", "q - 1 + 1", "(true ? q : 1) * 1"])(
  "a step that stores %s, with q undefined, ends a trace",
  async (value) => {
    const text = `var p: 1..3; q: 1..3; b: boolean; startstate p := 1; b := false end; rule b ==> q := 2 end;
    rule begin p := (b ? p : ${value}) end; rule p = 2 ==> b := true end; rule begin p := 2 end`;
    expect((await explored(text)).trace).toMatchObject({ property: "q is defined when read", steps: [{}] });
  },
);
