import { expect, test } from "vitest";
import { CubeSystem } from "../../src/cubes/system.js";
import { replay } from "../../src/verdict/trace/replay.js";
import { loadModel } from "../../src/formats/load.js";
import { formatInvariant } from "../../src/model/print.js";
import { checkProof } from "../../src/verdict/proof/checker.js";
import { cutoffsOf } from "../../src/symbolic/cutoff.js";
import { Invisible } from "../../src/symbolic/invisible.js";
import { cubicleModel, needs, referee, scratchFile } from "../support/environment.js";
import { bundled, cub, withZ3 } from "../support/proving.js";
import { randomModel } from "../support/random-model.js";

const { solver, prove } = withZ3();

function findingOf(engine, goals) {
  engine.aimAt(goals);
  for (;;) {
    const finding = engine.step();
    if (finding) return finding;
  }
}

const find = (model, options) => findingOf(new Invisible(new CubeSystem(model), options), model.properties);

function judge(model, { invariants }, goals = model.properties) {
  return checkProof(solver, model, [...goals, ...invariants.map((holds, i) => ({ name: `invariant ${i}`, holds }))]);
}

async function expectToNeedTwoIndices(model, cutoff) {
  expect(find(model, { mostIndices: 1 }).reason).toMatch(/up to 1 index is inductive \(the rule \w+ breaks it\)/);
  const proof = find(model, { mostIndices: 2 });
  expect(proof.smallModel).toEqual({ generalizedFrom: 3, indices: 2, cutoff });
  expect(await judge(model, proof)).toMatchObject({ accepted: true });
}

// The cutoffs are the paper's: three more than the pointers.
for (const [file, corpusFile, cutoff] of [
  ["mux-sem.ts", "mux_sem.cub", 3],
  ["german.ts", "german_baukus.cub", 4],
]) {
  test(`one index fails and two succeed for ${file}`, async () => expectToNeedTwoIndices(await bundled(file), cutoff));
  needs("shared")(`one index fails and two succeed for ${corpusFile}`, async () =>
    expectToNeedTwoIndices(await loadModel(cubicleModel(corpusFile)), cutoff),
  );
}

async function expectRefereeToConfirm(path) {
  const result = await prove(await loadModel(path), { engine: "invisible" });
  expect(result.statistics.smallModel).toBeDefined();
  expect(referee(path, result)).toMatch("confirmed: safe");
}

for (const name of ["mux_sem", "german_baukus", "bakery", "szymanski_at"])
  needs("shared", "z3")(`the referee confirms ${name}`, () => expectRefereeToConfirm(cubicleModel(`${name}.cub`)));

// No universal invariant proves it: without its holder, a state with the lock taken satisfies them all the same.
const WATCHED_LOCK = `
  var Taken : bool
  var Alarm : bool
  array Holds[proc] : bool
  init (i) { Taken = False && Alarm = False && Holds[i] = False }
  unsafe () { Alarm = True }
  transition take (i) requires { Taken = False } { Taken := True; Holds[i] := True }
  transition release (i) requires { Holds[i] = True } { Taken := False; Holds[i] := False }
  transition watch (i) requires { Taken = True && Holds[i] = False && forall_other j. Holds[j] = False } { Alarm := True }`;

test("a boolean combination says that some process holds a lock that is taken", async () => {
  const model = cub(WATCHED_LOCK);
  const proof = find(model);
  expect(proof.invariants.map((invariant) => formatInvariant(invariant))).toEqual([
    expect.stringMatching(/Taken.*Holds/),
  ]);
  expect(proof.invariants[0]).toMatchObject({ op: "or", operands: [{ op: "not" }, { op: "exists" }] });
  expect(await judge(model, proof)).toMatchObject({ accepted: true });
});

needs("shared", "z3")("the referee confirms a boolean combination", () =>
  expectRefereeToConfirm(scratchFile("lock.cub", WATCHED_LOCK)),
);

test("a broken goal gets a trace, and the other goal then a proof", async () => {
  const model = cub(WATCHED_LOCK.replace("unsafe", "unsafe (i) { Holds[i] = True } unsafe"));
  const engine = new Invisible(new CubeSystem(model));
  const [broken, ...others] = model.properties;
  const { goal, trace } = findingOf(engine, model.properties);
  expect([goal, trace.steps.length]).toEqual([broken, 1]);
  expect(await judge(model, findingOf(engine, others), others)).toMatchObject({ accepted: true });
});

test("it names the variable that BDDs cannot hold", () => {
  const model = cub(
    "var Count : int  init () { Count = 0 }  unsafe () { Count < 0 }  transition up () { Count := Count + 1 }",
  );
  expect(find(model)).toEqual({ kind: "stuck", reason: expect.stringContaining("Count has too many values") });
});

test("there is no cutoff where each process may call for another", () => {
  const model = cub(`
    array Link[proc, proc] : bool
    init (i j) { Link[i, j] = False }
    unsafe (i) { Link[i, i] = True }
    transition close (k) requires { forall i. exists j. Link[i, j] = True } { Link[k, k] := True }`);
  expect(() => cutoffsOf(model, [])).toThrow("no small-model cutoff applies");
});

test("on random models its proofs pass the checker and its traces replay", async () => {
  const counts = { proof: 0, trace: 0, stuck: 0 };
  for (let seed = 0; seed < 150; seed++) {
    const model = randomModel(seed, { finite: true });
    const finding = find(model);
    counts[finding.kind]++;
    if (finding.kind === "proof") expect(await judge(model, finding), `seed ${seed}`).toMatchObject({ accepted: true });
    if (finding.kind === "trace")
      expect(replay(model, finding.trace, finding.goal), `seed ${seed}`).toHaveProperty("states");
  }
  expect(counts.proof).toBeGreaterThan(15);
  expect(counts.stuck).toBeLessThan(15);
});
