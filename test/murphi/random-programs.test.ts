// For a long run: BRAB_MURPHI_SEEDS=1-20000 npx vitest run random-programs
import { expect, onTestFinished, test } from "vitest";
import { interval } from "../../src/model/combinatorics.js";
import { IS_LONG, needs, scratchFolder } from "../support/environment.js";
import { withZ3 } from "../support/proving.js";
import { Comparison } from "./compare.js";
import { faultyReader } from "./faulty-reader.js";
import { randomProgram } from "./generate.js";
import { Rumur } from "./rumur.js";

const { solver } = withZ3();
const [first, last] = (process.env.BRAB_MURPHI_SEEDS ?? (IS_LONG ? "1-200" : "1-100")).split("-").map(Number);

function startRumur() {
  const rumur = new Rumur(scratchFolder());
  onTestFinished(() => rumur.close());
  return rumur;
}

test("the programs use what they are meant to test", () => {
  const text = interval(1, 200)
    .map((seed) => randomProgram(seed)(2))
    .join("");
  const constructs = [
    /\w\[p\]/,
    /\[next\[/,
    /alias /,
    /\.other/,
    /function /,
    /\(var /,
    /switch /,
    /for \w+ :=/,
    /for \w+ : Node/,
    /undefine /,
    /clear /,
    /\[1\.\.N\]/,
    /0\.\.N-1/,
    /cursor \+ 1/,
    /exists /,
    /assert /,
  ];
  for (const construct of constructs) expect(text).toMatch(construct);
});

needs("rumur", "tcc", "cc")("brab and rumur agree on random programs", { timeout: 0 }, async () => {
  const comparison = new Comparison(solver, startRumur());
  await comparison.checkAll(interval(first, last));
  const { counts, disagreements } = comparison;
  if (process.env.BRAB_MURPHI_SEEDS) console.log(JSON.stringify(counts));
  expect(disagreements).toEqual([]);
  expect(counts.programs).toBe(last - first + 1);
  expect(counts.safeInstances).toBeGreaterThan(counts.instances / 2);
  expect(Math.min(counts.provedForEveryN, counts.refuted)).toBeGreaterThan(counts.programs / 5);
  expect(counts.unknown).toBeLessThan(counts.programs / 20);
});

needs(
  "rumur",
  "tcc",
  "cc",
)("rumur's checker answers alike with either compiler", async () => {
  const rumur = startRumur();
  for (const text of interval(1, 5).map((seed) => randomProgram(seed)(3)))
    expect(await rumur.ask(text, "tcc")).toEqual(await rumur.ask(text, "cc"));
});

for (const fault of [
  "a pointer that is none spoils the whole condition",
  "a write hits every cell",
  "an early return is lost",
]) {
  needs(
    "rumur",
    "tcc",
    "cc",
  )(`the comparison fails with a reader in which ${fault}`, async () => {
    const comparison = new Comparison(solver, startRumur(), await faultyReader(fault));
    for (let seed = 1; seed <= 200 && comparison.disagreements.length === 0; seed++) await comparison.check(seed);
    expect(comparison.disagreements[0]).toMatch(/, not \{|disagrees with the file as written/);
  });
}
