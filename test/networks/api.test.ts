// What a model with networks, tables, sets, counters and fixed arrays means, and how a mistake in one is reported.
import { expect, test } from "vitest";
import { check, explore, InputError, parse, prove } from "brab";
import { marked, PRELUDE } from "../model/api-support.js";

const EMPTY = `import { and, array, bool, counter, data, enumeration, forall, implies, nodes, not, range, record, set, system } from "brab";
const Node = nodes("Node"), model = system("Model");
const { state, network, channel, table, initially, rule, requires, when, forEach, never, property } = model;
export default model;
`;
const modelOf = (text) => parse(EMPTY + text, { format: "ts" });
const guessesOf = ({ properties }) =>
  properties.map(({ name }) => name).filter((name) => name.startsWith("translation: "));
const verdictsOf = ({ properties }) => [...new Set(properties.map(({ verdict }) => verdict))];

/** The home sends First and then Second to each node. */
const twoMessages = (declare) => `
  const { First, Second } = ${declare}("net", { First: { from: "home", to: Node }, Second: { from: "home", to: Node } });
  const { sent, phase } = state({ sent: set(Node), phase: array(Node, enumeration("Phase", ["A", "B", "C"])) });
  initially(sent.isEmpty(), phase.isClear());
  rule("Send", { to: Node }, ({ to }) => { requires(not(sent.has(to))); sent.add(to); First.send({ to }); Second.send({ to }); });
  table("node", { events: { First, Second }, state: ({ to }) => phase.at(to), blank: BLANK,
    rows: { A: { First: ["B"] }, B: { Second: ["C"] } } });
  property("InOrder", forall(Node, (n) => implies(First.inFlight(({ to }) => to.eq(n)), phase.at(n).is("A"))));`;

test.each([
  ["channel", "never", "safe"],
  ["network", "never", "unsafe"],
  ["network", "stall", "safe"],
])("over a %s, a table whose blanks are %s is %s", async (declare, blank, verdict) => {
  const result = await prove(await modelOf(twoMessages(declare).replace("BLANK", `"${blank}"`)));
  expect(result).toMatchObject({ verdict, warnings: [] });
  if (verdict === "safe") return;
  const message = (kind) => ({ network: "net", kind, fields: {}, from: "home", to: "1" });
  expect(result.trace).toMatchObject({
    property: "NoImpossibleEntry",
    steps: [
      { sent: [message("First"), message("Second")] },
      { rule: "node: impossible Second", received: [message("Second")] },
    ],
  });
});

/** A second Ping goes out only after more steps than the first random runs take. */
const LATE_SECOND = `
  const { Ping } = network("net", { Ping: { from: "home", to: "away" } });
  const { clock, sent, got } = state({ clock: range(0, 160), sent: range(0, 2), got: range(0, 2) });
  initially(clock.isClear(), sent.isClear(), got.isClear());
  rule("Tick", () => { requires(clock.lt(160)); clock.set(clock.plus(1)); });
  rule("Send", () => { requires(sent.lt(2), clock.eq(160)); sent.set(sent.plus(1)); Ping.send({}); });
  rule("Take", Ping, () => got.set(got.plus(1)));
  property("NoneLost", implies(not(Ping.inFlight()), got.eq(sent)));`;

test("a guess that fails late gives way to a finer one, under which the result is checked too", async () => {
  const model = await modelOf(LATE_SECOND);
  expect(model.properties).toContain("translation: at most 1 net.Ping");
  const [proof, search] = [await prove(model), await explore(model)];
  for (const result of [proof, search, await check(model, proof)])
    expect([result.verdict, guessesOf(result)]).toEqual(["safe", ["translation: at most 2 net.Ping"]]);
  expect(search).toMatchObject({ states: "166", complete: true });
});

test("a saved trace that runs through a wrong guess shows nothing", async () => {
  const steps = [...Array(160).fill("Tick"), "Send", "Send", "Take"].map((rule) => ({ rule, args: [] }));
  const result = await check(await modelOf(LATE_SECOND), { verdict: "unsafe", trace: { processes: 1, steps } });
  expect(verdictsOf(result)).toEqual(["unknown"]);
});

