// `▸` marks where each error must point.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadTypeScript } from "../../src/formats/typescript/load.js";
import { bool, system } from "../../src/model/api/index.js";
import { InputError } from "../../src/model/errors.js";
import { errorOf, marked, PRELUDE } from "../model/api-support.js";
import { scratchFolder } from "../support/environment.js";

const inRule = (body) => `rule("R", { n: Node }, ({ n }) => { ${body} });`;
const RESET = "const reset = () => { flag.clear(); };";
const SEND = "const send = (value) => (node) => marks.at(node).set(value);";
const TAKE = "const take = (node) => { marks.at(node).set(true); return marks.at(node); };";
const CLEAR = "clear is named but not called, so it has no effect; write clear()";
const DROPS = "and drops it";

test.each([
  [inRule("requires(flag); ▸marks.at(n).clear;"), CLEAR],
  [inRule("▸flag.set;"), "write set(value)"],
  [inRule("▸flag?.setAny"), "write setAny()"],
  [inRule("▸model.requires;"), "write requires(...)"],
  [inRule("▸when(flag, () => {}).otherwise;"), "otherwise is named"],
  ['rule("R", () =>\n ▸flag.clear);', CLEAR],
  [inRule("when(flag, () => {}).otherwise(() => ▸flag.clear);"), CLEAR],
  [inRule("forEach(Node, (i) => ▸marks.at(i).clear);"), CLEAR],
  [inRule("▸flag.clear, owner.clear();"), CLEAR],
  ['rule("R", () => (owner.clear(), ▸flag.clear));', CLEAR],
  [inRule("1 && ▸flag.clear;"), CLEAR],
  [inRule("▸flag.clear && owner.clear();"), CLEAR],
  [inRule("0 ? owner.clear() : ▸flag.clear;"), CLEAR],
  [inRule("void ▸flag.clear;"), CLEAR],
  [inRule("[owner.clear(), ▸flag.clear];"), CLEAR],
  ['rule("R", () => ▸[owner.clear(), flag.clear]);', CLEAR],
  [inRule("[flag, owner].forEach((c) => ▸c.clear);"), CLEAR],
  [inRule("[flag, owner].map((c) => ▸c.clear);"), CLEAR],
  [inRule("const ▸undo = flag.clear;"), CLEAR],
  [`const wipe = (c) => { owner.clear(); return ▸c.clear; }; ${inRule("wipe(flag);")}`, CLEAR],
  [RESET + inRule("▸reset;"), "write reset(...)"],
  [RESET + inRule("void ▸reset;"), "write reset(...)"],
  [RESET + inRule("requires(flag); return ▸reset;"), "write reset(...)"],
  [RESET + inRule("[1].forEach(() => ▸reset);"), "write reset(...)"],
  [SEND + inRule("▸send(true);"), "never called"],
  [SEND + inRule("when(flag, () => ▸send(true));"), "never called"],
  [inRule("▸() => flag.clear();"), "never called"],
  [inRule("▸flag.set.bind(flag, true);"), "never called"],
  ['const step = (name) => (body) => rule(name, body); ▸step("R");', "never called"],

  ['property("P", forall(Node, (n) => (▸not(marks.at(n)), flag)));', "combine conditions with and(a, b)"],
  ["initially((▸flag, not(flag)));", DROPS],
  ["const idle = () => { const c = not(flag); return c; }; initially((▸idle(), flag));", DROPS],
  [inRule("▸flag;"), DROPS],
  [inRule("flag.clear();\n return ▸not(flag);"), "returns a value"],
  [inRule("[1].map((k) => count.ne(k)).forEach((c) => ▸c);"), DROPS],
  [inRule("const guards = []; guards.push(▸not(flag));"), "guards holds a condition and is never used"],
  [inRule("▸cache.at(n).state;"), DROPS],
  [inRule("(▸flag.eq(true));"), DROPS],
  [inRule("▸flag?.eq(true);"), DROPS],
  [inRule("[▸flag.eq(true)];"), DROPS],
  [inRule("({ guard: ▸flag.eq(true) });"), DROPS],
  [inRule("guard: ▸flag"), DROPS],
  [inRule("void ▸flag.eq(true);"), DROPS],
  [inRule("1 ? ▸not(flag) : flag;"), DROPS],
  [inRule("[1, 2].forEach((k) => ▸count.ne(k));"), "requires(...) in the callback"],
  [inRule("[1, 2].map((k) => ▸count.ne(k));"), DROPS],
  [`const guards = () => [not(flag)]; ${inRule("▸guards();")}`, DROPS],
  ['▸rule("R", () => ({ guard: not(flag) }));', "returns a value"],
  [inRule("const ▸free = owner.is(none); owner.set(n);"), "free holds a condition and is never used"],
  ["initially(forall(Node, (n) => { const ▸a = not(marks.at(n)); return flag; }));", "never used"],
  [inRule("when(flag, () => {}).▸otherwise(() => {}, flag);"), "an argument too many"],
  [inRule("when(flag, () => {}).▸elseWhen(flag, () => {}, () => {});"), "an argument too many"],
  ["initially(▸ifElse(flag, flag, flag, flag));", "an argument too many"],
  [`const need = (c) => requires(c); ${inRule("need(flag, ▸owner.eq(n));")}`, "need takes 1 argument"],
  [`${inRule("need(flag, ▸marks.at(n));")} function need(c) { requires(c); }`, "need takes 1 argument"],
  [`const need = (c, d) => requires(c); ${inRule("need(flag, ▸owner.eq(n));")}`, "never reads this argument"],
  [inRule("▸return\n flag.clear();"), "return ends at the line break"],
  ["initially(▸not(flag) ?? flag);", "?? drops its right side"],
  [inRule("owner.set(▸owner ?? n);"), "?? drops its right side"],
  [inRule("requires(▸marks.at(n) ?? flag);"), "?? drops its right side"],
])("refuses %s", (code, cause) => {
  const { text, at } = marked("model.ts", PRELUDE + code);
  const error = errorOf(() => loadTypeScript("model.ts", text));
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(cause);
  expect(error.at).toEqual(at);
});

