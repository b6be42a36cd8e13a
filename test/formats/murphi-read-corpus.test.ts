import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { searchExplicitly } from "../../src/finite/search/explicit.js";
import { Instance } from "../../src/finite/instance.js";
import { readMurphi } from "../../src/formats/murphi/read/read.js";
import { corpusTable, needs, shared } from "../support/environment.js";

const corpus = (name, options = {}) =>
  readMurphi(readFileSync(shared("corpus", "murphi", name), "utf8"), name, options);

function explore(model, sizes = model.declaredSizes) {
  const { tree } = searchExplicitly(new Instance(model, sizes), model.properties, { states: 1e5 });
  return { states: tree.states.size, broken: [...tree.violations.keys()].map(({ name }) => name) };
}

for (const { model, n, states } of corpusTable("murphi-states.tsv").filter(({ states }) => states < 100_000)) {
  test(`${model} has ${states} states at ${n}`, () => {
    expect(explore(corpus(model, { instance: { n: Number(n) } }))).toEqual({ states: Number(states), broken: [] });
  });
}

needs("shared")("cachei.m has 452 states", () => {
  expect(explore(corpus("cachei.m", { instance: {} }))).toEqual({ states: 452, broken: [] });
});

needs("shared")("german_buggy.m fails at two nodes", () => {
  expect(explore(corpus("german_buggy.m", { instance: { n: 2 } })).broken).toEqual(["CntrlProp"]);
});

needs("shared")("protocol.m is refused for the proof because it counts its clusters", () => {
  expect(() => corpus("protocol.m")).toThrow(/every size of CId: the subrange ClusterRange/);
});

needs("shared")("the counters of szymanski_na.m are parametric and keep the states", () => {
  const model = corpus("szymanski_na.m");
  expect(model.fixedTypes.size).toBe(0);
  expect(explore(model, new Map([["PROC", 3]]))).toEqual({ states: 1857, broken: [] });
});

needs("shared")("the exact twin of FLASH has its states", () => {
  const { exact } = corpus("flash.ctc2.m");
  expect(explore(exact, new Map(exact.declaredSizes).set("NODE", 2))).toEqual({ states: 31904, broken: [] });
});
