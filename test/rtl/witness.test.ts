import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { buildTestbench, readMap, Vectors } from "../../rtl-bridge/index.js";
import { Instance } from "../../src/finite/instance.js";
import { uniformSizes } from "../../src/model/trace.js";
import { TABLE } from "../../systems/eci-table.js";
import { bundled } from "../support/proving.js";
import { example } from "./support.js";

async function witness(name, nodes, seed = 1) {
  const model = await bundled(`${name}.ts`);
  const map = readMap(model, readFileSync(example(name, "map.json"), "utf8"), "map.json");
  const sizes = uniformSizes(model, nodes, 2);
  return { model, slots: new Instance(model, sizes).slots, ...buildTestbench(new Vectors(map), sizes, seed) };
}

/** Each home state, remote state and rule that the runs bring together at one line. */
function entriesMet({ model, slots, runs }) {
  const valueOf = (state, name, line) => {
    const slot = slots.findIndex(({ variable, indices }) => variable.name === name && indices[0] === line);
    return slots[slot].variable.sort.values[state[slot]];
  };
  const directory = ["dir[].home", "dir[].remote"];
  const met = runs.flat().flatMap(({ chosen, before }) => {
    const rule = chosen && model.rules[chosen.move.rule];
    if (!rule?.updates.some(({ variable }) => directory.includes(variable.name)) && !rule?.name.startsWith("Stall"))
      return [];
    return [[...directory.map((name) => valueOf(before, name, chosen.move.args[0])), rule.name].join(" ")];
  });
  return new Set(met);
}

test("ECI's runs at two lines take every table entry, in every home state that one line can meet it in", async () => {
  const [one, two] = [await witness("eci", 1), await witness("eci", 2)];
  expect(one.coverage.isComplete).toBe(true);
  expect(two.idleRules).toEqual([]);
  const met = entriesMet(two);
  expect([...entriesMet(one)].filter((entry) => !met.has(entry))).toEqual([]);
  const cells = new Set([...met].map((entry) => entry.replace(/^\S+ /, "")));
  const listed = Object.entries(TABLE).flatMap(([row, { consumes, stalls }]) =>
    [...Object.keys(consumes), ...stalls.map((event) => `Stall${event}`)].map((rule) => `${row} ${rule}`),
  );
  expect(listed).toHaveLength(130);
  expect(listed.filter((entry) => !cells.has(entry))).toEqual([]);
});

test("a seed decides the testbench", async () => {
  const [first, again, other] = await Promise.all(
    [1, 1, 2].map(async (seed) => (await witness("german", 2, seed)).text),
  );
  expect(again).toBe(first);
  expect(other).not.toBe(first);
});