const FLOOD = `
  const { Ping } = network("net", { Ping: { from: "home", to: "away" } });
  const { got } = state({ got: bool });
  initially(not(got));
  rule("Send", () => Ping.send({}));
  rule("Take", Ping, () => got.set(true));`;

test("where no guess holds, nothing is safe", async () => {
  const model = await modelOf(`${FLOOD} property("Trivial", implies(got, got)); model.canAlwaysReach("Got", got);`);
  const partial = { verdict: "unknown", properties: [{ name: "Trivial", verdict: "safe" }], invariants: [] };
  const results = [await prove(model), await explore(model, { deadlock: true }), await check(model, partial)];
  expect(results.map(verdictsOf)).toEqual([["unknown"], ["unknown"], ["unknown"]]);
  expect(results[0].reason).toBe("it rests on a guess that some run breaks (translation: at most 3 net.Ping)");
  expect(results[1].complete).toBe(false);
});

test("but a bug that comes before the guess fails is found", async () => {
  const model = await modelOf(`${FLOOD} property("NeverGot", not(got));`);
  for (const result of [await prove(model), await explore(model)])
    expect(result).toMatchObject({ verdict: "unsafe", trace: { property: "NeverGot", steps: { length: 2 } } });
});

test("a step that may only put back its message leaves deadlock unknown", async () => {
  const model = await modelOf(`
    const { Bit } = network("net", { Bit: { from: "home", to: "away", bit: bool } });
    const { sent } = state({ sent: bool });
    initially(not(sent));
    rule("Send", () => { requires(not(sent)); sent.set(true); Bit.send({ bit: true }); Bit.send({ bit: false }); });
    rule("Recycle", Bit, (message) => Bit.send(message));`);
  expect((await explore(model, { deadlock: true })).verdict).not.toBe("safe");
});

const ROOM = `
  const { inside, count } = state({ inside: set(Node), count: counter(Node) });
  initially(inside.isEmpty());
  rule("Enter", { n: Node }, ({ n }) => { requires(not(inside.has(n))); inside.add(n); count.set(count.plus(1)); });
  rule("Leave", { n: Node }, ({ n }) => { requires(inside.has(n)); inside.remove(n); count.set(count.minus(1)); });`;

test("a counter is proved equal to the size of a set, and is seen to reach 3", async () => {
  expect((await prove(await modelOf(`${ROOM} property("Agrees", count.eq(inside.size()));`))).verdict).toBe("safe");
  expect((await prove(await modelOf(`${ROOM} property("Few", count.lt(3));`))).trace).toMatchObject({ processes: 3 });
});

test("a counter that counts no nodes becomes an integer", async () => {
  const model = await modelOf(`
    const { count } = state({ count: counter(Node) });
    rule("Up", () => { requires(count.lt(2)); count.set(count.plus(2)); });
    rule("Down", () => { requires(count.gt(-1)); count.set(count.minus(1)); });
    property("Small", and(count.ge(-1), count.le(3)));`);
  expect(await explore(model, { n: 1 })).toMatchObject({ verdict: "safe", states: "5" });
  expect((await prove(model)).verdict).toBe("safe");
});

test("a fixed array is read and written at a symbolic index", async () => {
  const model = await modelOf(`
    const { ways, copy } = state({ ways: array(3, record({ used: bool, by: set(Node) })), copy: array(2, bool) });
    initially(ways.isClear(), copy.isClear());
    rule("Use", { way: range(0, 2), n: Node }, ({ way, n }) => {
      requires(ways.at(way).isClear());
      ways.at(way).used.set(true);
      ways.at(way).by.add(n);
    });
    rule("Copy", () => copy.set([ways.at(0).used, ways.at(0).used]));
    property("One", and(...[0, 1, 2].map((i) => implies(ways.at(i).used, ways.at(i).by.size().eq(1)))));`);
  expect(model.variables).toContain("ways[2].by[]");
  // Each way is free or has one of two nodes, and the copy may be set once the first is in use.
  expect(await explore(model)).toMatchObject({ verdict: "safe", states: String(27 + 18) });
  expect((await prove(model)).verdict).toBe("safe");
});

