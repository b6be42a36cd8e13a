// Every public model with a known answer, with default settings, confirmed by the referee.
import { expect } from "vitest";
import { corpusTable, cubicleModel, needs, referee } from "../support/environment.js";
import { brab } from "../support/proving.js";

const core = corpusTable("cubicle.tsv").filter(({ tier }) => tier === "core");

needs("shared")("the corpus has its core models", () => expect(core.length).toBeGreaterThan(60));

for (const { model, verdict } of core) {
  needs("z3")(`${model} is ${verdict}`, () => {
    const run = brab(cubicleModel(model), "--json");
    expect(run.code).toBe({ safe: 0, unsafe: 1, error: 2 }[verdict]);
    if (verdict !== "error") expect(referee(cubicleModel(model), run.json())).toMatch(`confirmed: ${verdict}`);
  });
}

// One of each kind that the corpus has no answer for: a hierarchy, guards that bind few processes, wiring, and
// long invariants over three processes.
for (const model of [
  "hirr_pvcoherence_nodata.cub",
  "hierarchical_snoop_cygc_nodata.cub",
  "ricart_agrawala.cub",
  "distrib_lamport.cub",
  "chandra_toueg.cub",
]) {
  needs("shared", "z3")(`${model} is proved`, () => {
    expect(referee(cubicleModel(model), brab(cubicleModel(model), "--json").json())).toMatch("confirmed: safe");
  });
}
