// `▸` marks where each error must point.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { LoadTimeout } from "../../src/formats/budget.js";
import { loadTypeScript } from "../../src/formats/typescript/load.js";
import { InputError } from "../../src/model/errors.js";
import { errorOf, loadFile, marked, PRELUDE } from "../model/api-support.js";
import { root, scratchFolder } from "../support/environment.js";

const load = (code, options) => loadTypeScript("model.ts", PRELUDE + code, options);

function folderWith(files) {
  const folder = join(scratchFolder(), "my models (new)");
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text.replace("▸", ""));
  }
  return folder;
}

test.each([
  ["if (▸flag) {}", "JavaScript's if cannot look into flag (of bool), which is symbolic; write when("],
  ["while (▸flag) {}", "JavaScript's while"],
  ["do {} while (▸flag);", "JavaScript's while"],
  ["for (; ▸flag; ) {}", "JavaScript's for"],
  ["const x: number = ▸flag ? 1 : 2;", "ifElse(condition, a, b)"],
  ["initially(!▸flag);", "not(condition)"],
  ["initially(▸flag && flag);", "and(a, b)"],
  ["initially(▸count.lt(2) || flag);", "or(a, b)"],
  ["let c = flag; ▸c &&= flag;", "and(a, b)"],
  ['initially(▸cache.at(home).state === "Shared");', "a.eq(b)"],
  ["initially(▸1 == count);", "a.eq(b)"],
  ["initially(▸(owner) !== (none));", "a.ne(b)"],
  ["initially(▸owner != home);", "a.ne(b)"],
  ["switch (▸count) {}", "JavaScript's switch"],
  ["switch (true) { case ▸flag: }", "JavaScript's switch"],
  ['rule("R", () => { ▸flag.eq(true); });', "a guard needs requires(...)"],
  ["const a: number = !!1 && 2 === 2 ? 1 : 0; if (a as number) { if (!a || !▸flag) {} }", "not(condition)"],
  ['const s = state({ more: bool }); rule("R", () => { s.more ▸= flag; });', "= does not change the model's state"],
  ['rule("R", () => { cache.▸clear(home); });', "clear takes no arguments"],
  ['rule("R", () => { flag.▸setAny(true); });', "setAny takes no arguments"],
  ['▸rule("R", () => [flag.is(true), flag.set(false)]);', "returns a value"],
  ["process.▸exit(0);", "cannot end the process"],
  ['let sum = count; for (let i = 0; i < 1600; i++) sum = sum.plus(1); ▸property("P", sum.lt(0));', "nested"],
  ["const x = ▸;", "syntax error: Unexpected token"],
  ['rule("R", { n: Node }, ({ n }) => {\n  when(flag, (): void => {\n    owner.set(n▸;\n  });\n});', 'expected ","'],
  ["const f = <T>(x: T): T => {\n  return x + ▸;\n};", "syntax error"],
  ["const f = () => {\n▸", "syntax error"],
  ["const f = (a ▸b) => {};", "syntax error"],
  ["let twice: number; let ▸twice;", "syntax error: Identifier 'twice' has already been declared"],
  ['▸import "./missing.js";', 'cannot find "./missing.js"'],
  ['▸import { int as i } from "brap"; i;', 'cannot find "brap"; did you mean "brab"?'],
  ['import { forAll } from "brab"; ▸forAll(Node, () => flag);', 'does not export "forAll"; did you mean "forall"?'],
  ["const x: unknown = ▸missing;", "ReferenceError: missing is not defined"],
  ["const x = ▸bool();", "TypeError: bool is not a function"],
  ['JSON.▸parse("{");', "SyntaxError"],
  ['if (1) throw ▸new RangeError("too few");', "RangeError: too few"],
  ['throw ▸"up";', 'the model threw "up"'],
  ["throw ▸null;", "the model threw null"],
])("%s", (code, cause) => {
  const { text, at } = marked("model.ts", PRELUDE + code);
  const error = errorOf(() => loadTypeScript("model.ts", text));
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(cause);
  expect(error.at).toEqual(at);
});

test("runaway recursion is an input error", () => {
  expect(errorOf(() => load("const f = (): number => f() + 1; f();"))).toMatchObject({
    name: "InputError",
    message: expect.stringContaining("call stack"),
    at: { line: PRELUDE.split("\n").length },
  });
});

test.each([
  ["flag === undefined", false],
  ["null != flag", true],
  ["(undefined ?? flag) !== undefined", true],
  ['[1 == "1", 1 === "1", 1 != 2 === true, 1 + 1 === 2 | 0].join()', "true,false,true,1"],
  ['(() => { let n = 0; n ||= 2; n &&= n + 1; if (n++, 0) n = 9; return"4"==n })()', true],
  ["(() => { let n = 0; 0 && n++; 1 || n++; return n; })()", 0],
  ["(() => { class A { x = 1 } class B extends A { constructor() { super() } } return new B().x; })()", 1],
  ["(() => { try { throw 7 } catch (e) { return e } })()", 7],
  ["(() => { enum E { A, B } switch (E.B) { case E.A: return 0; default: return!0 } })()", true],
])("instrumenting keeps the meaning of %s", (code, value) => {
  expect(load(`rule(String(${code}), () => {});`).rules[0].name).toBe(String(value));
});

