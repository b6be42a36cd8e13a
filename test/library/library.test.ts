import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import * as brab from "brab";
import { root, scratchFolder } from "../support/environment.js";
import { example, readJson } from "../rtl/support.js";
import mutexSystem from "../../systems/mutex.js";

const { check, emitSva, explore, fromData, load, parse, prove } = brab;
const bundled = (name) => load(join(root, "systems", name));
const german = await bundled("german.ts");

const LOCK = {
  version: 1,
  name: "Lock",
  types: { Client: "nodes", Phase: ["Idle", "Busy"], Word: "data" },
  variables: { "phase[Client]": "Phase", holder: "Client?", "seen[Client]": "bool", word: "Word", turns: "0..1" },
  initial: ["phase[i] = Idle", "holder = none", "turns = 0"],
  rules: [
    {
      name: "Enter",
      parameters: { c: "Client", w: "Word" },
      guard: "holder = none",
      updates: { "phase[c]": "Busy", holder: "c", word: "w", "seen[k]": "k = c" },
    },
    {
      name: "Leave",
      parameters: { c: "Client" },
      guard: ["phase[c] = Busy"],
      updates: { "phase[c]": "Idle", holder: "none", turns: "1 - turns" },
    },
  ],
  properties: { Exclusive: "phase[i] = Busy && phase[j] = Busy => i = j" },
};
const lock = fromData(LOCK);

test("the library exports these names and no others", () => {
  const calls = ["InputError", "check", "emitSva", "explore", "fromData", "load", "parse", "prove"];
  const types = ["array", "bool", "data", "enumeration", "int", "nodes", "optional", "range", "real", "record"];
  const logic = ["and", "exists", "forall", "ifElse", "implies", "none", "not", "or", "system"];
  expect(Object.keys(brab).sort()).toEqual([...calls, ...types, "counter", "set", ...logic].sort());
});

test("prove takes a file, a string, plain data or a system, and gives what --json prints", async () => {
  const text = "var X : bool\r\ninit () { X = False } unsafe () { X = True } transition t () { X := True }";
  const models = [
    await load(pathToFileURL(join(root, "systems", "mutex.ts"))),
    await parse(text, { format: "cub" }),
    lock,
    mutexSystem,
  ];
  const results = await Promise.all(models.map((model) => prove(model)));
  expect(results.map(({ verdict }) => verdict)).toEqual(["safe", "unsafe", "safe", "safe"]);
  expect(results[1].trace.steps).toMatchObject([{ rule: "t", args: [] }]);
  expect(JSON.parse(JSON.stringify(results))).toStrictEqual(results);
  expect(lock).toMatchObject({
    name: "Lock",
    rules: ["Enter", "Leave"],
    properties: ["Exclusive", "turns stays in 0..1"],
  });
});

test("explore counts states, also of a Murphi model that has no reading for every size", async () => {
  expect(await explore(lock, { n: 1, sizes: { Word: 1 } })).toMatchObject({
    verdict: "safe",
    states: "5",
    complete: true,
  });
  const text = `const N: 3; type Id: scalarset(N); var on: array [Id] of boolean;
    startstate for i: Id do on[i] := false end end;
    ruleset i: Id do rule "set" !on[i] ==> on[i] := true end end;
    function Count(): 0..N; var c: 0..N; begin c := 0; for i: Id do if on[i] then c := c + 1 end end; return c end;
    invariant "few" Count() <= N;`;
  const counting = await parse(text, { format: "murphi" });
  expect(await explore(counting, { n: 4, deadlock: true })).toMatchObject({ verdict: "unsafe", states: "16" });
  expect(await prove(counting)).toMatchObject({ verdict: "unknown", diagnosis: { safeUpTo: 5 } });
});

test("a failed induction names the invariant and the rule, and shows both states", async () => {
  const { verdict, reason, failure } = await check(lock, ["holder = i => phase[i] = Busy"]);
  expect([verdict, reason]).toEqual(["unknown", "the rule Enter can break Exclusive"]);
  expect(failure).toMatchObject({
    invariant: "Exclusive",
    rule: "Enter",
    before: { holder: "none" },
    after: { "phase[1]": "Busy", "phase[2]": "Busy" },
  });

  const good = "phase[i] = Busy => holder = i";
  expect(await check(lock, [good], { certificate: true })).toMatchObject({
    verdict: "safe",
    certificate: expect.stringContaining("(check-sat)"),
  });
  expect((await check(lock, [good, "turns = 0"])).failure).toMatchObject({ invariant: "turns = 0", rule: "Leave" });
  const initially = (await check(lock, [good, "seen[i]"])).failure;
  expect([initially.invariant, initially.rule, initially.before["seen[1]"]]).toEqual(["seen[i]", undefined, "false"]);
  expect((await check(lock, ["false"])).verdict).toBe("unknown");
});

test("candidates are tried and never trusted, and an earlier proof saves the search", async () => {
  const first = await prove(german);
  const again = await prove(german, { reuse: first });
  expect(again).toMatchObject({ verdict: "safe", statistics: { engine: "candidates", cubes: 0 } });
  const faulty = await prove(await bundled("faulty/german.ts"), { reuse: first, candidates: ["false", "!exGntd"] });
  expect(faulty.verdict).toBe("unsafe");
  const wrong = await prove(lock, { reuse: first, candidates: ["holder = none", "phase[i] = Busy => holder = i"] });
  expect(wrong).toMatchObject({
    verdict: "safe",
    warnings: [expect.stringMatching(/saved invariants cannot be read/)],
  });
  expect(wrong.invariants.map(({ text }) => text)).not.toContain("holder = none");
});

