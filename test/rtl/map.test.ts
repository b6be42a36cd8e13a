import Ajv from "ajv";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "jsonc-parser";
import { expect, test } from "vitest";
import { buildPack, readMap, starterMap, Vectors } from "../../rtl-bridge/index.js";
import { root } from "../support/environment.js";
import { bundled, cub } from "../support/proving.js";
import { example, fixture, readJson } from "./support.js";

const german = await bundled("german.ts");
const fitsSchema = new Ajv({ allowUnionTypes: true, strictTypes: false }).compile(
  readJson(join(root, "rtl-bridge", "map.schema.json")),
);

function edited(change) {
  const map = readJson(example("german", "map.json"));
  change(map);
  return map;
}
const packOf = (map, model = german) =>
  buildPack(new Vectors(readMap(model, JSON.stringify(map, null, 1), "map.json")), [], "out");

function refusal(action) {
  try {
    action();
  } catch (error) {
    expect(error.name).toBe("InputError");
    return error;
  }
  throw new Error("it was accepted");
}

test.each([
  [(m) => (m.version = 2), "version: this brab reads maps of version 1", true],
  [(m) => delete m.version, 'the map: "version" is missing', true],
  [(m) => (m.varaibles = {}), 'varaibles: unknown field; did you mean "variables"?', true],
  [(m) => delete m.design.clock, 'design: "clock" is missing', true],
  [(m) => (m.design.reset.active = "lo"), 'design.reset.active: expected "high" or "low"', true],
  [(m) => (m.design.module = "a b"), "design.module: expected a SystemVerilog name"],
  [(m) => delete m.types.Data, '"types" needs an entry such as "Data": { "width": 8 }'],
  [(m) => (m.types.Node.size = 0), "types.Node.size: expected a whole number from 1 to 1000", true],
  [
    (m) => (m.variables["shrset[i]"] = "x"),
    'variables."shrset[i]": there is no such variable; did you mean "shrSet[i]"?',
  ],
  [(m) => (m.variables.shrSet = "x"), 'did you mean "shrSet[i]"?'],
  [(m) => (m.variables["shrSet[n]"] = "x"), 'variables."shrSet[n]": given twice'],
  [(m) => (m.variables["shrSet[i]"] = "x[${j}]"), "${j} is unknown; this entry has only ${i}"],
  [(m) => (m.variables["shrSet[i]"] = "u${i}.x"), 'the size of Node in "types" must be a number'],
  [(m) => (m.variables.exGntd = "a; endmodule"), 'variables.exGntd: an expression cannot hold ";"'],
  [(m) => (m.variables.exGntd = "a) endmodule (b"), "cannot hold endmodule"],
  [(m) => (m.variables.exGntd = "a) | (b"), "this ) closes nothing"],
  [(m) => (m.variables.exGntd = "a /* b"), "cannot hold a comment"],
  [(m) => (m.variables.exGntd = "`include x"), "cannot hold `include"],
  [(m) => (m.variables.exGntd = "a, b"), "expected one expression"],
  [(m) => (m.variables.exGntd = true), "expected a SystemVerilog expression", true],
  [(m) => (m.variables.exGntd = { signal: "a", valid: "b" }), "exGntd always has a value"],
  [(m) => (m.variables.exGntd = { signal: "a", is: true }), 'exactly one of "signal", "cases" and "is"', true],
  [
    (m) => (m.variables.curCmd = { signal: "a", encoding: { Emty: 0 } }),
    'Command has no value "Emty"; did you mean "Empty"?',
  ],
  [(m) => (m.variables.curCmd = { signal: "a", encoding: { Empty: 0, ReqS: 0 } }), "this is already the code of Empty"],
  [(m) => (m.inputs.exGntd = { when: "a", is: true }), 'inputs.exGntd: this must be a "ghost"'],
  [(m) => (m.inputs.auxData = { signal: "a" }), 'inputs.auxData: "when" is missing', true],
  [(m) => (m.rules.Stor = "free"), 'rules.Stor: the model has no such rule; did you mean "Store"?'],
  [(m) => (m.rules.Store = null), "the rule Store writes this ghost"],
  [(m) => (m.rules.Store = { fires: "a" }), 'depends on value, which "values" does not map'],
  [(m) => (m.rules.SendInv = "free"), "a free rule cannot write invSet[], which is mapped"],
  [(m) => (m.variables.memData = null), 'the ghost chan2[].data depends on memData, which "variables" does not map'],
  [(m) => (m.rules.SendInv.drive = { rsp_redy: "1" }), 'rsp_redy is not in design.ports; did you mean "rsp_ready"?'],
  [(m) => (m.rules.SendInv.drive = { rsp_ready: "${chan3[n].data}" }), "is no parameter of the rule"],
  [(m) => (m.assume = { "legal[i: Nod]": "a" }), 'expected a type of nodes after "i:"'],
])("a wrong map is refused at its entry (%#)", (change, message, breaksSchema = false) => {
  const map = edited(change);
  const error = refusal(() => packOf(map));
  expect(error.message).toContain(message);
  expect(error.at).toMatchObject({ file: "map.json", line: expect.any(Number), column: expect.any(Number) });
  expect(fitsSchema(map)).toBe(!breaksSchema);
});