test.each([
  "const spare = not(flag); export const shared = not(flag); const { more } = state({ more: bool });",
  "function build() { const spare = not(flag); initially(flag); return model; } build();",
  "function build() { initially(flag); return { quiet: not(flag) }; } build();",
  inRule("const table = { a: not(flag), b: owner.eq(n) }; requires(table.a);"),
  inRule("const line = cache.at(n); const { state, data } = cache.at(n); const _spare = not(flag);"),
  inRule("const a = not(flag); const { b = a } = {}; requires(b);"),
  inRule("const a = not(flag); const o = { a }; requires(o.a);"),
  inRule("void n; void flag; void (n, flag); void [n, flag];"),
  inRule("when(flag, flag.clear).otherwise(owner.clear); const wipe = flag.clear; wipe();"),
  inRule("[flag.clear, owner.clear].forEach((update) => update());"),
  inRule("when(flag, () => when(flag, () => {})); [1].map(() => when(flag, () => {}));"),
  inRule("let all = and(); [1, 2].forEach((k) => (all = and(all, count.ne(k)))); requires(all);"),
  inRule("const all = [not(flag)]; all.push(flag); all.reverse(); all.splice(0, 1); Object.freeze(all);"),
  inRule("const guards = []; guards.push(not(flag)); requires(...guards); const spare = () => {}; void spare;"),
  inRule("const all = { forEach: (body) => forEach(Node, body) }; all.forEach((p) => marks.at(p).clear());"),
  inRule("if (0) return\n flag.clear();"),
  inRule("flag.clear && flag.clear(); const hook = flag.clear; hook && hook(); hook ?? owner.clear();"),
  TAKE + inRule("void take(n); [n].forEach(take); [n].map(take); const taken = take(n); take(n), flag.clear();"),
  SEND + inRule("send(true)(n); [n].forEach(send(false));"),
  `const put = (c) => { c?.clear(); return put; }; ${inRule("put(flag)(owner); when(flag, () => put(flag));")}`,
  `const put = (c) => { c.clear(); return () => {}; }; ${inRule("put(flag); when(flag, () => put(flag));")}`,
  "const t = {}; const keep = (k, v) => { t[k] = v; return v; }; keep(1, () => {}); [1].map((k) => keep(k, not(flag)));",
  "const t = new Map(); [1].forEach((k) => t.set(k, not(flag)));",
  `const need = (c, strict) => { if (strict) requires(c); }; ${inRule("need(not(flag), false);")}`,
  `const need = (_c) => {}; const all = (...cs) => requires(...cs); ${inRule("need(not(flag)); all(flag, flag);")}`,
  `const skip: (c: unknown) => void = () => {}; ${inRule("skip(not(flag));")}`,
  `const skip = () => {}; const run = (hook) => hook(not(flag)); ${inRule("run(skip);")}`,
  "const pick = (c?: unknown) => c ?? and(); initially(pick(flag), [flag].at(0) ?? flag, { flag }.flag ?? flag);",
  "const pick = (c?: any) => c?.eq(true) ?? and(); initially(pick(flag), pick());",
])("accepts %s", (code) => {
  expect(loadTypeScript("model.ts", PRELUDE + code).name).toBe("Model");
});

test.each([
  ["need(flag, ▸not(flag));", "need takes 1 argument"],
  ["void need; ▸need;", "need is named but not called"],
])("a helper may be imported: %s", (code, cause) => {
  const folder = scratchFolder();
  writeFileSync(join(folder, "need.ts"), "export const need = (c: unknown) => [c].length;");
  const { text, at } = marked(join(folder, "main.ts"), `${PRELUDE}import { need } from "./need.js"; ${code}`);
  expect(errorOf(() => loadTypeScript(at.file, text))).toMatchObject({ message: expect.stringContaining(cause), at });
});

test("without the loader, what a body returns is still checked", () => {
  const { state, rule, requires } = system("Plain");
  const { flag } = state({ flag: bool });
  expect(() => rule("A", () => flag.clear)).toThrow(CLEAR);
  expect(() => rule("B", () => [requires(flag), flag.clear])).toThrow(CLEAR);
  expect(() => rule("C", () => () => flag.clear())).toThrow("never called");
  rule("E", () => (flag.clear(), () => {}));
});
