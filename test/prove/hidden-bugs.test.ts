// Bugs that the oracle's small instances and short runs do not show.
import { describe, expect, test } from "vitest";
import { interval } from "../../src/model/combinatorics.js";
import { cub, withZ3 } from "../support/proving.js";

const { prove } = withZ3();

const MANY_PROCESSES = `var Count: int array In[proc]: bool init (p) { Count = 0 && In[p] = False } unsafe () { Count = 9 }
  transition join (p) requires { In[p] = False } { In[p] := True; Count := Count + 1 }`;

const cells = interval(1, 6).map((i) => `D${i}`);
const MANY_VALUES = `type d var Alarm: bool ${cells.map((cell) => `var ${cell}: d`).join(" ")}
  init () { Alarm = False && ${cells.map((cell) => `${cell} = D1`).join(" && ")} } unsafe () { Alarm = True }
  ${cells.map((cell) => `transition write () { ${cell} := . }`).join("\n")}
  transition alarm () requires { ${cells.flatMap((a, i) => cells.slice(0, i).map((b) => `${a} <> ${b}`)).join(" && ")} } { Alarm := True }`;

// One wrong key of three starts it over.
const LONG_RUN = `type place = ${interval(0, 250)
  .map((i) => `L${i}`)
  .join(" | ")} var At: place init () { At = L0 } unsafe () { At = L250 }
  ${interval(0, 249)
    .map((i) => `transition key${i} () requires { At = L${i} } { At := L${i + 1} }`)
    .join("\n")}
  transition wrong () { At := L0 } transition other () { At := L0 }`;

const LONG_COUNT = `var Count: int init () { Count = 0 } unsafe () { Count = 700 }
  transition up () { Count := Count + 1 } transition reset () { Count := 0 }`;

const ONE_PROCESS = `array Crit[proc]: bool init (p) { Crit[p] = False } unsafe (p) { Crit[p] = True }
  transition alone (p) requires { forall_other q. false } { Crit[p] := True }`;

describe.each(["auto", "backward"])("--engine %s finds a bug that takes", (engine) => {
  const traceOf = async (text) => (await prove(cub(text), { engine })).trace;

  test("more processes than the oracle has", async () => {
    expect(await traceOf(MANY_PROCESSES)).toMatchObject({ processes: 9, steps: { length: 9 } });
  });

  test("more data values than the oracle has", async () => {
    const { violation, steps, initial } = await traceOf(MANY_VALUES);
    const values = [
      initial.D1,
      ...steps.flatMap(({ changes }) => changes.filter(({ cell }) => cell !== "Alarm").map(({ to }) => to)),
    ];
    expect(new Set(values).size).toBeGreaterThanOrEqual(6);
    expect(violation.cells).toEqual({ Alarm: "true" });
  });

  test("a long improbable run", async () => {
    expect((await traceOf(LONG_RUN)).steps).toHaveLength(250);
    expect((await traceOf(LONG_COUNT)).steps).toHaveLength(700);
  });

  test("exactly one process", async () => {
    expect(await traceOf(ONE_PROCESS)).toMatchObject({ processes: 1, steps: { length: 1 } });
  });
});
