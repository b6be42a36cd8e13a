// Files with multisets and the other parts of CMurphi that no model has, through the library.
import { check, explore, parse, prove } from "brab";
import { describe, expect, test } from "vitest";
import { interpret } from "./compare.js";

const murphi = (text) => parse(text, { format: "murphi" });

// A lock that a home grants over an unordered network.
const lock = ({ grants = "owner = Home", asks = "st[i] := Waits" } = {}) => `const N: 2;
  type Node: scalarset(N); Directory: enum {Home}; Machine: union {Directory, Node};
    Message: record kind: enum {Ask, Grant, Release}; src: Machine end;
  var net: array [Machine] of multiset [2 * N] of Message; st: array [Node] of enum {Idle, Waits, Holds}; owner: Machine;
  procedure Send(m: Message; dst: Machine); begin
    assert MultiSetCount(k: net[dst], true) < 2 * N "room";
    MultiSetAdd(m, net[dst]) end;
  startstate undefine net; owner := Home; for i: Node do st[i] := Idle end end;
  ruleset i: Node do
    rule "ask" st[i] = Idle ==> var m: Message; begin m.kind := Ask; m.src := i; Send(m, Home); ${asks} end;
    rule "release" st[i] = Holds ==> var m: Message; begin m.kind := Release; m.src := i; Send(m, Home); st[i] := Idle end;
    choose c: net[i] do rule "enter" begin st[i] := Holds; MultiSetRemove(c, net[i]) end end
  end;
  choose c: net[Home] do alias m: net[Home][c] do
    rule "grant" m.kind = Ask & ${grants} ==> var g: Message; begin
      owner := m.src; g.kind := Grant; g.src := Home; Send(g, owner); MultiSetRemove(c, net[Home]) end;
    rule "free" m.kind = Release ==> owner := Home; MultiSetRemove(c, net[Home]) end
  end end;
  invariant "alone" forall i: Node do forall j: Node do st[i] = Holds & st[j] = Holds -> i = j end end`;

describe("explore", () => {
  test.each([
    [
      "a multiset has no order",
      "var m: multiset [2] of 0..2; ruleset v: 0..2 do rule MultiSetCount(i: m, true) < 2 ==> MultiSetAdd(v, m) end end; startstate undefine m end",
      10,
    ],
    [
      "a choice takes one of two equal elements",
      "var m: multiset [3] of boolean; startstate undefine m; for i: 1..3 do MultiSetAdd(true, m) end end; choose i: m do rule begin MultiSetRemove(i, m) end end",
      4,
    ],
    [
      "a removal by condition takes them all",
      "var m: multiset [3] of 1..3; startstate undefine m; for i: 1..3 do MultiSetAdd(i, m) end end; rule begin MultiSetRemovePred(i: m, m[i] > 1) end",
      2,
    ],
    [
      "a loop of as many rounds as the state says",
      "var x: 0..9; startstate x := 0 end; rule x < 9 ==> x := x + 1; while x % 3 != 0 do x := x + 1 end end",
      4,
    ],
    [
      "recursion",
      "var x: 0..6; function sum(n: 0..3): 0..6; begin if n = 0 then return 0 end; return n + sum(n - 1) end; startstate x := 0 end; ruleset n: 0..3 do rule x < n ==> x := sum(x + 1) end end",
      3,
    ],
  ])("%s", async (_, text, states) => {
    expect(await explore(await murphi(`${text}; invariant true`))).toMatchObject({
      verdict: "safe",
      states: String(states),
    });
    expect(interpret(text)).toEqual({ states });
  });

  test("a full multiset is an error", async () => {
    const text = "var m: multiset [1] of boolean; startstate undefine m end; rule begin MultiSetAdd(true, m) end";
    const { verdict, trace } = await explore(await murphi(text));
    expect([verdict, trace.steps.length]).toEqual(["unsafe", 2]);
    expect(trace.error).toMatch(/:1:\d+: /);
  });
});

