import { expect, test } from "vitest";
import { parseClaim } from "../../src/formats/condition/read.js";
import { and, bound, not, or, read, TRUE } from "../../src/model/expressions.js";
import { indexSorts } from "../../src/model/model.js";
import { BOOL } from "../../src/model/sorts.js";
import { after, substitute } from "../../src/model/traverse.js";
import { checkProof } from "../../src/verdict/proof/checker.js";
import { coresOf } from "../../src/prove/support.js";
import { bundled, withZ3 } from "../support/proving.js";
import { modelOf } from "./models.js";

const { solver, prove } = withZ3();

const CHAIN = {
  variables: { a: "bool", b: "bool", c: "bool", d: "bool" },
  initial: ["a", "b", "c", "d"],
  rules: [
    { name: "FromB", updates: { a: "b" } },
    { name: "FromBoth", updates: { b: "c && d" } },
    { name: "Keep", updates: { c: "c || a" } },
  ],
  properties: { A: "a" },
};

test("positions count inferred invariants first, then lemmas", async () => {
  const model = modelOf({ ...CHAIN, lemmas: { D: "d" } });
  const { invariants, support } = await prove(model, { explain: true });
  const texts = support.map((one) => [one.rule, ...one.invariants.map((i) => invariants[i].text).sort()]);
  expect(texts).toEqual([["FromB", "b"], ["FromBoth", "c", "d"], ["Keep"]]);
  expect((await prove(model)).support).toBeUndefined();
});

test("a rule that breaks a claim has no support, and the later rules keep theirs", async () => {
  const model = modelOf({ ...CHAIN, properties: { A: "a", B: "b", C: "c" } });
  const rules = [model.rules[1], model.rules[0], model.rules[2]];
  expect(await coresOf(solver, { ...model, rules }, model.properties)).toEqual([undefined, [1], []]);
});

test("nothing is believed after Z3 runs out of effort", async () => {
  const model = modelOf(CHAIN);
  const outputs = ['next-rule\nunsat\n(use0)\n(error "push canceled")\nnext-rule\nunsat\n()\n', ""];
  expect(await coresOf({ run: async () => outputs.shift() }, model, model.properties)).toEqual([
    [0],
    undefined,
    undefined,
  ]);
});

/** Asks the proof checker whether, given the premises, a rule can turn a clause of some claim from true to false. */
async function keeps(model, rule, claims, premises) {
  const nodes = ["p", "q"].map((name) => ({ name, sort: indexSorts(model)[0] }));
  const clauses = claims
    .flatMap(({ holds }) => (holds.op === "and" ? holds.operands : [holds]))
    .map((one) =>
      one.op === "forall"
        ? substitute(one.body, new Map(one.binders.map((binder, i) => [binder, bound(nodes[i])])))
        : one,
    );
  const breaks = or(clauses.map((clause) => and([clause, not(after(rule, clause))])));
  const alarm = { name: "alarm", indices: [], sort: BOOL, optional: false, at: rule.at };
  const quiet = not(read(alarm, []));
  const raising = {
    ...rule,
    parameters: [...rule.parameters, ...nodes],
    guard: and([rule.guard, breaks]),
    updates: [{ variable: alarm, cell: [], value: TRUE }],
  };
  const probe = {
    ...model,
    variables: [...model.variables, alarm],
    initial: and([model.initial, quiet]),
    rules: [raising],
  };
  const { accepted, refuted } = await checkProof(solver, probe, [{ name: "quiet", holds: quiet }], premises);
  return accepted ? "yes" : refuted ? "no" : "unknown";
}

test.each([
  ["mutex.ts", "Enter"],
  ["german.ts", "SendGntE"],
])("in %s what a rule lists is enough, and %s can do without none of it", async (file, examined) => {
  const model = await bundled(file);
  const { invariants, support } = await prove(model, { explain: true });
  const claims = invariants
    .filter(({ origin }) => origin === "inferred")
    .map(({ text }) => ({ name: text, holds: parseClaim(model, text, "test") }));
  const all = [...claims, ...model.properties];
  expect(support.map(({ rule }) => rule)).toEqual(model.rules.map(({ name }) => name));

  for (const [i, rule] of model.rules.entries()) {
    const needs = [
      ...support[i].invariants.map((position) => claims[position]),
      ...model.properties.filter(({ name }) => support[i].properties.includes(name)),
    ];
    expect(await keeps(model, rule, all, needs), rule.name).toBe("yes");
    if (rule.name !== examined) continue;
    expect(needs).not.toEqual([]);
    for (const left of needs) {
      const rest = needs.filter((one) => one !== left);
      expect(await keeps(model, rule, all, rest), left.name).toBe("no");
    }
  }
});