test("a caller's oracle guides the search, and cannot change a verdict", async () => {
  const state = (phases, holder) => ({
    sizes: { Client: 2, Word: 1 },
    cells: {
      "phase[1]": phases[0],
      "phase[2]": phases[1],
      "seen[1]": "false",
      "seen[2]": "false",
      holder,
      word: "d1",
      turns: "0",
      "overflow of turns": "false",
    },
  });
  const known = [state(["Idle", "Idle"], "none"), state(["Busy", "Idle"], "1")];
  const asked = [];
  const oracle = async (question) => (asked.push(question.condition), known.some((one) => question.holdsIn(one)));
  expect(await prove(lock, { oracle })).toMatchObject({ verdict: "safe", statistics: { sampledStates: 0 } });
  expect(asked).toContain("for some i in Client: phase[i] = Busy");

  const broken = fromData({ ...LOCK, rules: [{ ...LOCK.rules[0], guard: "true" }] });
  for (const answer of [true, false]) {
    const results = await Promise.all([lock, broken].map((model) => prove(model, { oracle: () => answer })));
    expect(results.map(({ verdict }) => verdict)).toEqual(["safe", "unsafe"]);
  }
  await expect(prove(lock, { oracle: () => Promise.reject(new Error("mine")) })).rejects.toThrow("mine");
});

test("a signal or a time limit ends the search as unknown, and a callback's error rejects", async () => {
  const flash = await bundled("flash.ts");
  const stop = new AbortController();
  const onProgress = ({ cubes }) => cubes > 0 && stop.abort("enough");
  expect(await prove(flash, { signal: stop.signal, onProgress })).toMatchObject({
    verdict: "unknown",
    reason: "enough",
  });
  expect((await prove(flash, { signal: AbortSignal.abort() })).reason).toBe("the search was stopped");
  expect((await prove(flash, { timeout: 0.01 })).reason).toBe("the time limit of 0.01 s was reached");
  await expect(prove(flash, { onProgress: () => JSON.parse("{") })).rejects.toThrow(SyntaxError);
});

test("emitSva gives the pack of a proved model, and writes it only on request", async () => {
  const [map, out] = [example("german", "map.json"), join(scratchFolder(), "pack")];
  const refused = await emitSva(await bundled("faulty/german.ts"), map, { out });
  expect([refused.verdict, refused.pack, existsSync(out)]).toEqual(["unsafe", undefined, false]);
  const { pack, invariants } = await emitSva(german, readJson(map), { out });
  expect(readdirSync(out).sort()).toEqual(Object.keys(pack.files).sort());
  expect(readFileSync(join(out, "german_home_checker.sv"), "utf8")).toBe(pack.files["german_home_checker.sv"]);
  expect(pack.checks.filter(({ kind }) => kind === "invariant")).toHaveLength(
    invariants.filter(({ origin }) => origin === "inferred").length,
  );
});

test.each([
  [() => prove("german.ts"), "for a file, pass await load(path)"],
  [() => prove(bundled("mutex.ts")), "await it first"],
  [() => prove(lock, { timout: 1 }), 'there is no option "timout"; did you mean "timeout"?'],
  [() => prove(lock, { engine: "fast" }), 'the option "engine" takes "auto", "brab"'],
  [() => prove(lock, { candidates: ["phase[i] = Bsy"] }), 'did you mean "Busy"?'],
  [() => explore(lock, { n: 0 }), 'the option "n" takes a whole number from 1 to 1000'],
  [() => check(lock, { verdict: "safe", version: 2 }), "this brab reads results of version 1"],
  [() => check(lock, ["holdr = none"]), 'invariants[0]: there is no variable "holdr"; did you mean "holder"?'],
  [() => load("missing.cub"), "no such file"],
  [() => parse("var", {}), 'the option "format" takes'],
  [async () => fromData({ ...LOCK, version: 2 }), "this brab reads models of version 1"],
  [
    async () => fromData({ ...LOCK, variables: { "a[Word]": "bool" } }),
    'expected a type of nodes in brackets, not "Word"',
  ],
  [
    async () => fromData({ ...LOCK, variables: { ...LOCK.variables, a: "Phse" } }),
    'variables.a: there is no such type; did you mean "Phase"?',
  ],
  [
    async () => fromData({ ...LOCK, rules: [{ name: "r", guard: "phase[c] = Busy" }] }),
    'rules[0].guard: there is no variable "c"',
  ],
  [async () => fromData({ ...LOCK, rules: [{ name: "r", guard: "turns" }] }), "expected a condition"],
  [async () => fromData({ ...LOCK, rules: [{ name: "r", updates: { word: "none" } }] }), "word is not optional"],
  [async () => fromData({ ...LOCK, rules: [{ name: "r", updates: { "turns + 1": 0 } }] }), "expected a cell"],
])("a wrong call is an InputError that says what to change (%#)", async (call, message) => {
  await expect(call()).rejects.toMatchObject({ name: "InputError", message: expect.stringContaining(message) });
});
