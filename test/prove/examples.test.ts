// The bundled examples from the papers are safe, and not for want of anything happening.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { searchExplicitly } from "../../src/finite/search/explicit.js";
import { Instance } from "../../src/finite/instance.js";
import { uniformSizes } from "../../src/model/trace.js";
import { loadModel } from "../../src/formats/load.js";
import { root, scratchFile } from "../support/environment.js";
import { bundled, withZ3 } from "../support/proving.js";

const { prove } = withZ3();

describe.each([
  ["mux-sem.ts", "free.set(false);", ""],
  ["bakery.ts", 'requires(forall(Customer, (other) => phase.at(other).isNot("Choosing")));', ""],
  ["szymanski.ts", 'is("Outside"), doorIsOpen)', 'is("Outside"), implies(doorIsOpen, doorIsOpen))'],
  ["token-mutex.ts", 'is("Idle", "Working")', 'isNot("Waiting")'],
])("%s", (name, correct, faulty) => {
  test("is proved", async () => {
    expect(await prove(await bundled(name))).toMatchObject({ verdict: "safe", warnings: [] });
  });

  test("fires every rule at three nodes", async () => {
    const model = await bundled(name);
    const { firings } = searchExplicitly(new Instance(model, uniformSizes(model, 3, 2)), [], { states: 2000 });
    expect(model.rules.filter((_, i) => !(firings[i] > 0))).toEqual([]);
  });

  test("is unsafe with one line changed", async () => {
    const source = readFileSync(join(root, "systems", name), "utf8");
    const result = await prove(await loadModel(scratchFile(name, source.replace(correct, faulty))));
    expect(result).toMatchObject({ verdict: "unsafe", trace: { property: "MutualExclusion" } });
  });
});
