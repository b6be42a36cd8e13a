import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { createBench, readFaults } from "../../rtl-bridge/flow/bench.js";
import { EXAMPLES } from "../../rtl-bridge/flow/examples.js";
import { FLOWS } from "../../rtl-bridge/flow/flows.js";
import { needs } from "../support/environment.js";

/** A test for each flow of `npm run rtl`. They share one proof of the model. */
export function testFlows(name, { without = [], showFault = true } = {}) {
  const example = EXAMPLES.find((candidate) => candidate.name === name);
  let folder, bench;
  afterAll(() => folder && rmSync(folder, { recursive: true, force: true }));

  test(`${name} has at least 15 different seeded faults`, () => {
    const faults = readFaults(example);
    expect(faults.length).toBeGreaterThanOrEqual(15);
    expect(new Set(faults.map(({ name }) => name)).size).toBe(faults.length);
    expect(new Set(faults.map(({ file, find, replace }) => [file, find, replace].join("\n"))).size).toBe(faults.length);
  });

  for (const flow of FLOWS.filter(
    (flow) => !flow.slow && (flow.appliesTo?.(example) ?? true) && !without.includes(flow.name),
  ))
    needs(...flow.programs)(`${name} passes the ${flow.name} flow`, async () => {
      folder ??= mkdtempSync(join(tmpdir(), "brab-"));
      bench ??= createBench(example, folder);
      const findings = [];
      for await (const finding of flow.findings(await bench, { showFault })) findings.push(finding);
      expect(findings).not.toEqual([]);
      expect(findings.filter(({ ok }) => !ok)).toEqual([]);
    });
}
