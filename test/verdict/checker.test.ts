import { beforeAll, expect, test } from "vitest";
import { Brab } from "../../src/brab/brab.js";
import { neverExpr } from "../../src/cubes/phrase.js";
import { CubeSystem } from "../../src/cubes/system.js";
import { SamplePool } from "../../src/oracles/sample-pool.js";
import { Random } from "../../src/model/random.js";
import { SamplingOracle } from "../../src/oracles/sampling-oracle.js";
import { checkProof } from "../../src/verdict/proof/checker.js";
import { bundled, cub, withZ3 } from "../support/proving.js";
import { Coverage } from "../../src/cubes/coverage.js";
import { HintCollector } from "../../src/cubes/hints.js";

const { solver } = withZ3();
let german, cubes, vocabulary;

const check = (model, some) =>
  checkProof(solver, model, [
    ...model.properties,
    ...some.map((cube) => ({ name: "inferred", holds: neverExpr(vocabulary, cube) })),
  ]);

beforeAll(async () => {
  german = await bundled("german.ts");
  const system = new CubeSystem(german);
  ({ vocabulary } = system);
  const search = new Brab(system, new SamplingOracle(new SamplePool(vocabulary, [], new Random(1))));
  search.aimAt(german.properties);
  let invariants;
  while (!invariants) invariants = search.step()?.invariants;
  cubes = invariants.map((holds) => system.violationsOf(holds)[0]);
});

test("German's proof is accepted, with one query for the start and one for each rule", async () => {
  expect(await check(german, cubes)).toMatchObject({ accepted: true, obligations: german.rules.length + 1 });
});

test("it is rejected without any one of its invariants", async () => {
  expect(cubes.length).toBeGreaterThan(10);
  for (const i of cubes.keys())
    expect(await check(german, cubes.toSpliced(i, 1))).toMatchObject({ accepted: false, refuted: true });
});

test("it is rejected with a literal of any one invariant negated", async () => {
  for (const [i, { census, literals }] of cubes.entries()) {
    const altered = { census, literals: literals.with(0, vocabulary.negate(literals[0])) };
    expect(await check(german, cubes.with(i, altered))).toMatchObject({ accepted: false, refuted: true });
  }
});

test("hints spare Z3 instances, and can neither spoil a proof nor save one", async () => {
  const system = new CubeSystem(german, vocabulary);
  const hinted = async (some, change = (hints) => hints) => {
    const stated = german.properties.flatMap(({ holds }) => system.violationsOf(holds));
    const collector = new HintCollector(system, new Coverage(vocabulary), some);
    for (const cube of [...some, ...stated])
      collector.add(
        cube,
        [...some, ...stated].map((one) => ({ cube: one })),
      );
    const invariants = some.map((cube) => neverExpr(vocabulary, cube));
    const claims = [...german.properties, ...invariants.map((holds) => ({ name: "inferred", holds }))];
    let scripts = 0;
    const counting = { run: (script) => (scripts++, solver.run(script)) };
    const { accepted } = await checkProof(counting, german, claims, [], {
      invariants,
      byRule: collector.hints.map(change),
    });
    return { accepted, isFirstTry: scripts === 1 };
  };
  expect(await hinted(cubes)).toEqual({ accepted: true, isFirstTry: true });
  expect(await hinted(cubes, () => [])).toEqual({ accepted: true, isFirstTry: false });
  expect(await hinted(cubes.slice(1))).toMatchObject({ accepted: false });
});

test("it is rejected for the faulty protocol, at the faulty rule", async () => {
  expect(await check(await bundled("faulty/german.ts"), cubes)).toMatchObject({
    accepted: false,
    refuted: true,
    obligation: "the rule SendGntE",
  });
});

test.each([
  ["a property that fails at the start", "init () { B = True } unsafe () { B = True }", "the initial states"],
  [
    "an outside id, which first-order logic would rule out",
    "init (p) { P <> p && B = False } unsafe () { B = False }",
    "the initial states",
  ],
  [
    "a guard that holds of a lone process",
    "init () { B = False } unsafe () { B = True } transition t (p) requires { forall_other q. false } { B := True }",
    "the rule t",
  ],
  [
    "a pointer that becomes an outside id",
    "init () { exists p. P = p } unsafe () { forall p. P <> p } transition t () { P := . }",
    "the rule t",
  ],
  [
    "a largest process",
    "init () { B = False } unsafe () { B = True } transition t (p) requires { forall_other q. q < p } { B := True }",
    "the rule t",
  ],
  [
    "a value that only one branch of an update gives",
    `array A[proc]: bool init (p) { A[p] = False } unsafe (p) { A[p] = True }
     transition t (p) { A[q] := case | q = p : False | B = True : True | _ : A[q] }`,
    "the rule t",
  ],
  [
    "a value that is copied from another cell of the same array",
    `array A[proc]: bool array C[proc]: bool init (p) { C[p] = False } unsafe (p) { A[p] = True && C[p] = True }
     transition t (p q) { A[p] := A[q] }`,
    "the rule t",
  ],
  [
    "two cells that a rule changes together",
    "var C: bool init () { B = False && C = True } unsafe () { B = C } transition t () { B := True; C := True }",
    "the rule t",
  ],
  [
    "a variable that the guard fixes and the rule then changes",
    "init () { B = False } unsafe () { B = True } transition t () requires { B = False } { B := True }",
    "the rule t",
  ],
])("it sees %s", async (_, text, obligation) => {
  const model = cub(`var B: bool var P: proc ${text}`);
  expect(await checkProof(solver, model, model.properties)).toMatchObject({
    accepted: false,
    refuted: true,
    obligation,
  });
});

test("it accepts a proof that says that some process holds the token", async () => {
  const model = cub(`array T[proc]: bool init () { exists p. T[p] = True } unsafe () { forall p. T[p] = False }
    transition pass (p q) requires { T[p] = True } { T[p] := False; T[q] := True }`);
  expect(await checkProof(solver, model, model.properties)).toMatchObject({ accepted: true });
});

test("with a fixed number of processes it counts on exactly that many", async () => {
  const judge = (size) => {
    const model = cub(`number_procs ${size} var B: bool init () { B = False } unsafe () { B = True }
      transition crowd (p) requires { exists_other q. exists_other r. q <> r } { B := True }`);
    return checkProof(solver, model, model.properties);
  };
  expect([(await judge(2)).accepted, (await judge(3)).accepted, (await judge(9)).accepted]).toEqual([
    true,
    false,
    false,
  ]);
});

test("a claim's name cannot put commands into the certificate", async () => {
  const model = cub("var B: bool init () { B = True } unsafe () { B = True }");
  const claims = [{ ...model.properties[0], name: "x\n(assert false)\r(assert false) |" }];
  expect(await checkProof(solver, model, claims)).toMatchObject({ accepted: false, refuted: true });
});