describe("prove", () => {
  test("a network is proved for every size but for its room, and the proof can be checked", async () => {
    const result = await prove(await murphi(lock()));
    expect(result).toMatchObject({
      verdict: "safe",
      scope: { everySize: ["Node"] },
      unproved: [{ name: "room", line: 6 }],
    });
    expect((await check(await murphi(lock()), result)).verdict).toBe("safe");
    expect((await check(await murphi(lock()), { ...result, invariants: [] })).verdict).toBe("unknown");
  });

  test("a bug is a trace of the file, which replays on that file alone", async () => {
    const faulty = await murphi(lock({ grants: "true" }));
    const result = await prove(faulty);
    expect(result.trace).toMatchObject({ property: "alone", sizes: { Node: 2 } });
    expect(result.trace.steps.map(({ rule }) => rule).sort()).toEqual([
      "ask",
      "ask",
      "enter",
      "enter",
      "grant",
      "grant",
    ]);
    expect((await check(faulty, result)).verdict).toBe("unsafe");
    expect((await check(await murphi(lock()), result)).verdict).toBe("unknown");
  });

  test("a bug that needs more nodes than the file declares is found", async () => {
    const grants = "(owner = Home | MultiSetCount(k: net[Home], net[Home][k].kind = Ask) > 2)";
    expect((await prove(await murphi(lock({ grants })))).trace).toMatchObject({
      property: "alone",
      sizes: { Node: 3 },
    });
  });

  test("a network that overflows at the declared size is a bug, and its trace can be checked", async () => {
    const flooded = await murphi(lock({ asks: "" }));
    const result = await prove(flooded);
    expect(result.trace.property).toBe("room");
    expect((await check(flooded, result)).trace.steps).toHaveLength(result.trace.steps.length);
  });

  // A writer has the sharers invalidated, and counts their acknowledgements.
  const invalidating = (count, sends) => `const N: 3; MOST: N - 1;
    type Node: scalarset(N); Directory: enum {Home}; Machine: union {Directory, Node}; Acks: ${count};
    var sharers: multiset [N] of Machine; st: array [Node] of enum {Idle, Reads, Waits, Writes}; owner: Machine;
      told: array [Node] of boolean; acks: multiset [N] of Node; due: Acks;
    startstate undefine sharers; undefine acks; owner := Home; due := 0; for i: Node do st[i] := Idle; told[i] := false end end;
    ruleset i: Node do
      rule "read" st[i] = Idle & owner = Home ==> st[i] := Reads; MultiSetAdd(i, sharers) end;
      rule "write" st[i] = Idle & owner = Home ==> owner := i; st[i] := Waits; due := MultiSetCount(k: sharers, true);
        for j: Machine do if MultiSetCount(k: sharers, sharers[k] = j) > 0 then
          MultiSetRemovePred(k: sharers, sharers[k] = j); ${sends} end end end;
      rule "drop" told[i] ==> told[i] := false; st[i] := Idle; MultiSetAdd(i, acks) end;
      rule "enter" st[i] = Waits & due = 0 ==> st[i] := Writes end;
      rule "leave" st[i] = Writes ==> st[i] := Idle; owner := Home end
    end;
    choose c: acks do rule "count" begin due := due - 1; MultiSetRemove(c, acks) end end;
    invariant forall i: Node do forall j: Node do st[i] = Writes -> st[j] != Reads end end`;

  test.each([
    ["0..MOST", "told[j] := true", "safe"],
    ["1 - N..2 * N", "told[j] := true", "safe"],
    ["0..MOST", "told[j] := true; MultiSetAdd(j, acks)", "unsafe"],
  ])("a count in %s, and a loop that empties the sharers with %s, is %s", async (count, sends, verdict) => {
    expect((await prove(await murphi(invalidating(count, sends)))).verdict).toBe(verdict);
  });

  const bag = (
    invariant,
  ) => `const N: 2; type Node: scalarset(N); var m: multiset [2] of Node; on: array [Node] of boolean;
      startstate undefine m; clear on end; invariant ${invariant};
      ruleset i: Node do rule MultiSetCount(k: m, true) < 2 ==> MultiSetAdd(i, m); on[i] := true end end;
      choose c: m do rule begin MultiSetRemove(c, m) end end`;

  test("an element may be there any number of times", async () => {
    const result = await prove(await murphi(bag("forall i: Node do MultiSetCount(k: m, m[k] = i) > 0 -> on[i] end")));
    expect([result.verdict, result.slots.m.kinds[0].repeats]).toEqual(["safe", true]);
  });

  test("without a translation, the result names the sizes searched and the line in the way", async () => {
    const { verdict, reason, diagnosis } = await prove(await murphi(bag("MultiSetCount(k: m, true) <= 2")));
    expect([verdict, diagnosis.established]).toEqual(["unknown", "safe at Node = 1, 2, 3, 4"]);
    expect(reason).toMatch(/:2:\d+: a count is compared with a size outside a rule/);
  });
});