test("declarations carry their place in the user's text", () => {
  const placeOf = (code, pick) => {
    const { text, at } = marked("model.ts", PRELUDE + code);
    expect(pick(loadTypeScript("model.ts", text)).at).toEqual(at);
  };
  const noise = "const n: number = !0 ? 1 : 2; ";
  placeOf(`${noise}if (n) ▸rule("R", { d: Data }, () => {});`, (model) => model.rules[0]);
  placeOf(`${noise}rule("R", () => flag.▸setAny());`, (model) => model.rules[0].inputs[0]);
  placeOf(`${noise}▸state({ r: record({ a: bool, b: bool }) });`, (model) => model.variables.at(-1));
  placeOf(`${noise}model.▸property("P", flag);`, (model) => model.properties[0]);
  placeOf(`${noise}model.▸canAlwaysReach("C", flag);`, (model) => model.progress[0]);
  placeOf(`${noise}▸initially(flag);`, (model) => ({ at: model.initialAt }));
});

test("a file must export a system as its default", () => {
  const errorFor = (text) => errorOf(() => loadTypeScript("model.ts", text));
  const at = { file: "model.ts" };
  expect(errorFor("")).toMatchObject({ message: expect.stringContaining("no default export"), at });
  expect(errorFor("export default 3;")).toMatchObject({ message: expect.stringContaining("is not a model"), at });
});

test("a model in a bare folder imports brab, its neighbours and Node's modules, afresh at each load", () => {
  const folder = folderWith({
    "main.ts": `#!/usr/bin/env brab
      import * as brab from "brab";
      import { basename } from "node:path";
      import { a, type Unused } from "./parts/a.js";
      import { b } from "./parts/b.ts";
      import c from "./parts";
      import settings from "./settings.json";
      export default brab.system([basename("x/y"), a, b, c, settings.name].join());`,
    "parts/a.ts": 'import { next } from "./counter"; export const a: number = next(); export type Unused = 1;',
    "parts/b.ts": 'import { next } from "../parts/counter.js"; export const b = next();',
    "parts/counter.ts": "let n = 0; export const next = () => ++n;",
    "parts/index.ts": 'export default "c";',
    "settings.json": '{ "name": "s" }',
  });
  const file = join(folder, "main.ts");
  expect(loadFile(file)).toMatchObject({ name: "y,1,2,c,s", file });
  writeFileSync(join(folder, "parts/index.ts"), 'export default "changed";');
  expect(loadFile(file).name).toBe("y,1,2,changed,s");
});

test.each([
  ["export const f = (x: any): unknown => !▸x;", "not(condition)"],
  ["export const f = (x: any): unknown => !0 && x.▸is(3);", "expected a value of bool"],
  ["export const f = (x: any): unknown => !0 && ▸;", "syntax error"],
])("an error in an imported file is placed there: %s", (text, cause) => {
  const folder = folderWith({ "main.ts": `${PRELUDE}import { f } from "./f.js"; f(flag);`, "f.ts": text });
  const error = errorOf(() => loadFile(join(folder, "main.ts")));
  expect(error.message).toContain(cause);
  expect(error.at).toEqual(marked(join(folder, "f.ts"), text).at);
});

test("the model's console writes to standard error", () => {
  const write = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  onTestFinished(() => write.mockRestore());
  load('console.log("hello", flag);');
  expect(write.mock.calls[0][0]).toContain("hello");
});

test("a model that never ends is stopped, and leaves nothing behind", () => {
  const { prepareStackTrace, stackTraceLimit } = Error;
  expect(() => load("for (;;) system('Again');", { timeoutMs: 200 })).toThrow(LoadTimeout);
  expect([Error.prepareStackTrace, Error.stackTraceLimit]).toEqual([prepareStackTrace, stackTraceLimit]);
  expect(load("", { timeoutMs: Infinity }).name).toBe("Model");
  expect(() => load("if (flag) {}", { timeoutMs: 60_000 })).toThrow(InputError);
});

test("the examples in docs/modelling.md make one model", () => {
  const page = readFileSync(join(root, "docs/modelling.md"), "utf8");
  const code = [...page.matchAll(/```ts\n(.*?)```/gs)].map(([, block]) => block).join("");
  expect(loadTypeScript("example.ts", code).rules.map(({ name }) => name)).toEqual(["Acquire", "Store", "Release"]);
});
