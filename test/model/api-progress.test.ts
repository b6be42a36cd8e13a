import { expect, test } from "vitest";
import { loadTypeScript } from "../../src/formats/typescript/load.js";
import { InputError } from "../../src/model/errors.js";
import { read, TRUE } from "../../src/model/expressions.js";
import { formatInvariant } from "../../src/model/print.js";
import { checkModel } from "../../src/model/typecheck.js";
import { errorOf, interpreter, loadBundled, PRELUDE } from "./api-support.js";

const load = (text) => loadTypeScript("/model.ts", PRELUDE + text);
const summary = ({ progress }) =>
  progress.map(({ kind, name, binders, from, to }) =>
    [kind, name, binders.map((binder) => binder.name), formatInvariant(from), formatInvariant(to)].join(" | "),
  );

test("each form of claim reaches the model", () => {
  const model = load(`
    model.canAlwaysReach("Free", owner.is(none));
    model.leadsTo("Drops", flag, not(flag));
    model.leadsTo("Links", [Node, Node], (a, b) => [marks.at(a), link.at(a).at(b)]);`);
  expect(summary(model)).toEqual([
    "canReach | Free |  | true | owner = none",
    "leadsTo | Drops |  | flag | !flag",
    "leadsTo | Links | a,b | marks[a] | link[a][b]",
  ]);
});

test.each([
  ['model.canAlwaysReach("A", flag, flag);', "takes one condition"],
  ['model.leadsTo("A", flag);', "write leadsTo(name, P, Q)"],
  ['model.leadsTo("A", Node, (n) => marks.at(n));', "must return two conditions"],
  ['model.leadsTo("A", Node, (n) => [n, flag]);', "Node"],
  ['property("A", flag); model.canAlwaysReach("A", flag);', 'there is already a property "A"'],
  ['model.canAlwaysReach("A", flag); lemma("A", flag);', 'there is already a progress claim "A"'],
  [
    'let kept; property("B", forall(Node, (n) => (kept = marks.at(n)))); model.leadsTo("A", kept, flag);',
    "n is used outside",
  ],
])("refuses %s", (text, message) => {
  const error = errorOf(() => load(text));
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(message);
});

test("checkModel holds claims from any reader to the rules", () => {
  const model = load("");
  const home = model.variables.find(({ name }) => name === "home");
  const claim = { kind: "canReach", name: "A", binders: [], from: TRUE, to: TRUE, at: home.at };
  expect(() => checkModel({ ...model, progress: [{ ...claim, to: read(home) }] })).toThrow("expected a condition");
  expect(() => checkModel({ ...model, progress: [claim, claim] })).toThrow("appears twice");
});

test("the token mutex claims that each waiting node enters", () => {
  expect(summary(loadBundled("token-mutex.ts"))).toEqual([
    "leadsTo | EveryoneEnters | node | phase[node] = Waiting | phase[node] = Critical",
  ]);
});

test("the German that loses an acknowledgement keeps the claim, and is still safe", () => {
  const model = loadBundled("faulty/german-lost-ack.ts");
  expect(model.progress.map(({ name }) => name)).toEqual(["Quiet"]);
  expect(summary(model)).toEqual(summary(loadBundled("german.ts")));
  expect(interpreter(model, 2).explore(["memData", "auxData"])).toEqual({ states: expect.any(Number), neverFired: [] });
});
