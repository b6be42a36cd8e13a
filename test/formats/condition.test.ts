import { expect, test } from "vitest";
import { parseCondition, parseLeadsTo } from "../../src/formats/condition.js";
import { loadTypeScript } from "../../src/formats/typescript/load.js";
import { InputError } from "../../src/model/errors.js";
import { formatInvariant } from "../../src/model/print.js";
import { errorOf, loadBundled, marked, PRELUDE } from "../model/api-support.js";

const base = loadTypeScript("/model.ts", PRELUDE);
const like = (name, renamed) => ({ ...base.variables.find((variable) => variable.name === name), name: renamed });
const model = { ...base, variables: [...base.variables, like("flag", "lamp[Red]"), like("marks[]", "box[][2].full")] };
const parse = (text) => parseCondition(model, text, "--reach");

test.each([
  ["cache[i].state = Shared"],
  ["Shared != cache[home].state", "cache[home].state != Shared"],
  ["cache[i].state not in {Invalid, Shared} && count in {1, 3}"],
  ["owner = none || !flag && count - 1 - count <= 2 * count"],
  ["flag => marks[i] => false", "!flag || !marks[i]"],
  ["count > -1 && 0.5 >= level", "-1 < count && level <= 0.5"],
  ["for all i, j in Node, l in Line: link[i][j] || l < line"],
  ["flag && for some i in Node: link[i, home]", "flag && (for some i in Node: link[i][home])"],
  ["lamp[Red] = true && box[i][2].full", "lamp[Red] && box[i][2].full"],
  ["(if flag then home else owner) = none"],
])("reads %s", (text, printed = text) => {
  expect(formatInvariant(parse(text).expr)).toBe(printed);
});

test("a free index becomes one binder, even if it is compared first", () => {
  const { binders, from, to } = parseLeadsTo(model, "n != owner ~> marks[n] && for all k in Node: link[k, n]", "-");
  expect(binders.map(({ name, sort }) => [name, sort.name])).toEqual([["n", "Node"]]);
  expect(from.operand.left.binder).toBe(binders[0]);
  expect(to.operands[0].indices[0].binder).toBe(binders[0]);
});

test.each(["german.ts", "flash.ts", "bakery.ts"])("reads the properties of %s as they are printed", (name) => {
  const bundled = loadBundled(name);
  for (const { holds } of bundled.properties) {
    expect(parseCondition(bundled, formatInvariant(holds), "-").binders).toEqual([]);
  }
});

test.each([
  ["cache[i].state = ▸Sharde", 'is not a value of State; did you mean "Shared"?'],
  ["▸cache[i].stat = Shared", 'did you mean "cache[].state"?'],
  ["▸marks", 'did you mean "marks[]"?'],
  ["▸lamp[Blue]", 'did you mean "lamp[Red]"?'],
  ["for all i in ▸Nod: flag", 'did you mean "Node"?'],
  ["▸marks[owner]", "may point to no Node"],
  ["▸marks[line]", "indexed by Node"],
  ["marks[▸1]", "no fixed number"],
  ["home ▸< home", "Node has no order"],
  ["home ▸= line", "cannot compare"],
  ["count = ▸none", "has no none"],
  ["count = ▸1.5", "whole number"],
  ["flag && ▸count", "expected a condition"],
  ["flag ▸& flag", 'did you mean "&&"?'],
  ["flag ▸~> flag", "expected an operator or the end"],
  ["(flag▸", 'expected ")", but found the end'],
  ["▸", "expected a name or a value"],
])("refuses %s", (source, message) => {
  const { text, at } = marked("--reach", source);
  const error = errorOf(() => parse(text));
  expect(error).toBeInstanceOf(InputError);
  expect(error).toMatchObject({ at, message: expect.stringContaining(message) });
});

test.each(["(", "!", "-", "1 + ", "flag => ", "marks["])("caps the nesting of %s", (opener) => {
  expect(() => parse(opener.repeat(10_000))).toThrow("nested more than");
});

test("leads-to needs its arrow", () => {
  expect(() => parseLeadsTo(model, "flag", "-")).toThrow('expected "~>"');
});
