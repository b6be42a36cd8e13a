import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { root, scratchFile } from "../support/environment.js";
import { brab } from "../support/proving.js";

const saved = (result) => scratchFile("result.json", JSON.stringify(result, null, 2));
const proof = brab("systems/german.ts", "--json").json();
const bug = brab("systems/faulty/german.ts", "--json").json();

const LOCK = `type phase = Idle | Busy
var Free : bool
array Phase[proc] : phase
init (z) { Phase[z] = Idle && Free = True }
unsafe (a b) { Phase[a] = Busy && Phase[b] = Busy }
transition enter (c) requires { Free = True } { Phase[c] := Busy; Free := False }
transition leave (c) requires { Phase[c] = Busy } { Phase[c] := Idle; Free := True }
`;

test("a saved proof checks, with no search", () => {
  const run = brab("check", "systems/german.ts", saved(proof), "--json");
  expect([run.code, run.json().verdict, run.json().statistics.cubes]).toEqual([0, "safe", 0]);
  expect(run.json().invariants).toHaveLength(proof.invariants.length);
});

test("a proof fails against an edited model, and the message names the rule and shows the step", () => {
  const run = brab("check", "systems/faulty/german.ts", saved(proof));
  expect(run.code).toBe(3);
  expect(run.out).toMatch(
    /Unknown: the rule SendGntE can break .*\n[^]*need not be reachable[^]*1\. SendGntE\(node = \d\)\n.*->/,
  );
});

test("a verdict counts for nothing without its evidence", () => {
  expect(brab("check", "systems/german.ts", saved({ ...proof, invariants: proof.invariants.slice(3) })).code).toBe(3);
  expect(brab("check", "systems/faulty/german.ts", saved(bug)).code).toBe(1);
  const run = brab("check", "systems/german.ts", saved(bug));
  expect(run.code).toBe(3);
  expect(run.out).toMatch(/the trace does not replay: step \d+ \(SendGntE\) cannot be taken/);
});

test("the bare form that another tool writes is checked too", () => {
  const [good, bad] = [scratchFile("good.cub", LOCK), scratchFile("bad.cub", LOCK.replace("Free := False", ""))];
  const invariants = [{ cub: "invariant (z) { Phase[z] = Busy && Free = True }" }];
  expect(brab("check", good, saved({ verdict: "safe", invariants })).code).toBe(0);
  const trace = { processes: 2, steps: [1, 2].map((id) => ({ rule: "enter", args: [id] })) };
  expect([bad, good].map((model) => brab("check", model, saved({ verdict: "unsafe", trace })).code)).toEqual([1, 3]);
});

test("a damaged result is bad input, with its place", () => {
  const invariants = [{ text: "exGntd && cache[i].stat = E" }];
  const run = brab("check", "systems/german.ts", saved({ verdict: "safe", invariants }));
  expect(run.code).toBe(2);
  expect(run.err).toMatch(
    /result\.json:5:26: error: invariants\[0\]\.text: there is no variable .*did you mean "cache\[\]\.state"/,
  );
  const explored = brab("explore", "systems/mutex.ts", "--json").json();
  expect(brab("check", "systems/mutex.ts", saved(explored))).toMatchObject({
    code: 2,
    err: expect.stringContaining("has no proof"),
  });
});

test("a saved proof seeds the search after the model is edited", () => {
  const text = readFileSync(join(root, "systems", "german.ts"), "utf8");
  const evicting = `rule("Evict", { node: Node }, ({ node }) => { requires(cache.at(node).state.is("S")); cache.at(node).clear(); });`;
  const edited = scratchFile("german.ts", text.replace("// The home\n", evicting));
  const run = brab(edited, "--reuse", saved(proof), "--json");
  expect([run.code, run.json().statistics]).toMatchObject([0, { engine: "candidates", cubes: 0 }]);
});

test("an assumed lemma must hold at the start", () => {
  const model = scratchFile(
    "start.cub",
    "var A: bool init () { A = True } invariant () { A = True } unsafe () { A = True } transition t () { A := A }",
  );
  const run = brab("check", model, saved({ verdict: "safe", invariants: [] }), "--assume-invariants");
  expect(run.code).toBe(3);
  expect(run.err).toMatch("invariant 1 is false in an initial state, so it is not assumed");
});

test("a proof with assumptions is checked again with the same, and its certificate names them", () => {
  const model = scratchFile(
    "lock.cub",
    `${LOCK} invariant (a) { Phase[a] = Busy && Free = True }`.replace(
      /transition leave.*/,
      "$& var Lost: bool init () { Lost = False } invariant () { Lost = True } transition lose (a b c d e f) requires { Phase[a] = Busy && Phase[b] = Busy } { Lost := True }",
    ),
  );
  const result = brab(model, "--assume-invariants", "--json").json();
  const certificate = scratchFile("proof.smt2", "");
  const run = brab("check", model, saved(result), "--assume-invariants", "--certificate", certificate);
  expect(run.out).toMatch("safe for every size of proc, assuming 2 unproved invariants");
  expect(readFileSync(certificate, "utf8")).toMatch(
    /^; A conditional proof. It ASSUMES.*: invariant 1, invariant 2\.\n; If that is so/,
  );
});

test("where an invariant has both text and cub, both must hold", () => {
  const model = scratchFile("lock.cub", LOCK);
  const result = brab(model, "--json").json();
  expect(brab("check", model, saved(result), "--json").json().invariants).toHaveLength(result.invariants.length);
  result.invariants[0].cub = "invariant () { Free = False }";
  expect(brab("check", model, saved(result))).toMatchObject({ code: 3, out: expect.stringMatching(/enter can break/) });

  expect(brab("check", "systems/german.ts", saved(proof)).err).toBe("");
  const invariants = proof.invariants.with(0, { ...proof.invariants[0], cub: "invariant () { true }" });
  expect(brab("check", "systems/german.ts", saved({ ...proof, invariants })).err).toMatch(
    'the "cub" of 1 saved invariant is not',
  );
});
