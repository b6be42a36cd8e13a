import { expect, test } from "vitest";
import { CubeSystem } from "../../src/cubes/system.js";
import { interval } from "../../src/model/combinatorics.js";
import { ExactCrashOracle } from "../../src/oracles/exact-crash-oracle.js";
import { checkProof } from "../../src/verdict/proof/checker.js";
import { Views } from "../../src/views/views.js";
import { bundled, cub, withZ3 } from "../support/proving.js";

const { solver, prove } = withZ3();

// No two of a team play at once, and so no three play at all.
const TEAMS = `var Crowded: bool array Red[proc]: bool array Plays[proc]: bool
  init (p) { Plays[p] = False && Crowded = False }
  transition join (p) requires { forall_other q. (Plays[q] = False || Red[q] <> Red[p]) } { Plays[p] := True }
  transition rest (p) { Plays[p] := False }
  transition count (p q r) requires { Plays[p] = True && Plays[q] = True && Plays[r] = True } { Crowded := True }
  unsafe () { Crowded = True }`;

/** A room for `seats`, and the claim that it never holds `crowd`. */
function room(seats, crowd = seats + 1) {
  const moves = interval(1, seats).map(
    (n) => `transition enter${n} (p) requires { In[p] = False && Taken = T${n - 1} } { In[p] := True; Taken := T${n} }
      transition leave${n} (p) requires { In[p] = True && Taken = T${n} } { In[p] := False; Taken := T${n - 1} }`,
  );
  const guests = interval(1, crowd).map((n) => `p${n}`);
  return cub(`type count = ${interval(0, seats)
    .map((n) => `T${n}`)
    .join(" | ")}
    var Taken: count array In[proc]: bool init (p) { In[p] = False && Taken = T0 }
    ${moves.join("\n")} unsafe (${guests.join(" ")}) { ${guests.map((p) => `In[${p}] = True`).join(" && ")} }`);
}

function search(model, oracleFor = () => undefined) {
  const system = new CubeSystem(model);
  const views = new Views(system, oracleFor(system.vocabulary));
  views.aimAt(model.properties);
  let finding;
  while (!finding) finding = views.step();
  return { finding, views };
}

const check = (model, { invariants }) =>
  checkProof(solver, model, [...model.properties, ...invariants.map((holds) => ({ name: "inferred", holds }))]);

const ORACLES = {
  "with no oracle": undefined,
  "with the exact oracle": (vocabulary) => ExactCrashOracle.of(vocabulary),
};

for (const [variant, oracleFor] of Object.entries(ORACLES)) {
  test(`${variant}: a guard over three processes is ruled out, case by case, by invariants over two`, async () => {
    const model = cub(TEAMS);
    const { finding, views } = search(model, oracleFor);
    expect(await check(model, finding)).toMatchObject({ accepted: true });
    expect(views.standing()).toMatch("up to 2 processes");
  });

  test(`${variant}: the views widen to three processes when two cannot tell`, async () => {
    const { finding, views } = search(room(2), oracleFor);
    expect(await check(room(2), finding)).toMatchObject({ accepted: true });
    expect(views.standing()).toMatch("up to 3 processes");
  });

  test(`${variant}: a claim that is false, or needs views of four, gets no proof`, () => {
    for (const model of [room(2, 2), room(3)])
      expect(search(model, oracleFor).finding).toEqual({
        kind: "stuck",
        reason: "it found no inductive invariant over up to 3 processes",
      });
  });
}

test("refuted guesses teach it what the exact oracle knows from the start", async () => {
  const model = await bundled("szymanski.ts");
  const [alone, helped] = Object.values(ORACLES).map((oracleFor) => search(model, oracleFor));
  expect(await check(model, alone.finding)).toMatchObject({ accepted: true });
  expect(alone.views.counts.refutedGuesses).toBeGreaterThan(helped.views.counts.refutedGuesses);
});

test("the exact oracle knows the states that are reached only after a process has left", () => {
  const model = cub(`var Held: bool var Lost: bool array Owns[proc]: bool
    init (p) { Owns[p] = False && Held = False && Lost = False }
    transition take (p) requires { Held = False } { Owns[p] := True; Held := True }
    transition miss (p) requires { Held = True && Owns[p] = False && forall_other q. Owns[q] = False } { Lost := True }
    unsafe () { Lost = True } unsafe (p q) { Owns[p] = True && Owns[q] = True }`);
  const system = new CubeSystem(model);
  const oracle = ExactCrashOracle.of(system.vocabulary);
  const [lost, twoOwners] = model.properties.map((property) => system.violationsOf(property.holds)[0]);
  expect(oracle.witness(lost)).toBeDefined();
  expect(oracle.witness(twoOwners)).toBeUndefined();
});

test("there is no exact oracle for unbounded numbers", () => {
  const model = cub("var X: int init () { X = 0 } unsafe () { X < 0 } transition up () { X := X + 1 }");
  expect(ExactCrashOracle.of(new CubeSystem(model).vocabulary)).toBeUndefined();
});

test("as the chosen engine, it proves German's protocol and reports a bug that its oracle meets", async () => {
  expect(await prove(await bundled("german.ts"), { engine: "views" })).toMatchObject({
    verdict: "safe",
    statistics: { engine: "views" },
  });
  expect(await prove(room(2, 2), { engine: "views" })).toMatchObject({ verdict: "unsafe" });
});
