import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { searchExplicitly } from "../../src/finite/search/explicit.js";
import { Instance } from "../../src/finite/instance.js";
import { uniformSizes } from "../../src/model/trace.js";
import { ProgressCheck } from "../../src/finite/search/progress.js";
import { replayLack } from "../../src/verdict/trace/replay-progress.js";
import { traceOf } from "../../src/finite/run.js";
import { StateGraph } from "../../src/finite/search/state-graph.js";
import { not, TRUE } from "../../src/model/expressions.js";
import { explore } from "../../src/explore/explore.js";
import { brab, bundled, cub } from "../support/proving.js";
import { randomModel } from "../support/random-model.js";

const at = (model, n, settings = {}) =>
  explore(model, { sizes: uniformSizes(model, n, 2), symmetry: false, deadlock: true, fair: true, ...settings });
const WAYS = { explicit: { method: "explicit" }, bdd: { method: "bdd" }, symmetry: { symmetry: true } };

/** A random model with few states, and with progress claims made of its first property. */
function smallModel(seed, n) {
  const model = randomModel(seed, { finite: true });
  const { complete, tree } = searchExplicitly(new Instance(model, uniformSizes(model, n, 2), 1), [], { states: 1500 });
  fc.pre(complete && tree.states.size > 0);
  const claim = {
    binders: [],
    from: TRUE,
    to: seed % 2 ? model.properties[0].holds : not(model.properties[0].holds),
    at: model.initialAt,
  };
  return { ...model, progress: ["canReach", "leadsTo"].map((kind) => ({ ...claim, kind, name: kind })) };
}

test("explicit search, BDDs and symmetry agree on states, firings, verdicts and the length of traces", () => {
  const seen = { reduced: 0, loops: 0, traps: 0 };
  const digest = ({ states, symmetry, firings, properties }) => ({
    states: symmetry?.statesInOrbits ?? states,
    firings,
    properties: properties.map(({ name, verdict, trace }) => [name, verdict, trace?.steps.length]),
  });
  fc.assert(
    fc.property(fc.nat(), fc.integer({ min: 1, max: 4 }), (seed, n) => {
      const model = smallModel(seed, n);
      const [plain, ...others] = Object.values(WAYS).map((way) => at(model, n, way));
      for (const other of others) expect(digest(other)).toEqual(digest(plain));
      // Unknown would mean that a trace did not replay.
      expect(plain.properties.map(({ verdict }) => verdict)).not.toContain("unknown");
      const [canReach, fairly] = plain.properties.slice(-2);
      const unfairly = at(model, n, { fair: false }).properties.at(-1);
      if (canReach.verdict === "unsafe") expect(fairly.verdict).toBe("unsafe");
      if (fairly.verdict === "unsafe") expect(unfairly.verdict).toBe("unsafe");
      seen.reduced += Number(others[1].states !== plain.states);
      seen.loops += Number(fairly.trace?.ending === "loop");
      seen.traps += Number(canReach.trace?.ending === "trap");
    }),
    { numRuns: 300 },
  );
  for (const count of Object.values(seen)) expect(count).toBeGreaterThan(20);
});

describe.each(Object.entries(WAYS))("by %s", (_, way) => {
  test("German can always become quiet at three nodes, and never deadlocks", async () => {
    const result = at(await bundled("german.ts"), 3, way);
    expect(result).toMatchObject({
      verdict: "safe",
      complete: true,
      scope: { everySize: [], fixed: { Node: 3, Data: 2 } },
    });
    expect(result.properties.map(({ name }) => name)).toEqual(["CntrlProp", "DataProp", "no deadlock", "Quiet"]);
    expect(result.symmetry?.statesInOrbits ?? result.states).toBe("58104");
  });

  test("a German that loses an acknowledgement cannot, and the trace leads into the trap", async () => {
    const { trace } = at(await bundled("faulty/german-lost-ack.ts"), 3, { ...way, deadlock: false });
    expect(trace).toMatchObject({ property: "Quiet", ending: "trap", steps: { length: 9 } });
    expect(trace.steps.at(-1).rule).toBe("LoseInvAck");
  });

  test("the token mutex is live with fairness, and has a lasso without", async () => {
    const model = await bundled("token-mutex.ts");
    expect(at(model, 3, way).verdict).toBe("safe");
    expect(at(model, 3, { ...way, fair: false }).trace).toMatchObject({
      property: "EveryoneEnters",
      ending: "loop",
      loopStart: 1,
    });
  });

  test("a state that only a rule without effect can leave is a deadlock", () => {
    const model = cub(`array Done[proc]: bool init (p) { Done[p] = False }
      transition finish (p) { Done[p] := True }`);
    const { trace } = at(model, 3, way);
    expect(trace).toMatchObject({ property: "no deadlock", ending: "deadlock" });
    expect(trace.steps.map(({ args }) => args[0]).sort()).toEqual([1, 2, 3]);
  });
});

