import { expect, test } from "vitest";
import { TooHard } from "../../src/cubes/effort.js";
import { CubeSystem } from "../../src/cubes/system.js";
import { Far } from "../../src/far/far.js";
import { Random } from "../../src/model/random.js";
import { DEFAULT_SETTINGS } from "../../src/prove/options.js";
import { Oracles } from "../../src/prove/oracles.js";
import { checkProof } from "../../src/verdict/proof/checker.js";
import { bundled, cub, withZ3 } from "../support/proving.js";
import { randomModel } from "../support/random-model.js";

const { solver } = withZ3();

const LOCK = `type phase = Idle | Want | Crit var Held: bool array Pc[proc]: phase
  init (p) { Pc[p] = Idle && Held = False }
  transition ask (p) requires { Pc[p] = Idle } { Pc[p] := Want }
  transition enter (p) requires { Pc[p] = Want && Held = False } { Pc[p] := Crit; Held := True }
  transition leave (p) requires { Pc[p] = Crit } { Pc[p] := Idle; Held := False }
  unsafe (p q) { Pc[p] = Crit && Pc[q] = Crit }`;

const ORACLES = {
  plain: () => undefined,
  "with an oracle": (system) => new Oracles(system, DEFAULT_SETTINGS, new Random(1), () => {}).start(),
};

function start(model, oracleFor = ORACLES.plain) {
  const system = new CubeSystem(model);
  const far = new Far(system, oracleFor(system));
  const search = (goals = model.properties, effort = 1e8) => {
    far.aimAt(goals);
    let finding;
    for (const end = system.vocabulary.effort.spent + effort; !finding && system.vocabulary.effort.spent < end;)
      finding = far.step();
    return finding;
  };
  return { far, search };
}

const check = (model, { invariants }, goals = model.properties) =>
  checkProof(solver, model, [...goals, ...invariants.map((holds) => ({ name: "inferred", holds }))]);
const rulesOf = (model, { path }) => path.steps.map(({ action }) => model.rules[action.rule].name);

test("the unwinding begins as in the paper, and each of its five rules applies on the way to a proof", async () => {
  const model = cub(LOCK);
  const { far } = start(model);
  far.aimAt(model.properties);
  const applied = [];
  let finding;
  while (!finding) {
    const before = { ...far.applied };
    finding = far.step();
    applied.push(...Object.keys(before).filter((rule) => far.applied[rule] > before[rule]));
  }
  // Only `ask` can fire at first.
  expect(applied.slice(0, 6)).toEqual(["extend", "refine", "sink", "sink", "extend", "cover"]);
  expect(new Set(applied)).toEqual(new Set(["extend", "refine", "propagate", "cover", "sink"]));
  expect(await check(model, finding)).toMatchObject({ accepted: true });
});

test("an approximation that is reachable is taught to the oracle and taken back", async () => {
  const model = cub(LOCK);
  const lessons = [];
  const ignorant = { mostProcesses: 2, version: 0, candidates: [], witness() {}, learn: (path) => lessons.push(path) };
  const { far, search } = start(model, () => ignorant);
  expect(await check(model, search())).toMatchObject({ accepted: true });
  expect(far.counts.refutedGuesses).toBe(lessons.length);
  expect(lessons.map((path) => rulesOf(model, { path }))).toContainEqual(["ask"]);
});

test("a goal that fails initially gives an empty path, even if no rule can fire", () => {
  const model = cub(
    "var X: bool init () { X = False } unsafe () { X = False } transition t () requires { X = True } { X := False }",
  );
  expect(start(model).search()).toMatchObject({ kind: "path", path: { steps: [] } });
});

test("where no rule can fire, the initial condition is the invariant", async () => {
  const model = cub(`var X: bool var Y: bool init () { X = False && Y = False } unsafe () { Y = True }
    transition t () requires { X = True } { Y := True }`);
  expect(await check(model, start(model).search())).toMatchObject({ accepted: true });
});

for (const [variant, oracleFor] of Object.entries(ORACLES)) {
  test(`${variant}: after a path to one goal, the search goes on to prove the other`, async () => {
    const model = cub(`${LOCK} unsafe (p) { Pc[p] = Crit }`);
    const [holds, broken] = model.properties;
    const { search } = start(model, oracleFor);
    const finding = search();
    expect(finding.goal).toBe(broken);
    expect(rulesOf(model, finding)).toEqual(["ask", "enter"]);
    expect(await check(model, search([holds]), [holds])).toMatchObject({ accepted: true });
  });

  test(`${variant}: Szymanski's algorithm is proved by a list of clauses`, async () => {
    const model = await bundled("szymanski.ts");
    const finding = start(model, oracleFor).search();
    expect(new Set(finding.invariants.map(({ op }) => op))).toEqual(new Set(["not"]));
    expect(await check(model, finding)).toMatchObject({ accepted: true });
  });

  test(`${variant}: no proof of a random model is refuted`, async () => {
    const models = 100;
    let proofs = 0;
    for (let seed = 1; seed <= models; seed++) {
      const model = randomModel(seed);
      let [goals, finding] = [[...model.properties, ...model.lemmas], undefined];
      try {
        const { search } = start(model, oracleFor);
        while ((finding = search(goals, 2e6))?.kind === "path") goals = goals.filter((goal) => goal !== finding.goal);
      } catch (error) {
        if (error instanceof TooHard) continue;
        throw error;
      }
      if (!finding || goals.length === 0) continue;
      const { accepted, refuted } = await check(model, finding, goals);
      expect(refuted, `seed ${seed}`).not.toBe(true);
      proofs += Number(accepted);
    }
    expect(proofs).toBeGreaterThan(models / 2);
  });
}
