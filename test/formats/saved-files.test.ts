// However an editor or a shell saves a file, it means the same, and so do its positions.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { buildPack, readMap, Vectors } from "../../rtl-bridge/index.js";
import { readData } from "../../src/formats/data.js";
import { entryOf, parseJson } from "../../src/formats/json.js";
import { loadModel } from "../../src/formats/load.js";
import { readSource } from "../../src/formats/source.js";
import { readEvidence } from "../../src/formats/result/evidence.js";
import { example } from "../rtl/support.js";
import { root, scratchFile } from "../support/environment.js";
import { bundled } from "../support/proving.js";
import { CUB, DATA, MURPHI, RESULTS } from "./fuzz/seeds.js";

const BOM = "\ufeff";
const utf16 = (text) => Buffer.from(text, "utf16le");
const noBreak = (text) => text.replace(/^ | $| (?=[={])/gm, "\u00a0");

const WAYS = {
  "a byte-order mark": (text) => BOM + text,
  "UTF-16 with CRLF, as PowerShell redirects": (text) => utf16(BOM + text.replaceAll("\n", "\r\n")),
  "big-endian UTF-16": (text) => utf16(BOM + text).swap16(),
  "UTF-16 with no mark": utf16,
  "Latin-1": (text) => Buffer.from(noBreak(text), "latin1"),
  "Latin-1 in a comment of a UTF-8 file": (text) => {
    const [before, after] = (BOM + noBreak(text)).split("é");
    return Buffer.concat([Buffer.from(before), Buffer.from("é", "latin1"), Buffer.from(after)]);
  },
  CR: (text) => text.replaceAll("\n", "\r"),
  tabs: (text) => text.replace(/^ | (?=[={])/gm, "\t"),
  "no-break spaces": noBreak,
  "no last line end": (text) => text.trimEnd(),
};

const commented = (text) => `// café\n${text}`;
const [german, lock] = [await bundled("german.ts"), readData(entryOf(DATA, "the model"))];
const KINDS = [
  ["a.ts", commented(readFileSync(`${root}/systems/mutex.ts`, "utf8")), loadModel],
  ["a.cub", CUB[0], loadModel],
  ["a.m", MURPHI[0], loadModel],
  [
    "map.json",
    commented(readFileSync(example("german", "map.json"), "utf8")),
    (file) => buildPack(new Vectors(readMap(german, readSource(file), "map.json")), [], "."),
  ],
  [
    "result.json",
    commented(JSON.stringify(RESULTS[0], null, 2)),
    (file) => readEvidence(lock, parseJson(readSource(file), file, "the result")),
  ],
];

function comparable(value) {
  const plain = (key, part) =>
    key === "file" ? undefined : part instanceof Map ? [...part] : typeof part === "bigint" ? String(part) : part;
  // A Murphi model carries its file's text, for the interpreter.
  const provenance = value.provenance && { ...value.provenance, text: undefined };
  return JSON.parse(JSON.stringify(provenance ? { ...value, provenance } : value, plain));
}

test("a version in quotes is not taken for another version", () => {
  expect(() => readMap(german, '{ "version": "1" }', "map.json")).toThrow("expected the number 1, with no quotes");
});

describe.each(KINDS)("%s", (name, text, read) => {
  const meaning = async (content, file = name) => comparable(await read(scratchFile(file, content)));

  test.each(Object.keys(WAYS))("with %s", async (way) => {
    expect(await meaning(WAYS[way](text))).toEqual(await meaning(text));
  });

  test("with spaces and capitals in its path", async () => {
    const renamed = await meaning(text, `my (old) ${name.toUpperCase()}`);
    expect({ ...renamed, name }).toMatchObject({ ...(await meaning(text)), name, ...(renamed.exact && { exact: {} }) });
  });
});
