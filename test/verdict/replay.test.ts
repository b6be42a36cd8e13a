import { beforeAll, expect, test } from "vitest";
import { Instance } from "../../src/finite/instance.js";
import { uniformSizes } from "../../src/model/trace.js";
import { Random } from "../../src/model/random.js";
import { replay } from "../../src/verdict/trace/replay.js";
import { traceOf } from "../../src/finite/run.js";
import { Sampler } from "../../src/finite/sampling/sampler.js";
import { shorten } from "../../src/finite/search/shorten.js";
import { bundled } from "../support/proving.js";

let model, property, long, trace;

beforeAll(async () => {
  model = await bundled("faulty/german.ts");
  [property] = model.properties;
  const sampler = new Sampler(new Instance(model, uniformSizes(model, 4, 2)), [property], new Random(1));
  sampler.sample(20_000);
  long = sampler.tree.runTo(sampler.tree.violations.get(property));
  trace = traceOf(shorten(long, property));
});

test("shortening leaves a shortest run, on just the nodes that it needs", () => {
  expect(long.firings.length).toBeGreaterThan(9);
  expect([trace.steps.length, trace.sizes.get("Node")]).toEqual([9, 2]);
  expect(replay(model, trace, property).states).toHaveLength(10);
});

test("a trace with any one step removed is rejected", () => {
  for (const i of trace.steps.keys()) {
    expect(replay(model, { ...trace, steps: trace.steps.toSpliced(i, 1) }, property)).toHaveProperty("rejected");
  }
});

test("a trace is rejected for a wrong start, a wrong node, a value outside its sort, or the correct protocol", async () => {
  const rejection = (changes, of = model) => replay(of, { ...trace, ...changes }, property).rejected;
  const start = (name, values) => ({ initial: new Map(trace.initial).set(name, values) });
  expect(rejection(start("exGntd", [1]))).toBe("the first state is not initial");
  expect(rejection({ initial: new Map(start("memData", [9]).initial).set("auxData", [9]) })).toBe(
    "the first state is not initial",
  );
  expect(rejection({ steps: trace.steps.with(0, { ...trace.steps[0], args: [3] }) })).toMatch(
    /^step 1 .* cannot be taken/,
  );
  expect(rejection({ sizes: new Map(trace.sizes).set("Node", 0) })).toBe("the sizes do not fit the model");
  expect(rejection({}, await bundled("german.ts"))).toMatch(/SendGntE\) cannot be taken/);
});
