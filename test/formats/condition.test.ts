import { expect, test } from "vitest";
import { valueIn } from "../../src/finite/ground.js";
import { Instance } from "../../src/finite/instance.js";
import { uniformSizes } from "../../src/model/trace.js";
import { Random } from "../../src/model/random.js";
import { StateSolver } from "../../src/finite/solve.js";
import { parseClaim, parseCondition, parseLeadsTo } from "../../src/formats/condition/read.js";
import { loadTypeScript } from "../../src/formats/typescript/load.js";
import { InputError } from "../../src/model/errors.js";
import { exists, TRUE } from "../../src/model/expressions.js";
import { formatInvariant } from "../../src/model/print.js";
import { errorOf, loadBundled, marked, PRELUDE } from "../model/api-support.js";
import { randomModel } from "../support/random-model.js";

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

test("a name that would read as something else is quoted, and read back", () => {
  const state = model.variables.find(({ name }) => name === "cache[].state");
  const sort = { kind: "enum", name: "Odd", values: ["if", 'a "b" | c', "i", "same"] };
  const odd = ["a `b` */[]", "none[]"].map((name) => ({ ...state, name, sort }));
  const variables = [...odd, { ...like("flag", "same"), sort }, like("flag", "i")];
  const text =
    'for all k in Node: `a ``b`` */[]`[k] = "a ""b"" | c" || `none[]`[k] = "if" || `none[]`[k] = `same` || `same` = same || i';
  const { expr } = parseCondition({ ...model, variables }, text, "-");
  expect(formatInvariant(expr)).toBe(text);
  expr.binders[0].name = "i";
  expect(formatInvariant(expr)).toBe(text.replace(/\bk\b/g, "i2"));
});

test("every printed condition means what it did", () => {
  for (let seed = 1; seed <= 300; seed++) {
    const random = randomModel(seed);
    const instance = new Instance(random, uniformSizes(random, 2, 2));
    const [states, dice] = [new StateSolver(instance, instance.ground(TRUE)), new Random(seed)];
    const guards = random.rules
      .filter(({ inputs }) => inputs.length === 0)
      .map(({ parameters, guard }) => exists(parameters, guard));
    for (const expr of [...random.properties.map(({ holds }) => holds), random.initial, ...guards]) {
      const [before, after] = [expr, parseClaim(random, formatInvariant(expr), `seed ${seed}`)].map((one) =>
        instance.ground(one),
      );
      for (let draw = 0; draw < 10; draw++) {
        const state = states.any(dice);
        expect(valueIn(after, state), formatInvariant(expr)).toBe(valueIn(before, state));
      }
    }
  }
});
