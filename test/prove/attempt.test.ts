import { expect, test } from "vitest";
import { bundled, cub, withZ3 } from "../support/proving.js";

const { prove } = withZ3();

const LOCK = `type phase = Idle | Crit var Held: bool array Pc[proc]: phase
  init (p) { Pc[p] = Idle && Held = False }
  unsafe (p q) { Pc[p] = Crit && Pc[q] = Crit }
  transition enter (p) requires { Pc[p] = Idle && Held = False } { Pc[p] := Crit; Held := True }
  transition leave (p) requires { Pc[p] = Crit } { Pc[p] := Idle; Held := False }`;

test("FLASH is proved with no flags and no lemmas", async () => {
  const model = await bundled("flash.ts");
  const result = await prove(model);
  expect(model.lemmas).toEqual([]);
  expect(result.properties).toEqual(
    ["CacheStateProp", "CacheDataProp", "MemDataProp"].map((name) => ({ name, verdict: "safe" })),
  );
  expect(result.scope).toEqual({ everySize: ["Node", "Data"], fixed: {} });
});

test("the default run finishes German's BDDs and takes candidates from them", async () => {
  const { statistics } = await prove(await bundled("german.ts"));
  expect(statistics.exactInstances).toEqual([{ processes: 2, states: "3390" }]);
  expect(statistics.candidates).toBeGreaterThan(10);
});

test("backward search proves without guesses or oracles", async () => {
  const { verdict, statistics } = await prove(cub(LOCK), { engine: "backward" });
  expect(verdict).toBe("safe");
  expect(statistics).toMatchObject({ engine: "backward", sampledStates: 0, exactInstances: [] });
});

test("one seed gives one result", async () => {
  const model = await bundled("faulty/german.ts");
  const [first, second] = [await prove(model, { seed: 7 }), await prove(model, { seed: 7 })];
  expect({ ...first, seconds: {} }).toEqual({ ...second, seconds: {} });
});

test.each(["auto", "bdd", "sample"])(
  "the oracle %s grows past guesses that hold only of few processes",
  async (oracle) => {
    const model = cub(`type count = C0 | C1 | C2 | C3 | C4 | C5 | C6 var C: count array In[proc]: bool
    init (p) { C = C0 && In[p] = False } unsafe () { C = C6 }
    transition join (p) requires { In[p] = False } { In[p] := True; C := case | C = C0: C1 | C = C1: C2 | C = C2: C3 | C = C3: C4 | C = C4: C5 | _: C6 }`);
    const { trace, statistics } = await prove(model, { engine: "brab", oracle });
    expect(trace).toMatchObject({ processes: 6, steps: { length: 6 } });
    expect(statistics.refutedGuesses).toBeGreaterThan(0);
  },
);

test("a trace tells the property, the nodes and what each step changed", async () => {
  const { trace } = await prove(cub(LOCK.replace("Pc[p] = Idle && Held = False } { Pc", "Pc[p] = Idle } { Pc")));
  const [first, second] = trace.steps.map(({ args }) => args[0]);
  expect(trace.steps.map(({ changes }) => changes)).toEqual([
    [
      { cell: "Held", from: "false", to: "true" },
      { cell: `Pc[${first}]`, from: "Idle", to: "Crit" },
    ],
    [{ cell: `Pc[${second}]`, from: "Idle", to: "Crit" }],
  ]);
  expect(trace.violation).toEqual({
    processes: [
      { sort: "proc", id: 1 },
      { sort: "proc", id: 2 },
    ],
    cells: { "Pc[1]": "Crit", "Pc[2]": "Crit" },
  });
});

test("a declared invariant is proved, and trusted only on request", async () => {
  const model = cub(`${LOCK} invariant (p) { Pc[p] = Crit && Held = False }`);
  expect((await prove(model)).invariants.map(({ origin }) => origin)).toEqual(["lemma"]);
  expect((await prove(model, { assumeInvariants: true })).invariants.map(({ origin }) => origin)).toContain("assumed");
});

test("running out of effort is unknown, with the reason", async () => {
  const result = await prove(await bundled("flash.ts"), { engine: "backward", effort: 1e6 });
  expect(result).toMatchObject({ verdict: "unknown", reason: expect.stringMatching(/effort limit/), invariants: [] });
});

test("BDDs alone say why they cannot serve a model with integers", async () => {
  const result = await prove(cub("var I: int init () { I = 0 } unsafe () { I < 0 } transition t () { I := I + 1 }"), {
    engine: "brab",
    oracle: "bdd",
  });
  expect(result).toMatchObject({ verdict: "unknown", reason: expect.stringMatching(/^I has too many values/) });
});

test("an initial state that only Z3 can find is found", async () => {
  const { trace } = await prove(
    cub("var A: real var B: real init () { A + B = 7.25 && A - B = 1.0 } unsafe () { B < A }"),
  );
  expect(trace.initial).toEqual({ A: "4.125", B: "3.125" });
});
