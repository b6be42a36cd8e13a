// For a long run: BRAB_PROGRESS_SEEDS=1-10000 npx vitest run random-progress
import { expect, test } from "vitest";
import { explore } from "../../src/explore/explore.js";
import { interval } from "../../src/model/combinatorics.js";
import { InputError } from "../../src/model/errors.js";
import { conjuncts, not, TRUE } from "../../src/model/expressions.js";
import { Random } from "../../src/model/random.js";
import { nameOf } from "../../src/model/ranking.js";
import { uniformSizes } from "../../src/model/trace.js";
import { mentions } from "../../src/model/traverse.js";
import { conditionsAbout } from "../../src/progress/conditions.js";
import { Samples } from "../../src/progress/samples.js";
import { DEFAULT_SETTINGS } from "../../src/prove/options.js";
import { ProgressSearch } from "../../src/prove/progress-search.js";
import { SolverFailure } from "../../src/smt/solver.js";
import { ProgressVerdicts } from "../../src/verdict/progress/verdicts.js";
import { withZ3 } from "../support/proving.js";
import { randomModel } from "../support/random-model.js";

const { solver } = withZ3();
const [first, last] = (process.env.BRAB_PROGRESS_SEEDS ?? "1-30").split("-").map(Number);
const MOST_STATES = 2000;

/** Its claims are about what its rules test and write, so that many of them hold. */
function withClaims(seed, random) {
  const model = randomModel(seed, { finite: true });
  const node = { name: "z", sort: model.sorts[0] };
  const conditions = conditionsAbout(model, [node]);
  const claim = (kind) => {
    const { parameters, guard, inputs } = random.pick(model.rules);
    const tested = inputs.length === 0 && random.below(2) === 0 ? random.pick([TRUE, ...conjuncts(guard)]) : undefined;
    const to = tested ? not(tested) : random.pick(conditions);
    const from = random.pick([TRUE, not(to), random.pick(conditions), tested ? guard : TRUE]);
    const binders = [node, ...parameters].filter((one) => mentions(from, one) || mentions(to, one));
    return { kind, name: kind, binders, from, to, at: model.initialAt };
  };
  return { ...model, properties: [], lemmas: [], progress: [claim("canReach"), claim("leadsTo")] };
}

function brokenAtSomeSize(model) {
  const broken = new Set();
  for (const size of interval(1, 5)) {
    const settings = { method: "explicit", symmetry: false, deadlock: true, fair: true, mostStates: MOST_STATES };
    const result = explore(model, { ...settings, sizes: uniformSizes(model, size, 2) });
    for (const { name, verdict } of result.properties) if (verdict === "unsafe") broken.add(name);
    if (!result.complete) break;
  }
  return broken;
}

/** The search proposes nothing that its samples refute, so the judge is also offered proofs that are made up. */
function madeUp(model, claim, random) {
  const counted = { name: "q", sort: model.sorts[0] };
  const conditions = conditionsAbout(model, [...(claim?.binders ?? []), counted]);
  const entries = interval(1, random.below(3)).map(() => ({ counted: [counted], condition: random.pick(conditions) }));
  const helpful = [...model.rules.keys()].filter(() => random.below(2) === 0);
  const ranked = claim && { claim, ranking: { needsFrom: random.below(2) === 0, helpful, entries } };
  return { ranked, invariants: [], lemmas: [] };
}

// The searches at small sizes that come first in a real run are left out, since they would hide a wrong proof.
test("no proof of progress contradicts explicit search at one to five nodes", { timeout: 0 }, async () => {
  const counts = { proved: 0, broken: 0, undecided: 0, refused: 0 };
  const contradictions = [];
  for (const seed of interval(first, last)) {
    const random = new Random(seed);
    const model = withClaims(seed, random);
    try {
      const broken = brokenAtSomeSize(model);
      const judge = new ProgressVerdicts(model, solver, { result: { verdict: "safe" }, proof: [] }, 0.003);
      const accepts = async (proof) => typeof proof !== "string" && (await judge.judge(proof)).verdict === "safe";
      let search;
      for (const claim of [undefined, ...model.progress]) {
        const isBroken = broken.has(nameOf(claim));
        let isProved = await accepts(madeUp(model, claim, random));
        if (!isProved && (!isBroken || seed % 4 === 0)) {
          search ??= new ProgressSearch(
            model,
            { ...DEFAULT_SETTINGS, effort: 2e6 },
            solver,
            new Samples(model, random, 0.05),
          );
          isProved = await accepts(await search.propose(claim));
        }
        if (isProved && isBroken) contradictions.push(`seed ${seed}: ${nameOf(claim)}`);
        counts[isProved ? "proved" : isBroken ? "broken" : "undecided"]++;
      }
    } catch (error) {
      if (error instanceof InputError || error instanceof SolverFailure) counts.refused++;
      else contradictions.push(`seed ${seed}: ${error.stack}`);
    }
  }
  if (process.env.BRAB_PROGRESS_SEEDS) console.log(JSON.stringify(counts));
  expect(contradictions).toEqual([]);
  expect(Math.min(counts.proved, counts.broken)).toBeGreaterThan((last - first) / 4);
});
