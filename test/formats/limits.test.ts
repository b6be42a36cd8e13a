// What docs/limits.md promises, where the tests of each reader do not hold it already.
import { readFileSync, truncateSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { dimensions, readMap } from "../../rtl-bridge/index.js";
import { uniformSizes } from "../../src/model/trace.js";
import { LoadTimeout } from "../../src/formats/budget.js";
import { readData } from "../../src/formats/data.js";
import { entryOf, parseJson } from "../../src/formats/json.js";
import { readModel } from "../../src/formats/load.js";
import { readSource } from "../../src/formats/source.js";
import { readEvidence } from "../../src/formats/result/evidence.js";
import { explore } from "../../src/explore/explore.js";
import { example } from "../rtl/support.js";
import { scratchFile } from "../support/environment.js";
import { bundled } from "../support/proving.js";
import { DATA, RESULTS } from "./fuzz/seeds.js";

const german = await bundled("german.ts");
const mapText = readFileSync(example("german", "map.json"), "utf8");
const data = (changes) => readData(entryOf({ ...DATA, ...changes }, "the model"));
const evidence = (result) => readEvidence(data(), entryOf(result, "the result"));
const model = (format, text, options = {}) => readModel({ file: "input", format, text }, options);
const times = (count, item) => Array.from({ length: count }, (_, i) => item(i)).join("");

function expectRefusal(read, cause) {
  return expect((async () => read())()).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringMatching(cause),
    at: { line: expect.any(Number), column: expect.any(Number) },
  });
}

describe.each(["()", "[]", "{}"])("200,000 nested %s are refused", ([open, close]) => {
  const nest = (prefix = "") => `${(prefix + open).repeat(200_000)}1${close.repeat(200_000)}`;
  const indexed = (array) => nest(open === "[" ? array : "");
  test.each([
    [".cub", () => model("cub", `array A[proc] : bool unsafe { ${indexed("A")} }`)],
    ["Murphi", () => model("murphi", `invariant ${indexed("a")}`)],
    ["JSON", () => parseJson(nest(open === "{" ? '"a":' : "").replace(/^"a":/, ""), "input", "the map")],
    ["an expression of a map", () => readMap(german, mapText.replace("owned_q", nest()), "input")],
    ["a condition of plain data", () => data({ initial: indexed("phase") })],
    ["an invariant of a result", () => evidence({ verdict: "safe", invariants: [indexed("phase")] })],
  ])("in %s", (_, read) => expectRefusal(read, /nested|expected|not JSON|over \d+ characters/));

  test("in TypeScript", () => expect(model("ts", nest())).rejects.toThrow("this is nested too deeply"));
});

test("a file over 16 MB is refused", () => {
  const file = scratchFile("large.cub", "");
  truncateSync(file, 2 ** 24 + 1);
  expect(() => readSource(file)).toThrow("the file is over 16 MB");
});

test("JSON and conditions that would fill the memory are refused", async () => {
  await expectRefusal(() => parseJson(`[${"1,".repeat(1_000_001)}]`, "input", "the map"), /over 2000000 values/);
  await expectRefusal(() => data({ initial: "!".repeat(1_000_001) }), /over 1000000 characters/);
});

test("Murphi loops count as work even if they are empty", () => {
  const loops = times(5, (i) => `for i${i} : 0..9000 do `) + "end; ".repeat(5);
  return expectRefusal(() => model("murphi", `var x : boolean; startstate ${loops} end;`), /too large once its loops/);
});

test("a condition that doubles at each level is refused", () => {
  const initial = `${"(".repeat(40)}n = 0${") in {true, false}".repeat(40)}`;
  return expectRefusal(() => data({ initial }), /over 100000 terms/);
});

test.each([
  ["cub", times(100_000, (i) => `var X${i} : bool\n`)],
  ["murphi", `var ${times(100_000, (i) => `x${i} : boolean;\n`)}`],
])("the time limit stops the %s reader", (format, text) =>
  expect(model(format, text, { timeoutMs: 1 })).rejects.toThrow(LoadTimeout),
);

test("a huge instance is turned down before it is laid out", async () => {
  const sizes = uniformSizes(german, 400, 2);
  expect(explore(german, { sizes })).toMatchObject({ verdict: "unknown", reason: expect.stringMatching(/too large/) });
  expect(() => dimensions(readMap(german, mapText, "input"), sizes)).toThrow("too large for a testbench");
  const trace = { ...RESULTS[0].trace, sizes: { Client: 1000, Word: 1 } };
  await expectRefusal(() => evidence({ verdict: "unsafe", trace }), /trace\.sizes: .* too large to replay/);
});
