// Queues that are spelt as an array with a count, and the other parts of a translation that go beyond plain slots.
import { check, parse, prove } from "brab";
import { describe, expect, test } from "vitest";
import { readWritten } from "../../src/formats/murphi/written.js";
import { DEFAULT_SETTINGS } from "../../src/prove/options.js";
import { Translations } from "../../src/prove/translations.js";
import { withZ3 } from "../support/proving.js";
import { lender, SPELLINGS } from "./generate-queues.js";

const z3 = withZ3();
const murphi = (text) => parse(text, { format: "murphi" });
const translations = (text) => new Translations(readWritten(text, "queue.m", "it has a union"), "Node", 1e6);
const proved = (model) => z3.prove(model, { ...DEFAULT_SETTINGS, engine: "brab", oracle: "sample" });
const withPop = (pop) => lender({ spelling: { ...SPELLINGS["a shift up to the count"], pop } })(2);

describe("a queue is known by what its code does", () => {
  test.each(Object.entries(SPELLINGS).flatMap(([name, spelling], i) => [[name, { spelling, isShared: i % 2 === 1 }]]))(
    "%s",
    async (_, options) => {
      const model = translations(lender(options)(2)).coarsest();
      expect(
        model.variables.map(({ name }) => name).filter((name) => /Recall.* is behind Grant/.test(name)),
      ).toHaveLength(1);
      expect(await proved(model)).toMatchObject({ verdict: "safe", unproved: [{ name: "room" }] });
    },
  );

  test.each([
    ["one that drops the second element", "for k := 1 to n - 2 do q[k] := q[k + 1] end; n := n - 1"],
    ["one that shifts only a short queue", "for k := 0 to n - 2 do if k < 3 then q[k] := q[k + 1] end end; n := n - 1"],
    ["one that moves the last element to the front", "q[0] := q[n - 1]; n := n - 1"],
  ])("%s is no pop", (_, pop) => {
    expect(() => translations(withPop(pop)).coarsest()).toThrow(/is not translated/);
  });
});

test("order between nodes is kept once a proof turns out to need it", async () => {
  const text = `const N: 2; type Node: scalarset(N); Nobody: enum {None}; Who: union {Nobody, Node};
    var line: array [0..N-1] of Node; n: 0..N; st: array [Node] of enum {Idle, Waits, Holds}; last: Who;
    startstate undefine line; n := 0; last := None; for i: Node do st[i] := Idle end end;
    ruleset i: Node do
      rule "join" st[i] = Idle ==> line[n] := i; n := n + 1; st[i] := Waits end;
      rule "enter" st[i] = Waits & n > 0 & line[0] = i ==> st[i] := Holds; last := i end;
      rule "leave" st[i] = Holds ==> for k := 0 to n - 2 do line[k] := line[k + 1] end; n := n - 1; st[i] := Idle end
    end;
    invariant forall i: Node do st[i] = Holds -> last = i end`;
  const result = await prove(await murphi(text));
  expect(result).toMatchObject({ verdict: "safe", unproved: [{ name: "room in line" }] });
  expect(result.slots.line.orders).toMatchObject([{ sharedKeys: 0 }]);
  expect((await check(await murphi(text), result)).verdict).toBe("safe");
});

test("a rule may pass on several messages, and a buffer may be drained by a loop", async () => {
  const pop = (q, n) =>
    `for k := 0 to ${n} - 1 do if k < ${n} - 1 then ${q}[k] := ${q}[k + 1] else undefine ${q}[k] end end; ${n} := ${n} - 1`;
  const text = `const N: 2; type Node: scalarset(N); Directory: enum {Home}; Machine: union {Directory, Node};
      Message: record kind: enum {Hello, Bye}; src: Machine end;
    var held: array [Node] of array [0..1] of Message; count: array [Node] of 0..2; wire: array [0..7] of Message; n: 0..8;
      st: array [Node] of enum {Idle, Ready, Sent, Greeted};
    procedure Pop(); begin ${pop("wire", "n")} end;
    startstate undefine held; undefine wire; n := 0; for i: Node do count[i] := 0; st[i] := Idle end end;
    ruleset i: Node do
      rule "write" st[i] = Idle ==> var m: Message; begin st[i] := Ready; m.src := i;
        m.kind := Hello; held[i][count[i]] := m; count[i] := count[i] + 1;
        m.kind := Bye; held[i][count[i]] := m; count[i] := count[i] + 1 end;
      rule "post" st[i] = Ready ==> st[i] := Sent;
        for k := 0 to count[i] - 1 do wire[n] := held[i][k]; n := n + 1; undefine held[i][k] end; count[i] := 0 end
    end;
    alias m: wire[0] do rule "read" n > 0 ==>
      if n > 0 & m.kind = Hello then st[m.src] := Greeted; Pop() end;
      if n > 0 & m.kind = Bye & m.src != Home then assert st[m.src] = Greeted "hello comes first"; st[m.src] := Idle; Pop() end
    end end`;
  const model = translations(text).coarsest();
  expect(model.provenance.approximation.mostSteps).toBe(2);
  expect((await proved(model)).verdict).toBe("safe");
});

describe("a saved proof with slots", () => {
  const text = lender()(2);
  const proof = murphi(text).then(prove);
  const checking = async (change) => {
    const result = structuredClone(await proof);
    change(result.slots["box[].cells"]);
    return check(await murphi(text), result);
  };

  test("is checked against them", async () => {
    expect((await checking(() => {})).verdict).toBe("safe");
  });

  test.each([
    [
      "two kinds that overlap",
      ({ kinds }) => (kinds[1].fields = kinds[0].fields),
      /of this kind and of an earlier one/,
    ],
    ["a value that the field lacks", ({ kinds }) => (kinds[0].fields[".kind"].value = "Nod"), /cannot have this value/],
    ["a key that is no field", ({ kinds }) => (kinds[0].keys = [".kind"]), /not that key/],
    ["an order of unknown kinds", ({ orders }) => (orders[0].later = 9), /a whole number from 0 to 1/],
  ])("is refused with %s", async (_, change, message) => {
    await expect(checking(change)).rejects.toThrow(message);
  });
});
