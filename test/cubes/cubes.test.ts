import fc from "fast-check";
import { expect, test } from "vitest";
import { Coverage } from "../../src/cubes/coverage.js";
import { neverExpr } from "../../src/cubes/phrase.js";
import { CubeSystem } from "../../src/cubes/system.js";
import { compileCondition, compileMoves } from "../../src/finite/compile.js";
import { Instance } from "../../src/finite/instance.js";
import { uniformSizes } from "../../src/model/trace.js";
import { Random } from "../../src/model/random.js";
import { expressionsOfRule, subexpressions } from "../../src/model/traverse.js";
import { cub } from "../support/proving.js";
import { randomModel } from "../support/random-model.js";
import { randomInputs, randomState } from "../support/states.js";

/** A random model with some of its cubes, and states of an instance to try them on. */
function setting(seed) {
  const [model, random] = [randomModel(seed), new Random(seed)];
  const system = new CubeSystem(model);
  const instance = new Instance(model, uniformSizes(model, 3, 2));
  const bad = system.violationsOf(model.properties[0].holds);
  const cubes = [...bad, ...bad.slice(0, 2).flatMap((cube) => system.preImage(cube).map((one) => one.cube))];
  const contains = (cube) => {
    const never = compileCondition(instance.ground(neverExpr(system.vocabulary, cube)));
    return (state) => !never(state);
  };
  const states = Array.from({ length: 60 }, () => randomState(instance, random));
  return { model, random, system, instance, bad, cubes, contains, states };
}

test("the cubes of a property hold every state that breaks it", () => {
  let broken = 0;
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const { model, instance, bad, contains, states } = setting(seed);
      const [holds, tests] = [compileCondition(instance.ground(model.properties[0].holds)), bad.map(contains)];
      for (const state of states.filter((one) => !holds(one))) {
        expect(tests.some((isIn) => isIn(state))).toBe(true);
        broken++;
      }
    }),
    { numRuns: 200 },
  );
  expect(broken).toBeGreaterThan(1000);
});

test("a pre-image holds every state with a concrete step into the cube and, for plain rules, no other", () => {
  const seen = { entering: 0, exact: 0 };
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const { model, random, system, instance, cubes, contains, states } = setting(seed);
      const moves = compileMoves(instance);
      for (const cube of cubes.slice(0, 3)) {
        const inCube = contains(cube);
        model.rules.forEach((rule, index) => {
          const preImage = system.preImageBy(index, cube).map((one) => contains(one.cube));
          const isPlain =
            !rule.inputs.length && [...subexpressions(expressionsOfRule(rule))].every((expr) => !expr.binders);
          for (const state of states.filter((one) => !inCube(one))) {
            const enters = moves.some((move) => {
              const [inputs, next] = [randomInputs(move, random), state.slice()];
              if (move.rule !== index || !move.enabled(state, inputs)) return false;
              move.fire(next, inputs);
              return inCube(next);
            });
            const claimed = preImage.some((isIn) => isIn(state));
            if (enters || (isPlain && claimed)) expect(claimed).toBe(enters);
            seen.entering += Number(enters);
            seen.exact += Number(isPlain && claimed);
          }
        });
      }
    }),
    { numRuns: 300 },
  );
  expect(seen.entering).toBeGreaterThan(1000);
  expect(seen.exact).toBeGreaterThan(500);
});

test("a covered cube has no state outside the cubes that are named as covering it", () => {
  let inside = 0;
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const { system, cubes, contains, states } = setting(seed);
      const coverage = new Coverage(system.vocabulary);
      for (const cube of cubes.slice(0, 12)) {
        const by = coverage.find(
          cube,
          cubes.filter((other) => other !== cube).map((other) => ({ cube: other })),
        );
        const tests = by?.map((one) => contains(one.cube));
        for (const state of by ? states.filter(contains(cube)) : []) {
          expect(tests.some((isIn) => isIn(state))).toBe(true);
          inside++;
        }
      }
    }),
    { numRuns: 200 },
  );
  expect(inside).toBeGreaterThan(1000);
});

test.each([
  ["cases of an enumeration", "(p) { B = True }", ["(p) { B = True && A[p] = X }", "(p) { A[p] <> X }"], true],
  ["a missing case", "(p) { B = True }", ["(p) { A[p] = X }", "(p) { A[p] = Y }"], false],
  ["transitive data", "() { D = E && E <> F }", ["() { D <> F }"], true],
  ["one pointer, two processes", "(p q) { B = True }", ["(p) { P <> p }"], true],
  ["one pointer, one process", "(p) { B = True }", ["(p) { P <> p }"], false],
  ["no integer in between", "() { 0 < I && I < J && J < 3 }", ["() { J = 2 }"], true],
  ["a real in between", "() { 0.0 < R && R < 2.0 }", ["() { R = 1.0 }"], false],
])("coverage decides %s", (_, cube, others, covered) => {
  const declarations =
    "type t = X | Y | Z type d var B: bool var D: d var E: d var F: d var P: proc var I: int var J: int var R: real array A[proc]: t";
  const system = new CubeSystem(
    cub(`${declarations} init () { B = False } ${[cube, ...others].map((one) => `unsafe ${one}`).join(" ")}`),
  );
  const [first, ...rest] = system.model.properties.map(({ holds }) => ({ cube: system.violationsOf(holds)[0] }));
  expect(new Coverage(system.vocabulary).find(first.cube, rest) !== undefined).toBe(covered);
});