test("a lasso is rejected if it is unfair, does not close, or gets there after all", async () => {
  const model = await bundled("token-mutex.ts");
  const [instance, graph, [claim]] = [new Instance(model, uniformSizes(model, 3, 2)), new StateGraph(), model.progress];
  const failure = new ProgressCheck(searchExplicitly(instance, [], { states: 1000, graph }), graph, false).failureOf(
    claim,
  );
  const trace = traceOf(failure.run);
  const judge = (changes, steps = trace.steps) =>
    replayLack(instance.model, { ...trace, steps }, { kind: "claim", claim, ...failure, fair: false, ...changes })
      .rejected;
  expect(judge({})).toBeUndefined();
  expect(judge({ fair: true })).toBe("the loop is not fair");
  expect(judge({}, trace.steps.slice(0, -1))).toBe("the loop does not close");
  expect(judge({ claim: { ...claim, to: claim.from } })).toBe("the run does not wait in vain");
  expect(replayLack(instance.model, trace, { kind: "deadlock" }).rejected).toBe("a rule can change the last state");
});

test("a number that may have any value makes the result unknown, not safe", () => {
  const result = at(cub("var I: int init () { 0 < I } unsafe () { I + I = 1000 && I <> 500 }"), 1, { deadlock: false });
  expect(result).toMatchObject({
    verdict: "unknown",
    complete: false,
    reason: expect.stringMatching(/only a few were tried/),
  });
});

test.each([
  "var R: real init () { R = 0.0 } unsafe () { R = 0.3 } transition t () requires { R < 1.0 } { R := R + 0.1 }",
  "var I: int init () { I = 1 } unsafe () { I < 0 } transition t () { I := I + I }",
])("numbers that doubles would round make the result unknown: %s", (text) => {
  expect(at(cub(text), 1, { deadlock: false })).toMatchObject({
    verdict: "unknown",
    reason: expect.stringMatching(/rounded/),
  });
});

test("the result says how many outside ids a .cub pointer could hold", () => {
  const result = at(cub("var P: proc init (p) { P <> p } unsafe (p) { P = p }"), 2, { deadlock: false });
  expect(result).toMatchObject({ verdict: "safe", scope: { fixed: { proc: 2, "outside ids": 1 } } });
});

test("with no method, BDDs take over from an explicit search that explodes", () => {
  const switches = cub(`array On[proc]: bool init (p) { On[p] = False }
    transition flip (p) requires { On[p] = False } { On[p] := True }`);
  expect(at(switches, 10, { deadlock: false })).toMatchObject({ method: "explicit", states: "1024" });
  expect(at(switches, 40, { deadlock: false })).toMatchObject({
    method: "bdd",
    states: String(2 ** 40),
    firings: { flip: String(40 * 2 ** 39) },
  });
});

describe("brab explore", () => {
  test("says which size it speaks of, and takes --size", () => {
    const { code, out } = brab("explore", "systems/german.ts", "-n", "2", "--size", "Data=1");
    expect(code).toBe(0);
    expect(out).toMatch(/^German: safe at size Node = 2 and Data = 1 only\n[^]*States: 1,461 [^]*SendGntE \d/);
  });

  test("takes progress claims on the command line", () => {
    const claims = ["--can-reach", "holder = none", "--leads-to", "phase[c] = Waiting ~> phase[c] = Critical"];
    const run = brab("explore", "systems/mutex.ts", "-n", "2", "--json", ...claims);
    expect(run.code).toBe(1);
    expect(run.json().properties.map(({ verdict }) => verdict)).toEqual(["safe", "safe", "unsafe"]);
  });

  test.each([
    [["-n", "0"], /-n takes a whole number/],
    [["--size", "Clint=2"], /did you mean "Client"/],
    [["--method", "bdd", "--symmetry"], /--symmetry works with --method explicit/],
    [["--can-reach", "holdr = none"], /^--can-reach:1:1: error: .*did you mean "holder"/],
  ])("refuses %j", (flags, message) => {
    expect(brab("explore", "systems/mutex.ts", ...flags)).toMatchObject({
      code: 2,
      err: expect.stringMatching(message),
    });
  });
});
