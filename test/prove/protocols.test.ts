// The bundled protocols whose printed descriptions have slips: the corrected ones hold, and the printed ones do not.
import { join } from "node:path";
import { explore, load, prove } from "brab";
import { describe, expect, test } from "vitest";
import { root } from "../support/environment.js";

const bundled = (name) => load(join(root, "systems", name));
const broken = ({ properties }) => properties.flatMap(({ name, verdict }) => (verdict === "unsafe" ? [name] : []));
const PROVED = { verdict: "safe", scope: { fixed: {} }, warnings: [] };

describe("the snooping MESI", () => {
  test("is proved for every size", async () => {
    expect(await prove(await bundled("snooping-mesi.ts"))).toMatchObject(PROVED);
  });

  test("as printed, revives an invalid line", async () => {
    const result = await explore(await bundled("faulty/snooping-mesi.ts"), { n: 2 });
    expect(broken(result)).toEqual(["LatestValue"]);
    expect(result.trace.steps.map(({ rule }) => rule)).toEqual(["Read", "Write", "Read"]);
  });
});

describe("ESI", () => {
  test("is proved for every size", async () => {
    expect(await prove(await bundled("esi.ts"))).toMatchObject(PROVED);
  });

  test("as printed, lets an old flush overwrite a newer one", async () => {
    const result = await explore(await bundled("faulty/esi.ts"), { n: 2 });
    expect(broken(result)).toEqual(["LatestValue", "LatestInL2"]);
    expect(result.trace.networks.map(({ name }) => name)).toEqual(["up", "down"]);
    // No entry of the tables is idle.
    expect(result.warnings).toEqual([]);
  });
});

describe("SCI", () => {
  test("holds at four nodes, the fewest at which every entry of its tables is used", async () => {
    expect(await explore(await bundled("sci.ts"), { n: 4 })).toMatchObject({
      verdict: "safe",
      states: "13186",
      warnings: [],
    });
  });

  test("with no case for a purge at the head of an empty list, leaves a writer waiting", async () => {
    const result = await explore(await bundled("faulty/sci.ts"), { n: 2 });
    expect(broken(result)).toEqual(["Quiet"]);
    expect(result.trace.steps.at(-1).rule).toBe("cache: Store in TLE");
  });
});
