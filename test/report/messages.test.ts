// Traces and invariants of files with networks, in the files' own messages.
import { check, explore, parse, prove } from "brab";
import { describe, expect, test } from "vitest";
import { flightsOf } from "../../src/report/messages.js";
import { styleFor } from "../../src/report/style.js";
import { formatResult } from "../../src/report/text.js";
import { LINKS, POOL, queues } from "./lock.js";

const murphi = (text) => parse(text, { format: "murphi" });
const proved = async (text) => prove(await murphi(text));
const printed = (result) => formatResult(result, { style: styleFor(false), listInvariants: true, totalSeconds: 0 });
const routes = (trace) =>
  flightsOf(trace)
    .map(({ message: { kind, from, to }, received }) => `${kind} ${from}>${to}${received ? "" : " in flight"}`)
    .sort();
const via = (home) => [`Ask 1>${home}`, `Ask 2>${home}`, `Grant ${home}>1`, `Grant ${home}>2`].sort();

describe("a trace", () => {
  test.each([
    ["one multiset for all", POOL, "Home"],
    ["a queue for each destination", queues(), "Home"],
    ["a multiset for each direction, and no name for the home", LINKS, undefined],
    [
      "a home that is a scalarset",
      queues({ parties: "Directory: scalarset(1); Machine: union {Directory, Node};", home: "h" }),
      "Directory_1",
    ],
  ])("tells who sends what to whom, with %s", async (_, text, home) => {
    const result = await proved(text);
    expect(routes(result.trace)).toEqual(via(home));
    expect((await check(await murphi(text), result)).verdict).toBe("unsafe");
  });

  test("addresses a message that is still in flight as the others were", async () => {
    const text = `${POOL}; invariant "early" !(busy & forall i: Node do st[i] = Waits end)`;
    expect(routes((await explore(await murphi(text))).trace).join()).toMatch(
      /Ask \d>Home in flight.*Grant Home>\d in flight/,
    );
  });

  test("prints messages in place of a queue's cells, which the JSON keeps", async () => {
    const result = await proved(queues());
    const grant = result.trace.steps.find(({ rule }) => rule === "grant");
    const { from } = grant.received[0];
    expect(grant.sent).toEqual([
      { network: `a[${from}]`, kind: "Grant", fields: { p: from, q: "Home" }, from: "Home", to: from },
    ]);
    expect(grant.changes.map(({ cell }) => cell)).toEqual(expect.arrayContaining([`a[${from}][0].tag`, "b[Home]"]));
    const text = printed(result);
    expect(text).toContain("receives Ask(p = Home, q = 1) from 1, on a[Home]");
    expect(text).toContain("sends Grant(p = 1, q = Home) to 1, on a[1]");
    expect(text).toContain("a[*] = empty");
    expect(text).not.toMatch(/\.tag|b\[/);
  });

  test("names the message on which a step fails", async () => {
    const { trace } = await proved(queues({ enters: 'error "unexpected";' }));
    expect(trace.steps.at(-1)).toMatchObject({ changes: [], received: [{ kind: "Grant", from: "Home" }] });
  });
});

test("a proof is worded in messages, and the guesses of its translation share a line", async () => {
  const result = await prove(await murphi(queues({ grants: "!busy" })));
  expect(result.verdict).toBe("safe");
  expect(result.invariants.map(({ text }) => text).join()).toContain("a[Home].Release[i]");
  const text = printed(result);
  expect(text).toContain("a[Home] has Release(q = i)");
  expect(text).toContain("a[i] has no Grant");
  expect(text).toMatch(/^ {2}\d+ guesses of the translation +safe$/m);
  expect(text).not.toMatch(/translation:|\]\.(Ask|Grant|Release)/);
});
