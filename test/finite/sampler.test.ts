import { expect, test } from "vitest";
import { compileMoves } from "../../src/finite/compile.js";
import { Instance } from "../../src/finite/instance.js";
import { uniformSizes } from "../../src/model/trace.js";
import { MoveTable } from "../../src/finite/sampling/move-table.js";
import { Random } from "../../src/model/random.js";
import { replay } from "../../src/verdict/trace/replay.js";
import { traceOf } from "../../src/finite/run.js";
import { Sampler } from "../../src/finite/sampling/sampler.js";
import { StateSolver } from "../../src/finite/solve.js";
import { FALSE, TRUE } from "../../src/model/expressions.js";
import { partsOf } from "../../src/model/parts.js";
import { cub } from "../support/proving.js";
import { randomModel } from "../support/random-model.js";

const instanceOf = (model, processes) => new Instance(model, uniformSizes(model, processes, 2));

function sampled(model, processes, steps) {
  const sampler = new Sampler(instanceOf(model, processes), model.properties, new Random(1));
  sampler.sample(steps);
  return sampler.tree;
}

test("a table of moves enables and fires as their compiled code does", () => {
  let fired = 0;
  for (let seed = 1; seed <= 150; seed++) {
    const [instance, random] = [instanceOf(randomModel(seed), 2), new Random(seed)];
    const moves = compileMoves(instance);
    const table = new MoveTable(moves, instance.slots, () => true);
    const [anyState, listed] = [new StateSolver(instance, instance.ground(TRUE)), new Int32Array(moves.length)];
    for (let draw = 0; draw < 10; draw++) {
      const state = anyState.any(random);
      const candidates = [...listed.subarray(0, table.candidates(state, listed))];
      moves.forEach((move, index) => {
        const inputs = Float64Array.from(move.choices, (values) => random.pick(values));
        const isEnabled = move.enabled(state, inputs);
        expect(candidates.includes(index) && (table.isExact[index] || isEnabled), `seed ${seed}`).toBe(isEnabled);
        const [expected, next] = [state.slice(), state.slice().fill(0)];
        move.fire(expected, inputs);
        table.fire(index, state, inputs, next);
        expect(next, `seed ${seed}`).toEqual(expected);
        fired += Number(isEnabled);
      });
    }
  }
  expect(fired).toBeGreaterThan(1000);
});

test("every sampled state has a run that replays", () => {
  for (let seed = 1; seed <= 40; seed++) {
    const model = randomModel(seed, { finite: true });
    const tree = sampled(model, 3, 300);
    for (let state = 0; state < tree.states.size; state += 23)
      expect(replay(model, traceOf(tree.runTo(state)), { name: "false", holds: FALSE }), `seed ${seed}`).toHaveProperty(
        "states",
      );
  }
});

test("a corner that random runs keep falling out of is found", () => {
  const stages = Array.from({ length: 25 }, (_, i) => `S${i}`);
  const advance = stages.slice(1).map((next, i) => `| X = S${i} : ${next}`);
  const resets = stages.map((_, i) => `transition reset${i} (p) { X := S0 }`);
  const model = cub(`type stage = ${stages.join(" | ")} var X : stage init () { X = S0 } unsafe () { X = S24 }
    transition advance () { X := case ${advance.join(" ")} | _ : X } ${resets.join(" ")}`);
  expect(sampled(model, 2, 1000).violations.size).toBe(1);
});

test("runs start from the wiring that a property speaks of", () => {
  const model = cub(`array A[proc] : proc array B[proc] : proc array On[proc] : bool init (p) { On[p] = False }
    unsafe (p q r s) { A[p] = q && A[q] = r && A[r] = s && A[s] = p && B[p] = r && B[q] = s && B[r] = r && B[s] = s && On[p] = True }
    transition turn (p) { On[p] := True }`);
  expect(sampled(model, 4, 1000).violations.size).toBe(1);
});

test("variables are in one part if a rule or a claim ties them", () => {
  const partsWith = (unsafe) =>
    partsOf(
      cub(`var A : bool var B : bool var C : bool init () { A = False } unsafe () { ${unsafe} }
        transition a () requires { B = True } { A := True } transition c () { C := True }`),
    ).map(({ variables, rules }) => [[...variables].sort().join(""), ...[...rules].sort()].join());
  expect(partsWith("A = True").sort()).toEqual(["AB,0", "C,1"]);
  expect(partsWith("A = True && C = True")).toEqual(["ABC,0,1"]);
});
