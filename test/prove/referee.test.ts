// Verdicts on public models, confirmed by programs that share no code with brab.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect } from "vitest";
import {
  IS_LONG,
  cubicleModel,
  needs,
  NO_RELEVANCY,
  referee,
  scratchFile,
  scratchFolder,
} from "../support/environment.js";
import { brab } from "../support/proving.js";

needs("shared", "z3")(
  "the referee, with one z3 for all its obligations, rejects a wrong proof and a wrong trace",
  () => {
    const file = cubicleModel("german.cub");
    expect(referee(file, { verdict: "safe", invariants: [] })).toMatch(/^rejected: rule /);
    expect(referee(file, { verdict: "unsafe", trace: { processes: 2, steps: [] } })).toMatch(/^rejected: the trace/);
  },
);

for (const [name, verdict, ...flags] of [
  ["german.ctc.cub", "safe", "--oracle", "bdd"],
  ...(IS_LONG ? [["flash_nodata.cub", "safe", "--oracle", "bdd"]] : []),
  ["flash_buggy.cub", "unsafe", "--oracle", "bdd"],
  ["german.ctc.cub", "safe", "--oracle", "sample"],
  ["german.cub", "safe", "--engine", "far"],
  ["germanish.cub", "safe", "--engine", "far", "--oracle", "none"],
  ["german_baukus.cub", "safe", "--engine", "invisible"],
  ["szymanski_na.cub", "safe", "--engine", "views"],
  ...["dekker", "germanish5"].map((name) => [`${name}.cub`, "safe", "--engine", "backward"]),
]) {
  needs("shared", "z3")(`${[name, ...flags].join(" ")} is ${verdict}`, () => {
    const result = brab(cubicleModel(name), "--json", ...flags).json();
    const option = flags.includes("backward") ? NO_RELEVANCY : undefined;
    expect(referee(cubicleModel(name), result, option)).toMatch(`confirmed: ${verdict}`);
    if (flags.includes("bdd") && verdict === "safe") expect(result.statistics.sampledStates).toBe(0);
    if (flags[0] === "--engine") expect(result.statistics.engine).toBe(flags[1]);
    if (flags.includes("invisible")) expect(result.statistics.smallModel).toMatchObject({ indices: 2, cutoff: 4 });
    if (flags.includes("sample")) expect(result.statistics.exactInstances).toEqual([]);
  });
}

for (const [name, verdict] of [
  ["flash.ts", "safe"],
  ["german.ts", "safe"],
  ["mutex.ts", "safe"],
  ["faulty/flash.ts", "unsafe"],
  ["faulty/german.ts", "unsafe"],
]) {
  needs("shared", "z3")(`the result for systems/${name} holds of its .cub export`, () => {
    const exported = scratchFile("export.cub", brab("convert", `systems/${name}`, "--to", "cub").out);
    expect(referee(exported, brab(`systems/${name}`, "--json").json())).toMatch(`confirmed: ${verdict}`);
  });
}

for (const [name, solver, ...flags] of [
  ["flash.ts", "z3"],
  ["german.ts", "cvc5", "--incremental"],
]) {
  needs(solver)(`${solver} accepts the certificate of ${name}`, () => {
    const file = join(scratchFolder(), "proof.smt2");
    const { statistics, invariants } = brab(`systems/${name}`, "--json", "--certificate", file).json();
    const { obligations } = statistics;
    const run = spawnSync(solver, [...flags, file], { encoding: "utf8" });
    // Each model has at least twelve rules, and no invariant may be left out for any.
    expect(obligations).toBeGreaterThan(13 * invariants.filter(({ origin }) => origin !== "sort").length);
    expect(run.stdout + run.stderr).toBe("unsat\n".repeat(obligations));
  });
}

// Without guesses the proof has over a thousand invariants, which is too many for the referee's quantified queries.
if (IS_LONG)
  needs("shared", "z3")("--engine backward proves german.cub, and z3 accepts the certificate", () => {
    const file = join(scratchFolder(), "proof.smt2");
    const result = brab(cubicleModel("german.cub"), "--engine", "backward", "--json", "--certificate", file).json();
    expect(result).toMatchObject({ verdict: "safe", statistics: { engine: "backward", sampledStates: 0 } });
    const run = spawnSync("z3", ["smt.relevancy=0", file], { encoding: "utf8" });
    expect(run.stdout + run.stderr).toBe("unsat\n".repeat(result.statistics.obligations));
  });
