import { expect, test } from "vitest";
import { rational } from "../../src/model/rational.js";
import { uniformSizes } from "../../src/model/trace.js";
import { Verdicts } from "../../src/verdict/verdicts.js";
import { brab, cub, withZ3 } from "../support/proving.js";
import { scratchFile } from "../support/environment.js";

const { prove } = withZ3();
const verdictsOf = ({ properties }) => properties.map(({ verdict }) => verdict);

const LOCK = `type phase = Idle | Crit var Held: bool array Pc[proc]: phase
  init (p) { Pc[p] = Idle && Held = False }
  transition enter (p) requires { Pc[p] = Idle && Held = False } { Pc[p] := Crit; Held := True }
  transition leave (p) requires { Pc[p] = Crit } { Pc[p] := Idle; Held := False }
  unsafe (p q) { Pc[p] = Crit && Pc[q] = Crit }`;

// It holds because the number is the count of those inside, which no invariant of ours can say.
const COUNTING = `var Count: int array In[proc]: bool init (p) { Count = 0 && In[p] = False }
  transition join (p) requires { In[p] = False } { In[p] := True; Count := Count + 1 }
  transition part (p) requires { In[p] = True } { In[p] := False; Count := Count - 1 }
  unsafe () { Count < 0 }`;

test("a broken property does not hide that another holds", async () => {
  const result = await prove(cub(`${LOCK} unsafe (p) { Pc[p] = Crit }`));
  expect([result.verdict, ...verdictsOf(result)]).toEqual(["unsafe", "safe", "unsafe"]);
  expect(result.trace.property).toBe("unsafe 2");
});

test("a property that resists does not hide that another holds, and the result says what was established", async () => {
  const result = await prove(cub(`${COUNTING} ${LOCK}`), { effort: 3e7 });
  expect([result.verdict, ...verdictsOf(result)]).toEqual(["unknown", "unknown", "safe"]);
  expect(result.diagnosis.safeUpTo).toBeGreaterThanOrEqual(4);
  expect(result.diagnosis.stuck[0]).toMatch(/^brab: .*going back through .*part/);
});

test("the second portfolio runs on a thread of its own, and an unknown says what was established", () => {
  const { code, out } = brab(scratchFile("counting.cub", COUNTING));
  expect(code).toBe(3);
  expect(out).toMatch(
    /no engine could decide it[^]*Established: safe up to N = \d+\.\nWhere the search stood:\n {2}- brab: [^]*What to try:/,
  );
});

test("a false invariant block and a rule that never fires are warnings", async () => {
  const result = await prove(
    cub(
      `${LOCK}\ninvariant () { Held = True }\ntransition odd (p) requires { Pc[p] = Crit && Held = False } { Held := True }`,
    ),
  );
  expect(result.verdict).toBe("safe");
  expect(result.warnings).toEqual([
    "test.cub:6:1: invariant 1 is false after enter(1), and is left out of the proof",
    expect.stringMatching(/^test.cub:7:\d+: the rule odd never fired/),
  ]);
});

test("an assumed invariant is used, and one that is seen to be false is not", async () => {
  const assuming = { assumeInvariants: true, effort: 1e7 };
  const helped = await prove(cub(`${COUNTING} invariant (p) { In[p] = True && Count < 1 }`), assuming);
  expect(helped).toMatchObject({ verdict: "safe", invariants: [{ origin: "assumed" }] });
  const misled = await prove(cub(`${LOCK} unsafe () { Held = True } invariant () { Held = True }`), assuming);
  expect(misled).toMatchObject({ verdict: "unsafe", warnings: [expect.stringMatching(/so it is not assumed/)] });
});

test("a trace that breaks an assumption on its way says so, and no proof rests on that any more", async () => {
  const model = cub(
    `var Step: int init () { Step = 0 } invariant () { Step = 1 } unsafe () { Step = 2 } transition up () { Step := Step + 1 }`,
  );
  const verdicts = new Verdicts(model, { assumeLemmas: true });
  const initial = new Map([["Step", [rational(0)]]]);
  const step = { rule: 0, args: [], inputs: new Map() };
  const sizes = uniformSizes(model, 1, 1);
  verdicts.admitInitialState({ sizes, initial, steps: [] });
  expect(verdicts.refute(model.properties[0], { sizes, initial, steps: [step, step] })).toBe(true);
  expect(verdicts.assumed).toEqual([]);
  expect(verdicts.result().warnings).toEqual([
    expect.stringMatching(/invariant 1 is false after up\(\), so it is not assumed/),
  ]);
});

test("a proof that needs some process to be the holder finds that invariant", async () => {
  const model = cub(`${LOCK.replace(/unsafe.*/, "")} var Lost: bool init () { Lost = False } unsafe () { Lost = True }
    transition audit () requires { Held = True && forall_other q. Pc[q] = Idle } { Lost := True }`);
  const { verdict, invariants } = await prove(model, { engine: "brab" });
  expect(verdict).toBe("safe");
  expect(invariants.map(({ text }) => text)).toContain("Held => for some q in proc: Pc[q] != Idle");
  expect(await prove(model, { engine: "backward" })).toMatchObject({
    verdict: "unknown",
    reason: expect.stringMatching(/does not run/),
  });
});

test("a property may itself speak of some process", async () => {
  const claim = "unsafe () { Held = True && forall q. Pc[q] = Idle }";
  expect(verdictsOf(await prove(cub(`${LOCK} ${claim}`), { engine: "brab" }))).toEqual(["safe", "safe"]);
  const forgetful = LOCK.replace("Pc[p] := Idle; Held := False", "Pc[p] := Idle");
  expect(verdictsOf(await prove(cub(`${forgetful} ${claim}`), { engine: "brab" }))).toEqual(["safe", "unsafe"]);
});

test("properties that are inductive as they stand are proved, even beyond the reach of cubes", async () => {
  const model = cub(`array T[proc]: bool array Next[proc]: proc
    init () { (exists p. T[p] = True) && forall p. exists q. Next[p] = q } unsafe () { forall p. T[p] = False }
    transition pass (p q) requires { T[p] = True } { T[p] := False; T[q] := True }`);
  expect(await prove(model)).toMatchObject({ verdict: "safe", invariants: [] });
});

test("numbers too large for the search are no fault, and rounded ones establish nothing", async () => {
  const huge = await prove(cub("var I: int init () { I = 9007199254740993 } unsafe () { I = 9007199254740992 }"));
  expect(huge.verdict).toBe("safe");
  const doubling = cub(`var I: int var J: int init () { I = 1 && J = 0 } unsafe () { I - J <> 1 && I < J }
    unsafe () { I = 1152921504606846976 && J = 1152921504606846975 } transition t () { I := I + I; J := J + J + 1 }`);
  const { verdict, diagnosis } = await prove(doubling, { effort: 3e7 });
  expect(verdict).not.toBe("safe");
  expect(diagnosis?.safeUpTo ?? 0).toBe(0);
});
