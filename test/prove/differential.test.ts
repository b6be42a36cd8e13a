import { expect, test } from "vitest";
import { interval } from "../../src/model/combinatorics.js";
import { expressionsOf, subexpressions } from "../../src/model/traverse.js";
import { compareEngines } from "../support/differential.js";
import { withZ3 } from "../support/proving.js";
import { randomModel } from "../support/random-model.js";

const { prove } = withZ3();

// For a long run: BRAB_SEEDS=1-10000 npx vitest run differential
const [first, last] = (process.env.BRAB_SEEDS ?? "1-120").split("-").map(Number);

test("the random models use every construct", () => {
  const models = interval(1, 120).map((seed) => randomModel(seed));
  const variables = models.flatMap((model) => model.variables);
  const indexSorts = models.flatMap(({ sorts }) => sorts.filter(({ kind }) => kind === "index"));
  const operators = new Set(models.flatMap((model) => [...subexpressions(expressionsOf(model))].map(({ op }) => op)));
  expect([...operators].sort().join(" ")).toBe(
    "add and bound eq exists forall ite le literal lt mul none not number or process read sub",
  );
  expect(new Set(variables.map(({ sort }) => sort.kind))).toEqual(
    new Set(["bool", "enum", "range", "int", "real", "data", "index"]),
  );
  expect(new Set(variables.map(({ indices }) => indices.length))).toEqual(new Set([0, 1, 2]));
  for (const trait of ["ordered", "open", "size"]) expect(indexSorts.some((sort) => sort[trait])).toBe(true);
  expect(indexSorts.length).toBeGreaterThan(models.length);
});

test("no engine contradicts explicit search, and most runs end in a verdict", { timeout: 0 }, async () => {
  const { counts, contradictions } = await compareEngines(prove, interval(first, last));
  if (process.env.BRAB_SEEDS) console.log(JSON.stringify(counts), contradictions.join("\n"));
  expect(contradictions).toEqual([]);
  for (const [name, { safe, unsafe, unknown }] of Object.entries(counts)) {
    // BDDs cannot take the models with unbounded numbers, which are about a third.
    const share = /BDD|invisible/.test(name) ? 0.5 : 0.95;
    expect(safe + unsafe, name).toBeGreaterThan(share * (safe + unsafe + unknown));
    expect(Math.min(safe, unsafe), name).toBeGreaterThan((safe + unsafe) / 4);
  }
});
