// The ECI directory is proved, its three gaps are found, and its table is the one described, with no dead entry.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compileMoves } from "../../src/finite/compile.js";
import { searchExplicitly } from "../../src/finite/search/explicit.js";
import { Instance } from "../../src/finite/instance.js";
import { uniformSizes } from "../../src/model/trace.js";
import { HOME_STATES, REMOTE_STATES, TABLE } from "../../systems/eci-table.js";
import { needs, root, shared } from "../support/environment.js";
import { bundled, withZ3 } from "../support/proving.js";

const { prove } = withZ3();

const entry = (row, event, ...outcome) => [row, event, ...outcome].filter(Boolean).join(" ");
const entries = Object.entries(TABLE)
  .flatMap(([row, { consumes, stalls }]) => [
    ...Object.entries(consumes).map(([event, outcome]) => entry(row, event, ...outcome)),
    ...stalls.map((event) => entry(row, event, "stall")),
  ])
  .sort();

/** Every reachable state at one line, with readers for its cells. */
async function oneLine() {
  const model = await bundled("eci.ts");
  const instance = new Instance(model, uniformSizes(model, 1, 2));
  const { tree, complete, firings } = searchExplicitly(instance, [], { states: 1e5 });
  expect(complete).toBe(true);
  const cell = (name) => {
    const at = instance.slots.findIndex(({ variable }) => variable.name === name);
    const { values } = instance.slots[at].variable.sort;
    return (state) => values?.[state[at]] ?? state[at];
  };
  const states = Array.from({ length: tree.states.size }, (_, i) => Float64Array.from(tree.states.get(i)));
  return { model, instance, states, firings, cell };
}

test("ECI is proved for every number of lines, with no lemma", async () => {
  const model = await bundled("eci.ts");
  expect(model.lemmas).toEqual([]);
  const result = await prove(model);
  expect(result).toMatchObject({ verdict: "safe", warnings: [], scope: { everySize: ["Line", "Data"] } });
  expect(result.properties).toHaveLength(7);
});

test.each([
  ["eci-forward-overtakes-grant.ts", "NoImpossibleEntry", "CpuTakeForward"],
  ["eci-tied-write.ts", "NoImpossibleEntryInTiedTable", "CpuStore"],
  ["eci-write-under-clean.ts", "DataIsCurrent", "AppWrite"],
])("faulty/%s breaks %s", async (name, property, rule) => {
  const model = await bundled(`faulty/${name}`);
  const { verdict, trace } = await prove({
    ...model,
    properties: model.properties.filter((claim) => claim.name === property),
  });
  expect({ verdict, property: trace.property }).toEqual({ verdict: "unsafe", property });
  expect(trace.steps.map((step) => step.rule)).toContain(rule);
});

test("the table has 24 states and 130 entries", () => {
  expect(Object.keys(TABLE)).toHaveLength(24);
  expect(new Set(entries.map((text) => text.split(" ", 2).join())).size).toBe(130);
  expect(entries).toHaveLength(130);
});

needs("shared")("the table is the one in the protocol reference", () => {
  const text = readFileSync(shared("eci.md"), "utf8");
  const layers = text.slice(text.indexOf("### Layer 1"), text.indexOf("### Layer 3")).replaceAll(/ ?\[[TDA]\]/g, "");
  const listed = [...layers.matchAll(/^\| ([123]\w*) \|(.*)\|(.*)\|$/gm)].flatMap(([, row, consumed, stalled]) => [
    ...[...consumed.matchAll(/(\w+) → (\w+)(?: \/ (\w+))?/g)].map(([, event, next, action]) =>
      entry(`s${row}`, event, `s${next}`, action),
    ),
    ...(stalled.match(/\w+/g) ?? []).map((event) => entry(`s${row}`, event, "stall")),
  ]);
  expect(entries).toEqual(listed.sort());
});

test("at one line the model takes every entry of the table, with its next state and action, and no other", async () => {
  const { model, instance, states, cell } = await oneLine();
  const [home, remote, grant, reader, writer] = ["dir[].home", "dir[].remote", "grant[].kind", "reader", "writer"].map(
    cell,
  );
  const events = new Set(entries.map((text) => text.split(" ")[1]));
  const taken = new Set();
  for (const move of compileMoves(instance)) {
    const [, stall, event] = /^(Stall)?(.*)/.exec(model.rules[move.rule].name);
    if (!events.has(event)) continue;
    // Under a lock a request stalls whatever the table says.
    for (const before of states.filter((state) => move.enabled(state) && !(stall && home(state) === "Locked"))) {
      const after = before.slice();
      move.fire(after);
      const starts = (manager) => manager(before) === manager(states[0]) && manager(after) !== manager(before);
      const action =
        (starts(reader) && "RDD") || (starts(writer) && "WDD") || (grant(after) !== grant(before) && grant(after));
      taken.add(entry(remote(before), event, stall ? "stall" : remote(after), action));
    }
  }
  expect([...taken].sort()).toEqual(entries);
});

test("at one line every rule fires, and the directory has the 47 states of the late reading with locking", async () => {
  const { model, states, firings, cell } = await oneLine();
  expect(model.rules.filter((_, i) => !(firings[i] > 0))).toEqual([]);
  const [home, remote] = ["dir[].home", "dir[].remote"].map(cell);
  expect(new Set(states.map(home))).toEqual(new Set(HOME_STATES));
  expect(new Set(states.map(remote))).toEqual(new Set(REMOTE_STATES));
  expect(new Set(states.map((state) => `${home(state)}:${remote(state)}`)).size).toBe(47);
});

test("the example controller's ROM is up to date with the table", () => {
  const example = (file) => join(root, "rtl-bridge", "examples", "eci", file);
  const generated = execFileSync(process.execPath, [example("generate-rom.js")], { encoding: "utf8" });
  expect(generated.match(/\}: entry = /g)).toHaveLength(entries.length);
  expect(readFileSync(example("eci_rom.sv"), "utf8")).toBe(generated);
});
