// A fault in the reader must end as a fault in brab, never as a verdict.
import { expect, test } from "vitest";
import { explore } from "../../src/explore/explore.js";
import { readMurphi } from "../../src/formats/murphi/read/read.js";
import { Verdicts } from "../../src/verdict/verdicts.js";
import { withZ3 } from "../support/proving.js";
import { faultyReader } from "./faulty-reader.js";

const { prove } = withZ3();
const explored = (model) =>
  explore(model, { sizes: model.declaredSizes, symmetry: false, deadlock: false, fair: true });

const HEAD = "const N: 2; type P: scalarset(N); S: enum {I, O}; var p: P; st: array [P] of S; b: boolean;";
const START = "startstate undefine p; b := false; for i: P do st[i] := I end end;";
const TAKE = "ruleset i: P do rule isundefined(p) ==> p := i; st[i] := O end end;";

// Each row: the fault, the program, its verdict, and what the guard says of the faulty reading.
test.each([
  [
    "a pointer that is none spoils the whole condition",
    `${START} ${TAKE} rule (isundefined(p) ? I : st[p]) = I ==> b := true end; invariant !b`,
    "unsafe",
    /cannot take the rule on line 1 where the file can/,
  ],
  [
    "a pointer that is none spoils the whole condition",
    `${START} ${TAKE} invariant (isundefined(p) ? I : st[p]) = I | !isundefined(p)`,
    "safe",
    /a trace breaks invariant on line 1 in it, but not in the file/,
  ],
  [
    "a write hits every cell",
    `${START} ${TAKE} invariant forall i: P do forall j: P do st[i] = st[j] end end`,
    "unsafe",
    /st\[\d\] is O, but I in the file/,
  ],
  [
    "an assertion is skipped",
    `${START} rule begin assert b end; invariant !b`,
    "unsafe",
    /it misses that an assertion fails, at test.m:1:/,
  ],
  ["a start state is lost", `${START} ${START.replace("false", "true")} invariant !b`, "unsafe", /lacks a start state/],
  [
    "a guard is ignored",
    `${START} rule !isundefined(p) ==> b := true end; invariant !b`,
    "safe",
    /step 1 of a trace.* cannot be taken in the file/,
  ],
])("where %s, there is no verdict (%#)", async (fault, program, verdict, message) => {
  const text = `${HEAD} ${program}`;
  expect((await prove(readMurphi(text, "test.m"))).verdict).toBe(verdict);
  const read = await faultyReader(fault);
  await expect(prove(read(text, "test.m"))).rejects.toThrow(message);
  expect(() => explored(read(text, "test.m", { instance: {}, isAnyOrder: true }))).toThrow(message);
});

test("a translated model is not judged without its file", () => {
  expect(() => new Verdicts(readMurphi(`${HEAD} ${START}`, "test.m"), {})).toThrow("without its file");
});

test("what breaks only after an error is not called unsafe, since Murphi stops there", async () => {
  const model = readMurphi(
    `${HEAD} ${START} rule begin assert b "first"; b := true end; invariant "later" !b`,
    "test.m",
  );
  for (const { properties } of [await prove(model), explored(model)])
    expect(properties.map(({ name, verdict }) => `${name} ${verdict}`)).toEqual(["later unknown", "first unsafe"]);
});

test("a search that fails on some node is shown with that node first", async () => {
  const model = readMurphi(
    `${HEAD} ${START} ruleset i: P do rule isundefined(p) ==> p := i; for j: P do if j != i then undefine st[j] end end end end;
    invariant exists i: P do st[i] = I end`,
    "test.m",
  );
  expect((await prove(model)).trace).toMatchObject({ property: "st[] is defined when read", steps: [{ args: [2] }] });
});

test("a search that always ends before it could fail is no bug", async () => {
  const text = `${HEAD} startstate undefine st; undefine p; b := false end; invariant exists i: P do exists j: P do i = j | st[j] = I end end`;
  expect((await prove(readMurphi(text, "test.m"), { effort: 1e7 })).verdict).toBe("unknown");
  expect(explored(readMurphi(text, "test.m", { instance: {} })).verdict).toBe("safe");
});

test("a counterexample has sizes that one value of the constant gives", async () => {
  const head = "const N: 2; type P: scalarset(N); D: scalarset(N); var a: array [P] of boolean; x, y: D;";
  const start = "ruleset d: D do startstate x := d; y := d; for i: P do a[i] := false end end end;";
  const needsTwoValues = readMurphi(
    `${head} ${start} ruleset d: D do rule begin x := d end end; invariant x = y`,
    "test.m",
  );
  const { sizes } = (await prove(needsTwoValues)).trace;
  expect(sizes.P).toBe(sizes.D);
  const alone = "forall i: P do forall j: P do i = j end end";
  const needsThemUnequal = readMurphi(
    `${head} ${start} ruleset d: D do rule ${alone} ==> x := d end end; invariant x = y`,
    "test.m",
  );
  expect((await prove(needsThemUnequal, { effort: 1e7 })).verdict).toBe("unknown");
});
