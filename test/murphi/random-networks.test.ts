// For a long run: BRAB_NETWORK_SEEDS=1-10000 npx vitest run random-networks
import { expect, test } from "vitest";
import { BreadthFirstSearch } from "../../src/finite/written/search.js";
import { instancesOf, readWritten } from "../../src/formats/murphi/written.js";
import { interval } from "../../src/model/combinatorics.js";
import { Unsupported } from "../../src/model/errors.js";
import { WrittenVerdicts } from "../../src/verdict/written.js";
import { withZ3 } from "../support/proving.js";
import { randomNetwork } from "./generate-networks.js";
import { Translations } from "../../src/prove/translations.js";
import { randomQueues } from "./generate-queues.js";

const z3 = withZ3();
const [first, last] = (process.env.BRAB_NETWORK_SEEDS ?? "1-24").split("-").map(Number);
const read = (text) => readWritten(text, "random.m", "it has a multiset");
// Little learning makes wrong guesses, which the proof must not get past.
const LEARNING_EFFORT = 1e5;
const SEARCH_EFFORT = 3e7;

/** The failure that explicit search finds at the smallest size, unless it is a lack of room. */
function failureOf(protocol, counts) {
  for (const size of [1, 2, 3, 4]) {
    const file = read(protocol(size));
    const instances = instancesOf(file, {});
    const search = new BreadthFirstSearch(instances.compiled, 2 ** 28);
    search.advance(SEARCH_EFFORT, () => {});
    const verdicts = new WrittenVerdicts(file, instances);
    if (search.failure && !verdicts.overflows(search.failure)) return verdicts.failing(search.failure).name;
    if (!search.isOver) counts.unfinishedSearches++;
  }
  return undefined;
}

// The search for bugs that comes first in a real run is left out, since it would hide a wrong proof.
async function verdictOf(protocol) {
  try {
    const model = new Translations(read(protocol(2)), "Node", LEARNING_EFFORT).coarsest();
    return (await z3.prove(model, { effort: 3e6, engine: "brab", oracle: "sample" })).verdict;
  } catch (error) {
    if (error instanceof Unsupported) return "untranslated";
    throw error;
  }
}

test("no proof of a random network contradicts explicit search at one to four nodes", { timeout: 0 }, async () => {
  const counts = { safe: 0, unknown: 0, untranslated: 0, failing: 0, unfinishedSearches: 0 };
  const contradictions = [];
  for (const seed of interval(first, last)) {
    const protocol = seed % 3 === 0 ? randomQueues(seed) : randomNetwork(seed);
    const failure = failureOf(protocol, counts);
    const verdict = await verdictOf(protocol).catch((error) => error.stack);
    if (!(verdict in counts) || (verdict === "safe" && failure)) contradictions.push({ seed, verdict, failure });
    else counts[verdict]++;
    if (failure) counts.failing++;
  }
  if (process.env.BRAB_NETWORK_SEEDS) console.log(JSON.stringify(counts));
  expect(contradictions).toEqual([]);
  expect(Math.min(counts.safe, counts.failing)).toBeGreaterThan((last - first) / 6);
});
