// Each file here fails only with six nodes, beyond what the searches and the runs in lockstep see. Its translation must
// refuse it, or break a property.
import { expect, test } from "vitest";
import { readWritten } from "../../src/formats/murphi/written.js";
import { Unsupported } from "../../src/model/errors.js";
import { Translations } from "../../src/prove/translations.js";
import { withZ3 } from "../support/proving.js";
import { sharesOf } from "../../src/prove/shares.js";

const z3 = withZ3();
const staged = (declarations, start, rules) => `const N: 2; SMALL: N < 6;
  type Node: scalarset(N); Directory: enum {Home}; Machine: union {Directory, Node}; Message: record f: boolean end;
  var used: array [Node] of boolean; stage: 0..6; bad: boolean; ${declarations}
  startstate stage := 0; bad := false; for i: Node do used[i] := false end; ${start} end;
  ruleset i: Node do rule "climb" !used[i] & stage < 6 ==> used[i] := true; stage := stage + 1 end end;
  ${rules};
  invariant !bad`;
const queue = `q: array [0..2] of Message; n: 0..3;
  procedure Pop(); begin if n > 0 then for k := 1 to n - 1 do q[k - 1] := q[k] end; undefine q[n - 1]; n := n - 1 end end;`;
const translated = (text) =>
  new Translations(readWritten(text, "staged.m", "it has a multiset"), "Node", 1e5).coarsest();

async function outcomeOf(text) {
  try {
    const { verdict, reason } = await z3.prove(translated(text), { engine: "brab", oracle: "sample" });
    return reason ?? verdict;
  } catch (error) {
    if (error instanceof Unsupported) return error.message;
    throw error;
  }
}

test.each([
  [
    "an error that a guard and a body share, in one of two independent parts",
    "net: multiset [1] of boolean; other: boolean; x: boolean; has: boolean;",
    "undefine net; other := false; has := false",
    `rule begin x := true; has := true end; rule has & x ==> x := false end; rule stage = 6 ==> x := !x end;
     rule MultiSetCount(k: net, true) = 0 ==> MultiSetAdd(true, net); other := true end;
     invariant other -> MultiSetCount(k: net, true) > 0`,
    /"x is defined when read" can fail/,
  ],
  [
    "a comparison of two choices",
    "net: multiset [2] of enum {A, B};",
    "undefine net; MultiSetAdd(A, net); MultiSetAdd(B, net)",
    "choose a: net do choose b: net do rule stage = 6 & a != b ==> bad := true end end end",
    /to compare an index into a multiset is not translated/,
  ],
  ...["MultiSetRemovePred(k: net, true)", "undefine net"].map((removal) => [
    `an alias of an element that ${removal} has taken`,
    "net: multiset [1] of Message;",
    "undefine net",
    `rule MultiSetCount(k: net, true) = 0 ==> var m: Message; begin m.f := true; MultiSetAdd(m, net) end;
     choose a: net do alias m: net[a] do rule begin if stage = 6 then ${removal} end; bad := !m.f end end end`,
    /"the element.f is defined when read" can fail/,
  ]),
  [
    "a constant that depends on the nodes, in a rule that pops twice",
    queue,
    "undefine q; n := 0",
    `rule n = 0 ==> q[n].f := true; n := n + 1; q[n].f := false; n := n + 1 end;
     rule n > 0 ==> Pop(); Pop(); if SMALL then bad := false else bad := true end end`,
    /depends on its size/,
  ],
  [
    "a start state that changes what it has pushed",
    queue,
    "undefine q; n := 0; q[n].f := false; n := n + 1; bad := false; q[0].f := true",
    "rule n = 0 ==> q[n].f := false; n := n + 1 end; rule n > 0 ==> bad := q[0].f & stage = 6; Pop() end",
    /can fail/,
  ],
  [
    "a conditional between two unions",
    "u: Machine; v: Machine;",
    "u := Home; v := Home",
    "ruleset i: Node do rule stage = 6 ==> u := i end end; rule (stage > 0 ? u : v) != (stage > 0 ? v : u) ==> bad := true end",
    /can fail/,
  ],
])("%s", async (_, declarations, start, rules, outcome) => {
  expect(await outcomeOf(staged(declarations, start, rules))).toMatch(outcome);
});

test("an assertion on room speaks for one addition to its own multiset", () => {
  const text = staged(
    "a: multiset [N] of Node; b: multiset [5] of Node;",
    "undefine a; undefine b",
    `ruleset i: Node do rule MultiSetCount(k: a, a[k] = i) = 0 ==>
       assert MultiSetCount(k: a, true) < N "room in a"; MultiSetAdd(i, a); MultiSetAdd(i, b) end end`,
  );
  expect(translated(text).provenance.approximation.unproved.map(({ name }) => name)).toEqual([
    "room in a",
    "room in b",
  ]);
});

test.each([
  ["7", /^safe$/],
  ["(a = 1 & stage = 6 ? 6 : 7)", /can fail/],
])("two addresses are proved apart and checked as one, where a line takes values below %s", async (bound, outcome) => {
  const text = `const N: 2; type Node: scalarset(N); Address: 0..1; Level: 0..7;
    var used: array [Node] of boolean; stage: 0..6; line, copy, shadow: array [Address] of Level; seen: multiset [1] of boolean;
    startstate stage := 0; undefine seen; for i: Node do used[i] := false end;
      for a: Address do line[a] := 0; copy[a] := 0; shadow[a] := 0 end end;
    ruleset i: Node do rule !used[i] & stage < 6 ==> used[i] := true; stage := stage + 1 end end;
    ruleset a: Address do
      ruleset u: 0..6; v: 0..6 do rule line[a] = u ==> line[a] := v; copy[a] := v; shadow[a] := u end end;
      rule line[a] != copy[a] ==> shadow[a] := 7 end
    end;
    invariant forall a: Address do shadow[a] < ${bound} end`;
  const model = translated(text);
  expect(sharesOf(model)).toHaveLength(2);
  const { verdict, reason } = await z3.prove(model, { engine: "auto", oracle: "sample" });
  expect(reason ?? verdict).toMatch(outcome);
});
