// The ten models of the table in FAR's paper.
import { expect } from "vitest";
import { loadModel } from "../../src/formats/load.js";
import { cubicleModel, needs, referee } from "../support/environment.js";
import { withZ3 } from "../support/proving.js";

const { prove } = withZ3();
const GERMANS = ["germanish", "germanish2", "germanish3", "germanish4", "germanish5", "german"];
const PLAIN = ["dekker", "mux_sem", ...GERMANS, "szymanski_at"];

for (const [oracle, names] of [
  ["auto", [...PLAIN, "szymanski_na"]],
  ["none", PLAIN],
]) {
  for (const name of names) {
    needs("shared", "z3")(`FAR with --oracle ${oracle} proves ${name}`, async () => {
      const file = cubicleModel(`${name}.cub`);
      const result = await prove(await loadModel(file), { engine: "far", oracle });
      expect(result.statistics.engine).toBe("far");
      expect(referee(file, result)).toMatch("confirmed: safe");
    });
  }
}
