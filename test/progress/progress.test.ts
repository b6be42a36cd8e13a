// Deadlock and progress for every size.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { check, explore, load, prove } from "brab";
import { expect, test } from "vitest";
import { perform } from "../../src/library/perform.js";
import { DEFAULT_SETTINGS } from "../../src/prove/options.js";
import { IS_LONG, needs, root, scratchFile } from "../support/environment.js";
import { brab, bundled, withZ3 } from "../support/proving.js";

const { solver } = withZ3();
const BOTH = { deadlock: true, progress: true };
const verdicts = ({ properties }) => Object.fromEntries(properties.map(({ name, verdict }) => [name, verdict]));
const proved = async (name, asked = BOTH, host = {}) =>
  (await perform({ model: await bundled(name), settings: { ...DEFAULT_SETTINGS, ...asked } }, solver, host)).result;
const system = (name) => load(join(root, "systems", name));
const murphi = (rules, more = "") =>
  scratchFile(
    "model.m",
    `type Node : scalarset(2); Phase : enum {Idle, Busy};
var phase : array [Node] of Phase; ${more}
startstate for n : Node do phase[n] := Idle end end;
ruleset n : Node do ${rules} end;
invariant "Sane" forall n : Node do phase[n] = Idle | phase[n] = Busy end;`,
  );

test.each([
  ["german.ts", "Quiet"],
  ["token-mutex.ts", "EveryoneEnters"],
  ["bakery.ts", "Quiet"],
  ...(IS_LONG ? [["flash.ts", "Quiet"]] : []),
])("%s never deadlocks, and has %s, with no lemma or ranking from the user", async (name, claim) => {
  const established = [];
  const result = await proved(name, BOTH, { established: (sofar) => established.push(sofar) });
  expect(verdicts(result)).toMatchObject({ "no deadlock": "safe", [claim]: "safe" });
  expect(result).toMatchObject({ verdict: "safe", unchecked: undefined });
  expect(result.progressProofs.map((proof) => proof.claim)).toEqual(["no deadlock", claim]);
  // A store changes nothing where there is only one value.
  expect(result.scope.deadlockFromTwo).toEqual(result.scope.everySize.includes("Data") ? ["Data"] : undefined);
  // A time limit that falls after the proof of safety must not leave "safe".
  expect(established.slice(0, -1).map(({ verdict }) => verdict)).not.toContain("safe");
});

test("a lost acknowledgement is found, and named", () => {
  const { code, out } = brab("systems/faulty/german-lost-ack.ts", "--progress");
  expect(code).toBe(1);
  expect(out).toContain("RecvInvAck(1) waits until chan3[1].cmd = InvAck");
});

test("the cycle of waiting is named and drawn", () => {
  const page = scratchFile("locks.html", "");
  const { code, out } = brab("test/progress/fixtures/two-locks.m", "--deadlock", "--report", page);
  expect(code).toBe(1);
  expect(out).toContain("Each waits for the next: ThenB(1) -> Release(2) -> ThenA(2) -> Release(1) -> ThenB(1)");
  const ring = readFileSync(page, "utf8").match(/<ol class="cycle".*?<\/ol>/)[0];
  expect(ring.match(/\w+\(\d\)/g)).toEqual(["ThenB(1)", "Release(2)", "ThenA(2)", "Release(1)"]);
});

test("nodes that wait for what nobody can give are in no cycle", async () => {
  const rules = `rule "Start" phase[n] = Idle ==> phase[n] := Busy end;
    rule "Stop" phase[n] = Busy & forall m : Node do m = n | phase[m] = Idle end & exists m : Node do m != n end ==> phase[n] := Idle end;`;
  const { trace } = await prove(await load(murphi(rules)), { deadlock: true });
  expect(trace.waits.map(({ rule }) => rule)).toEqual(["Stop"]);
  expect(trace.waitCycle).toBeUndefined();
});

test("without the flags the verdict is as it was, and a line says what was not checked", () => {
  const { code, out } = brab("systems/faulty/german-lost-ack.ts");
  expect(code).toBe(0);
  expect(out).toContain("Not checked: deadlock (--deadlock); Quiet (--progress).");
});

