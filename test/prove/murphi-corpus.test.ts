// The public Murphi models, unedited, from the command line.
import { expect } from "vitest";
import { corpusTable, needs, shared } from "../support/environment.js";
import { brab } from "../support/proving.js";

const file = (name) => shared("corpus", "murphi", name);

for (const { model, n, states } of corpusTable("murphi-states.tsv").filter((row) => row.states < 2e6)) {
  needs("shared")(`both methods count ${states} states of ${model} at ${n}`, () => {
    for (const method of ["explicit", "bdd"]) {
      expect(brab("explore", file(model), "-n", n, "--method", method, "--json").json()).toMatchObject({
        verdict: "safe",
        states,
      });
    }
  });
}

for (const [model, n, states] of [
  ["german.ctc.m", "3", "58104"],
  ["flash.ctc2.m", "2", "31904"],
]) {
  needs("shared")(`the orbits of ${model} add up to its states`, () => {
    const result = brab("explore", file(model), "-n", n, "--symmetry", "--json").json();
    expect(result.symmetry).toEqual({ sorts: ["NODE", "DATA"], statesInOrbits: states });
    expect(Number(result.states)).toBeLessThan(states / 3);
  });
}

for (const model of [
  "german.ctc.m",
  "german.ctc_nodata2.m",
  "german_baukus.m",
  "german_pfs.m",
  "paraverifier_german.m",
  "szymanski_at.m",
  "szymanski_na.m",
  "flash.ctc2.m",
  "paraverifier_flash_nodata.m",
  "paraverifier_flash_data_cub.m",
]) {
  needs("shared")(`${model} is proved for every N`, () => {
    const { verdict, scope } = brab(file(model), "--json").json();
    expect(verdict).toBe("safe");
    expect(scope.everySize).not.toEqual([]);
    expect(scope.fixed).toEqual({});
  });
}

needs("shared")("german_buggy.m is unsafe at two nodes", () => {
  expect(brab(file("german_buggy.m"), "--json").json()).toMatchObject({ verdict: "unsafe", trace: { processes: 2 } });
});

needs("shared")("cachei.m gets a verdict at its declared sizes, and protocol.m the reason why it has none", () => {
  const { verdict, scope } = brab(file("cachei.m"), "--json").json();
  expect([verdict, scope.everySize]).toEqual(["safe", []]);
  expect(brab(file("protocol.m"), "--timeout", "3", "--json").json()).toMatchObject({
    verdict: "unknown",
    reason: expect.stringMatching(/no proof for every size/),
  });
});
