// Every public model with a known answer, with default settings, confirmed by the referee.
import { expect } from "vitest";
import { loadModel } from "../../src/formats/load.js";
import { IS_LONG, corpusTable, cubicleModel, needs, NO_RELEVANCY, referee } from "../support/environment.js";
import { brab, withZ3 } from "../support/proving.js";

const { prove } = withZ3();
const core = corpusTable("cubicle.tsv").filter(({ tier }) => tier === "core");

needs("shared")("the corpus has its core models", () => expect(core.length).toBeGreaterThan(60));

for (const { model, verdict } of core) {
  needs("z3")(`${model} is ${verdict}`, async () => {
    const file = cubicleModel(model);
    if (verdict === "safe") {
      // Most of these proofs take less time than a new process needs to load Z3.
      const result = await prove(await loadModel(file));
      expect(result.verdict).toBe("safe");
      expect(referee(file, result)).toMatch("confirmed: safe");
    } else {
      const run = brab(file, "--json");
      expect(run.code).toBe({ unsafe: 1, error: 2 }[verdict]);
      if (verdict === "unsafe") expect(referee(file, run.json())).toMatch("confirmed: unsafe");
    }
  });
}

// One of each kind that the corpus has no answer for: a hierarchy, guards that bind few processes, wiring, and
// long invariants over three processes.
for (const model of [
  "hirr_pvcoherence_nodata.cub",
  "ricart_agrawala.cub",
  "distrib_lamport.cub",
  ...(IS_LONG ? ["hierarchical_snoop_cygc_nodata.cub", "chandra_toueg.cub"] : []),
]) {
  needs("shared", "z3")(`${model} is proved`, () => {
    const run = brab(cubicleModel(model), "--json");
    expect(run.code).toBe(0);
    expect(referee(cubicleModel(model), run.json(), NO_RELEVANCY)).toMatch("confirmed: safe");
  });
}