test("an error points at the very place", () => {
  const { at, message } = refusal(() => readMap(german, '{\n  // a comment\n  "version": 1,,\n}', "map.json"));
  expect(message).toMatch(/^this is not JSON/);
  expect(at).toEqual({ file: "map.json", line: 3, column: 16 });
});

test("the schema takes every map of the project", () => {
  const shown = /```json\n([^]*?)```/.exec(readFileSync(join(root, "docs", "signal-map.md"), "utf8"))[1];
  const files = [
    example("german", "map.json"),
    example("eci", "map.json"),
    fixture("awkward.json"),
    example("msi", "map.json"),
    ...["ways", "pipeline", "tries", "mailboxes"].map((name) => fixture(join("cases", name, "map.json"))),
  ];
  for (const map of [
    ...files.map((file) => parse(readFileSync(file, "utf8"))),
    JSON.parse(shown),
    parse(starterMap(german)),
  ])
    expect(fitsSchema(map), JSON.stringify(fitsSchema.errors)).toBe(true);
  expect(packOf(JSON.parse(shown)).checks.map(({ name }) => name)).toContain("guard_RecvReqS");
});

test("a starter map has every variable and rule, and reads once something is filled in", () => {
  const map = parse(starterMap(german));
  expect(Object.keys(map.variables)).toHaveLength(german.variables.length);
  expect(Object.keys(map.rules)).toEqual(german.rules.map(({ name }) => name));
  expect(refusal(() => packOf(map)).message).toContain("nothing is mapped to the design yet");
  map.variables["cache[i].state"] = "state[${i}]";
  expect(packOf(map).checks.map(({ name }) => name)).toContain("property_CntrlProp");
});

test("an assertion over an unmapped variable is left out and listed", () => {
  const map = parse(starterMap(german));
  Object.assign(map.variables, { "cache[i].state": "state[${i}]", "chan1[i].cmd": "request[${i}]", exGntd: "owned" });
  map.rules.RecvReqS = { fires: "taken[${node}]" };
  const { checks, leftOut, files } = packOf(map);
  const reasons = Object.fromEntries(leftOut.map(({ name, reason }) => [name, reason]));
  expect(reasons).toMatchObject({
    property_DataProp_2: "memData, auxData are not mapped",
    guard_RecvReqS: "curCmd is not mapped",
    effect_RecvReqS_curCmd: "curCmd is not mapped",
    rule_SendInv: "no signal shows the firing of SendInv",
    frame_exGntd: "no signal shows the firing of RecvInvAck, SendGntE",
  });
  expect(checks.map(({ name }) => name)).toContain("effect_RecvReqS_chan1_cmd");
  for (const { name } of leftOut) {
    expect(files["index.md"]).toContain(`\`${name}\``);
    expect(files["top_checker.sv"]).not.toContain(`(${name},`);
  }
});

test("rules that share a name are told apart by position", () => {
  const model = cub(`var X : bool init () { X = False } unsafe () { X = True }
    transition t () requires { X = True } { X := False } transition t () requires { X = True } { X := True }`);
  const map = parse(starterMap(model));
  expect(Object.keys(map.rules)).toEqual(["t#1", "t#2"]);
  map.rules = { t: { fires: "a" } };
  expect(refusal(() => packOf(map, model)).message).toContain('write "t#1", "t#2"');
});
