// Compares each engine with explicit search at one to four processes, on random models.
import { searchExplicitly } from "../../src/finite/search/explicit.js";
import { Instance } from "../../src/finite/instance.js";
import { uniformSizes } from "../../src/model/trace.js";
import { InputError } from "../../src/model/errors.js";
import { randomModel } from "./random-model.js";

export const CONTESTANTS = {
  auto: {},
  brab: { engine: "brab" },
  "brab with BDDs": { engine: "brab", oracle: "bdd" },
  backward: { engine: "backward" },
  far: { engine: "far" },
  "plain far": { engine: "far", oracle: "none" },
  invisible: { engine: "invisible" },
  views: { engine: "views" },
};

const EFFORT = 2e7;

/** The names of the properties that explicit search breaks, and the sizes that it searched to the end. */
function groundTruth(model) {
  const truth = { broken: new Set(), exhausted: new Set(), hasInitialState: false };
  for (const size of [1, 2, 3, 4]) {
    const instance = new Instance(model, uniformSizes(model, size, 2));
    // Free choices for a whole array of numbers are too many to list.
    if (
      instance.moves.some(
        ({ inputs }) => inputs.reduce((count, slot) => count * instance.valuesToTry(slot).length, 1) > 5000,
      )
    )
      break;
    const { tree, complete } = searchExplicitly(instance, model.properties, { states: 3000, untilBroken: true });
    for (const { name } of tree.violations.keys()) truth.broken.add(name);
    if (complete) truth.exhausted.add(String([...instance.sizes]));
    truth.hasInitialState ||= tree.states.size > 0;
  }
  return truth;
}

function contradictionsOf(result, truth) {
  const wrong = result.properties.filter(({ name, verdict, trace }) => {
    if (truth.broken.has(name)) return verdict === "safe";
    const usesFarOutsider = /outside(?!1\b)/.test(JSON.stringify(trace ?? ""));
    return verdict === "unsafe" && truth.exhausted.has(String(Object.entries(trace.sizes))) && !usesFarOutsider;
  });
  // The checker keeps a wrong proof from becoming a verdict, but the engine is at fault all the same.
  const rejected = result.diagnosis?.stuck.filter((note) => note.includes("Z3 rejected")) ?? [];
  return [...wrong.map(({ name, verdict }) => `${name} is called ${verdict}`), ...rejected];
}

/** For each engine, how many properties got each verdict; and every contradiction. */
export async function compareEngines(prove, seeds) {
  const counts = Object.fromEntries(
    Object.keys(CONTESTANTS).map((name) => [name, { safe: 0, unsafe: 0, unknown: 0, refused: 0 }]),
  );
  const contradictions = [];
  for (const seed of seeds) {
    const model = randomModel(seed);
    const truth = groundTruth(model);
    for (const [name, settings] of Object.entries(CONTESTANTS)) {
      try {
        const result = await prove(model, { ...settings, seed, effort: EFFORT });
        for (const { verdict } of result.properties) counts[name][verdict]++;
        contradictions.push(...contradictionsOf(result, truth).map((text) => `seed ${seed}, ${name}: ${text}`));
      } catch (error) {
        counts[name].refused++;
        if (!(error instanceof InputError) || truth.hasInitialState)
          contradictions.push(`seed ${seed}, ${name}: ${error.stack}`);
      }
    }
  }
  return { counts, contradictions };
}
