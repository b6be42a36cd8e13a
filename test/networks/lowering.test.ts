// While its guesses hold, a lowered model has the steps of its source, whichever guesses they are.
import { expect, test } from "vitest";
import { bool, nodes, not, set, system } from "../../src/model/api/index.js";
import { modelOf } from "../../src/model/api/system.js";
import { Random } from "../../src/model/random.js";
import { uniformSizes } from "../../src/model/trace.js";
import { guessNames } from "../../src/translate/networks/guesses.js";
import { lower } from "../../src/translate/networks/lower.js";
import { bundled } from "../support/proving.js";
import { randomProtocol } from "./generate.js";
import { runInLockstep } from "./lockstep.js";

const MODELS = Number(process.env.BRAB_PROTOCOLS ?? 50);

test(`${MODELS} random models, under random guesses`, () => {
  let steps = 0;
  for (let seed = 1; seed <= MODELS; seed++) {
    const random = new Random(seed);
    const source = randomProtocol(random);
    const choices = [...guessNames(source.protocol)].map(([subject, names]) => [subject, random.below(names.length)]);
    const model = lower(source, new Map(choices));
    try {
      steps += runInLockstep(model, uniformSizes(model, 2 + Number(seed % 4 === 0), 2), random, {
        runs: 1,
        length: 16,
      });
    } catch (error) {
      throw new Error(`with seed ${seed}`, { cause: error });
    }
  }
  expect(steps).toBeGreaterThan(8 * MODELS);
});

test.each(["msi.ts", "mesi.ts", "protogen-msi.ts"])("%s at three caches", async (name) => {
  const model = await bundled(name);
  expect(runInLockstep(model, uniformSizes(model, 3, 2), new Random(1), { runs: 1, length: 120 })).toBe(120);
});

test.each(["eq", "ne", "le", "gt"])("a guard that compares the sizes of unrelated sets with %s", (op) => {
  const [Node, model] = [nodes("Node"), system("Sets")];
  const { a, b, seen } = model.state({ a: set(Node), b: set(Node), seen: bool });
  model.rule("Compare", () => {
    model.requires(a.size()[op](b.size()));
    seen.set(not(seen));
  });
  const lowered = lower(modelOf(model));
  expect(runInLockstep(lowered, uniformSizes(lowered, 3, 1), new Random(1), { runs: 60, length: 1 })).toBe(60);
});
