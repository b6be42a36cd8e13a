// Whatever a reader is given, it answers with a model or with an error at a place in the text.
// BRAB_FUZZ=20000 runs so many inputs through each reader, and adds the public models where they are present.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { buildPack, readMap, Vectors } from "../../rtl-bridge/index.js";
import { Random } from "../../src/model/random.js";
import { readCub, readInvariantBlocks } from "../../src/formats/cub/read/read.js";
import { readData } from "../../src/formats/data.js";
import { parseJson } from "../../src/formats/json.js";
import { loadModel } from "../../src/formats/load.js";
import { readMurphi } from "../../src/formats/murphi/read/read.js";
import { InputError } from "../../src/model/errors.js";
import { checkModel } from "../../src/model/typecheck.js";
import { readEvidence } from "../../src/formats/result/evidence.js";
import { InvariantReader } from "../../src/formats/result/invariants.js";
import { example, fixture } from "../rtl/support.js";
import { shared } from "../support/environment.js";
import { bundled } from "../support/proving.js";
import { mutateJson, mutateText } from "./fuzz/mutate.js";
import { CUB, CUB_RESULT, DATA, MURPHI, RESULTS } from "./fuzz/seeds.js";

const INPUTS = Number(process.env.BRAB_FUZZ ?? 400);
const FILE = "input";
const textOf = (path) => readFileSync(path, "utf8");
const json = (value) => JSON.stringify(value, null, 1);

function corpus(name) {
  if (!process.env.BRAB_FUZZ || !existsSync(shared("corpus"))) return [];
  const texts = readdirSync(shared("corpus", name)).map((file) => textOf(shared("corpus", name, file)));
  return texts.filter(({ length }) => length < 8000);
}

const asCub = (text) => readCub(text, FILE);
const asMurphi = (text) => checkModel(readMurphi(text, FILE));
const asInstance = (text) => checkModel(readMurphi(text, FILE, { instance: {} }));
const asData = (text) => readData(parseJson(text, FILE, "the model"));
const asMap = (model) => (text) => buildPack(new Vectors(readMap(model, text, FILE)), [], ".");
const asResult = (model, blocks) => (text) =>
  readEvidence(model, parseJson(text, FILE, "the result"), new InvariantReader(model, blocks));
const [lock, cub] = [asData(json(DATA)), asCub(CUB[0])];
const samples = (texts, read) => texts.map((text) => ({ text, read }));

/** Each group of samples gets an equal share of the inputs. */
const READERS = {
  cub: [mutateText, samples(CUB, asCub), samples(corpus("cubicle"), asCub)],
  murphi: [mutateText, samples(MURPHI, asMurphi), samples(MURPHI, asInstance), samples(corpus("murphi"), asInstance)],
  map: [
    mutateJson,
    samples([textOf(example("german", "map.json"))], asMap(await bundled("german.ts"))),
    samples([textOf(fixture("awkward.json"))], asMap(await loadModel(fixture("module.ts")))),
  ],
  data: [mutateJson, samples([json(DATA)], asData)],
  result: [
    mutateJson,
    samples(RESULTS.map(json), asResult(lock)),
    samples(
      [json(CUB_RESULT)],
      asResult(cub, (blocks) => readInvariantBlocks(cub, CUB[0], blocks)),
    ),
  ],
};

/** "read", "refused", or what is wrong with the answer. */
function answer(read, text) {
  try {
    read(text);
    return "read";
  } catch (error) {
    if (!(error instanceof InputError)) return String(error.stack).split("\n", 3).join("\n");
    const { file, line, column } = error.at ?? {};
    const isLocated = file === FILE && column >= 1 && column <= text.split("\n")[line - 1]?.length + 1;
    return isLocated ? "refused" : `no place in the text: ${error.message}`;
  }
}

test.each(Object.keys(READERS))(
  "the %s reader reads a damaged input or refuses it at a place",
  (name) => {
    const [mutate, ...all] = READERS[name];
    const groups = all.filter(({ length }) => length > 0);
    const texts = groups.flat().map(({ text }) => text);
    for (const { text, read } of groups[0]) read(text);
    const counts = { read: 0, refused: 0 };
    const faults = new Map();
    for (let seed = 1; seed <= INPUTS; seed++) {
      const random = new Random(seed);
      const group = groups[seed % groups.length];
      const sample = group[random.below(group.length)];
      let { text } = sample;
      do text = mutate(random, text, texts);
      while (random.below(3) === 0);
      const outcome = answer(sample.read, text);
      if (outcome in counts) counts[outcome]++;
      else if (!faults.has(outcome)) faults.set(outcome, `seed ${seed}: ${outcome}\n${text.slice(0, 3000)}`);
    }
    if (process.env.BRAB_FUZZ) console.log(name, counts);
    expect([...faults.values()].join("\n\n")).toBe("");
    expect(Math.min(counts.read, counts.refused)).toBeGreaterThan(INPUTS / 50);
  },
  INPUTS * 500,
);