test.each([
  ["one node", 'rule "Flip" exists m : Node do m != n end ==> phase[n] := phase[n] = Idle ? Busy : Idle end;', 1],
  [
    "three nodes",
    `rule "Start" phase[n] = Idle ==> phase[n] := Busy end;
     rule "Stop" phase[n] = Busy & forall a : Node do forall b : Node do a = n | b = n | a = b | phase[a] = Idle end end ==> phase[n] := Idle end;`,
    3,
  ],
])("a deadlock that needs %s is found", async (_, rules, processes) => {
  const { verdict, trace } = await prove(await load(murphi(rules)), { deadlock: true });
  expect({ verdict, ...trace }).toMatchObject({ verdict: "unsafe", ending: "deadlock", processes });
});

test("a rule that changes nothing does not count", async () => {
  const rules = 'rule "Start" phase[n] = Idle ==> phase[n] := Busy end; rule "Stay" true ==> phase[n] := phase[n] end;';
  expect((await prove(await load(murphi(rules)), { deadlock: true })).verdict).toBe("unsafe");
});

test("progress is not judged of a model that is not safe", async () => {
  const result = await proved("faulty/german.ts");
  expect(result.verdict).toBe("unsafe");
  expect(verdicts(result)).toMatchObject({ "no deadlock": "unknown", Quiet: "unknown" });
});

test("a saved proof is checked again, and fails with any part of it left out or changed", async () => {
  const model = await system("token-mutex.ts");
  const saved = await prove(model, BOTH);
  expect(verdicts(await check(model, saved))).toEqual(verdicts(saved));
  const ranked = saved.progressProofs[1];
  const { entries, helpful } = ranked.ranking;
  for (const ranking of [
    { entries: entries.slice(1) },
    { entries: entries.toReversed() },
    { helpful: helpful.slice(1) },
    { helpful: [...helpful, { rule: 0, name: "StartWork" }] },
  ]) {
    const progressProofs = [{ ...ranked, ranking: { ...ranked.ranking, ...ranking } }];
    expect(verdicts(await check(model, { ...saved, progressProofs })).EveryoneEnters).toBe("unknown");
  }
  const false_ = [{ ...saved.progressProofs[0], invariants: ["false"], needed: 1 }];
  expect((await check(model, { ...saved, progressProofs: false_ })).verdict).toBe("unknown");
  const misnamed = [{ ...ranked, claim: "Other" }];
  await expect(check(model, { ...saved, progressProofs: misnamed })).rejects.toThrow("no such progress claim");
});

test("the proof for a model is no proof for its faulty variant", async () => {
  const saved = await prove(await system("german.ts"), { progress: true });
  expect(verdicts(await check(await system("faulty/german-lost-ack.ts"), saved)).Quiet).toBe("unknown");
});

needs("z3", "cvc5")("the certificate has the obligations of the ranking, and both solvers accept it", () => {
  const file = scratchFile("proof.smt2", "");
  expect(brab("systems/token-mutex.ts", "--progress", "--certificate", file).code).toBe(0);
  const script = readFileSync(file, "utf8");
  expect(script).toContain("EveryoneEnters: Enter lowers the rank");
  for (const [program, ...flags] of [["z3"], ["cvc5", "--incremental"]]) {
    const answers = spawnSync(program, [...flags, file], { encoding: "utf8" })
      .stdout.trim()
      .split("\n");
    expect(answers).toEqual(script.match(/\(check-sat\)/g).map(() => "unsat"));
  }
});

const fixture = (name) => load(join(root, "test", "progress", "fixtures", name));

test("a counter that is set to its own value hides no deadlock", async () => {
  const model = await fixture("same-count.ts");
  for (const result of [await prove(model, { deadlock: true }), await explore(model, { n: 2, deadlock: true })]) {
    expect(verdicts(result)["no deadlock"]).toBe("unknown");
    expect(result.reason).toContain("may set a counter to the value that it has");
  }
});

test("a rule that keeps the last node of a loop is not relied on", async () => {
  expect(verdicts(await prove(await fixture("last-of-loop.m"), BOTH))).toMatchObject({
    t: "safe",
    "no deadlock": "unknown",
  });
});

test.each(["ruleset.m", "named-p1.m"])("%s is proved, and so is its saved result", async (name) => {
  const model = await fixture(name);
  const saved = await prove(model, { progress: true });
  expect([saved.verdict, (await check(model, saved)).verdict]).toEqual(["safe", "safe"]);
  const bare = await check(model, { ...saved, progressProofs: undefined });
  expect(bare).toMatchObject({ verdict: "unknown", reason: "the saved result has no proof of l" });
});