const DECLARED = `${PRELUDE}
const { Get, Put } = model.network("net", { Get: { from: Node, to: "home" }, Put: { from: "home", to: Node, data: Data } });
const { owed, lines, members, ways } = state({ owed: counter(Node), lines: set(Line), members: set(Node), ways: array(2, bool) });
`;
const inRule = (body) => `rule("R", { n: Node, d: Data }, ({ n, d }) => { ${body}; });`;
const inTable = (rest) => `model.▸table("T", { events: { Get }, state: ({ from }) => cache.at(from).state, ${rest} });`;

test.each([
  ['model.▸network("other", { A: { to: Node } });', 'the message A needs "from"'],
  ['model.▸network("other", { A: { from: bool, to: Node } });', "must be a type made by nodes"],
  ['model.▸network("other", { A: { from: "a", to: Node, all: set(Node) } });', "cannot be a whole set"],
  ['model.▸channel("flag", {});', 'already a variable or network "flag"'],
  ['model.▸channel("other", { A: { from: Node, to: Node, n: counter(Node) } });', "from node to node in a channel"],
  [inRule("Put.▸send({ to: n })"), "this Put lacks data"],
  [inRule("Put.▸send({ to: n, dat: d })"), 'did you mean "data"?'],
  [inRule("Put.▸send({ to: owner, data: d })"), "Put.to is not optional"],
  [inRule("Get.▸multicast(members, { from: n })"), 'Get goes to "home" alone'],
  [inRule("Put.▸multicast(lines, { data: d })"), "expected a set of Node"],
  [inRule("forEach(Node, (i) => Get.▸send({ from: n }))"), "make i one of its fields"],
  [inRule("▸Get.send"), "send is named but not called"],
  ["Get.▸send({ from: home });", "send can only be used inside a rule"],
  ['rule("R", Get, (get) => owner.set(get.▸form));', 'Get has no field "form"'],
  [
    'let kept; const some = Get.inFlight((get) => (kept = get.from).eq(home)); ▸property("P", and(some, marks.at(kept)));',
    "belongs to another rule",
  ],
  [inRule("count.▸set(members.size())"), "count cannot hold a count; declare it as counter(Node)"],
  [inRule("owed.▸set(count)"), "a count does not mix with count"],
  [inRule("owed.▸set(lines.size())"), "a count of Node does not mix with a count of Line"],
  [inRule("requires(owed.▸eq(4))"), "constants from -3 to 3"],
  [inRule("owed.set(owed.▸times(2))"), "not multiplied"],
  [inRule("owed.▸setAny()"), "cannot be set to any value"],
  [inRule("members.▸add(owner)"), "this node may be none"],
  ['▸rule("R", { c: counter(Node) }, () => {});', "cannot be a counter"],
  ["▸initially(owed.eq(1));", "every counter starts at 0"],
  [inRule("ways.▸at(2).clear()"), "from 0 to 1"],
  [inRule("ways.▸at(count).clear()"), "range(0, 1)"],
  [inRule("ways.▸set([true])"), "list or array of 2 elements"],
  ["▸array(0, bool);", "a whole number from 1"],
  [inTable("rows: { Shard: { Get: [] } }"), 'did you mean "Shared"?'],
  [inTable("rows: { Shared: { Got: [] } }"), 'did you mean "Get"?'],
  [inTable('rows: { Shared: { Get: "Invalid" } }'), "the entry for Get in Shared must be"],
  [inTable('rows: { Shared: { Get: ["Invalid", () => {}] } }'), "at the end the next state"],
  [inTable('blank: "drop", rows: {}'), 'blank is "stall" or "never"'],
  ['model.▸unorder("net");', 'there is no channel "net"'],
  ['model.▸removeRule("R");', 'there is no rule "R"'],
])("%s", async (line, message) => {
  const { text, at } = marked("model.ts", DECLARED + line);
  const error = await parse(text, { format: "ts" }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect({ message: error.message, at: error.at }).toEqual({ message: expect.stringContaining(message), at });
});
